"""A column or a key is generated, edited and shrunk from its declaration alone."""

import sys
from dataclasses import fields, replace
from random import Random

import pytest
from samples import ask, space_of

from treecheck.generators import editing, mutations
from treecheck.generators.bounds import NO_BOUNDS
from treecheck.generators.cases import generate_case
from treecheck.generators.draft import Draft, joined
from treecheck.generators.families import order
from treecheck.generators.metamorphic import related_cases
from treecheck.generators.numbering import scrambled
from treecheck.generators.sequels import sequel
from treecheck.generators.table import FAMILIES
from treecheck.harness.shrink import PASSES, Budget, canonical_key, cures, shrink
from treecheck.harness.shrink.order import form_of, size_of
from treecheck.model import CARRIED, FEATURES, Instance, Tree, questions
from treecheck.model.costs import COSTS
from treecheck.model.keys import COLUMNS, Column, NodeList

MADE_UP = {
    "weights": Column("?", blank=0, samples=(0, 1, 2)),
    "notes": Column("?"),
    "lengths": Column("?", blank=0, samples=(0, 3), held_by="edge"),
    "pinned": NodeList("?"),
}
DISTANCE = [("distance", "root", "exact")]


def declare(monkeypatch, key):
    """Add a column as if it had been in the table when the package was imported."""
    monkeypatch.setitem(COLUMNS, key, MADE_UP[key])
    monkeypatch.setitem(FEATURES, key, MADE_UP[key])
    monkeypatch.setattr(Tree, key, MADE_UP[key].absent, raising=False)
    wider = CARRIED.but(features=tuple(FEATURES))
    for module in [m for name, m in sys.modules.items() if name.startswith("treecheck.")]:
        for name, value in list(vars(module).items()):
            if value is CARRIED:
                monkeypatch.setattr(module, name, wider)
    for shrink_pass, scope in PASSES.items():
        monkeypatch.setitem(PASSES, shrink_pass, scope.but(features=wider.features))
    questions._defined_features.cache_clear()
    return key


@pytest.fixture(params=MADE_UP)
def key(request, monkeypatch):
    return declare(monkeypatch, request.param)


def test_every_kind_of_case_gets_it_when_asked(key):
    space = space_of(max_nodes=12, features=(key,))
    cases = [generate_case(0, index, space) for index in range(400)]
    having = [case for case in cases if key in case.features]
    assert {"small", "sequel", "near-copy", "sweep"} <= {case.origin["family"] for case in having}
    assert len(cases) // 4 < len(having) < len(cases)
    assert all(case.expect is None for case in having)
    assert all(related_cases(case, True, Random(0)) == [] for case in having)
    drawn = {value for case in having for value in case.pattern.columns().get(key, ())}
    assert drawn == set(MADE_UP[key].samples) or (MADE_UP[key].is_text and len(drawn) > 1)


def test_no_case_gets_it_unasked(key):
    space = space_of(max_nodes=12, features=("closed", "edge-labels"))
    assert not any(key in generate_case(0, index, space).features for index in range(200))


def test_a_named_family_gets_it(key):
    for name, family in FAMILIES.items():
        if family.min_nodes <= 12:
            space = space_of(family.scope.variants(), 12, (name,), (*family.needs, key))
            assert any(key in generate_case(0, n, space).features for n in range(20)), name


def test_every_edit_keeps_each_value_on_its_node(monkeypatch):
    declare(monkeypatch, "weights")
    tree = Tree([-1, 0, 0, 1, 1, 2, 5], map(str, range(1, 8)), weights=range(1, 8))
    draft, rng = Draft.of(tree), Random(0)
    results = [
        editing.spliced(tree, [1]),
        editing.cut(tree, [1]),
        editing.hoisted(tree, 2),
        editing.narrowed(tree, 1),
        editing.swapped(tree, 0, 4),
        editing.moved(tree, 1, 6),
        editing.mirrored(tree),
        editing.in_preorder(tree),
        editing.extended(tree, 3, ""),
        *(scrambled(Instance(tree, tree), str(seed)).host for seed in range(10)),
        joined([Draft([-1, 0]), draft, Draft(), draft]).tree(),
        Draft([-1, 0]).merged(1, draft).tree(),
    ]
    changes = mutations.drop_leaf, mutations.move_subtree, mutations.swap_subtrees, mutations.reroot
    for change in (*changes, order.delete_node, order.swap_siblings, order.add_false_start):
        results += [change(rng, draft).shuffled(rng).in_any_numbering(rng).tree() for _ in range(5)]
    for result in results:
        assert result.weights == tuple(int(label or 0) for label in result.labels)


def large_case(key):
    space = space_of(max_nodes=30, families=("near-copy",), features=(key,))
    cases = (generate_case(0, index, space) for index in range(200))
    return next(case for case in cases if key in case.features and size_of(case) > 24)


def test_shrinking_keeps_it_only_if_the_failure_needs_it(key):
    def has_value(case):
        return any(case.pattern.columns().get(key, ()))

    needed = shrink(large_case(key), has_value, Budget(600))
    assert size_of(needed) == 2 + (MADE_UP[key].held_by == "edge")
    assert has_value(needed)
    assert not needed.host.optional
    spare = shrink(large_case(key), lambda case: len(case.host) > 2, Budget(600))
    assert (size_of(spare), spare.features) == (4, ())


def test_shrinking_lowers_a_value(monkeypatch):
    declare(monkeypatch, "weights")
    case = Instance(Tree([-1, 0, 0], weights=[2, 2, 2]), Tree([-1]))
    shrunk = shrink(case, lambda case: len(case.pattern) == 3 and any(case.pattern.weights or ()))
    assert sorted(shrunk.pattern.weights) == [0, 0, 1]


def test_findings_that_differ_in_it_have_different_names(key):
    case = large_case(key)
    bare = replace(case, pattern=case.pattern.but(**{key: None}))
    assert canonical_key(case) != canonical_key(bare)
    assert canonical_key(case) == canonical_key(scrambled(case, "1"))


def test_the_names_of_released_findings_stay():
    pattern = Tree([-1, 0, 0], "abc", edge_labels=["", "x", ""], closed=[1], descendants=[1, 2])
    host = Tree([-1, 0], "ab", closed=[0])
    assert (
        canonical_key(Instance(pattern, host, ordered=True)) == "c832115398783d2950851343cd21c751"
    )
    assert (
        canonical_key(ask("(b)a", "a", "distance").asking(costs="1,2,3"))
        == "cf463c45aad0a6daec771564efca1bfe"
    )


def test_a_form_ignores_the_variant_but_not_the_keys():
    case = ask("(b)a", "a", "distance")
    assert form_of(case) == form_of(case.asking(problem="common"))
    assert form_of(case.asking(costs="1,0,1")) != form_of(case.asking(costs="1,1,0"))


@pytest.fixture
def told(monkeypatch):
    """Make the costs a key that depends on labels, and collect what it is told."""
    calls = {"draw": [], "simpler": []}

    class ByLabel(type(COSTS)):
        """Renaming a label as long as the cost of a delete changes that cost to match."""

        def draw(self, rng, labels, setting):
            calls["draw"].append((labels, setting))
            return super().draw(rng, labels, setting)

        def simpler(self, value, nodes, labels):
            calls["simpler"].append(labels)
            return ()

        def relabelled(self, value, names):
            old = next((label for label in names if len(label) == value.delete), None)
            return value if old is None else value._replace(delete=len(names[old]))

    key = ByLabel(**{field.name: getattr(COSTS, field.name) for field in fields(COSTS)})
    monkeypatch.setitem(questions.KEYS, "costs", key)
    return calls


def test_a_key_is_drawn_for_the_final_labels(told):
    bounds = replace(NO_BOUNDS, alphabet=("p", "q"), costs="any")
    space = space_of(DISTANCE, 8, ("edit-script",), ("costs",), bounds)
    for index in range(40):
        told["draw"].clear()
        case = generate_case(3, index, space)
        if "costs" in case.features:
            assert told["draw"] == [(sorted({*case.pattern.labels, *case.host.labels}), "any")]


def test_whatever_respells_labels_respells_the_key(told):
    case = ask("(b)hello", "(b)hello", "distance").asking(costs="5,2,2")

    def agrees(case):
        return case.costs.delete == len(case.pattern.labels[0]) > 0

    assert shrink(case, agrees).pattern.labels == ("a",)
    assert ["b", "hello"] in told["simpler"]
    assert cures.edited(cures.RESPELL, case, NO_BOUNDS).costs.delete == len("w1")
    sequels = (sequel(Random(seed), case, DISTANCE, NO_BOUNDS)[1] for seed in range(200))
    merged = [s for s in sequels if s.pattern.labels == s.host.labels == ("b", "b")]
    assert merged
    assert all(map(agrees, merged))

"""With labels, `exhaust` takes every labelling, and says what it only sampled."""

from itertools import product

import pytest
from samples import space_of

import treecheck as tc
from treecheck.generators.enumeration import trees_within
from treecheck.generators.labellings import Labellings
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.plan import Plan
from treecheck.harness.shrink.order import fingerprints
from treecheck.model import problems, questions

ROOTED = {"problem": "embed", "mode": "root", "engines": "fast", "shrink_budget": 0}


def form(tree, free):
    return min(fingerprints(tree.rerooted(v))[v] for v in (tree.order if free else [tree.root]))


@pytest.mark.parametrize(("free", "degree"), [(False, None), (True, None), (True, 2)])
@pytest.mark.parametrize(("words", "most"), [("ab", 6), ("abc", 4)])
def test_each_labelling_comes_once_up_to_isomorphism(free, degree, words, most):
    for shape in (tree for n in range(1, most + 1) for tree in trees_within(n, degree, free)):
        labellings = Labellings(shape, words, free)
        every = (shape.but(labels=labels) for labels in product(words, repeat=len(shape)))
        found = [form(labellings[number], free) for number in range(labellings.total)]
        assert sorted(found) == sorted({form(tree, free) for tree in every})


def reading_labels_as(rule):
    return lambda case: tc.solve(case, labels=rule).answer


@pytest.mark.parametrize(
    ("asked", "used"),
    [("exact", "ignore"), ("wildcard", "exact"), ("regex", "ignore"), ("ignore,exact", "ignore")],
)
@pytest.mark.parametrize("declared", [False, True])
def test_a_solver_that_follows_another_rule_fails(asked, used, declared):
    solver = reading_labels_as(used)
    solver.supports = {"labels": asked} if declared else {}
    report = tc.exhaust(max_nodes=2, solver=solver, labels=None if declared else asked, **ROOTED)
    assert report.exit_status == 1


def test_the_number_of_cases_and_what_is_only_sampled():
    report = tc.exhaust(max_nodes=3, solver=reading_labels_as(None), labels="exact", **ROOTED)
    assert (report.ok, report.cases) == (True, (2 + 4 + 14) ** 2)
    assert "every labelling with other labels than a and b" in report.untried
    three = tc.exhaust(max_nodes=2, labels="exact", alphabet="x,y,z", jobs=1, **ROOTED)
    assert three.cases == (3 + 9) ** 2
    sampled = " ".join(tc.exhaust(max_nodes=2, features="all", jobs=1, **ROOTED).untried)
    for words in ("every labelling (name", "edge-labels, closed (one sample", "every numbering"):
        assert words in sampled


def test_a_run_too_long_to_finish_starts_small_and_is_never_ok():
    report = tc.exhaust(max_nodes=9, labels="exact", time=0.1, jobs=1, **ROOTED)
    assert (report.exit_status, report.unfinished > 10**10) == (3, True)


def test_shards_part_no_questions_about_one_pair():
    def cases(shard):
        space = space_of(max_nodes=3, features=("closed",))
        run = Exhaustive(Plan("exhaust", space, labelled_rules=("exact",), shard=shard))
        return [(case.pattern, case.host, case.variant) for case in run]

    shards = [cases(f"{shard}/3") for shard in range(3)]
    assert sorted(map(repr, sum(shards, []))) == sorted(map(repr, cases("0/1")))  # noqa: RUF017
    hosts = [{host.parents for _, host, _ in shard} for shard in shards]
    assert sum(map(len, hosts)) == len(set().union(*hosts))


def test_a_made_up_mode_is_refused(monkeypatch):
    monkeypatch.setitem(questions.MODES, "made-up", problems.Mode("?", "?"))
    with pytest.raises(tc.InputError, match="exhaust does not take --mode made-up"):
        tc.exhaust(max_nodes=2, mode="root,made-up")

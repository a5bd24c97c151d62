"""The two tables of bounds, entry by entry against brute force, and forged uses of the step."""

from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import pytest
from samples import MODES, ask, decorated, path, random_tree, star

import treecheck as tc
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.table import columns, make_table, rows
from treecheck.checker import places
from treecheck.checker import table as checkers
from treecheck.checker.shapes import Shapes
from treecheck.generators.enumeration import rooted_trees
from treecheck.model import Clock


def sides(instance):
    """Each host node with each neighbour that it may be entered from."""
    for v in instance.host.order:
        yield v, -1
        for w in instance.host.neighbours(v) if instance.mode == "unrooted" else ():
            yield v, w


def by_brute_force(instance):
    """What a pair shares if its tops may go together, by trying every place for every child."""
    pattern, host, pairing = instance.pattern, instance.host, instance.pairing

    @cache
    def shared(u, v, without):
        near = host.neighbours(v) if instance.mode == "unrooted" else host.children[v]
        totals = {frozenset([without]): 1}
        for child in pattern.children[u]:
            for (taken, total), w in product(list(totals.items()), near):
                if w not in taken and pairing.step(child, v, w):
                    more = total + shared(child, w, v if instance.mode == "unrooted" else -1)
                    totals[taken | {w}] = max(totals.get(taken | {w}, 0), more)
        return max(totals.values())

    return shared


def entries(instance):
    """For each pair whose tops may go together: the truth, the checker's entry and fast's."""
    shapes, forest = Shapes(instance), Forest(instance, Clock())
    table, fasts = checkers.Table(shapes), make_table(forest)
    ours, theirs, truth = dict(table.rows()), dict(fasts.rows()), by_brute_force(instance)
    for u, (v, without) in product(instance.pattern.order, list(sides(instance))):
        if instance.pairing.nodes(u, v):
            h = forest.top_shape(v) if without < 0 else forest.host.shape[v]
            if without >= 0 and instance.host.parents[without] == v:
                h = forest.top_shape(without) - 1
            yield (
                truth(u, v, without),
                ours[shapes.pattern[u]][table.places.column[shapes.side(v, without)]],
                theirs[forest.pattern.shape[u]][fasts.columns.position[h]],
            )


@pytest.fixture(params=[(4, 16), (2, 3), (2, 2)], ids=str)
def limits(request, monkeypatch):
    """Lower limits, so that small trees have wide nodes and hubs."""
    few, many = request.param
    for module, name in product((columns, rows, places, checkers), ("NARROW", "FEW")):
        monkeypatch.setattr(module, name, few, raising=False)
    monkeypatch.setattr(columns, "WIDEST", many)
    monkeypatch.setattr(places, "MANY", many)
    monkeypatch.setattr(columns, "RUN_LENGTH", 0 if many == 3 else 400)
    return few


def small_cases():
    trees = [tree for nodes in range(1, 6) for tree in rooted_trees(nodes)]
    yield from (
        tc.Instance(*pair, "common", m) for pair in product(trees, repeat=2) for m in MODES[1:]
    )
    yield from (decorated(seed, 10) for seed in range(48 * 8))


def test_every_entry_bounds_the_truth_and_is_exact_for_few_children(limits):
    loose = 0
    for instance in small_cases():
        for truth, ours, theirs in entries(instance):
            assert truth <= ours == theirs, instance
            assert truth == ours or limits < 4 or instance.pattern.degree > 4, instance
            loose += truth < ours
    assert loose or limits == 4


def test_answers_by_the_table_are_those_of_the_reference(limits):
    for instance in (decorated(seed, 24) for seed in range(48 * 12)):
        result = tc.solve(instance, table=True)
        assert result.answer == tc.solve(instance, engine="reference").answer, (instance, result)
        assert result.explanation is not None


@pytest.mark.parametrize(("kept", "live", "tabled"), [(1e9, 1e9, 1), (0, 1e9, 1), (0, 0, 0)])
def test_hubs_and_short_memory(kept, live, tabled, monkeypatch):
    monkeypatch.setattr(rows, "KEPT_BYTES", kept)
    monkeypatch.setattr(rows, "LIVE_BYTES", live)
    for rng in map(Random, range(25)):
        trees = (
            random_tree(rng, 50, ["", "a", "b", "c", "d", "e"][: rng.randint(1, 6)]) for _ in "ph"
        )
        instance = tc.Instance(*trees, "common", rng.choice(MODES), rng.choice(["ignore", "exact"]))
        result = tc.solve(instance, table=True)
        assert result.answer == tc.solve(instance, engine="reference").answer is not None
        assert result.certificate["format"].endswith("/3") == tabled


@pytest.mark.parametrize("problem", ["embed", "common"])
def test_a_hard_input_turns_to_the_table_and_an_easy_one_does_not(problem):
    fork = tc.Tree([*range(-1, 598), 597])
    result = tc.solve(fork, path(1200), problem=problem, mode="unrooted")
    assert result.answer == (599 if problem == "common" else False)
    assert result.certificate["steps"][0][0] == "table"
    assert problem == "common" or "only 1 place" in result.explanation
    easy = tc.solve(ask("(,,)", "(,)", problem))
    assert easy.certificate["format"] == "treecheck-certificate/1"


@pytest.mark.parametrize(
    "step",
    [
        ["table", 2, []],
        ["table", 3, []],
        ["table", -1, []],
        ["table", 2.0, []],
        ["table", 2, [9]],
        ["table"],
    ],
)
def test_a_table_proves_nothing_false(step):
    for problem, answer, mapping in (("common", 2, [[0, 0], [1, 1]]), ("embed", False, None)):
        instance = ask("(,)", "(,,)", problem, "anywhere")
        forged = tc.solve(instance).certificate | {"answer": answer, "mapping": mapping}
        assert not tc.verify(instance, forged | {"steps": [step]})


def test_a_loose_entry_needs_its_step_and_that_its_rows():
    instance = ask(star("", 3, "((,))", "((,))"), star("", 5, "((,),(,))"), "common")
    instance = replace(instance, labels="exact")  # Else the leaves would be counted exactly.
    proof = tc.solve(instance, table=True).certificate
    table, *steps = proof["steps"]
    assert (tc.verify(instance, proof).answer, len(steps)) == (9, 1)
    assert not tc.verify(instance, proof | {"steps": [table]})
    assert not tc.verify(instance, proof | {"steps": [table, table, *steps]})
    larger = replace(instance, host=instance.pattern)
    assert not tc.verify(larger, proof | {"mapping": [[u, u] for u in range(9)]})

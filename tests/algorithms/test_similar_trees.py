"""Each method of `fast` for ordered distance, under every kind of cost, and the bounds."""

import tracemalloc
from collections import Counter
from dataclasses import replace
from math import inf
from random import Random

import pytest
from similar_trees import edited, random_case, random_tree, zigzag

import treecheck as tc
from treecheck.algorithms.fast import distance
from treecheck.algorithms.fast.distance import savings, search, strings, tables
from treecheck.algorithms.fast.distance.bounds import by_labels
from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.algorithms.fast.distance.tariff import Tariff
from treecheck.checker import value_of
from treecheck.model import Clock, Options, OutOfTime, Result
from treecheck.reports.picture import Picture
from treecheck.solving.engines import run_engine
from treecheck.solving.questions import with_bounds

FORCED = {
    "small": [(distance, "_SMALL_CELLS", inf)],
    "tables": [
        (distance, "_SMALL_CELLS", 0),
        (search, "_QUICK_NANOSECONDS", inf),
        (tables, "_COLUMNS_PER_NODE", 1),
        (tables, "_COLUMNS_IN_ANY_CASE", 1),
        (tables, "_ROWS_CACHED", 2),
        (savings, "_MOST_IN_A_MATRIX", 4),
    ],
    "corridor": [
        (distance, "_SMALL_CELLS", 0),
        (search, "_QUICK_NANOSECONDS", 0),
        (search.Search, "_allowance", lambda *_: inf),
        (strings, "_ROWS_IN_A_BLOCK", 5),
        (savings, "_MOST_IN_A_MATRIX", 4),
    ],
}


def solved_by(method, case):
    with pytest.MonkeyPatch.context() as patch:
        for setting in FORCED[method]:
            patch.setattr(*setting)
        result = run_engine("fast", case)
    assert result.certified, result.detail
    return result


def test_every_method_agrees_with_the_reference():
    for seed in range(300):
        case = random_case(seed, 12)
        right = run_engine("reference", case).answer
        assert [solved_by(method, case).answer for method in FORCED] == [right] * 3, seed


def test_the_corridor_agrees_with_the_whole_tables():
    settled_by = Counter()
    for seed in range(200):
        case = random_case(seed, 70)
        result = solved_by("corridor", case)
        assert result.answer == solved_by("tables", case).answer, seed
        settled_by[result.stats["method"]] += 1
    assert min(settled_by[method] for method in ("labels", "strings", "corridor")) > 10


def test_the_estimate_bounds_an_unordered_distance():
    for seed in range(300):
        case = replace(random_case(seed, 6), ordered=False).in_units
        guess, right = by_labels(case, Options()), run_engine("reference", case).answer
        assert guess.lower_bound <= right <= guess.cost == value_of(case, guess.mapping), seed


@pytest.mark.parametrize("method", FORCED)
def test_equal_subtrees_are_not_cancelled(method):
    # The two a's are equal first children, but b is dear to delete and cheap to rename to a.
    costs = {"rename": 9, "by_label": {"b": {"delete": 9, "rename": {"a": 1}}}}
    trees = tc.read("(a,b)r;"), tc.read("(a)r;")
    assert solved_by(method, tc.Instance(*trees, "distance", ordered=True, costs=costs)).answer == 2


def similar_zigzags(nodes):
    rng = Random(1)
    tree = zigzag(nodes, rng)
    return tc.Instance(edited(tree, 6, rng), edited(tree, 6, rng), "distance", ordered=True)


def test_the_steps_for_similar_zigzags_are_linear():
    clock = Clock()
    assert 0 < run_engine("fast", similar_zigzags(2_000), clock=clock).answer <= 12
    assert clock.ticks < 100_000  # The whole tables have 250,000 rows of 250,000 columns.


@pytest.mark.parametrize("sizes", [(3, 4_000), (4_000, 3), (101, 101)])
def test_the_guard_counts_what_is_allocated(sizes):
    case = tc.Instance(*(zigzag(size, Random(size)) for size in sizes), "distance", ordered=True)
    prices = savings.Savings(Tariff(case), Postorder(case.pattern), Postorder(case.host))
    whole = tables.Tables(prices, Clock())
    tracemalloc.start()
    whole.best_mapping()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert whole.bytes / 3 < peak <= whole.bytes < 5_000_000


def test_the_corridor_keeps_to_the_limit_of_memory():
    rng, statuses = Random(1), []
    tree = random_tree(1_500, rng, "a")
    case = tc.Instance(tree, edited(tree, 200, rng), "distance", ordered=True, costs=(1, 1, 0))
    for max_variables in (500, 4_000):
        tracemalloc.start()
        statuses.append(run_engine("fast", case, Options(max_variables=max_variables)).status)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        # The guard leaves out what is linear in the size of the trees.
        assert peak < search.BYTES_PER_VARIABLE * max_variables + 1_000 * len(tree)
    assert statuses == ["unsupported", "decided"]


@pytest.mark.parametrize("engine", ["fast", "sat"])
def test_a_limit_of_size_gives_bounds(engine):
    case = similar_zigzags(200)
    result = tc.solve(case, engine=engine, max_variables=1)
    assert (result.status, result.answer) == ("unsupported", None)
    assert 0 < result.lower_bound <= tc.solve(case).answer <= result.upper_bound
    assert result.upper_bound == value_of(case, result.mapping)
    assert "--max-variables" in Picture(case, result).headline()


def test_the_bounds_hold_wherever_the_time_runs_out():
    class Countdown(Clock):
        def check(self):
            self.ticks -= 1
            if self.ticks < 0:
                raise OutOfTime

    case, seen = similar_zigzags(300), set()
    right = tc.solve(case).answer
    for power in range(20):
        clock = Countdown()
        clock.ticks = 2**power
        result = run_engine("fast", case, clock=clock)
        if result.upper_bound is not None:
            assert result.lower_bound <= right <= result.upper_bound
            seen.add((result.lower_bound, result.upper_bound))
        if result.status == "decided":
            break
    assert len(seen) > 1


def test_an_ordered_mapping_bounds_an_unordered_distance_but_not_from_below():
    case = similar_zigzags(200)
    result = with_bounds(replace(case, ordered=False), Result("ilp", "timeout"))
    assert result.upper_bound <= tc.solve(case).answer
    swapped = tc.Instance(tc.read("((a,b)x,c)r;"), tc.read("(c,b,a)r;"), "distance")
    assert with_bounds(swapped, Result("ilp", "timeout")).lower_bound == 1


def test_bounds_that_meet_are_put_plainly_and_decide_nothing():
    case = tc.Instance(tc.read("(a,b)r;"), tc.read("(a,c)r;"), "distance")
    result = with_bounds(case, Result("ilp", "timeout"))
    assert (result.status, result.answer) == ("timeout", None)
    assert Picture(case, result).headline() == (
        "timeout: ilp gave no answer, but the mapping shown costs 1, and no mapping costs less"
    )

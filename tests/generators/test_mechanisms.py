"""Small pairs, sweeps, and the bounds that remake a pair."""

from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from samples import BASIC_VARIANTS, VARIANTS, space_of

import treecheck as tc
from treecheck.generators.bounds import Bounds
from treecheck.generators.cases import generate_case
from treecheck.generators.enumeration import rooted_trees
from treecheck.generators.table import NAMED
from treecheck.harness.shrink import canonical_key

ROOTED = ("embed", "root", "ignore")
ONE = dict(zip(("problem", "mode", "labels"), ROOTED, strict=True))


def small(variants, number):
    space = space_of(variants, families=("small",))
    return [generate_case(3, index, space) for index in range(number)]


def test_small_pairs_come_once_each_and_in_order():
    trees = [tree for size in range(1, 6) for tree in rooted_trees(size)]
    due = [
        tc.Instance(pattern, host, *ROOTED)
        for pattern, host in product(trees, trees)
        if 3 <= len(pattern) <= len(host) or max(len(pattern), len(host)) <= 3
    ]
    run = small([ROOTED], len(due))
    assert sorted(map(canonical_key, run)) == sorted(map(canonical_key, due))
    assert [case.larger_size for case in run] == sorted(case.larger_size for case in due)


def test_isomorphism_gets_equal_sizes_and_labellings_follow():
    run = small([("isomorphic", "root", "exact")], 2 * (1 + 1 + 4 + 16 + 81))
    assert not any(case.sizes_rule_out for case in run)
    assert not any(case.host.labelled for case in run[-162:-81])
    assert {label for case in run[-81:] for label in case.host.labels} >= set("abc")


@pytest.mark.parametrize(
    ("options", "size"),
    [({}, 5), ({"cases": 600}, 4), ({"shard": "0/2"}, 0), ({"min_nodes": 20, "cases": 9}, 0)],
)
def test_the_closing_line_says_how_far_the_run_was_complete(options, size):
    run = (
        {"cases": 800, "max_nodes": 20, "jobs": 1, "engines": "fast", "features": "none"}
        | ONE
        | options
    )
    report = tc.fuzz(**run)
    assert report.complete_up_to == size
    assert (f"complete up to {size} nodes" in report.verdict) == bool(size)


def test_a_declined_pair_leaves_its_size_incomplete():
    def solver(case):
        if (case.pattern.height, case.host.height, case.larger_size) == (3, 3, 4):
            raise tc.Unsupported
        return tc.solve(case)

    assert tc.fuzz(solver=solver, cases=800, max_nodes=20, **ONE).complete_up_to == 3


def test_in_a_sweep_every_position_decides():
    space, decided = space_of([("embed", "root", "exact")], 19, ("sweep",)), set()
    for case in (generate_case(0, index, space) for index in range(1500)):
        if len(case.pattern) == len(case.host) == 18 and not tc.solve(case).answer:
            labels = enumerate(zip(case.pattern.labels, case.host.labels, strict=True))
            if len(changed := [node for node, (a, b) in labels if a != b]) == 1:
                decided.update(changed)
    assert decided == set(range(18))


@pytest.mark.parametrize(
    "bounds",
    [
        Bounds(equal_sizes=True),
        Bounds(closed="all"),
        Bounds(closed="inner", numbering="any"),
        Bounds(3, 2, ("A", "B"), equal_sizes=True, closed="inner"),
    ],
)
def test_remade_cases_keep_to_the_bounds_and_have_both_answers(bounds):
    space, answers = space_of(VARIANTS, 40, bounds=bounds), Counter()
    for case in (generate_case(0, index, space) for index in range(500)):
        assert space.bounds.admits(case)
        answer = tc.solve(replace(case, expect=None)).answer
        assert case.expect in (None, answer)
        answers[case.mapping_size(answer) == len(case.pattern)] += 1
    assert min(answers[True], answers[False]) > 125


def test_every_released_name_of_a_family_still_works():
    names = "tiny uniform recursive bounded complete path star caterpillar spider symmetric"
    for name in [*names.split(), "edited", "equal-size", "needle", "alphabet"]:
        case = generate_case(0, 0, space_of(BASIC_VARIANTS, families=(name,)))
        assert case.origin["family"] == name
        assert NAMED[name].scope.takes(case)

from random import Random

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st
from samples import FEATURES

import treecheck as tc
from treecheck.generators.bounds import Bounds
from treecheck.model import InputError, Tree
from treecheck.solving.engines import run_engine
from treecheck.testing import instances, trees

QUICK = settings(max_examples=60, derandomize=True, database=None, deadline=None)


@QUICK
@given(trees(3, 9, st.sampled_from("xy")))
def test_trees_keep_to_their_sizes_and_labels(tree):
    assert 3 <= len(tree) <= 9
    assert set(tree.labels) <= {"x", "y"}


def test_trees_shrink():
    assert find(trees(), lambda tree: tree.degree >= 3, settings=QUICK) == Tree([-1, 0, 0, 0])


@QUICK
@given(instances("embed", ["root", "unrooted"], max_nodes=6))
def test_instances_keep_to_the_request_and_carry_the_answer(instance):
    assert instance.problem == "embed"
    assert instance.mode != "anywhere"
    assert max(len(instance.pattern), len(instance.host)) <= 6
    assert instance.expect is run_engine("brute", instance).answer


@QUICK
@given(instances(["embed", "isomorphic"], min_nodes=4, max_degree=2, alphabet=["A", "B"]))
def test_instances_keep_to_the_bounds(instance):
    assert Bounds(4, 2, ("A", "B")).admits(instance)


def test_instances_shrink_within_the_bounds():
    def fails(case):
        assert Bounds(3, 2).admits(case)
        return case.host.root != 0

    cases = instances(numbering="any", min_nodes=3, max_degree=2, max_nodes=12)
    # Hypothesis now and then stops at a local minimum, so the middle of five runs counts.
    runs = (find(cases, fails, settings=QUICK, random=Random(seed)) for seed in range(5))
    assert sorted(len(found.pattern) + len(found.host) for found in runs)[2] <= 8


@pytest.mark.slow
def test_instances_shrink():
    found = find(
        instances("embed", "root", "ignore"),
        lambda case: not case.expect and len(case.pattern) <= len(case.host),
        settings=QUICK,
    )
    assert len(found.pattern) + len(found.host) <= 8


@QUICK
@given(instances(families="twins"))
def test_one_family(instance):
    assert instance.origin["family"] == "twins"


@pytest.mark.parametrize(
    "build",
    [
        lambda: instances(mode="upward"),
        lambda: instances("embed", families="weights"),
        lambda: instances(features="open"),
        lambda: trees(0),
    ],
)
def test_a_bad_request_fails_at_once(build):
    with pytest.raises(InputError):
        build()


@QUICK
@given(instances(max_nodes=8))
def test_instances_are_basic_unless_more_is_asked_for(instance):
    assert instance.basic


@QUICK
@given(instances(["isomorphic", "count"], labels="regex", max_nodes=6, features=FEATURES))
def test_instances_of_the_other_variants_carry_the_answer(instance):
    assert (instance.problem in ("isomorphic", "count"), instance.labels) == (True, "regex")
    assert instance.expect == run_engine("brute", instance).answer


def test_both_features_are_drawn_when_asked_for():
    find(instances(features=FEATURES), lambda case: case.features == FEATURES, settings=QUICK)
    strategy = trees(edge_labels=st.just("x"), closed=True)
    found = find(strategy, lambda tree: 1 in tree.closed, settings=QUICK)
    assert found == Tree([-1, 0], edge_labels=["", "x"], closed=[1])


@settings(max_examples=10, deadline=None, database=None, derandomize=True)
@given(
    instances("distance", costs="any", max_nodes=6),
    instances(descendants=True, ordered=True, max_nodes=6),
    trees(descendants=True),
)
def test_order_descendants_and_distance(distance, included, tree):
    assert (distance.labels, included.ordered) == ("exact", True)
    assert tree.root not in tree.descendants
    for case in (distance, included):
        assert case.expect == tc.solve(case, engine="brute").answer

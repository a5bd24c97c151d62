from math import log2
from random import Random

import numpy as np
import pytest
from support import PROJECT

from treecheck.claims.cases import ORACLES, balanced_lists, decide
from treecheck.formats.instances import read_instances
from treecheck.model import InputError
from treecheck.reductions import CONSTRUCTIONS, find_orthogonal_pair, recover_witness, reduce_ov
from treecheck.reductions.constructions import most_nodes
from treecheck.reductions.gadgets import levels_for

SETTINGS = [("simple", 2), *((kind, d) for kind in ("bounded", "common") for d in (2, 3, 4))]


def pairs_shown(instances, oracles=()):
    """The pair behind each instance that says yes."""
    pairs = []
    for instance in instances:
        result = decide(instance, oracles)
        witness = recover_witness(instance, result.mapping)
        assert (witness is not None) == (result.answer > instance.origin.get("threshold", 0))
        pairs += [witness["pair"]] if witness else []
    return pairs


def assert_right(a, b, construction, degree=2, oracles=()):
    direct = [
        [i, j]
        for i, alpha in enumerate(a)
        for j, beta in enumerate(b)
        if sum(x * y for x, y in zip(alpha, beta, strict=True)) == 0
    ]
    assert find_orthogonal_pair(a, b) == (tuple(direct[0]) if direct else None)
    shown = pairs_shown(reduce_ov(a, b, construction, degree), oracles)
    assert bool(shown) == bool(direct)
    assert all(pair in direct for pair in shown)


@pytest.mark.parametrize(("construction", "degree"), SETTINGS)
def test_trees_agree_with_direct_search(construction, degree):
    for a, b in balanced_lists(Random(degree), 10, 3 if construction == "common" else 4):
        assert_right(a, b, construction, degree)


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_oracles_agree_with_direct_search(construction):
    for a, b in balanced_lists(Random(0), 4, 2):
        assert_right(a, b, construction, oracles=ORACLES)


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([], []),
        ([[0, 0]], []),
        ([], [[0, 0]]),
        ([[]], [[], []]),
        ([[1, 1], [1, 1], [0, 0]], [[1, 1]]),
        ([[1, 1]], [[1, 0]] * 4 + [[0, 0]]),
        ([[1, 0]] * 5, [[1, 1]] * 3),
    ],
)
def test_empty_unequal_zero_and_repeated_lists(a, b, construction):
    assert_right(a, b, construction)


@pytest.mark.parametrize(("construction", "degree"), SETTINGS[1:])
def test_degree_and_height_are_as_promised(construction, degree):
    for a, b in balanced_lists(Random(1), 6, 12):
        top = levels_for(max(len(a), len(b)), degree) * (2 if construction == "bounded" else 1)
        for instance in reduce_ov(a, b, construction, degree):
            for tree in (instance.pattern, instance.host):
                assert tree.degree <= degree
                assert tree.height <= top + 3 * log2(len(a[0]) + 1) + 8


@pytest.mark.parametrize(("construction", "degree"), SETTINGS)
@pytest.mark.parametrize(("rows", "dimension"), [((1, 1), 0), ((3, 7), 5), ((9, 2), 8)])
def test_the_predicted_size_is_that_of_the_fullest_gadgets(construction, degree, rows, dimension):
    a, b = [[1] * dimension] * rows[0], [[0] * dimension] * rows[1]
    (instance,) = reduce_ov(a, b, construction, degree)
    spare = most_nodes(construction, rows, dimension, degree)
    spare -= len(instance.pattern) + len(instance.host)
    # The fallback gadget of each host vector always lacks one leaf.
    assert spare == (len(instance.origin["host_gadgets"]) if construction == "common" else 0)


def test_common_splits_by_the_number_of_ones():
    instances = reduce_ov([[1, 1], [0, 1], [1, 0]], [[1, 1]], "common")
    groups = [{index for _, index in i.origin["pattern_gadgets"]} for i in instances]
    assert groups == [{1, 2}, {0}]
    assert [decide(i).answer for i in instances] == [i.origin["threshold"] for i in instances]


def test_arrays_are_vectors_too():
    a, b = np.eye(2, dtype=bool), np.ones((1, 2), dtype=int)
    assert reduce_ov(a, b) == reduce_ov([[1, 0], [0, 1]], [[1, 1]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0, 1], [1]], [[0, 1]]), r"a\[1\]: length 1, but a\[0\] has length 2"),
        (([[0, 1]], [[0, 1, 1]]), r"b\[0\]: length 3, but a\[0\] has length 2"),
        (([[0, 2]], [[0, 1]]), r"a\[0\]\[1\]: expected 0 or 1, found 2"),
        (([[0]], [[0.5]]), r"b\[0\]\[0\]: expected 0 or 1"),
        ((["01"], [[0, 1]]), r"a\[0\]\[0\]: expected 0 or 1, found '0'"),
        (([0, 1], [[0]]), r"a\[0\]: expected a list"),
        ((None, [[0]]), "a: expected a list of vectors"),
        (([[0]], [[0]], "tall"), "unknown construction 'tall'"),
        (([[0]], [[0]], "bounded", 1), "degree: expected a whole number from 2 up"),
        (([[0], [1]], [[0]], "bounded", 10**12), "would have up to .* nodes.*--max-nodes"),
    ],
)
def test_bad_requests_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        reduce_ov(*arguments)


def test_the_limit_counts_all_parts():
    a, b = [[0], [1]], [[1]]
    one = most_nodes("common", (2, 1), 1, 2)
    with pytest.raises(InputError, match=f"up to {2 * one} nodes over 2 instances"):
        reduce_ov(a, b, "common", max_nodes=2 * one - 1)
    assert len(reduce_ov(a, b, "common", max_nodes=2 * one)) == 2


def test_shipped_instances_expect_what_their_vectors_say():
    paths = sorted((PROJECT / "instances" / "reductions").glob("*.json"))
    instances = [read_instances(path)[0] for path in paths]
    reduced = [instance for instance in instances if "reduction" in instance.origin]
    assert {instance.origin["reduction"] for instance in reduced} == set(CONSTRUCTIONS)
    for instance in reduced:
        origin = instance.origin
        a, b = ([list(map(int, text)) for text in origin["source"][side]] for side in "ab")
        (again,) = reduce_ov(a, b, origin["reduction"], origin.get("degree", 2))
        assert (again.pattern, again.host) == (instance.pattern, instance.host)
        assert (instance.expect > origin.get("threshold", 0)) == bool(find_orthogonal_pair(a, b))

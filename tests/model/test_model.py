import re

import pytest

import treecheck as tc

LEAF = {"parents": [-1]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"host": {"parents": []}}, "host: parents: a tree needs at least one node"),
        ({"host": {"parents": [-1, 0, -1]}}, "host: parents: two roots, 0 and 2"),
        ({"host": {"parents": [-1, 2, 3, 1]}}, "a cycle through 1, 2, 3"),
        ({"host": {"parents": [1, 0]}}, "no root, and a cycle through 0, 1"),
        ({"host": {"parents": [-1, 1]}}, "a cycle through 1"),
        ({"host": {"parents": [-1, 7]}}, "parents[1]: 7 is not a node"),
        ({"host": {"parents": [-1, -2]}}, "parents[1]: -2 is not a node"),
        ({"host": {"parents": [-1, False]}}, "parents[1]: expected an integer"),
        ({"host": {"parents": [-1, 0.0]}}, "parents[1]: expected an integer"),
        ({"host": {"parents": "-1"}}, "parents: expected a list"),
        ({"pattern": LEAF | {"labels": ["a", "b"]}}, "pattern: labels: 2 labels for 1 nodes"),
        ({"pattern": LEAF | {"labels": [1]}}, "labels[0]: expected a string"),
        ({"pattern": LEAF | {"label": ["a"]}}, "unknown key 'label'"),
        ({"mdoe": "root"}, "unknown key 'mdoe'"),
        ({"mode": ["root"]}, "unknown mode"),
        ({"format": "treecheck/9", "new": 1}, "treecheck/9 is newer"),
        ({"expect": {"answer": 1}}, "true or false, not 1"),
        ({"expect": {"answer": True}, "problem": "common"}, "a number of nodes, not True"),
        ({"expect": {"anwser": True}}, "expect: unknown key 'anwser'"),
    ],
)
def test_bad_instances_are_refused_with_place_and_cause(change, message):
    with pytest.raises(tc.InputError, match=re.escape(message)):
        tc.Instance.from_json({"pattern": LEAF, "host": LEAF} | change)


def test_any_numbering_is_kept():
    tree = tc.Tree([2, 2, -1, 0], ["a", None, "r", "c"])
    assert (tree.root, tree.height, tree.degree, tree.leaves) == (2, 2, 2, 2)
    assert tree.labels == ("a", "", "r", "c")
    assert tree.rerooted(3).parents == (3, 2, 0, -1)


def test_json_round_trip():
    tree = tc.Tree([1, -1], ["a", ""])
    instance = tc.Instance(tree, tree, "common", "unrooted", "exact", "n", 0, {"note": [1]})
    assert tc.Instance.from_json(instance.to_json()) == instance

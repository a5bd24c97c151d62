"""`postorder` and `build`, with which an adapter makes its library's own nodes."""

import treecheck as tc

SCRAMBLED = tc.Tree([3, 2, -1, 2, 3], list("cardb"))


def test_postorder_has_siblings_in_the_order_of_their_numbers():
    assert SCRAMBLED.postorder == [1, 0, 4, 3, 2]


def test_build_gets_each_nodes_children_from_left_to_right():
    built = SCRAMBLED.build(lambda node, children: [SCRAMBLED.labels[node], *children])
    assert built == ["r", ["a"], ["d", ["c"], ["b"]]]


def test_build_takes_any_depth():
    path = tc.Tree(range(-1, 9_999))
    assert path.build(lambda _, children: 1 + sum(children)) == 10_000

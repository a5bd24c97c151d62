"""Depth-first order without recursion, for the formats that nest."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence

from treecheck.model import Tree


def tour(tree: Tree) -> Iterator[int]:
    """`node` on the way down and `~node` on the way up; children in the order of their numbers."""
    children = tree.children
    stack = [tree.root]
    while stack:
        node = stack.pop()
        yield node
        if node >= 0:
            stack.append(~node)
            stack.extend(reversed(children[node]))


def preorder(tree: Tree) -> list[int]:
    return preorder_of(tree.parents, tree.root)


def preorder_of(parents: Sequence[int], root: int) -> list[int]:
    """The nodes below `root`, which has no parent. Two arrays cost less than a list a node."""
    size = len(parents)
    first, following = array("i", [-1]) * (size + 1), array("i", [-1]) * size
    for node, parent in zip(range(size - 1, -1, -1), reversed(parents), strict=True):
        following[node] = first[parent]
        first[parent] = node
    following[root] = -1
    order, stack = [], [root]
    while stack:
        node = stack.pop()
        while node >= 0:
            order.append(node)
            if (sibling := following[node]) >= 0:
                stack.append(sibling)
            node = first[node]
    return order


def parents_in(order: Sequence[int], parents: Sequence[int]) -> list[int]:
    """The parents when `order[i]` is node i."""
    # The extra last entry keeps the root's parent at -1.
    number = array("i", [-1]) * (len(parents) + 1)
    for position, node in enumerate(order):
        number[node] = position
    return list(map(number.__getitem__, map(array("i", parents).__getitem__, order)))


def root_first(tree: Tree) -> list[int]:
    """The order for formats that cannot mark a root, whose readers take node 0 for it."""
    return list(range(len(tree))) if tree.root == 0 else preorder(tree)


def renumbered(tree: Tree, order: list[int]) -> Tree:
    """The same tree, with `order[i]` as node i."""
    labels, names, edges = tree.labels, tree.names, tree.edge_labels
    closed = set(tree.closed)
    return tree.but(
        parents=parents_in(order, tree.parents),
        labels=[labels[node] for node in order],
        edge_labels=None if edges is None else [edges[node] for node in order],
        closed=[position for position, node in enumerate(order) if node in closed],
        names=None if names is None else [names[node] for node in order],
    )


def nested(
    tree: Tree, before: Callable[[int], str], between: str, after: Callable[[int], str]
) -> str:
    """Each node as `before`, its children with `between` among them, then `after`."""
    parts: list[str] = []
    previous = 0
    for node in tour(tree):
        if node < 0:
            parts.append(after(~node))
        else:
            parts.append(between + before(node) if previous < 0 else before(node))
        previous = node
    return "".join(parts)

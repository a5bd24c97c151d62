"""Depth-first order without recursion, for the formats that nest."""

from __future__ import annotations

from collections.abc import Callable, Iterator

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
    return [node for node in tour(tree) if node >= 0]


def root_first(tree: Tree) -> list[int]:
    """The order for formats that cannot mark a root, whose readers take node 0 for it."""
    return list(range(len(tree))) if tree.root == 0 else preorder(tree)


def renumbered(tree: Tree, order: list[int]) -> Tree:
    """The same tree, with `order[i]` as node i."""
    # The extra last entry keeps the root's parent at -1.
    number = [-1] * (len(tree) + 1)
    for position, node in enumerate(order):
        number[node] = position
    parents, labels, names = tree.parents, tree.labels, tree.names
    edges = tree.edge_labels
    return tree.but(
        parents=[number[parents[node]] for node in order],
        labels=[labels[node] for node in order],
        edge_labels=None if edges is None else [edges[node] for node in order],
        closed=[number[node] for node in tree.closed],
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

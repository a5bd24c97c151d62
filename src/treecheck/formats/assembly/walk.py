"""Depth-first order without recursion, for the formats that nest."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

from treecheck.model import Tree


def preorder(tree: Tree) -> list[int]:
    return preorder_of(tree.parents)


def preorder_of(parents: Sequence[int]) -> list[int]:
    """The nodes that lead up to a root, which are all of them unless there is a cycle."""
    size = len(parents)
    # Two arrays cost less than a list a node. The roots are the children of the extra entry, -1.
    first, following = array("i", [-1]) * (size + 1), array("i", [-1]) * size
    for node, parent in zip(range(size - 1, -1, -1), reversed(parents), strict=True):
        following[node] = first[parent]
        first[parent] = node
    order, stack = [], [first[-1]]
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


def nested(
    tree: Tree, before: Callable[[int], str], between: str, after: Callable[[int], str]
) -> str:
    """Each node as `before`, its children with `between` among them, then `after`."""
    parts: list[str] = []
    children = tree.children
    # A node is on the stack as `node` on the way down, and as `~node` on the way up.
    stack, previous = [tree.root], 0
    while stack:
        node = stack.pop()
        if node < 0:
            parts.append(after(~node))
        else:
            parts.append(between + before(node) if previous < 0 else before(node))
            stack.append(~node)
            stack.extend(reversed(children[node]))
        previous = node
    return "".join(parts)

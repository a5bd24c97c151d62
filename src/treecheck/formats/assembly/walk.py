"""Depth-first traversals for readers and writers, in linear time and without recursion."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

from treecheck.model import Tree


def preorder(tree: Tree) -> list[int]:
    return preorder_of(tree.parents)


def preorder_of(parents: Sequence[int]) -> list[int]:
    """The nodes in preorder, siblings by number. Nodes on or below a cycle are left out."""
    size = len(parents)
    # First-child and next-sibling arrays, which cost less than a list for each node. The roots are
    # the children of an extra last entry, which the index -1 reaches.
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
    """The list of parents after renumbering the nodes so that `order[i]` becomes node i."""
    # The extra last entry keeps the root's parent at -1.
    number = array("i", [-1]) * (len(parents) + 1)
    for position, node in enumerate(order):
        number[node] = position
    return list(map(number.__getitem__, map(array("i", parents).__getitem__, order)))


def root_first(tree: Tree) -> list[int]:
    """The nodes with the root first: in their own order if the root is 0, and else in preorder.

    For formats that cannot mark a root, whose readers take node 0 for it.
    """
    return list(range(len(tree))) if tree.root == 0 else preorder(tree)


def nested(
    tree: Tree, before: Callable[[int], str], between: str, after: Callable[[int], str]
) -> str:
    """The tree as text: `before(node)`, the children joined by `between`, then `after(node)`."""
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

"""Numbers equal subtrees, so that a step about one holds for its copies."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from treecheck.model import Tree


def numbered(tree: Tree, marks: Sequence[Hashable], ordered: bool) -> list[int]:
    """A number for each node. Two are equal only if their subtrees are, marks included."""
    shapes, numbers = [0] * len(tree), dict[Hashable, int]()
    for node in reversed(tree.order):
        below = [shapes[child] for child in tree.children[node]]
        key = marks[node], *(below if ordered else sorted(below))
        shapes[node] = numbers.setdefault(key, len(numbers))
    return shapes

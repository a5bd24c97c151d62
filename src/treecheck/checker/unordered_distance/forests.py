"""Numbers equal subtrees, which are called a shape, and reads the forests that steps name."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from treecheck.checker.rejection import Rejected, node_of, require
from treecheck.model import Tree

#: The shapes of a forest's trees, ascending.
Forest = tuple[int, ...]


class Subtrees:
    """The shapes of one tree. Two trees that share `numbers` give equal subtrees equal numbers.

    A shape's number is higher than those of its children.
    """

    def __init__(self, tree: Tree, kinds: list[int], numbers: dict[Any, int]) -> None:
        self._tree, self._shapes = tree, [0] * len(tree)
        #: For each shape: its root's kind, the forest below its root, and the places in preorder
        #: of one subtree that has it.
        self.kind: dict[int, int] = {}
        self.below: dict[int, Forest] = {}
        self.span: dict[int, range] = {}
        for node in reversed(tree.order):
            below = tuple(sorted([self._shapes[child] for child in tree.children[node]]))
            shape = self._shapes[node] = numbers.setdefault((kinds[node], below), len(numbers))
            self.kind[shape], self.below[shape] = kinds[node], below
            self.span[shape] = tree.spans[node]
        self.preorder_kinds = np.array([kinds[node] for node in tree.preorder])
        self._preorder_shapes = [self._shapes[node] for node in tree.preorder]

    def shape(self, node: Any) -> int:
        return self._shapes[node_of(self._tree, node)]

    def forest(self, named: Any) -> Forest:
        """A list of nodes names copies of their subtrees. One node names the forest below it."""
        if not isinstance(named, list):
            return self.below[self.shape(named)]
        forest = tuple(sorted(map(self.shape, named)))
        size = sum([len(self.span[shape]) for shape in forest])
        require(size <= len(self._tree), "a forest is larger than its tree")
        return forest

    def kinds_in(self, *shapes: int) -> Any:
        """The kind of every node in these subtrees."""
        spans = [self.span[shape] for shape in shapes]
        return np.concatenate([self.preorder_kinds[span.start : span.stop] for span in spans])

    def shapes_in(self, forest: Forest) -> list[int]:
        """The shapes of all its nodes, ascending."""
        found: set[int] = set()
        for shape in set(forest):
            found.update(self._preorder_shapes[self.span[shape].start : self.span[shape].stop])
        return sorted(found)


def swapped(forest: Forest, gone: Iterable[int], new: Forest = ()) -> Forest:
    """The forest without some of its trees, and with some new ones."""
    waiting, kept = sorted(gone, reverse=True), list(new)
    for shape in forest:
        if waiting and waiting[-1] == shape:
            waiting.pop()
        else:
            kept.append(shape)
    if waiting:
        raise Rejected("it names a tree that its forest does not have")
    return tuple(sorted(kept))

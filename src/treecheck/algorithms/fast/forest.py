"""Both trees as one graph of distinct subtrees, called shapes. Children have the lower numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from treecheck.model import Clock, Instance, Tree
from treecheck.model.pairing import Lookup, Mark


class Numbered(NamedTuple):
    """A tree whose nodes have been given their shapes."""

    shape: Sequence[int]
    #: One node for each shape that occurs.
    example: dict[int, int]


class Forest:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self.clock = instance, clock
        self.unrooted = instance.mode == "unrooted"
        pairing = self.pairing = instance.pairing
        #: Where marks are plain, two that differ clash unless the pattern's is the joker. The
        #: loops that ask most often test that themselves, and call `suits` only otherwise.
        self.plain, self.joker = pairing.plain, pairing.joker
        #: The mark of each shape's top; see model/pairing.py.
        self.label: list[Mark] = []
        self.size: list[int] = []
        self.degree: list[int] = []
        #: Exact for subtrees; an upper bound for the shapes that only unrooted mode has.
        self.height: list[int] = []
        self.kids: list[tuple[int, ...]] = []
        self._known: dict[tuple[Any, ...], int] = {}
        self._branches: dict[int, dict[int, int]] = {}
        self._lookups: dict[int, Lookup] = {}
        self.pattern = self._number(instance.pattern, pairing.wants)
        self.host = self._number(instance.host, pairing.haves)
        self.root = self.pattern.shape[instance.pattern.root]
        #: The number of shapes that are subtrees. Those above it belong to unrooted mode.
        self.subtrees = len(self.size)
        self._known.clear()
        #: For each host node, the shape that its parent has once the node's own branch is cut off.
        self._up: list[int] = []
        #: For such a shape: the shape of the parent with all its neighbours, and the cut branch.
        self.cut: dict[int, tuple[int, int]] = {}
        self._first_cut_at: dict[int, int] = {}
        if self.unrooted:
            self._add_upward_shapes(instance.host)

    def add(self, key: tuple[Any, ...]) -> int:
        """The shape for a label followed by the children's shapes, sorted unless order counts."""
        shape = self._known.get(key)
        if shape is None:
            shape = self._known[key] = len(self.size)
            if not shape & 4095:
                self.clock.check()
            kids, size, height = key[1:], 1, 0
            sizes, heights = self.size, self.height
            for kid in kids:
                size += sizes[kid]
                if heights[kid] >= height:
                    height = heights[kid] + 1
            self.label.append(key[0])
            sizes.append(size)
            heights.append(height)
            self.degree.append(len(kids))
            self.kids.append(kids)
        return shape

    def branches(self, shape: int) -> dict[int, int]:
        """The children's shapes with their counts, largest first."""
        counts = self._branches.get(shape)
        if counts is None:
            counts = self._branches[shape] = {}
            for kid in sorted(self.kids_of(shape), key=self.size.__getitem__, reverse=True):
                counts[kid] = counts.get(kid, 0) + 1
        return counts

    def kids_of(self, shape: int) -> Sequence[int]:
        if shape < self.subtrees:
            return self.kids[shape]
        if shape not in self.cut:
            return (*self.kids[self.cut[shape - 1][1]], shape - 1)
        around, own = self.cut[shape]
        kids = list(self.kids_of(around))
        kids.remove(own)
        return kids

    def suited(self, a: int, h: int) -> Sequence[int] | dict[int, int]:
        """The branches of h that have a label that a can go to, largest first."""
        if self.label[a] == self.joker:
            return self.branches(h)
        lookup = self._lookups.get(h)
        if lookup is None:
            lookup = self._lookups[h] = self.pairing.lookup(
                self.branches(h), self.label.__getitem__
            )
        return lookup[self.label[a]]

    def suits(self, a: int, b: int) -> bool:
        return self.pairing.suits(self.label[a], self.label[b])

    def host_tops(self) -> dict[int, int]:
        """The shapes that a mapping may start at, each with a node that has it."""
        root = self.instance.host.root
        if self.instance.mode == "root":
            return {self.host.shape[root]: root}
        if not self.unrooted:
            return self.host.example
        return {self.host.shape[root]: root} | {up + 1: v for up, v in self._first_cut_at.items()}

    def top_shape(self, v: int) -> int:
        """The shape of the host as a mapping that starts at v sees it."""
        return self._up[v] + 1 if self.unrooted and self._up[v] >= 0 else self.host.shape[v]

    def locate(self, h: int) -> tuple[int, int]:
        """A host node that has shape h, and the neighbour to leave out (or -1)."""
        parents = self.instance.host.parents
        if h < self.subtrees:
            v = self.host.example[h]
            return v, parents[v] if self.unrooted else -1
        if h in self.cut:
            return parents[self._first_cut_at[h]], self._first_cut_at[h]
        return self._first_cut_at[h - 1], -1

    def places(self, v: int, without: int) -> dict[int, list[int]]:
        """The nodes that the children of a node at v may go to, by shape."""
        found: dict[int, list[int]] = {}
        shape = self.host.shape
        for w in self.instance.host.children[v]:
            if w != without:
                found.setdefault(shape[w], []).append(w)
        if self.unrooted and self.instance.host.parents[v] not in (-1, without):
            found[self._up[v]] = [self.instance.host.parents[v]]
        return found

    def _number(self, tree: Tree, labels: Sequence[Mark]) -> Numbered:
        known, add, parents = self._known, self.add, tree.parents
        shapes = [0] * len(tree)
        # Siblings arrive from right to left.
        arrange: Callable[[list[int]], None] = list.reverse if self.instance.ordered else list.sort
        # The last slot takes the root's shape, as its parent is -1.
        below: list[list[int] | None] = [None] * (len(tree) + 1)
        for node in reversed(tree.order):
            kids = below[node]
            if kids is None:
                key: tuple[Any, ...] = (labels[node],)
            else:
                arrange(kids)
                key = (labels[node], *kids)
                below[node] = None
            shape = known.get(key)
            if shape is None:
                shape = add(key)
            shapes[node] = shape
            siblings = below[parents[node]]
            if siblings is None:
                below[parents[node]] = [shape]
            else:
                siblings.append(shape)
        example = dict(zip(shapes, range(len(tree)), strict=True))
        return Numbered(shapes, example)

    def _add_upward_shapes(self, host: Tree) -> None:
        """Two shapes for each edge: its upper end without it, then its lower end with everything.

        Equal branches of one shape share them, so a star adds two in all.
        """
        self._up = [-1] * len(host)
        seen: dict[tuple[int, int], int] = {}
        for node in host.order[1:]:
            around, own = edge = self.top_shape(host.parents[node]), self.host.shape[node]
            if edge not in seen:
                self.clock.check()
                up = seen[edge] = len(self.size)
                self.cut[up], self._first_cut_at[up] = edge, node
                above, below = self.label[around], self.label[own]
                self.label += self.pairing.from_below(above, below), self.pairing.on_top(below)
                self.size += len(host) - self.size[own], len(host)
                self.degree += self.degree[around] - 1, self.degree[own] + 1
                self.height += self.height[around], max(self.height[around] + 1, self.height[own])
            self._up[node] = seen[edge]

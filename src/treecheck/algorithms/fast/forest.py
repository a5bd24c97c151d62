"""Both trees as one DAG of distinct subtrees, built by hash-consing in O((m + n) log(m + n)).

A *shape* is the number of a distinct subtree. Equal subtrees have the same shape, in either tree,
and a subtree's children have lower numbers than it has. A *branch* of a shape is the shape of one
of its children. Throughout `fast`, u is a pattern node and v a host node; p and h are a pattern
shape and a host shape, and a and b are branches of p and h.

Unrooted mode adds two shapes for the edge above a host node v. The *cut* shape is the host rerooted
at v's parent, without v's subtree. The next number is the whole host rerooted at v.
"""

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
        #: If `plain`, a pattern mark suits a host mark only if they are equal or the pattern's is
        #: the `wildcard`. Hot loops inline that test, and call `suits` only if not `plain`.
        self.plain, self.wildcard = pairing.plain, pairing.wildcard
        #: The mark of each shape's root: its label, and whatever else model/pairing.py compares.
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
        #: Shapes below this number are real subtrees. The rest exist only in unrooted mode.
        self.subtrees = len(self.size)
        self._known.clear()
        #: For each host node, the cut shape of the edge above it (-1 for the root).
        self._up: list[int] = []
        #: For each cut shape: (the whole shape that it was cut from, the branch that was removed).
        self.cut: dict[int, tuple[int, int]] = {}
        self._first_cut_at: dict[int, int] = {}
        if self.unrooted:
            self._add_upward_shapes(instance.host)

    def add(self, key: tuple[Any, ...]) -> int:
        """The shape of `key`, numbered if it is new. A key is a mark and then the children's
        shapes, which are sorted unless the trees are ordered."""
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
        """How many children of each shape `shape` has, the largest subtrees first."""
        counts = self._branches.get(shape)
        if counts is None:
            counts = self._branches[shape] = {}
            for kid in sorted(self.kids_of(shape), key=self.size.__getitem__, reverse=True):
                counts[kid] = counts.get(kid, 0) + 1
        return counts

    def kids_of(self, shape: int) -> Sequence[int]:
        """The children's shapes, with repeats. Unlike `kids`, it covers the unrooted shapes too."""
        if shape < self.subtrees:
            return self.kids[shape]
        if shape not in self.cut:
            return (*self.kids[self.cut[shape - 1][1]], shape - 1)
        around, own = self.cut[shape]
        kids = list(self.kids_of(around))
        kids.remove(own)
        return kids

    def suited(self, a: int, h: int) -> Sequence[int] | dict[int, int]:
        """The branches of h whose mark suits that of the pattern shape a, largest first."""
        if self.label[a] == self.wildcard:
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
        """The host shapes that the top of a mapping may go to, each with one node that has it."""
        root = self.instance.host.root
        if self.instance.mode == "root":
            return {self.host.shape[root]: root}
        if not self.unrooted:
            return self.host.example
        return {self.host.shape[root]: root} | {up + 1: v for up, v in self._first_cut_at.items()}

    def top_shape(self, v: int) -> int:
        """The shape of v's subtree or, in unrooted mode, of the whole host rerooted at v."""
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
        """The host nodes that the children of a pattern node at v may go to, grouped by shape.

        These are v's children, and in unrooted mode its parent too, except the node `without`.
        """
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
        """Add unrooted mode's two shapes for each host edge: the cut shape, then the whole one.

        Edges to equal branches of the same shape share these two, so a star adds only two in all.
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

"""The children of every host shape as NumPy arrays, so that a table row is filled all at once.

Each host shape is a column. `weights` is always a pattern child's row: its entry in each column.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from treecheck.checker.shapes import DEGREE, Shapes

#: A NumPy array with an entry for each host shape.
PerHostShape = Any
#: A pattern shape is narrow if it has at most FEW children, and a host shape if it has at most
#: MANY. Only FEW equal children of a host shape count, since a narrow pattern shape can use no
#: more.
FEW, MANY = 4, 16


class Places:
    """The host's columns: first the narrow shapes (the slice `columns`), widest first, then
    `hubs`."""

    def __init__(self, shapes: Shapes) -> None:
        self.dtype: Any = np.uint16 if shapes.instance.larger_size < 1 << 16 else np.uint32
        lists: dict[int, Any] = {}
        cuts = []
        for h in sorted({*shapes.down, *shapes.whole, *shapes.up} - {-1}):
            if h in shapes.cut and len(lists[shapes.cut[h][0]]) > MANY:
                cuts.append(h)
            elif shapes.facts[h][DEGREE] <= FEW:
                lists[h] = shapes.children(h)
            else:
                lists[h] = [b for b, n in shapes.branches(h).items() for _ in range(min(n, FEW))]
        ranked = sorted(lists, key=lambda h: len(lists[h]), reverse=True)
        wide = sum(len(lists[h]) > MANY for h in ranked)
        narrow = ranked[wide:]
        #: The host shape of each column, and the column of each host shape.
        self.hosts = [*narrow, *ranked[:wide], *cuts]
        column = self.column = {h: number for number, h in enumerate(self.hosts)}
        self.columns = slice(0, len(narrow))
        self.degrees = np.array([shapes.facts[h][DEGREE] for h in narrow], self.dtype)
        self.hubs = Hubs(shapes, ranked[:wide], cuts, column, self.dtype)
        # Equal children beyond FEW, which only a total has to count: (column, child, how many).
        beyond = [
            (column[h], column[b], n - FEW)
            for h in narrow
            if shapes.facts[h][DEGREE] > len(lists[h])
            for b, n in shapes.branches(h).items()
            if n > FEW
        ]
        self._beyond = np.array(beyond, np.intp).reshape(-1, 3).T
        # Layer j has the j-th child of each column that has one, and those columns are a prefix.
        flat: list[int] = []
        self._layers: list[slice] = []
        for j in range(len(lists[narrow[0]])):
            narrow = [h for h in narrow if len(lists[h]) > j]
            self._layers.append(slice(len(flat), len(flat) + len(narrow)))
            flat += [column[lists[h][j]] for h in narrow]
        self._flat = np.array(flat, np.intp)
        self._offers = np.zeros((FEW, len(flat)), self.dtype)
        self._sums = np.zeros((1 << FEW, self.columns.stop), self.dtype)
        self._steps = [self._plan(k) for k in range(FEW + 1)]

    def assign(self, children: list[PerHostShape], into: PerHostShape) -> None:
        """Write to `into`, for each narrow column, the best total weight of these pattern children
        when each takes a place of its own or none."""
        for weights, offers in zip(children, self._offers, strict=False):
            weights.take(self._flat, out=offers, mode="wrap")
        self._sums[1 : 1 << len(children)] = 0
        for operation, one, other, result in self._steps[len(children)]:
            operation(one, other, out=result)
        into[self.columns] = self._sums[(1 << len(children)) - 1]

    def best(self, weights: PerHostShape) -> PerHostShape:
        """For each narrow column, the maximum of `weights` over its children."""
        found = np.empty(self.columns.stop, self.dtype)
        self.assign([weights], found)
        return found

    def total(self, weights: PerHostShape) -> PerHostShape:
        """For each narrow column, the sum of `weights` over its children."""
        found, terms = np.zeros(self.columns.stop, self.dtype), weights.take(self._flat)
        for layer in self._layers:
            found[: layer.stop - layer.start] += terms[layer]
        columns, children, copies = self._beyond
        np.add.at(found, columns, (weights.take(children) * copies).astype(self.dtype))
        return found

    def _plan(self, k: int) -> list[tuple[Any, PerHostShape, PerHostShape, PerHostShape]]:
        """The operations (ufunc, operand, operand, output) that find k children's best assignment.

        It is dynamic programming over subsets. `_sums[s]` is the best total of the set s of
        children in the layers so far. A layer goes to one child of s, or to none. Larger sets come
        first, so that no set uses a layer twice.
        """
        steps: list[tuple[Any, PerHostShape, PerHostShape, PerHostShape]] = []
        everyone = (1 << k) - 1
        for layer in reversed(self._layers):
            sums = self._sums[:, : layer.stop - layer.start]
            for s in range(everyone, 0, -1) if layer.start else [everyone]:
                for child in (child for child in range(k) if s & 1 << child):
                    offer, others = self._offers[child, layer], s - (1 << child)
                    if others:  # The empty set's row is never read, so it serves as scratch.
                        steps.append((np.add, sums[others], offer, sums[0]))
                    steps.append((np.maximum, sums[s], sums[0] if others else offer, sums[s]))
        return steps


class Hubs:
    """The columns of the host shapes that are not narrow, then of those with one branch cut off."""

    def __init__(
        self, shapes: Shapes, wide: list[int], cuts: list[int], column: dict[int, int], dtype: Any
    ) -> None:
        self.columns = slice(len(column) - len(wide) - len(cuts), len(column))
        branches = [shapes.branches(h) for h in wide]
        self._children = np.array([column[b] for each in branches for b in each], np.intp)
        self._copies = np.array([n for each in branches for n in each.values()], dtype)
        self._owners = np.repeat(np.arange(len(wide)), list(map(len, branches)))
        self._firsts = np.searchsorted(self._owners, np.arange(len(wide)))
        origins = [shapes.cut[h] for h in cuts]
        pairs = [(column[whole] - self.columns.start, column[gone]) for whole, gone in origins]
        self._whole, self._gone = np.array(pairs, np.intp).reshape(-1, 2).T

    def best(self, weights: PerHostShape) -> PerHostShape:
        """For each hub, whole or cut, the maximum of `weights` over its children."""
        values = weights[self._children]
        most = np.maximum.reduceat(values, self._firsts)
        if not len(self._whole):
            return most
        below = values < most[self._owners]
        holders = np.add.reduceat(self._copies * ~below, self._firsts)
        runner_up = np.maximum.reduceat(values * below, self._firsts)
        # A cut lowers the best only if it takes away the one child that had it.
        lost = (holders[self._whole] == 1) & (weights[self._gone] == most[self._whole])
        return np.append(most, np.where(lost, runner_up[self._whole], most[self._whole]))

    def total(self, weights: PerHostShape) -> PerHostShape:
        """For each hub, whole or cut, the sum of `weights` over its children."""
        sums = np.add.reduceat(weights[self._children] * self._copies, self._firsts)
        return np.append(sums, sums[self._whole] - weights[self._gone])

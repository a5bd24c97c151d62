"""The table's columns, one for each host shape, laid out for NumPy.

A column's *entries* are its children's shapes, with at most NARROW copies of each. *Slot* j holds
the j-th entry of every ordinary (non-hub) column that has one, as one slice of the array `flat`.
"""

from __future__ import annotations

from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treecheck.algorithms.fast.forest import Forest

PerColumn = NDArray[Any]

#: A pattern shape with at most this many children gets its exact best assignment. Such a shape can
#: use no more than this many copies of a host branch.
NARROW = 4
#: A host shape with more entries than this is a hub.
WIDEST = 16
# The overhead of one slice copy, in entries gathered by index in the same time.
RUN_LENGTH = 400


class Columns:
    """The order is: ordinary shapes, widest first; then hubs; then hubs with one branch cut off."""

    def __init__(self, forest: Forest) -> None:
        self.dtype = np.uint16 if forest.instance.larger_size < 1 << 16 else np.uint32
        entries: dict[int, Any] = {}
        weights: dict[int, list[int]] = {}
        hubs: dict[int, int] = {}
        cuts = []
        for h in chain(forest.host.example, range(forest.subtrees, len(forest.size))):
            if h in forest.cut and forest.cut[h][0] in hubs:
                cuts.append(h)
            elif forest.degree[h] <= NARROW:
                entries[h] = forest.kids_of(h)
            else:
                forest.clock.check()
                entries[h], weights[h] = _compressed(forest.branches(h))
                if len(entries[h]) > WIDEST:
                    hubs[h] = len(hubs)
        ordinary = sorted(entries.keys() - hubs.keys(), key=lambda h: (-len(entries[h]), h))
        self.shapes = [*ordinary, *hubs, *cuts]
        #: The number of ordinary columns, which is also the first hub's column.
        self.ordinary = len(ordinary)
        self._position = np.zeros(len(forest.size), np.intp)
        self._position[self.shapes] = np.arange(len(self.shapes))
        #: The column of each host shape. `shapes` is the inverse.
        self.position: list[int] = self._position.tolist()

        #: How many children each ordinary column has.
        self.degrees = np.array([forest.degree[h] for h in ordinary], self.dtype)
        widths = np.array([len(entries[h]) for h in ordinary])
        lengths = [int(np.count_nonzero(widths > j)) for j in range(widths[0])]
        #: For each j: where the j-th entries begin in `flat`, and how many columns have one.
        self.slots = list(zip(accumulate([0, *lengths]), lengths, strict=False))
        self.flat = self._at([entries[h][j] for j, n in enumerate(lengths) for h in ordinary[:n]])
        self._runs = _runs(self.flat)
        #: How many children each entry of `flat` stands for in a sum.
        self.weights = np.ones(len(self.flat), self.dtype)
        for h in weights.keys() - hubs.keys():
            for (start, _), weight in zip(self.slots, weights[h], strict=False):
                self.weights[start + self.position[h]] = weight

        sizes = [len(entries[h]) for h in hubs]
        self._hub_flat = self._at([b for h in hubs for b in entries[h]])
        self._hub_weights = np.array([w for h in hubs for w in weights[h]], self.dtype)
        self._hub_starts = np.cumsum([0, *sizes])[:-1]
        self._hub_of_entry = np.repeat(np.arange(len(hubs)), sizes)
        origins = [forest.cut[h] for h in cuts]
        self._hub_of_cut = np.array([hubs[whole] for whole, _ in origins], np.intp)
        self._cut_branch = self._at([branch for _, branch in origins])

    def gather(self, row: PerColumn, into: PerColumn) -> None:
        """Set `into` to `row[flat]`: the row's value at each child of each ordinary column."""
        if self._runs is None:
            row.take(self.flat, out=into, mode="wrap")
        for here, there in self._runs or ():
            into[here] = row[there]

    def best_at_hubs(self, row: PerColumn) -> PerColumn:
        """For each hub, whole or cut, the maximum of `row` over its children."""
        values = row.take(self._hub_flat)
        best = np.maximum.reduceat(values, self._hub_starts)
        if not len(self._cut_branch):
            return best
        is_best = values == best.take(self._hub_of_entry)
        second = np.maximum.reduceat(values * ~is_best, self._hub_starts)
        second = np.where(np.add.reduceat(is_best, self._hub_starts) > 1, best, second)
        whole, rest = best.take(self._hub_of_cut), second.take(self._hub_of_cut)
        return np.concatenate([best, np.where(row.take(self._cut_branch) == whole, rest, whole)])

    def sum_at_hubs(self, row: PerColumn) -> PerColumn:
        """For each hub, whole or cut, the sum of `row` over its children."""
        terms = row.take(self._hub_flat) * self._hub_weights
        sums = np.add.reduceat(terms, self._hub_starts, dtype=self.dtype)
        return np.concatenate([sums, sums.take(self._hub_of_cut) - row.take(self._cut_branch)])

    def _at(self, shapes: list[int]) -> PerColumn:
        return self._position[np.array(shapes, np.intp)]


def _runs(flat: PerColumn) -> list[tuple[slice, slice]] | None:
    """Split `flat` into arithmetic progressions, as (slice of `flat`, slice of a row) pairs.

    Long paths give a few long runs, and copying slices is far quicker than indexing. Returns None
    if there are too many runs for that to pay.
    """
    bends = np.flatnonzero(np.diff(flat, 2)) + 2
    if len(bends) * RUN_LENGTH > len(flat):
        return None
    runs = []
    for start, end in pairwise([0, *bends.tolist(), len(flat)] if len(flat) else []):
        first, last = int(flat[start]), int(flat[end - 1])
        step = (last - first) // max(end - start - 1, 1) or 1
        stop = last + (1 if step > 0 else -1)
        runs.append((slice(start, end), slice(first, stop if stop >= 0 else None, step)))
    return runs


def _compressed(branches: dict[int, int]) -> tuple[list[int], list[int]]:
    """The branches with at most NARROW copies of each, and a weight for each copy.

    The first copy also carries the weight of those dropped, so weighted sums count every child.
    """
    entries, weights = [], []
    for b, count in branches.items():
        copies = min(count, NARROW)
        entries += [b] * copies
        weights += [count - copies + 1] + [1] * (copies - 1)
    return entries, weights

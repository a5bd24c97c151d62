"""Filling the table: a row for each pattern shape, from the rows of its children."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial, reduce

import numpy as np

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.table.columns import NARROW, Columns, PerColumn
from treecheck.model.pairing import Mark

# A table of up to KEPT_BYTES is kept whole, to guide the search. A larger one keeps each row only
# until its last parent is done, and is not made at all if even that needs more than LIVE_BYTES.
KEPT_BYTES, LIVE_BYTES = 300 << 20, 500 << 20
MASKS_CACHED = 128

#: NumPy operations, bound to their arrays, to be run in order.
Program = list[Callable[[], object]]


class Table:
    def __init__(self, forest: Forest, keep: bool) -> None:
        self.forest = forest
        columns = self.columns = Columns(forest)
        self._order, self._uses = self._schedule()
        row_bytes = len(columns.shapes) * np.dtype(columns.dtype).itemsize
        self._whole = keep and len(self._order) * row_bytes <= KEPT_BYTES
        self.affordable = self._whole or self._most_live() * row_bytes <= LIVE_BYTES
        #: If the whole table is kept: each shape's row, 0 where it may not go as a child.
        self.kept: dict[int, memoryview] = {}
        self._gathered = np.zeros((NARROW, len(columns.flat)), columns.dtype)
        #: The best total of the children, for each column.
        self._total = np.zeros(len(columns.shapes), columns.dtype)
        self._programs = [self._assignment(k) for k in range(1, NARROW + 1)]
        self._mask = lru_cache(MASKS_CACHED)(self._suiting)
        codes: dict[Mark, int] = {}
        self._codes = np.array(
            [codes.setdefault(forest.label[h], len(codes)) for h in columns.shapes]
        )
        self._marks = forest.pairing.lookup(range(len(codes)), list(codes).__getitem__)
        self._distinct_marks = len(codes)
        self._all_suit = forest.plain and not forest.instance.rule.compares

    def rows(self) -> Iterator[tuple[int, PerColumn]]:
        """Fill the table, yielding (pattern shape, its row) with children before parents.

        An entry is 0 where the shape's mark, as the top of a mapping, does not suit the column's.
        """
        forest, uses = self.forest, self._uses.copy()
        live: dict[int, PerColumn] = {}
        for p in self._order:
            forest.clock.check()
            mark, top_mark = forest.label[p], forest.pairing.on_top(forest.label[p])
            row = self._fill(p, live)
            if top_mark != forest.wildcard:
                row *= self._mask(top_mark)
            live[p] = row if mark == top_mark else row * self._mask(mark)
            if self._whole:
                self.kept[p] = live[p].data
            for a in forest.branches(p):
                uses[a] -= 1
                if not uses[a]:
                    del live[a]
            yield p, row

    def _fill(self, p: int, live: dict[int, PerColumn]) -> PerColumn:
        """The row of p, ignoring p's own mark. `live` holds the rows of its children."""
        columns, total = self.columns, self._total
        branches, degree = self.forest.branches(p), self.forest.degree[p]
        if not degree:
            return np.ones_like(total)
        assigned = self.forest.kids[p]
        if degree > 2 and self._all_suit:
            assigned = tuple(a for a in assigned if self.forest.degree[a]) or assigned[:1]
        if exact := len(assigned) <= NARROW:
            self._assign([live[a] for a in assigned])
            if len(assigned) < degree:
                # The leaves were set aside, as each is worth 1 at any place that is left.
                spare = np.maximum(columns.degrees, len(assigned)) - len(assigned)
                ordinary = total[: len(spare)]
                np.add(ordinary, np.minimum(spare, degree - len(assigned)), out=ordinary)
            if columns.ordinary == len(total):
                return total + 1
        offers = reduce(np.maximum, [live[a] for a in branches])
        row = total.copy() if exact else self._relaxed(branches, live, offers)
        if columns.ordinary < len(total):
            favourites = sum(columns.best_at_hubs(live[a]) * count for a, count in branches.items())
            row[columns.ordinary :] = np.minimum(favourites, columns.sum_at_hubs(offers))
        row += 1
        return row

    def _relaxed(
        self, branches: dict[int, int], live: dict[int, PerColumn], offers: PerColumn
    ) -> PerColumn:
        """An upper bound on the best assignment at each ordinary column, for many children.

        It is the lesser of two sums: of each child's best place, and of each place's best child.
        `offers` is the maximum of the children's rows.
        """
        favourites, taken = np.zeros_like(offers), np.zeros_like(offers)
        for a, count in branches.items():
            self._assign([live[a]])
            favourites += self._total * count if count > 1 else self._total
        terms = offers.take(self.columns.flat) * self.columns.weights
        for start, length in self.columns.slots:
            taken[:length] += terms[start : start + length]
        return np.minimum(favourites, taken)

    def _assign(self, rows: list[PerColumn]) -> None:
        """Leave in `_total` the best assignment of these children, at each ordinary column."""
        for row, gathered in zip(rows, self._gathered, strict=False):
            self.columns.gather(row, gathered)
        for operation in self._programs[len(rows) - 1]:
            operation()

    def _assignment(self, k: int) -> Program:
        """The operations that leave in `_total` the best assignment of k gathered children.

        They do dynamic programming over subsets of the children, one slot at a time. They are bound
        to their slices in advance, since slicing costs more than an operation on a short array.
        """
        slots, full = self.columns.slots, (1 << k) - 1
        best = [*np.zeros((full, len(self._total)), self._total.dtype), self._total]
        spare = np.zeros_like(self._total)
        program: Program = []
        for j, (start, length) in enumerate(slots):
            # A smaller subset matters only to the columns that have another slot.
            going_on = slots[j + 1][1] if j + 1 < len(slots) else 0
            for subset in range(full, 0, -1):
                n = length if subset == full else going_on
                into, fresh = best[subset][:n], j == 0
                for i in range(k if n else 0):
                    if not subset >> i & 1:
                        continue
                    value = self._gathered[i, start : start + n]
                    if j and subset != 1 << i:
                        program.append(partial(np.add, best[subset ^ 1 << i][:n], value, spare[:n]))
                        value = spare[:n]
                    if fresh:
                        program.append(partial(np.copyto, into, value))
                    else:
                        program.append(partial(np.maximum, into, value, out=into))
                    fresh = False
        return program

    def _suiting(self, want: Mark) -> PerColumn:
        """A row with 1 in each column whose mark suits `want`, and 0 elsewhere."""
        suits = np.zeros(self._distinct_marks, self._total.dtype)
        suits[list(self._marks[want])] = 1
        return suits.take(self._codes)

    def _schedule(self) -> tuple[list[int], Counter[int]]:
        """The order in which to fill the rows, and how many parent shapes use each row.

        It is a postorder with the largest child first, which keeps few rows in memory at once.
        """
        branches, order, seen = self.forest.branches, [], set()
        stack = [(self.forest.root, iter(branches(self.forest.root)))]
        while stack:
            shape, unvisited = stack[-1]
            a = next((a for a in unvisited if a not in seen), None)
            if a is None:
                stack.pop()
                order.append(shape)
            else:
                seen.add(a)
                stack.append((a, iter(branches(a))))
        return order, Counter(a for p in order for a in branches(p))

    def _most_live(self) -> int:
        """The most rows in memory at once, if each is dropped after its last parent."""
        uses, live, most = self._uses.copy(), 0, 0
        for p in self._order:
            most = max(most, live := live + 1)
            uses.subtract(self.forest.branches(p).keys())
            live -= sum(not uses[a] for a in self.forest.branches(p))
        return most

"""Zhang and Shasha's tables, cut down to what a mapping within a limit of cost can use.

The result is always a valid mapping, and is optimal if any mapping is within the limit. Four things
are left out, and each argument holds for all costs:

- Cells whose best string alignment is over the limit. Each row keeps one window of columns.
- Pairs that are not *candidates*. A mapping with the pair (i, j) maps what precedes the two
  subtrees, the subtrees, and what follows them, each on its own. Their bounds must fit the limit.
- The table of two equal subtrees. They map node for node at no cost, and no cost is negative. They
  are not cancelled: whether to pair them is still for the table above them to decide.
- In a table, the rows below a node whose deletion, with that of the nodes above it in that table,
  does not fit the limit. This keeps deep trees from taking quadratic time.

The tables of one pattern keyroot are filled together. A row has a *lane* for each level of the
host's keyroots, since the tables of one level share no column. Each table's values are offset by
more than those to its left can reach, so that a running maximum never carries from one to the next.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from treecheck.algorithms.fast.distance.budget import Budget
from treecheck.algorithms.fast.distance.savings import Savings, bytes_each, exact_type
from treecheck.algorithms.fast.distance.strings import Block, Strings
from treecheck.model import Pairs

_ROW_NANOSECONDS, _CELL_NANOSECONDS, _CANDIDATE_NANOSECONDS = 8_000, 8, 30


class _Row(NamedTuple):
    #: The first column of the window. Right of the window, a lane keeps its last value.
    left: int
    lanes: Any

    def at(self, column: int) -> Any:
        """The value in the first lane, or -1 left of the window."""
        if column < self.left:
            return -1
        return self.lanes[0, min(column - self.left, self.lanes.shape[1] - 1)]


class Corridor:
    """`shapes` has, for each node of each tree, a number that only equal subtrees share."""

    def __init__(
        self, savings: Savings, strings: Strings, shapes: Sequence[Sequence[int]], budget: Budget
    ) -> None:
        self._savings, self._strings, self._budget = savings, strings, budget
        ours, theirs = self._ours, self._theirs = savings.ours, savings.theirs
        self._our_shapes = np.array(shapes[0])[ours.node]
        self._their_shapes = np.array(shapes[1])[theirs.node]
        self._our_first, self._their_first = np.array(ours.first), np.array(theirs.first)
        self._parents, self._deletes = ours.parents(), savings.deletes.tolist()
        self._height, self._levels = max(ours.levels()) + 3, np.array(theirs.levels())
        self._columns = np.arange(len(theirs.node) + 1)
        #: For each column, the column before the subtree that ends there.
        self._starts = np.array([0, *theirs.first])
        self._step = 2 * savings.ceiling
        most = self._step * (len(theirs.node) + 3)
        self._dtype, self._bytes = exact_type(most), bytes_each(most)

    def best_mapping(self, limit: int) -> tuple[int, Pairs]:
        """A mapping and its saving. `limit` is from the string distance to `strings.limit`."""
        self._limit = limit
        #: For a pattern node with candidates, and each column of the row after it: what the two
        #: subtrees that end there save if their roots map to each other.
        self._paired: dict[int, Any] = {}
        #: For a pattern node, the candidates whose entry still lacks what is saved below the roots.
        self._waiting: dict[int, Any] = {}
        self._find_windows()
        self._find_candidates()
        for rows, lanes, starts in self._planned():
            first_row = self._first_row(self._ours.first[rows[-1]], lanes, starts)
            for i, row in self._filled(rows, first_row):
                if self._ours.first[i] == self._ours.first[rows[-1]] and i in self._waiting:
                    j = self._waiting.pop(i)
                    at = np.minimum(j - row.left, row.lanes.shape[1] - 1)
                    below = row.lanes[lanes.searchsorted(self._levels[j]), at]
                    offsets = self._offsets(self._their_first[j])
                    self._paired[i][j + (1 - self._left[i + 1])] += below - offsets
        return self._traced()

    def _find_windows(self) -> None:
        """For each row: its first and last column, and the least costs before and after it."""
        left, right, least_before, least_after = [], [], [], []
        for row, column, before, after in self._strings.blocks:
            self._budget.spend(before.size * _CELL_NANOSECONDS)
            if row:
                before, after = before[1:], after[1:]
            within = before + after <= self._limit
            left.append(column + within.argmax(1))
            right.append(column + within.shape[1] - 1 - within[:, ::-1].argmax(1))
            least_before.append(before.min(1, where=within, initial=self._limit))
            least_after.append(after.min(1, where=within, initial=self._limit))
        # Windows only move right.
        self._lefts = np.minimum.accumulate(np.concatenate(left)[::-1])[::-1]
        self._rights = np.maximum.accumulate(np.concatenate(right))
        self._left, self._right = self._lefts.tolist(), self._rights.tolist()
        self._least_before = np.concatenate(least_before).tolist()
        self._least_after = np.concatenate(least_after).tolist()

    def _find_candidates(self) -> None:
        widths = self._rights - self._lefts + 1
        cells = int(widths.sum())
        self._budget.spend(cells * _CANDIDATE_NANOSECONDS)
        self._budget.hold("corridor", cells * (2 * self._bytes + 4))  # Or a table to trace.
        largest = max(block.before.size for block in self._strings.blocks)
        self._budget.hold("block", largest * (6 * self._bytes + 64))  # With its arrays of indexes.
        #: Cell (i, j) is at `origins[i] + j` in an array of all windows.
        origins = np.cumsum(widths) - widths - self._lefts
        costs_before = np.zeros(cells, self._savings.dtype)
        paired = np.full(cells, -self._step, self._dtype)
        deleted, inserted = self._strings.deleted, self._strings.inserted
        for block in self._strings.blocks:
            self._budget.clock.check()
            i, j, saved = self._candidates_in(block, origins, costs_before)
            a, b = self._our_first[i], self._their_first[j]
            equal = self._our_shapes[i] == self._their_shapes[j]
            below = deleted[i] - deleted[a] + inserted[j] - inserted[b]
            paired[origins[i + 1] + j + 1] = saved + np.where(equal, below, 0)
            for node, _ in _runs(i):
                origin = origins[node + 1]
                window = np.s_[origin + self._left[node + 1] : origin + self._right[node + 1] + 1]
                self._paired[node] = paired[window]
            waits = ~equal & (a < i) & (b < j)
            partners = j[waits].astype(np.int32)
            self._waiting.update((node, partners[run]) for node, run in _runs(i[waits]))

    def _candidates_in(self, block: Block, origins: Any, costs_before: Any) -> tuple[Any, Any, Any]:
        """The block's candidates (i, j), and their savings. It adds the block to `costs_before`."""
        row, column, before, after = block
        end, savings = row + len(before) - 1, self._savings
        left = max(self._left[row], column)
        right = min(self._right[end], column + before.shape[1] - 1)
        kept = np.s_[:, left - column : right - column + 1]
        before, after = before[kept], after[kept]
        i, j = np.nonzero(before + after <= self._limit)
        costs_before[origins[i + row] + j + left] = before[i, j]

        saved = savings.block(range(row, end), range(left, right))
        rest = savings.deletes[row:end, None] + savings.inserts[left:right] - saved + after[1:, 1:]
        i, j = np.nonzero((before[:-1, :-1] + rest <= self._limit) & (saved > 0))
        saved, rest, i, j = saved[i, j], rest[i, j], i + row, j + left
        a, b = self._our_first[i], self._their_first[j]
        least = costs_before.take(origins[a] + b, mode="clip") + self._strings.gap(i - a - (j - b))
        fits = (self._lefts[a] <= b) & (b <= self._rights[a]) & (least + rest <= self._limit)
        return i[fits], j[fits], saved[fits]

    def _planned(self) -> Iterator[tuple[list[int], Any, Any]]:
        """For each pattern keyroot that needs tables: its rows, lanes and host leaves.

        All are charged to the budget before the first is filled.
        """
        paths = defaultdict(list)
        for i in self._waiting:
            paths[self._ours.first[i]].append(i)
        plans, largest = list[tuple[int, int, Any, Any]](), 0
        widths = (self._rights - self._lefts + 1).tolist()
        for leaf, path in sorted(paths.items(), reverse=True):
            rows = [*self._rows(leaf, path[-1]), path[-1]]
            partners = np.concatenate([self._waiting[i] for i in path])
            starts = np.flatnonzero(np.bincount(self._their_first[partners] - self._left[leaf]))
            starts += self._left[leaf]
            lanes = np.array(sorted(set(self._levels[starts].tolist())))
            cells = [widths[i] * len(lanes) for i in rows]
            self._budget.spend((len(rows) + 4) * _ROW_NANOSECONDS + sum(cells) * _CELL_NANOSECONDS)
            largest = max(largest, min(sum(cells), self._height * max(cells)) + 3 * max(cells))
            plans.append((leaf, path[-1], lanes, starts.astype(np.int32)))
        self._budget.hold("rows", largest * self._bytes)
        for leaf, top, lanes, starts in plans:
            yield [*self._rows(leaf, top), top], lanes, starts

    def _rows(self, leaf: int, end: int) -> list[int]:
        """The nodes from `leaf` up to `end` that can be the highest mapped ones in that forest."""
        first, least_after = self._ours.first, self._least_after
        # For a node that is left out, the least cost from its row on.
        rows, onwards, i = [], {end: least_after[end]}, end - 1
        while i >= leaf:
            rows.append(i)
            if first[i] == leaf:
                onwards[i] = least_after[i]
            elif first[i] < i:
                cost = self._deletes[i] + max(onwards[self._parents[i]], least_after[i + 1])
                # Going on below a node with no candidate makes a better mapping over the limit.
                if self._least_before[i] + cost <= self._limit or i not in self._paired:
                    onwards[i] = cost
                else:
                    i = first[i]
            i -= 1
        return rows[::-1]

    def _offsets(self, starts: Any) -> Any:
        return (starts + 1).astype(self._dtype) * self._step

    def _first_row(self, leaf: int, lanes: Any, starts: Any) -> _Row:
        """The row of the empty pattern forest, with a table from each host leaf in `starts`."""
        left = self._left[leaf]
        row = np.zeros((len(lanes), self._right[leaf] - left + 1), self._dtype)
        row[lanes.searchsorted(self._levels[starts]), starts - left] = self._offsets(starts)
        return _Row(left, np.maximum.accumulate(row, axis=1))

    def _filled(self, rows: list[int], row: _Row) -> Iterator[tuple[int, _Row]]:
        """Each node with the row before it. The caller may then complete the node's `_paired`."""
        first, keyroot, check = self._ours.first, self._ours.keyroot, self._budget.clock.check
        rows_before: dict[int, _Row] = {}
        for i in rows[:-1]:
            yield i, row
            leaf = first[i]
            earlier = rows_before.setdefault(leaf, row)
            if keyroot[leaf] == i:
                del rows_before[leaf]
            if i in self._paired:
                check()
                left, end = self._left[i + 1], self._right[i + 1] + 1
                offers = earlier.lanes.take(self._starts[left:end] - earlier.left, 1, None, "clip")
                offers += self._paired[i]
                window = self._columns[left - row.left : end - row.left]
                np.maximum(offers, row.lanes.take(window, 1, None, "clip"), out=offers)
                row = _Row(left, np.maximum.accumulate(offers, 1, None, offers))
        yield rows[-1], row

    def _traced(self) -> tuple[int, Pairs]:
        """Trace back, filling one table again for each two unequal forests that are entered."""
        ours, theirs, pairs, saved = self._ours, self._theirs, list[tuple[int, int]](), []
        forests = [(0, len(ours.node), 0, len(theirs.node))]
        for a, end, b, j in forests:
            starts = np.array([b])
            first_row, offset = (
                self._first_row(a, self._levels[starts], starts),
                self._step * (b + 1),
            )
            nodes = self._rows(a, end)
            rows = [row for _, row in self._filled([*nodes, end], first_row)]
            saved.append(int(rows[-1].at(j)) - offset)
            k = len(nodes)
            while (here := rows[k].at(j)) > offset:
                if here == rows[k - 1].at(j):
                    k -= 1
                    continue
                if here == rows[k].at(j - 1):
                    j -= 1
                    continue
                i, j, k = nodes[k - 1], j - 1, k - 1
                pairs.append((i, j))
                below = ours.first[i], i, theirs.first[j], j
                if self._our_shapes[i] == self._their_shapes[j]:
                    pairs += zip(range(*below[:2]), range(*below[2:]), strict=True)
                elif below[::2] == (a, b):
                    continue  # The forests below i and j are prefixes in this table.
                elif ours.first[i] < i and theirs.first[j] < j:
                    forests.append(below)
                k, j = bisect_left(nodes, ours.first[i]), theirs.first[j]
        return saved[0], sorted((ours.node[i], theirs.node[j]) for i, j in pairs)


def _runs(values: Any) -> Iterator[tuple[int, slice]]:
    """Each distinct value of a sorted array, with the slice that it fills."""
    starts = np.flatnonzero(np.diff(values, prepend=-1)).tolist()
    slices = map(slice, starts, [*starts[1:], len(values)])
    return zip(values[starts].tolist(), slices, strict=True)

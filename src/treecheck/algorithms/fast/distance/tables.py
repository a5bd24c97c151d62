"""The whole of Zhang and Shasha's tables, vectorised with NumPy.

One tree lies along the rows. The tables for a group of the other's keyroots lie side by side, so
one array operation fills a row of each. An unmapped node adds nothing to a saving, so a row is a
running maximum of values from earlier rows.

The time is the product of the two trees' sums of keyroot subtree sizes, which is at worst O(mn)
times the product of the heights. A group has O(n) columns, so memory is O(mn).
"""

from __future__ import annotations

from typing import Any

import numpy as np

from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.algorithms.fast.distance.savings import Savings, bytes_each, exact_type
from treecheck.model import Clock, Pairs

_ROW_NANOSECONDS, _CELL_NANOSECONDS, _PAIR_NANOSECONDS = 4_000, 6, 12
_COLUMNS_PER_NODE, _COLUMNS_IN_ANY_CASE = 8, 1 << 14
_ROWS_CACHED = 64


def nanoseconds(ours: Postorder, theirs: Postorder) -> int:
    """The estimated time to fill the tables and trace back through them."""
    filling = min(_time_along(ours, theirs), _time_along(theirs, ours))
    return filling + len(ours.node) * len(theirs.node) * _PAIR_NANOSECONDS


def _time_along(rows: Postorder, columns: Postorder) -> int:
    cells = columns.work + len(columns.keyroot)
    return (rows.work + len(rows.keyroot) // 2) * (_ROW_NANOSECONDS + cells * _CELL_NANOSECONDS)


class Tables:
    """`_ours` lies along the rows. It is the pattern, unless the other way round is quicker."""

    def __init__(self, savings: Savings, clock: Clock) -> None:
        self._savings, self._clock = savings, clock
        ours, theirs = savings.ours, savings.theirs
        self.swapped = _time_along(theirs, ours) < _time_along(ours, theirs)
        self._ours, self._theirs = (theirs, ours) if self.swapped else (ours, theirs)
        self._labels = (savings.their_labels if self.swapped else savings.our_labels).tolist()
        m, n = len(self._ours.node), len(self._theirs.node)

        #: Keyroots, with those below one never in a later group than it.
        self._groups: list[list[int]] = [[]]
        most_columns, columns = max(_COLUMNS_PER_NODE * n, _COLUMNS_IN_ANY_CASE), 0
        for top in sorted(self._theirs.keyroot.values()):
            columns += (length := top - self._theirs.first[top] + 1)
            if columns > most_columns:
                self._groups.append([])
                columns = length
            self._groups[-1].append(top)
        most = savings.ceiling * (max(map(len, self._groups)) + 1)
        self._dtype = exact_type(most)

        columns = min(most_columns, self._theirs.work + n)
        filling = (max(self._ours.levels()) + 6) * columns + min(m, _ROWS_CACHED) * n
        tracing = (m + 4) * (n + 1)
        #: The most that `best_mapping` allocates: its entries, and the indexes of a group.
        self.bytes = (m * (n + 1) + max(filling, tracing)) * bytes_each(most) + 64 * (columns + n)

    def best_mapping(self) -> tuple[int, Pairs]:
        """The saving of an optimal mapping, and its pairs.

        It traces back through the tables, recomputing one for each pair of forests that it enters.
        """
        #: What two subtrees save if their roots map to each other. The extra column stays 0.
        self._paired = np.zeros((len(self._ours.node), len(self._theirs.node) + 1), self._dtype)
        for keyroots in self._groups:
            self._fill(keyroots)
        ours, theirs, mapping, savings = self._ours, self._theirs, [], []
        forests = [(range(len(ours.node)), range(len(theirs.node)))]
        for rows, columns in forests:
            table = self._table(rows, columns)
            a, b = len(rows), len(columns)
            savings.append(int(table[a, b]))
            while here := table[a, b]:
                if here == table[a - 1, b]:
                    a -= 1
                    continue
                if here == table[a, b - 1]:
                    b -= 1
                    continue
                i, j = rows[a - 1], columns[b - 1]
                mapping.append((ours.node[i], theirs.node[j]))
                below_i, below_j = range(ours.first[i], i), range(theirs.first[j], j)
                if (below_i.start, below_j.start) == (rows.start, columns.start):
                    a, b = a - 1, b - 1  # The forests below i and j are prefixes in this table.
                    continue
                if below_i and below_j:
                    forests.append((below_i, below_j))
                a, b = below_i.start - rows.start, below_j.start - columns.start
            del table  # So that there are never two.
        return savings[0], sorted(pair[::-1] if self.swapped else pair for pair in mapping)

    def _fill(self, keyroots: list[int]) -> None:
        """Compute the columns of `_paired` for the leftmost paths below these keyroots.

        A row has a segment for each keyroot, with a column for each proper prefix of its subtree.
        Each segment's values are offset by more than the previous segment's can reach, so that a
        running maximum never carries from one segment into the next.
        """
        ours, first, tops = self._ours, np.array(self._theirs.first), np.array(keyroots)
        leaves = first[tops]
        lengths = tops - leaves + 1
        starts, segment = np.cumsum(lengths) - lengths, np.repeat(np.arange(len(tops)), lengths)
        # The column of the prefix that ends just before position j is shift + j.
        shift = starts - leaves
        # For each column: its prefix's last node, and the column of the prefix before that node's
        # subtree.
        last = np.arange(len(segment)) - shift[segment] - 1
        before = shift[segment] + first[last]
        last[starts], before[starts] = len(first), starts
        # The row of the empty forest.
        empty = segment.astype(self._dtype) * self._savings.ceiling
        # The nodes on the paths, and for each the column of the forest below it.
        segment_from = np.full(len(first), -1)
        segment_from[leaves] = np.arange(len(leaves))
        (nodes,) = np.nonzero(segment_from[first] >= 0)
        children = shift[segment_from[first[nodes]]] + nodes
        on_paths = np.s_[: len(first)] if len(nodes) == len(first) else nodes
        by_label: dict[int, Any] = {}

        for top in sorted(ours.keyroot.values()):
            row, rows_before = empty, dict[int, Any]()
            for i in range(ours.first[top], top + 1):
                self._clock.check()
                leaf, paired = ours.first[i], self._paired[i]
                if leaf == ours.first[top]:
                    if (label := self._labels[i]) not in by_label:
                        if len(by_label) == _ROWS_CACHED:
                            del by_label[next(iter(by_label))]
                        by_label[label] = self._saved(i, on_paths) - empty[children]
                    paired[on_paths] = row.take(children) + by_label[label]
                if i == top:
                    break
                rows_before.setdefault(leaf, row)
                earlier = rows_before.pop(leaf) if ours.keyroot[leaf] == i else rows_before[leaf]
                offers = earlier.take(before, mode="clip")
                offers += paired.take(last, mode="clip")
                row = np.maximum.accumulate(np.maximum(offers, row, out=offers), out=offers)

    def _saved(self, i: int, columns: Any) -> Any:
        """What mapping the node of row i to each of these nodes saves."""
        row = np.s_[i : i + 1]
        saved = self._savings.of(columns, row) if self.swapped else self._savings.of(row, columns)
        return saved.astype(self._dtype)

    def _table(self, rows: range, columns: range) -> Any:
        """The best saving for each prefix of the forest `rows` and of the forest `columns`."""
        table = np.zeros((len(rows) + 1, len(columns) + 1), self._dtype)
        before = np.array(self._theirs.first[columns.start : columns.stop]) - columns.start
        paired = self._paired[:, columns.start : columns.stop]
        for a, i in enumerate(rows):
            self._clock.check()
            offers = table[self._ours.first[i] - rows.start].take(before) + paired[i]
            np.maximum.accumulate(np.maximum(offers, table[a, 1:]), out=table[a + 1, 1:])
        return table

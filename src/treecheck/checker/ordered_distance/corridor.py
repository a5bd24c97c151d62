"""The step ["corridor", mirrored, swapped]: the recurrence of forests.py, cut down by strings.py.

Suppose that a mapping M costs at most the limit. For each pair (i, j) of M, no pair crosses the
cells (first[i], first[j]), (i, j) or (i + 1, j + 1). So one cheap path goes through all these
cells, and the recurrence for M can be followed along that path. The tables below leave out only
what M does not use, so their result is at least M's saving. If the result is too small for a cost
within the limit, there is no such M.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from treecheck.checker.ordered_distance import strings
from treecheck.checker.ordered_distance.prices import Prices, integers_up_to
from treecheck.checker.ordered_distance.sides import ROW_CELLS, Side, require_affordable

_MOST_CELLS_AT_ONCE = 1 << 24


def rules_out(prices: Prices, limit: int) -> bool:
    """Whether every mapping costs more than `limit`."""
    corridor = Corridor(prices, limit)
    if len(corridor.windows) <= len(prices.row_costs):
        return True  # No cheap path reaches the last row.
    return prices.total - Tables(prices, corridor).best_saving() > limit


class Corridor:
    """What the string table tells of M. It stops at the first row that no cheap path reaches."""

    def __init__(self, prices: Prices, limit: int) -> None:
        self._side, self._limit, self._parents = prices.rows, limit, _parents(prices.rows)
        #: For each row: the columns in which a cheap path can be, the least that such a path has
        #: spent there, and the least that it has still to spend.
        self.windows: list[range] = []
        self._before: list[int] = []
        self._after: list[int] = []
        ahead, cells = [], 0
        for window in strings.backwards(prices, limit):
            require_affordable(size=(cells := cells + len(window[1])) * prices.bytes)
            ahead.append(window)
        if len(ahead) <= len(prices.row_costs):
            return
        for left, before in strings.forwards(prices, limit):
            other_left, after = ahead.pop()
            start = max(left, other_left)
            before, after = before[start - left :], after[start - other_left :]
            (kept,) = (before[: len(after)] + after[: len(before)] <= limit).nonzero()
            if not len(kept):
                return
            self.windows.append(range(start + int(kept[0]), start + int(kept[-1]) + 1))
            self._before.append(int(before[kept].min()))
            self._after.append(int(after[kept].min()))

    def rows_from(self, leaf: int) -> list[int]:
        """The positions that M may use in the forests that start at `leaf`.

        The recurrence goes below a node that does not start at `leaf` only if M leaves it out, and
        its ancestors too, up to one that does. Those come later in postorder, so their costs add
        to what the path has spent before the node. If that is over the limit, nothing below the
        node is needed.
        """
        first, costs, after = self._side.first, self._side.costs, self._after
        # For each node that the recurrence goes below: the least cost from its row on.
        rows, onwards, i = [], dict[int, int](), self._side.ends[leaf] - 1
        while i >= leaf:
            rows.append(i)
            if first[i] == leaf:
                onwards[i] = after[i]
            else:
                onwards[i] = costs[i] + max(after[i + 1], onwards[self._parents[i]])
                if self._before[i] + onwards[i] > self._limit:
                    i = first[i]
            i -= 1
        return rows[::-1]


class Tables:
    """The tables of one row leaf with all the column leaves in its window are filled together.

    Column leaves of one *level* start disjoint subtrees, so their tables share a *lane* of an
    array. The table from leaf b is raised by offsets[b], which is more than any table left of it
    reaches. So a running maximum along the lane fills each table as if it were alone.
    """

    def __init__(self, prices: Prices, corridor: Corridor) -> None:
        self._prices, self._corridor, self._windows = prices, corridor, corridor.windows
        n = len(prices.column_costs)
        self._dtype, size = integers_up_to((prices.total + 1) * (n + 4))
        require_affordable(size=sum(map(len, self._windows)) * size)
        self._columns = np.arange(n + 1)
        self._offsets = (self._columns + 1).astype(self._dtype) * (prices.total + 1)
        self._first = np.array(prices.columns.first)
        #: For each column, the one before the subtree that ends there.
        self._before_subtree = np.array([0, *prices.columns.first])
        self._levels = np.array(_levels(prices.columns))
        #: For each column, the level of the table that starts there, or -1.
        self._starting = np.full(n + 1, -1)
        self._starting[list(prices.columns.ends)] = self._levels[list(prices.columns.ends)]
        #: For each row position i and each column j + 1 of the next window: what mapping i to j
        #: saves, with what is below them once that is known. It stays 0 if M cannot have the pair.
        self._paired = [np.zeros(len(window), self._dtype) for window in self._windows[1:]]
        for i, paired in enumerate(self._paired):
            j = self._partners(i)
            if len(j):
                start, stop = int(j[0]), int(j[-1]) + 1
                paired[j + (1 - self._windows[i + 1].start)] = prices.saved(i, start, stop)[
                    j - start
                ]

    def _partners(self, i: int) -> Any:
        """The positions j for which the three cells of the pair (i, j) are in their windows."""
        at, after = self._windows[i], self._windows[i + 1]
        before = self._windows[self._prices.rows.first[i]]
        j = self._columns[max(at.start, after.start - 1) : min(at.stop, after.stop - 1)]
        return j[(before.start <= self._first[j]) & (self._first[j] < before.stop)]

    def best_saving(self) -> int:
        # A table needs those of the subtrees inside its forests: later leaves and deeper levels.
        plans, cells = [], 0
        for leaf in sorted(self._prices.rows.ends, reverse=True):
            window = self._windows[leaf]
            levels = set(self._starting[window.start : window.stop].tolist()) - {-1}
            if levels:
                rows = self._corridor.rows_from(leaf)
                each = sum([len(self._windows[i + 1]) for i in rows]) + len(window)
                require_affordable(cells := cells + len(rows) * ROW_CELLS + len(levels) * each)
                plans.append((rows, sorted(levels), max(1, _MOST_CELLS_AT_ONCE // each)))
        for rows, ascending, at_once in plans:
            for start in reversed(range(0, len(ascending), at_once)):
                last_row = self._fill(rows, np.array(ascending[start : start + at_once]))
        # The last table is that of the two first leaves, and its last cell is the whole trees'.
        return int(last_row[0, -1] - self._offsets[0])

    def _fill(self, rows: list[int], levels: Any) -> Any:
        """Fill a lane for each of these levels, and return the last row."""
        first, ends, leaf = self._prices.rows.first, self._prices.rows.ends, rows[0]
        left, stop = self._windows[leaf].start, self._windows[leaf].stop
        starts_here = self._starting[left:stop] == levels[:, None]
        row = np.maximum.accumulate(np.where(starts_here, self._offsets[left:stop], 0), axis=1)
        # The row before each subtree that is not finished yet, with its first column.
        before: dict[int, tuple[Any, int]] = {}
        for i in rows:
            if first[i] == leaf < i:
                self._add_what_is_below(i, row, levels)
            earlier, its_left = before.setdefault(first[i], (row, left))
            if ends.get(first[i], i + 1) == i + 1:
                del before[first[i]]
            # Right of its window a row repeats its last entry, as those nodes can be left out.
            start, stop = self._windows[i + 1].start, self._windows[i + 1].stop
            mapped = earlier.take(self._before_subtree[start:stop] - its_left, 1, mode="clip")
            mapped += self._paired[i]
            without_i = row.take(self._columns[start:stop] - left, 1, mode="clip")
            row, left = np.maximum.accumulate(np.maximum(mapped, without_i), axis=1), start
        return row

    def _add_what_is_below(self, i: int, row: Any, levels: Any) -> None:
        """`row` is that of the forest below i. It has the best saving with the forest below j."""
        j = self._partners(i)
        j = j[
            (self._first[j] < j) & (levels[0] <= self._levels[j]) & (self._levels[j] <= levels[-1])
        ]
        below = row[levels.searchsorted(self._levels[j]), j - self._windows[i].start]
        at = j + (1 - self._windows[i + 1].start)
        self._paired[i][at] += below - self._offsets[self._first[j]]


def _parents(side: Side) -> list[int]:
    """The position of each position's parent, and -1 for the root."""
    position = {node: i for i, node in enumerate(side.nodes)}
    return [position.get(side.tree.parents[node], -1) for node in side.nodes]


def _levels(side: Side) -> list[int]:
    """For each position, how often the first leaf changes on the way down to it from the root."""
    parents, levels = _parents(side), [0] * len(side.nodes)
    for i in reversed(range(len(levels) - 1)):
        levels[i] = levels[parents[i]] + (side.first[i] != side.first[parents[i]])
    return levels

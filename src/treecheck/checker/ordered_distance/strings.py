"""The step ["strings", mirrored]: the string edit distance of the two postorders is a lower bound.

A mapping keeps postorder, so it is an alignment of the two strings, at the same cost. An alignment
is a path through a table whose cell (i, j) lies after i row positions and j column positions. Call
a path *cheap* if it costs at most the limit. Cells that are on no cheap path are dropped.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from treecheck.checker.ordered_distance.prices import Prices
from treecheck.checker.ordered_distance.sides import ROW_CELLS, require_affordable

#: The first column of a window that has all of one row's cells on cheap paths, and for each column
#: of the window a cost. No cheap path has spent less when it is at that cell.
Window = tuple[int, Any]


def rules_out(prices: Prices, limit: int) -> bool:
    """Whether no path is cheap."""
    return sum(1 for _ in forwards(prices, limit)) <= len(prices.row_costs)


def forwards(prices: Prices, limit: int) -> Iterator[Window]:
    """The window of each row, from row 0. It ends early if a row has no cell on a cheap path."""
    return _windows(prices.row_costs, prices.column_costs, prices.saved, limit)


def backwards(prices: Prices, limit: int) -> Iterator[Window]:
    """The same from the last row up, with the costs from each cell to the end."""
    m, n = len(prices.row_costs), len(prices.column_costs)

    def saved(i: int, start: int, stop: int) -> Any:
        return prices.saved(m - 1 - i, n - stop, n - start)[::-1]

    for left, costs in _windows(prices.row_costs[::-1], prices.column_costs[::-1], saved, limit):
        yield n + 1 - left - len(costs), costs[::-1]


def _windows(
    row_costs: Any, column_costs: Any, saved: Callable[[int, int, int], Any], limit: int
) -> Iterator[Window]:
    m, n = len(row_costs), len(column_costs)
    rows_passed, columns_passed = _totals(row_costs).tolist(), _totals(column_costs)
    # From cell (i, j) on, the longer string must leave out its surplus, at best its cheapest nodes.
    # That costs at least gaps[m - i + j], which falls until the index n and then rises.
    cheapest_rows = _totals(np.sort(row_costs))
    gaps = np.concatenate([_totals(np.sort(column_costs))[:0:-1], cheapest_rows])
    most_rows_left_out = int(cheapest_rows.searchsorted(limit, "right")) - 1
    # The farthest column that a cheap path reaches from each, within one row.
    farthest = (columns_passed.searchsorted(columns_passed + limit, "right") - 1).tolist()
    columns = np.arange(n + 1)

    left, best, cells = 0, np.zeros(1, row_costs.dtype), 0
    for i in range(m + 1):
        # A path enters this row at most one column right of the window of the row above.
        right = min(farthest[min(left + len(best), n)], n - (m - i) + most_rows_left_out)
        if right < left:
            return
        require_affordable(cells := cells + ROW_CELLS + right - left)
        # The best saving up to each cell: from above, by a pair, or from the left.
        best = best.take(columns[: right - left + 1], mode="clip")
        if i:
            np.maximum(best[1:], best[:-1] + saved(i - 1, left, right), out=best[1:])
        best = np.maximum.accumulate(best)
        spent = columns_passed[left : right + 1] + rows_passed[i] - best
        (kept,) = (spent + gaps[m - i + left : m - i + right + 1] <= limit).nonzero()
        if not len(kept) or (i == m and left + kept[-1] < n):
            return
        start, stop = int(kept[0]), int(kept[-1]) + 1
        left, best = left + start, best[start:stop]
        yield left, spent[start:stop].copy()


def _totals(costs: Any) -> Any:
    """The sum of each prefix, from the empty one."""
    return np.concatenate([np.zeros(1, costs.dtype), costs.cumsum(dtype=costs.dtype)])

"""Maximum-weight matching with capacities (a transportation problem), with dual potentials.

The method is successive shortest paths, by Dijkstra's algorithm on reduced costs. With E weights
and a total supply of s, it takes O(s E log E) at worst.
"""

from __future__ import annotations

import itertools
from heapq import heappop, heappush
from typing import NamedTuple

from treecheck.model import Clock


class Transport(NamedTuple):
    total: int
    #: (row, column, how many).
    flow: list[tuple[int, int, int]]
    #: The dual potentials of the rows and the columns, which prove that `total` is the maximum.
    rows: dict[int, int]
    columns: dict[int, int]


def transport(
    weights: dict[int, dict[int, int]], supply: dict[int, int], room: dict[int, int], clock: Clock
) -> Transport:
    """The heaviest flow that uses each row at most `supply` times and each column at most `room`.

    `weights[row][column]` is the weight of one unit, and a missing column is worth nothing to that
    row. Ties go to the columns that are listed earlier.
    """
    rows: dict[int, int] = {}
    columns, ranks = dict.fromkeys(room, 0), itertools.count()
    # held[column][row] is the flow so far, and free[column] the capacity that is left.
    held: dict[int, dict[int, int]] = {}
    free = room.copy()
    for first, offers in weights.items():
        rows[first] = max([w - columns[b] for b, w in offers.items()] + [0])
        left = supply[first]
        while left and rows[first]:
            clock.check()
            # A path ends at a free column, or at a row whose potential drops to 0, which then gives
            # up a column. `row_at` and `column_at` hold distances. `entered[row]` is the column
            # that the row was reached from, and `came_from[column]` the row.
            row_at, entered = {first: 0}, {first: -1}
            column_at: dict[int, int] = {}
            came_from: dict[int, int] = {}
            queued: dict[int, int] = {}
            # (distance, is a full column, tie-break, column or ~row, the row before it). So at
            # equal distances, the end of a path is popped before a full column.
            heap: list[tuple[int, bool, int, int, int]] = []
            # No path that is longer than the nearest end so far can matter.
            new_rows, distance, nearest_end = [first], 0, rows[first]
            while True:
                for a in new_rows:
                    base = distance + rows[a]
                    heappush(heap, (base, False, -1, ~a, a))
                    nearest_end = min(nearest_end, base)
                    for b, weight in weights[a].items():
                        if (length := base + columns[b] - weight) >= nearest_end:
                            continue
                        if b not in queued or length < queued[b]:
                            queued[b] = length
                            heappush(heap, (length, not free[b], next(ranks), b, a))
                            if free[b]:
                                nearest_end = length
                    if nearest_end == distance:
                        break
                distance, full, _, end, last = heappop(heap)
                if not full:
                    break
                new_rows = []
                if end not in column_at:
                    column_at[end], came_from[end] = distance, last
                    new_rows = [a for a in held[end] if a not in row_at]
                    for a in new_rows:
                        row_at[a], entered[a] = distance, end
            for a, reached in row_at.items():
                rows[a] -= distance - reached
            for b, reached in column_at.items():
                columns[b] += distance - reached

            # Augment: send as many units along the path as it can carry.
            count = left if end < 0 else min(left, free[end])
            path, a = [], last
            while a != first:
                path.append((a, entered[a]))
                count = min(count, held[entered[a]][a])
                a = came_from[entered[a]]
            changes = [(last, end, count)] if end >= 0 else []
            for a, b in path:
                changes += (a, b, -count), (came_from[b], b, count)
            for a, b, change in changes:
                assigned = held.setdefault(b, {})
                assigned[a] = assigned.get(a, 0) + change
                free[b] -= change
                if not assigned[a]:
                    del assigned[a]
            left -= count
    flow = [(a, b, count) for b, assigned in held.items() for a, count in assigned.items()]
    return Transport(sum([weights[a][b] * count for a, b, count in flow]), flow, rows, columns)

"""Maximum-weight matching with capacities (a transportation problem), with dual potentials."""

from __future__ import annotations

import itertools
from heapq import heappop, heappush
from typing import NamedTuple

from treecheck.model import Clock


class Transport(NamedTuple):
    total: int
    #: (row, column, how many).
    flow: list[tuple[int, int, int]]
    rows: dict[int, int]
    columns: dict[int, int]


def transport(
    weights: dict[int, dict[int, int]], supply: dict[int, int], room: dict[int, int], clock: Clock
) -> Transport:
    """Successive shortest paths.

    `weights[row]` holds the columns that are worth anything to it. Ties go to the earlier ones.
    """
    rows: dict[int, int] = {}
    columns, ranks = dict.fromkeys(room, 0), itertools.count()
    held: dict[int, dict[int, int]] = {}
    free = room.copy()
    for first, offers in weights.items():
        rows[first] = max([w - columns[b] for b, w in offers.items()] + [0])
        left = supply[first]
        while left and rows[first]:
            clock.check()
            # A path ends at a free column, or at a row whose potential runs out: that row then
            # gives up a place. Such ends are keyed ~row, and ends come first among equals.
            row_at, entered = {first: 0}, {first: -1}
            column_at: dict[int, int] = {}
            came: dict[int, int] = {}
            queued: dict[int, int] = {}
            heap: list[tuple[int, bool, int, int, int]] = []
            # No path that is longer than the nearest end so far can matter.
            fresh, distance, nearest_end = [first], 0, rows[first]
            while True:
                for a in fresh:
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
                fresh = []
                if end not in column_at:
                    column_at[end], came[end] = distance, last
                    fresh = [a for a in held[end] if a not in row_at]
                    for a in fresh:
                        row_at[a], entered[a] = distance, end
            for a, reached in row_at.items():
                rows[a] -= distance - reached
            for b, reached in column_at.items():
                columns[b] += distance - reached

            count = left if end < 0 else min(left, free[end])
            path, a = [], last
            while a != first:
                path.append((a, entered[a]))
                count = min(count, held[entered[a]][a])
                a = came[entered[a]]
            changes = [(last, end, count)] if end >= 0 else []
            for a, b in path:
                changes += (a, b, -count), (came[b], b, count)
            for a, b, change in changes:
                guests = held.setdefault(b, {})
                guests[a] = guests.get(a, 0) + change
                free[b] -= change
                if not guests[a]:
                    del guests[a]
            left -= count
    flow = [(a, b, count) for b, guests in held.items() for a, count in guests.items()]
    return Transport(sum([weights[a][b] * count for a, b, count in flow]), flow, rows, columns)

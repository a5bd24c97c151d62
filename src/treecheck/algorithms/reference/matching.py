"""Bipartite matching by augmenting paths, with a Hall set when a row is left over."""

from __future__ import annotations

from typing import NamedTuple

from treecheck.model import Clock, Pairs


class HallSet(NamedTuple):
    """Rows that outnumber all the columns adjacent to them, and those columns."""

    rows: list[int]
    columns: list[int]


def match_every_row(edges: dict[int, list[int]], clock: Clock) -> Pairs | HallSet:
    """Give each row a column of its own, or show that it cannot be done. O(rows x edges)."""
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}
    for start in edges:
        clock.check()
        # Search for a free column. A taken one leads on to its row, which might move elsewhere.
        rows = [start]
        reached_from: dict[int, int] = {}
        free = None
        for row in rows:
            for column in edges[row]:
                if column not in reached_from:
                    reached_from[column] = row
                    if column not in row_of:
                        free = column
                        break
                    rows.append(row_of[column])
            if free is not None:
                break
        else:
            # Each column reached brought one row with it, and `start` is one more.
            return HallSet(sorted(rows), sorted(reached_from))

        # Back along the path, each row takes the column ahead and gives up its own.
        while free is not None:
            row = reached_from[free]
            given_up = column_of.get(row)
            row_of[free], column_of[row] = row, free
            free = given_up
    return list(column_of.items())

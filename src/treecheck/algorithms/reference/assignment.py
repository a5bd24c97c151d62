"""Maximum-weight bipartite matching by the Hungarian method, with its dual potentials."""

from __future__ import annotations

from typing import NamedTuple

from treecheck.model import Clock, Pairs


class Assignment(NamedTuple):
    """A matching, with dual potentials that prove that no matching weighs more.

    No potential is negative, each weight is at most its row's potential plus its column's, and all
    the potentials sum to the weight of `pairs`.
    """

    pairs: Pairs
    row_potential: list[int]
    column_potential: list[int]


def best_assignment(weights: list[list[int]], clock: Clock) -> Assignment:
    """A maximum-weight matching; rows and columns may stay unmatched. O(rows^2 x columns)."""
    columns = range(len(weights[0]))
    row_potential = [max(row) for row in weights]
    column_potential = [0 for _ in columns]
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}

    def slack(row: int, column: int) -> int:
        return row_potential[row] + column_potential[column] - weights[row][column]

    # A row must end up matched, along an edge without slack, or with potential 0.
    for start in range(len(weights)):
        rows = [start]
        reached: list[int] = []
        nearest_row = dict.fromkeys(columns, start)
        waiting = set(columns)
        while True:
            clock.check()
            poorest = min(rows, key=row_potential.__getitem__)
            gap, taken, column = min(
                ((slack(nearest_row[c], c), c in row_of, c) for c in waiting),
                default=(row_potential[poorest], True, -1),
            )
            # Shift potential from the rows reached to the columns reached, which are one fewer,
            # until a new edge has no slack or a row's potential is 0.
            shift = min(gap, row_potential[poorest])
            for row in rows:
                row_potential[row] -= shift
            for other in reached:
                column_potential[other] += shift
            if row_potential[poorest] == 0:
                free = column_of.pop(poorest, None)  # This row can do without its column.
                break
            if not taken:
                free = column
                break
            waiting.remove(column)
            reached.append(column)
            rows.append(row_of[column])
            for other in waiting:
                if slack(rows[-1], other) < slack(nearest_row[other], other):
                    nearest_row[other] = rows[-1]

        while free is not None:
            row = nearest_row[free]
            given_up = column_of.get(row)
            row_of[free], column_of[row] = row, free
            free = given_up
    pairs = [(row, column) for row, column in column_of.items() if weights[row][column]]
    return Assignment(pairs, row_potential, column_potential)

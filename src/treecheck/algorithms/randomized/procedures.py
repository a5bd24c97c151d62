"""The paper's procedures for deciding bipartite perfect matching with few edge queries.

A row is a child in the pattern, and a column a child in the host. For degree d, each makes at most
d^2 queries. A procedure takes its random choices as arguments, so that `claims` can run it on every
possible choice. The `draw_` functions make those choices at random.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from random import Random

#: Yields (row, column) and is sent whether that edge exists. Returns each row's column, or None.
Procedure = Generator[tuple[int, int], bool, list[int] | None]


def draw_binary(random: Random) -> Procedure:
    return binary(random.getrandbits(1), random.getrandbits(1))


def binary(swap_pattern: int, swap_host: int) -> Procedure:
    """Steps 3 to 8 of RandBinarySubIso. Steps 1 and 2, on empty trees, are in recursion.py."""
    h_left, h_right = swap_pattern, 1 - swap_pattern  # 3
    g_left, g_right = swap_host, 1 - swap_host  # 4
    if (yield h_left, g_left) and (yield h_right, g_right):  # 5, 6
        return [0, 1] if h_left == g_left else [1, 0]
    if (yield h_left, g_right) and (yield h_right, g_left):  # 7, 8
        return [0, 1] if h_left == g_right else [1, 0]
    return None


def draw_general(degree: int, random: Random) -> Procedure:
    """`by_edges` with probability 1/3, and otherwise `by_rows`, each in a random order."""
    if random.randrange(3) == 0:
        return by_edges(degree, _shuffled(degree * degree, random))
    return by_rows(degree, bool(random.getrandbits(1)), _shuffled(degree, random))


def by_edges(degree: int, cells: Iterable[int]) -> Procedure:
    """Query the cells (row * degree + column) in the given order, and stop early only when the
    edges found hold a perfect matching."""
    matching = Matching(degree)
    for cell in cells:
        row, column = divmod(cell, degree)
        if (yield row, column):
            matching.edges[row] |= 1 << column
            if matching.grow() and -1 not in matching.columns:
                return matching.columns
    return None


def by_rows(degree: int, transposed: bool, rows: Iterable[int]) -> Procedure:
    """Query whole rows (columns if `transposed`) in the given order, and stop early only when those
    queried so far violate Hall's condition."""
    matching = Matching(degree)
    for row in rows:
        for column in range(degree):
            if (yield (column, row) if transposed else (row, column)):
                matching.edges[row] |= 1 << column
        if not matching.grow():
            return None
    return matching.rows if transposed else matching.columns


class Matching:
    """A matching among the edges known so far. `edges` has a bit set of columns for each row."""

    def __init__(self, degree: int) -> None:
        self.edges = [0] * degree
        #: The column of each row, and the row of each column; -1 if unmatched.
        self.columns = [-1] * degree
        self.rows = [-1] * degree

    def grow(self) -> bool:
        """Match one more row along an augmenting path, and return whether there was one."""
        queue = [row for row, column in enumerate(self.columns) if column < 0]
        seen, reached_from = 0, {}
        for row in queue:
            while fresh := self.edges[row] & ~seen:
                column = fresh.bit_length() - 1
                seen |= 1 << column
                reached_from[column] = row
                if self.rows[column] >= 0:
                    queue.append(self.rows[column])
                    continue
                while column >= 0:
                    owner = self.rows[column] = reached_from[column]
                    self.columns[owner], column = column, self.columns[owner]
                return True
        return False


def _shuffled(count: int, random: Random) -> Iterator[int]:
    """Yield range(count) in random order, by a lazy Fisher-Yates shuffle.

    Shuffling all at once would, for a high degree, leave a long gap between polls of the clock.
    """
    moved: dict[int, int] = {}
    for last in reversed(range(count)):
        pick = random.randrange(last + 1)
        yield moved.get(pick, pick)
        moved[pick] = moved.pop(last, last)

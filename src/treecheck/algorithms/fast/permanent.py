"""Permanents of matrices with repeated rows and columns, by dynamic programming.

The matrix is split into connected components, and each is swept a row or a column at a time. A
state counts the used copies of each distinct line on the other side. So there are at worst as many
states as the product of (copies + 1) over those lines, which is exponential in their number.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import comb, log, perm

from treecheck.model import Clock, Unsupported

#: How many copies of a row there are, and its entries that are not 0, by column.
RepeatedRow = tuple[int, dict[int, int]]

# This many states take about 2 GB.
MAX_STATES = 8_000_000


def permanent(rows: list[RepeatedRow], room: dict[int, int], clock: Clock) -> int:
    """The sum, over all ways to give each row copy its own column copy, of the product of entries.

    `room[column]` is the number of copies of that column. Raises Unsupported beyond MAX_STATES.
    """
    if not all(entries for _, entries in rows):
        return 0
    if len(rows) == 1 and rows[0][0] == 1:
        return sum([entry * room[column] for column, entry in rows[0][1].items()])
    rows = _merged(rows)
    columns = _merged(_transposed(rows, room))
    total = 1
    for part in _components(columns):
        needs = {row: rows[row][0] for _, entries in part for row in entries}
        wanted = sum(needs.values())
        # A state counts the copies that are used on one side. Take the side that has fewer states.
        if sum(log(n + 1) for n in needs.values()) <= sum(log(min(n, wanted) + 1) for n, _ in part):
            total *= _sweep(part, needs, False, clock)
        else:
            copies = {column: n for column, (n, _) in enumerate(part)}
            total *= _sweep(_transposed(part, needs), copies, True, clock)
    return total


def _merged(rows: list[RepeatedRow]) -> list[RepeatedRow]:
    copies: Counter[tuple[tuple[int, int], ...]] = Counter()
    for number, entries in rows:
        copies[tuple(sorted(entries.items()))] += number
    return [(number, dict(entries)) for entries, number in copies.items()]


def _transposed(rows: list[RepeatedRow], room: dict[int, int]) -> list[RepeatedRow]:
    columns: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for row, (_, entries) in enumerate(rows):
        for column, entry in entries.items():
            columns[column][row] = entry
    return [(room[column], entries) for column, entries in columns.items()]


def _components(columns: list[RepeatedRow]) -> Iterator[list[RepeatedRow]]:
    """Split the columns into groups that share no row with each other.

    Each group is in breadth-first order, so that columns with a row in common are close together.
    """
    touching: defaultdict[int, list[int]] = defaultdict(list)
    for column, (_, entries) in enumerate(columns):
        for row in entries:
            touching[row].append(column)
    seen = set()
    for first in sorted(range(len(columns)), key=lambda column: len(columns[column][1])):
        if first not in seen:
            part = [first]
            seen.add(first)
            for column in part:
                for row in columns[column][1]:
                    fresh = [other for other in touching.pop(row, ()) if other not in seen]
                    seen.update(fresh)
                    part += fresh
            yield [columns[column] for column in part]


def _sweep(lines: list[RepeatedRow], copies: dict[int, int], fill_lines: bool, clock: Clock) -> int:
    """The permanent of one component, taking its `lines` (rows or columns) one at a time.

    `copies` counts the copies of each line that crosses them. If `fill_lines`, every copy of
    `lines` must be matched; otherwise every crossing copy must be. A state is a mixed-radix number
    with a digit for each crossing line, which says how many of its copies are used.
    """
    last = {other: index for index, (_, entries) in enumerate(lines) for other in entries}
    units, unit = {}, 1
    for other, number in copies.items():
        units[other], unit = unit, unit * (number + 1)
    ways = {0: 1}
    for index, (own, entries) in enumerate(lines):
        partial = {(state, own): number for state, number in ways.items()}
        for position, (other, entry) in enumerate(entries.items(), 1):
            unit, closing = units[other], last[other] == index
            after: defaultdict[tuple[int, int], int] = defaultdict(int)
            for (state, left), number in partial.items():
                used = state // unit % (copies[other] + 1)
                free = copies[other] - used
                # The side that must be used up takes all that remains, at its last chance.
                if fill_lines:
                    least = left if position == len(entries) else 0
                else:
                    least = free if closing else 0
                for taken in range(least, min(left, free) + 1):
                    clock.check()
                    # After the last line that crosses `other`, zero its digit to merge states.
                    key = state + (-used if closing else taken) * unit, left - taken
                    after[key] += number * comb(left, taken) * perm(free, taken) * entry**taken
                if len(after) > MAX_STATES:
                    raise Unsupported(f"counting needs more than {MAX_STATES:,} states")
            partial = after
        ways = defaultdict(int)
        for (state, _), number in partial.items():
            ways[state] += number
    return sum(ways.values())

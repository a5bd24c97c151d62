"""A table stored by column, so that a million rows are a few lists that built-ins can scan."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice, repeat
from typing import NamedTuple


class TableRow(NamedTuple):
    line: int
    #: Stripped, and without empty cells at the end.
    cells: list[str]
    comment: bool = False


@dataclass
class Table:
    """Cells by column, and each row's line number. No row is blank; short rows are padded."""

    columns: list[list[str]] = field(default_factory=list)
    lines: array[int] = field(default_factory=lambda: array("i"))

    def __len__(self) -> int:
        return len(self.lines)

    def extend(self, lines: Sequence[int], columns: Sequence[Iterable[str]]) -> None:
        self.widen(len(columns))
        for index, column in enumerate(self.columns):
            column.extend(columns[index] if index < len(columns) else repeat("", len(lines)))
        self.lines.extend(lines)

    def widen(self, width: int) -> None:
        self.columns += [[""] * len(self) for _ in range(width - len(self.columns))]

    @property
    def width(self) -> int:
        """The number of cells in the longest row, not counting empty cells at its end."""
        return next((i for i in range(len(self.columns), 0, -1) if any(self.columns[i - 1])), 0)

    def row(self, index: int) -> TableRow:
        cells = [column[index] for column in self.columns]
        while cells and not cells[-1]:
            cells.pop()
        return TableRow(self.lines[index], cells)

    def head(self, count: int) -> list[TableRow]:
        return [self.row(index) for index in range(min(count, len(self)))]

    def below(self, line: int) -> Table:
        start = bisect_right(self.lines, line)
        return Table([column[start:] for column in self.columns], self.lines[start:])

    def mentions(self, names: Iterable[str], below: int = 0) -> bool:
        """Whether any of the names is a cell in a row after line number `below`."""
        wanted, start = set(names) - {""}, bisect_right(self.lines, below)
        return any(not wanted.isdisjoint(islice(cells, start, None)) for cells in self.columns)

    def without(self, cells: list[str]) -> Table:
        """The table without the rows that equal `cells`."""
        last = self.columns[len(cells) - 1] if len(cells) <= len(self.columns) else []
        if cells[-1] not in last:
            return self
        keep = [c != cells[-1] or self.row(i).cells != cells for i, c in enumerate(last)]
        columns = [list(compress(column, keep)) for column in self.columns]
        return Table(columns, array("i", compress(self.lines, keep)))

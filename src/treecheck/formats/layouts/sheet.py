"""Columns of text under their headings, with the facts about them that every layout asks for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from operator import eq

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import all_numbers, composed
from treecheck.formats.text.document import Document
from treecheck.model.errors import brief

#: A quick look takes this many rows.
SAMPLE = 200
# Every two columns are compared, so of a very wide table only the first are.
_WIDEST = 200


@dataclass(eq=False)
class Sheet:
    document: Document
    #: Empty if there is none. A missing cell is "".
    header: list[str]
    columns: list[list[str]]
    lines: Sequence[int] = ()
    #: Between the cells. It is a line end if each line is one cell, and empty in JSON.
    separator: str = ""
    #: The line of the header, if that may as well be the first row.
    doubtful_header: int = 0
    #: In JSON, the columns whose cells are lists.
    lists: Mapping[int, list[list[str]]] = field(default_factory=dict)
    #: The label of each row's edge, if it stands in no column.
    edge_labels: list[str | None] | None = None
    #: Why the rows are not all of one length, if they are not.
    uneven: str = ""
    #: What the user should be told if this sheet is the one that is read.
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.options = self.document.options
        self.names = self.header or [""] * len(self.columns)
        self.words = list(map(headings.word, self.names))
        self.every = range(min(len(self.columns), _WIDEST))
        #: The columns as they are compared. Labels stay as typed.
        self.keys = [composed(cells) for cells in self.columns]

    def __len__(self) -> int:
        return len(self.columns[0])

    def asked(self, name: str | None, what: str) -> int | None:
        """The column that an option names."""
        return None if name is None else self.called(name, what)

    def called(self, name: str, what: str) -> int:
        return headings.column_called(name, self.header, len(self.columns), what)

    def shown(self, *columns: int) -> str:
        return ", ".join(
            brief(self.names[c]) if self.names[c] else f"column {c + 1}" for c in columns
        )

    def spelt(self, *columns: int) -> str:
        """As the value of an option."""
        plain = all(self.names[column].isidentifier() for column in columns)
        return ",".join(self.names[column] if plain else str(column + 1) for column in columns)

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}" if self.lines else f"row {row + 1}"

    def id_rank(self, column: int) -> int:
        return headings.id_rank(self.names[column], "")

    def is_numeric(self, column: int) -> bool:
        return all_numbers(self.columns[column][:SAMPLE])

    def is_measure(self, column: int) -> bool:
        return headings.is_measure(self.names[column]) and self.is_numeric(column)

    def is_row_number(self, column: int) -> bool:
        return bool(self.header) and headings.is_row_number(self.names[column])

    def is_counter(self, column: int) -> bool:
        cells = self.columns[column]
        return cells[0] in ("0", "1") and all(map(eq, cells, map(str, count(int(cells[0])))))

    def is_unique(self, column: int) -> bool:
        """Whether every row has a value of its own."""
        cells = self.keys[column]
        return all(len({"", *part}) > len(part) for part in (cells[:SAMPLE], cells))

"""A table as columns of text under headings, with the tests on columns that layouts share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from operator import eq

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import all_numbers, composed
from treecheck.formats.text.document import Document
from treecheck.model.errors import brief

#: How many rows are sampled by a test that need not read a whole column.
SAMPLE = 200
# Layouts try every pair of columns, which is quadratic, so only this many columns are tried.
_WIDEST = 200


@dataclass(eq=False)
class Sheet:
    document: Document
    #: Empty if the table has no header. Here and in `columns`, a missing cell is "".
    header: list[str]
    columns: list[list[str]]
    lines: Sequence[int] = ()  #: The line number of each row. Empty in JSON.
    #: The cell separator: a newline if each whole line is one cell, and empty in JSON.
    separator: str = ""
    #: The header's line number if that line could also be a row of data; otherwise 0.
    doubtful_header: int = 0
    #: In JSON, the columns whose cells are lists.
    lists: Mapping[int, list[list[str]]] = field(default_factory=dict)
    #: Each row's edge label, if it comes from networkx's attributes and not from a column.
    edge_labels: list[str | None] | None = None
    #: An error message about the first row with the wrong number of cells; empty if none has.
    uneven: str = ""
    #: Warnings to give if this sheet is the one that is chosen.
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.options = self.document.options
        self.names = self.header or [""] * len(self.columns)
        self.words = list(map(headings.word, self.names))  #: In lower case, without punctuation.
        self.every = range(min(len(self.columns), _WIDEST))  #: The columns that layouts try.
        #: The columns in Unicode NFC, for comparing ids. Labels come from `columns`, as typed.
        self.keys = [composed(cells) for cells in self.columns]

    def __len__(self) -> int:
        return len(self.columns[0])

    def asked(self, name: str | None, what: str) -> int | None:
        """The index of the column that an option names, or None if the option is not given."""
        return None if name is None else self.called(name, what)

    def called(self, name: str, what: str) -> int:
        return headings.column_called(name, self.header, len(self.columns), what)

    def shown(self, *columns: int) -> str:
        names = (brief(self.names[c]) if self.names[c] else f"column {c + 1}" for c in columns)
        return ", ".join(names)

    def spelt(self, *columns: int) -> str:
        """These columns as a user would give them in an option: by name, or else by number."""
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
        """Whether the cells of the column are all different, and none is empty."""
        cells = self.keys[column]
        return all(len({"", *part}) > len(part) for part in (cells[:SAMPLE], cells))

"""Which column of a table holds the ids, and which refers to them as parents."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import compress, filterfalse
from operator import eq
from unicodedata import normalize

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.walk import preorder_of
from treecheck.formats.text.document import Document
from treecheck.model import InputError
from treecheck.model.errors import brief

#: What databases and data frames write where the root has no parent, in lower case.
NO_PARENT = frozenset(
    {
        "null",
        "none",
        "na",
        "nan",
        "n/a",
        "#n/a",
        "<na>",
        "nil",
        "\\n",
        "-1",
        "-",
        "(null)",
        "[null]",
    }
)
_FLOAT = re.compile(r"-?\d+\.0+")
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")
# Every two columns are compared, so of a very wide table only the first are.
_WIDEST = 200
_SAMPLE = 200


def is_null(cell: str) -> bool:
    return not cell or cell.lower() in NO_PARENT


def all_numbers(cells: Iterable[str]) -> bool:
    return all(_NUMBER.fullmatch(cell) or is_null(cell) for cell in cells)


def composed(cells: list[str]) -> list[str]:
    """An accent may be stored apart from its letter in one row and not in the next."""
    return cells if all(map(str.isascii, cells)) else [normalize("NFC", cell) for cell in cells]


def without_decimals(cells: list[str], ids: list[str]) -> list[str]:
    """pandas writes a column with a gap as floats: its 1.0 is the id 1."""
    if all(_FLOAT.fullmatch(c) or is_null(c) for c in cells) and not any("." in i for i in ids):
        return [cell.partition(".")[0] for cell in cells]
    return cells


class Pair:
    """One column read as ids, and another as their parents."""

    def __init__(self, columns: list[list[str]], own: int, parent: int, known: set[str]) -> None:
        self.own, self.parent = own, parent
        self.ids = columns[own]
        self.unique = len(known) == len(self.ids) and "" not in known
        self.cells = without_decimals(columns[parent], self.ids)
        unknown = {"", *filterfalse(known.__contains__, self.cells)}
        marks = {cell for cell in unknown if is_null(cell)}
        if "0" in unknown and self.cells.count("0") == 1 and len(unknown - marks) == 1:
            marks.add("0")
        rows = range(len(self.ids))
        #: The rows that say that they have no parent.
        self.tops = sorted(
            {
                *compress(rows, map(marks.__contains__, self.cells)),
                *compress(rows, map(eq, self.ids, self.cells)),
            }
        )
        #: Parents that have no row.
        self.strays = unknown - marks
        #: How many rows name another row.
        self.links = len(rows) - len(self.tops)
        if self.strays:
            self.links -= sum(map(self.strays.__contains__, self.cells))
        self.one_root = self.unique and len(self.tops) + len(self.strays) == 1

    @property
    def mark(self) -> str | None:
        """What the first root has for a parent, if a root has a row."""
        return self.cells[self.tops[0]] if self.tops else None

    def _rows(self) -> list[int]:
        row = dict(zip(self.ids, range(len(self.ids)), strict=True))
        above = [row.get(cell, -1) for cell in self.cells]
        for top in self.tops:
            above[top] = -1
        return above

    def same_as(self, other: Pair) -> bool:
        return self._rows() == other._rows()

    @cached_property
    def acyclic(self) -> bool:
        return len(preorder_of(self._rows())) == len(self.ids)


class ColumnPairs:
    """The pairs of columns of one table. `header` is empty if the table has none."""

    def __init__(self, header: list[str], columns: list[list[str]], document: Document) -> None:
        self.header, self.columns, self.document = header, columns, document
        self.names = header or [f"column {index + 1}" for index in range(len(columns))]
        #: The columns as they are compared. Labels stay as typed.
        self.keys = [composed(cells) for cells in columns]
        self._known: dict[int, set[str]] = {}
        self._all = range(min(len(columns), _WIDEST))
        options = document.options
        self.own, self.parent = (
            None if name is None else headings.column_called(name, header, len(columns), what)
            for name, what in ((options.id_column, "ids"), (options.parent_column, "parents"))
        )
        if self.own is not None and self.own == self.parent:
            raise InputError("--id-column and --parent-column name the same column")

    def pair(self, own: int, parent: int) -> Pair:
        return Pair(self.keys, own, parent, self._values(own))

    def forget(self) -> None:
        """Free the sets of values, which are as large as the tree to come."""
        self._known.clear()

    def shown(self, column: int) -> str:
        named = self.header and self.header[column]
        return brief(named) if named else f"column {column + 1}"

    def best(self) -> Pair | None:
        """The pair that the options, else the names, else the data alone point to."""
        if self.own is not None and self.parent is not None:
            return self.pair(self.own, self.parent)
        named = [c for c in range(len(self.columns)) if headings.parent_rank(self.names[c])]
        named = [c for c in named if c != self.own] if self.parent is None else [self.parent]
        pairs = [pair for parent in named[:_WIDEST] for pair in self._named_pairs(parent)]
        if not any(pair.links for pair in pairs) and self.parent is None:
            # A name that nothing bears out gives way only to plain evidence.
            unnamed = self._unnamed_pairs()
            pairs = [p for p in unnamed if not pairs or (p.one_root and p.mark == "")] or pairs
        if not pairs:
            return None
        first, *others = sorted(pairs, key=self._merit, reverse=True)
        for other in others:
            tied = self._merit(other) == self._merit(first)
            # A path without a row for its root reads both ways; the lack of that row is reported.
            turned = (other.own, other.parent) == (first.parent, first.own)
            if tied and first.links and not turned and not other.same_as(first):
                raise InputError(self._either(first, other))
        return first

    def warn_of_others(self, pair: Pair, used: Iterable[int | None] = ()) -> None:
        """Name a column that could carry another tree, unless an option has settled it."""
        for column in sorted(set(self._all) - {pair.own, pair.parent, *used}):
            name = self.names[column]
            if headings.is_row_number(name) or self._measures(column):
                continue
            if self.parent is None and self._may_refer(pair.own, column):
                other = self.pair(pair.own, column)
                if self._is_reference(other) and not other.same_as(pair):
                    self.document.warn(
                        f"{self.shown(column)} also refers to ids, but the parents are read from "
                        f"{self.shown(pair.parent)}; --parent-column chooses"
                    )
            plain = headings.id_rank(self.names[pair.own], self.names[pair.parent]) >= 4
            if self.own is None and not plain and self._may_refer(column, pair.parent):
                other = self.pair(column, pair.parent)
                if other.one_root and other.links and other.acyclic and not other.same_as(pair):
                    self.document.warn(
                        f"the parents could also refer to {self.shown(column)}, but the ids are "
                        f"read from {self.shown(pair.own)}; --id-column chooses"
                    )

    def _is_reference(self, pair: Pair) -> bool:
        if not pair.links or len(pair.strays) > max(1, pair.links // 10):
            return False
        name = self.names[pair.parent]
        if headings.parent_rank(name) or not all_numbers(pair.ids[:_SAMPLE]):
            return True
        longest = max(map(len, filter(str.isdigit, pair.cells)), default=0)
        if not pair.strays and longest > len(str(len(pair.ids))) + 1:
            return True
        # Small numbers are among the ids by chance, but seldom make a hierarchy.
        gaps = all(is_null(pair.cells[top]) for top in pair.tops) and not pair.strays
        varied = len(set(pair.cells)) > 1
        return varied and bool(pair.tops) and (pair.one_root or gaps) and pair.acyclic

    def _named_pairs(self, parent: int) -> list[Pair]:
        pairs = []
        owns = [c for c in self._all if c != parent] if self.own is None else [self.own]
        for own in owns:
            rank = headings.id_rank(self.names[own], self.names[parent])
            sure = rank >= 4 or len(owns) == 1
            if sure or (self._may_refer(own, parent) and not self._measures(own)):
                pair = self.pair(own, parent)
                if sure or (pair.links and (pair.unique or rank > 1)):
                    pairs.append(pair)
                if rank == 5 and pair.one_root and pair.links:
                    return [pair]
        if not pairs:
            # A star whose root has no row shows no link, so the names must do.
            keys = [c for c in owns if headings.id_rank(self.names[c], self.names[parent])]
            keys = keys or [c for c in owns if not headings.is_row_number(self.names[c])][:1]
            pairs = [p for own in keys if (p := self.pair(own, parent)).one_root]
        return pairs

    def _unnamed_pairs(self) -> list[Pair]:
        pairs: list[Pair] = []
        parents = [
            column
            for column in self._all
            if not headings.is_row_number(self.names[column]) and not self._measures(column)
        ]
        for own in self._all if self.own is None else [self.own]:
            sample = self.columns[own][:_SAMPLE]
            if len(set(sample)) < len(sample) or "" in sample:
                continue
            for parent in parents:
                if parent != own and len(pairs) < _WIDEST and self._may_refer(own, parent):
                    pair = self.pair(own, parent)
                    forest = not pair.strays and all(is_null(pair.cells[t]) for t in pair.tops)
                    if pair.unique and pair.links and (pair.one_root or forest) and pair.acyclic:
                        pairs.append(pair)
        return pairs

    def _merit(self, pair: Pair) -> tuple[int, ...]:
        own, parent = self.names[pair.own], self.names[pair.parent]
        rank = headings.id_rank(own, parent)
        return (
            pair.links > 0,
            not headings.is_row_number(own),
            headings.parent_rank(parent),
            rank >= 4 or (rank >= 2 and pair.unique),
            rank,
            pair.mark is not None and is_null(pair.mark),
            pair.one_root,
            not self.header and {pair.own, pair.parent} == {0, 1},
            pair.mark is not None,
        )

    def _either(self, first: Pair, other: Pair) -> str:
        if first.parent != other.parent:
            columns, what = (first.parent, other.parent), "parent"
        else:
            columns, what = (first.own, other.own), "id"
        both = " and ".join(map(self.shown, columns))
        return f"{both} could each hold the {what}s, and give different trees; give --{what}-column"

    def _measures(self, column: int) -> bool:
        return headings.is_measure(self.names[column]) and all_numbers(
            self.columns[column][:_SAMPLE]
        )

    def _may_refer(self, own: int, parent: int) -> bool:
        """A quick look at some rows, before the whole columns are compared."""
        cells, ids = self.keys[parent], self.keys[own]
        sample = set(cells[:: len(cells) // _SAMPLE + 1]) - {""}
        sample = sample or set(filter(None, cells))
        sample |= {cell.partition(".")[0] for cell in sample if _FLOAT.fullmatch(cell)}
        if len(ids) > _SAMPLE and own not in self._known and sample.isdisjoint(ids):
            return False
        return not self._values(own).isdisjoint(sample)

    def _values(self, column: int) -> set[str]:
        if column not in self._known:
            self._known[column] = set(self.keys[column])
        return self._known[column]

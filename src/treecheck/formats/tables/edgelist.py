"""Reading a table, which has a row for each edge, for each node, or for each path."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress
from operator import eq

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.edges import count_names
from treecheck.formats.assembly.records import tree_of_pair
from treecheck.formats.assembly.references import (
    NO_PARENT,
    ColumnPairs,
    Pair,
    all_numbers,
    composed,
    is_null,
)
from treecheck.formats.tables.columns import Columns
from treecheck.formats.tables.edgerows import require_even, tree_of_edges
from treecheck.formats.tables.header import are_words, looks_like_header, split_header
from treecheck.formats.tables.paths import tree_of_paths
from treecheck.formats.tables.rows import SPACES, is_dump, split_rows, whole_lines
from treecheck.formats.tables.table import Table
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree

_DUMP = ["tax_id", "parent_tax_id", "rank"]
_SAMPLE = 50
_IF_NO_PARENT = "if it means 'no parent', give --id-column 1 --parent-column 2"


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("\n") - 1)
    table, comments, separator = split_rows(document.text, looks_like_header)
    header, columns, table = split_header(document, table, comments)
    reader = _Reader(document, header, columns, table, spaced=separator == SPACES)
    yield reader.tree()


class _Reader:
    def __init__(
        self, document: Document, header: list[str], columns: Columns, table: Table, spaced: bool
    ) -> None:
        self.document, self.options = document, document.options
        self.header, self.columns, self.table, self.spaced = header, columns, table, spaced

    def tree(self) -> Tree:
        if not self.table:
            return self._edges()
        if self.options.id_column is not None or self.options.parent_column is not None:
            return self._as_asked()
        if self.options.direction is not None:
            return self._edges()
        if not self.header and is_dump(self.document.text) and all_numbers(self.table.columns[0]):
            return self._dump()
        found = self._by_data() if self.columns.directed is None else self._by_names()
        return found or self._edges()

    def _edges(self) -> Tree:
        return tree_of_edges(self.document, self.header, self.columns, self.table, self.spaced)

    def _search(self) -> ColumnPairs:
        return ColumnPairs(
            self.header, self.table.columns[: len(self.header) or None], self.document
        )

    def _nodes(self, search: ColumnPairs, pair: Pair) -> Tree:
        if self.header or self.spaced:
            require_even(self.table, self.header, 1, self.spaced)
        return tree_of_pair(search, pair, self.table.lines)

    def _as_asked(self) -> Tree:
        if tree := self._under_first_row():
            return tree
        search = self._search()
        pair = search.best()
        alone = self.options.parent_column is None and (pair is None or not pair.links)
        if alone and (tree := tree_of_paths(self.header, self.table, self.document)):
            return tree
        if pair is None:
            missing = "parent" if self.options.parent_column is None else "id"
            raise InputError(f"no column was found to hold the {missing}s; give --{missing}-column")
        return self._nodes(search, pair)

    def _dump(self) -> Tree:
        """NCBI's nodes.dmp has no header, and further columns of small numbers."""
        self.table.widen(2)
        asked = self.options.label_column or self.options.edge_label
        columns = self.table.columns[: None if asked else 2]
        search = ColumnPairs([*_DUMP, *[""] * len(columns)][: len(columns)], columns, self.document)
        return tree_of_pair(search, search.pair(0, 1), self.table.lines)

    def _by_names(self) -> Tree | None:
        """The header names the two ends. None if they are those of edges."""
        columns = self.columns
        ends = {columns.parent, columns.child}
        if not columns.keyed:
            others = [n for i, n in enumerate(self.header) if i not in ends]
            if headings.parent_rank(self.header[columns.parent]) or not any(
                map(headings.parent_rank, others)
            ):
                return None
            # Beside an id and a manager, "from" and "to" are dates.
            pair = (search := self._search()).best()
            apart = pair is not None and pair.links and pair.own not in ends
            return self._nodes(search, pair) if pair and apart else None
        search = self._search()
        pair = search.best()
        named = headings.parent_rank(self.header[columns.parent])
        if pair is None or not (named or pair.parent == columns.parent):
            pair = search.pair(columns.child, columns.parent)
        # Among edges, a node may stand alone in either column.
        if len(self.header) == 2 and not all(pair.ids):
            return None
        return self._nodes(search, pair)

    def _by_data(self) -> Tree | None:
        """No names say which columns are the ends. None leaves it to the first two, as edges."""
        table = self.table
        if self._splits_paths() and (tree := self._whole_paths(closed=False)):
            return tree
        # Under a header that names a parent, the first two columns have no claim.
        named = any(map(headings.parent_rank, self.header))
        joined = not named and table.width > 1 and self._first_two_join()
        if joined and table.width == 2 and not self.header and not self._has_mark():
            self._warn_of_zero()
            return self._numbered_paths()
        if not joined and (tree := self._under_first_row()):
            return tree
        search = self._search()
        pair = search.best()
        if pair and self._outranks_edges(search, pair, joined):
            self._warn_of_guess(search, pair)
            return self._nodes(search, pair)
        if joined:
            self._warn_of_zero()
            return self._numbered_paths()
        tree = tree_of_paths(self.header, table, self.document)
        if tree is None and not self.header and table.width > 1:
            return self._whole_paths(closed=True)
        return tree

    def _splits_paths(self) -> bool:
        """Whether the blanks that part the cells look like blanks inside names."""
        if self.header or not self.spaced or self.table.width < 2:
            return False
        first, second, *_ = columns = self.table.columns
        if all_numbers(first[:_SAMPLE]) or all_numbers(filter(None, second)):
            return False
        # In a list of edges, only the root may stand alone.
        return not all(columns[-1]) and (
            len(columns) > 2 or second.count("") > 1 or not self._first_two_join()
        )

    def _whole_paths(self, closed: bool) -> Tree | None:
        return tree_of_paths([], whole_lines(self.document.text), self.document, closed)

    def _first_two_join(self) -> bool:
        """Whether the first two columns name one node more than they hold edges, as a tree does."""
        first, second = map(composed, self.table.columns[:2])
        edges = sum(map(bool, compress(first, second)))
        loops = sum(map(bool, compress(first, map(eq, first, second))))
        return count_names(first, second) == edges - loops + 1

    def _has_mark(self) -> bool:
        first, second = self.table.columns[:2]
        short = (cell.lower() for cell in second if len(cell) < 7)
        return not all(second) or not NO_PARENT.isdisjoint(short) or any(map(eq, first, second))

    def _warn_of_zero(self) -> None:
        """Rows of an id and its parent, with 0 for none, are also edges of a tree with a node 0."""
        first, second = self.table.columns[:2]
        if len(first) < 3 or second.count("0") != 1 or "0" in first:
            return
        if len(set(first)) == len(first) and (second[0] == "0" or len(set(second)) < len(second)):
            self.document.warn(f"'0' is read as a node; {_IF_NO_PARENT}")

    def _numbered_paths(self) -> Tree | None:
        """Paths beside a size that never changes also make a star of edges."""
        for sizes, paths in (self.table.columns[:2], self.table.columns[1::-1]):
            if len(sizes) > 2 and all_numbers(sizes[:_SAMPLE]) and not all_numbers(paths[:_SAMPLE]):
                return tree_of_paths(self.header, self.table, self.document, closed=True)
        return None

    def _outranks_edges(self, search: ColumnPairs, pair: Pair, joined: bool) -> bool:
        own, parent = search.names[pair.own], search.names[pair.parent]
        if headings.parent_rank(parent):
            return True
        first_two = {pair.own, pair.parent} == {0, 1}
        # Among nothing but numbers, 0 is as likely to be a node.
        numbered = not self.header and all(all_numbers(c[:_SAMPLE]) for c in self.table.columns)
        if pair.mark is None or (pair.mark == "0" and pair.ids[pair.tops[0]] != "0" and numbered):
            keyed = headings.id_rank(own, parent) > headings.id_rank(parent, own)
            return (keyed and (first_two or not joined)) or not (joined or first_two)
        if not joined:
            return True
        if not first_two:
            # Weights can look like parents, but have no gap where a root would be.
            first, second = self.table.columns[:2]
            return is_null(pair.mark) and (bool(self.header) or set(first).isdisjoint(second))
        late = not self.header and pair.own == 0 and pair.tops[0] and pair.mark not in ("", "-1")
        if late and is_null(pair.mark) and len(set(pair.cells)) == len(pair.cells):
            # A path from the top down, whose last node has an odd name.
            line = self.table.lines[pair.tops[0]]
            self.document.warn(f"line {line}: {pair.mark!r} is read as a node; {_IF_NO_PARENT}")
            return False
        return pair.own == 0 or bool(self.header)

    def _warn_of_guess(self, search: ColumnPairs, pair: Pair) -> None:
        """With no name to go by, only a root's empty cell leaves no doubt."""
        if not self.header and self.options.header is None and headings.parent_rank(pair.cells[0]):
            self.document.warn(f"line {self.table.lines[0]}: read as data; else give --header yes")
        if pair.one_root and pair.mark != "" and not self.header:
            self.document.warn(
                f"the ids are read from {search.shown(pair.own)} and their parents from "
                f"{search.shown(pair.parent)}; see --id-column and --parent-column"
            )

    def _under_first_row(self) -> Tree | None:
        """The tree below the first row, if that row has no part in it."""
        first = self.table.row(0)
        undecided = not self.header and self.options.header is None
        if not undecided or len(self.table) < 3 or not are_words(first.cells):
            return None
        document = self.document
        if len(first.cells) + 1 == self.table.width and f'"{first.cells[0]}"' in document.text:
            first.cells.insert(0, "")
        header = first.cells + [""] * (len(self.table.columns) - len(first.cells))
        rest = self.table.below(first.line).without(first.cells)
        if not rest:
            return None
        below = _Reader(document, header, Columns(), rest, self.spaced)
        search = below._search()
        pair = search.best()
        if pair is None or not pair.links or not header[pair.parent]:
            return None
        ends = (pair.own, pair.parent)
        if Table([rest.columns[c] for c in ends], rest.lines).mentions(header[c] for c in ends):
            return None
        own, parent = (header[column] for column in ends)
        named = headings.parent_rank(parent) or headings.id_rank(own, parent)
        if not named and not all_numbers(pair.ids):
            document.warn(f"line {first.line}: read as a header; for data, give --header no")
        joined = below._first_two_join()
        if search.own is search.parent is None and not below._outranks_edges(search, pair, joined):
            if len(set(pair.cells)) == len(pair.cells):
                document.warn("read as parent, then child; see --direction")
            return below._edges()
        return below._nodes(search, pair)

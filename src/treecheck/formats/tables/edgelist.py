"""Reads a text table. This finds its cells and header; layouts/ decides what the columns mean."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import all_numbers
from treecheck.formats.layouts.choose import choose
from treecheck.formats.layouts.sheet import Sheet
from treecheck.formats.tables.header import are_words, find_header, looks_like_header
from treecheck.formats.tables.pasted import without_frame
from treecheck.formats.tables.rows import HEAD, SPACES, edge_attributes, is_ncbi_dump, split_rows
from treecheck.formats.tables.table import Table, TableRow
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import numbered_lines, split_lines
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_WEIGHT = re.compile(r"[-+\d.,eE]*")


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("\n") - 2)
    sheets = list(_Sheets(document))
    first, trees = sheets[0], []
    try:
        trees = choose(sheets)
    except InputError as error:
        # If the first row's names never recur, it may be a header that no layout recognises.
        bare = next((s for s in sheets if not s.header and len(s) > 1 and s.columns[1:]), None)
        top = {cells[0] for cells in bare.columns[:2]} if bare else set()
        if not bare or "--" in str(error) or any(top.intersection(c[1:]) for c in bare.columns[:2]):
            raise
        if len(first.header) < 3:
            advice = f"if {bare.place(0)} is a header, give --header yes"
            raise InputError(f"{error}; {advice}") from None
    if trees:
        yield from trees
    elif len(first.columns) > 1:
        found = f"the columns are {first.shown(*first.every[:12])}"
        advice = "see --id-column, --parent-column and --path-columns"
        raise InputError(f"no column holds parents, paths, children or levels ({found}); {advice}")
    elif len(first) == 1 and document.format == "edges":
        yield Tree([-1], names=first.columns[0])
    else:
        raise InputError(f"{sheets[-1].place(0)}: expected two columns, a parent and a child")


class _Sheets:
    """The candidate parses of a text: one if the header is certain, else with and without."""

    def __init__(self, document: Document) -> None:
        self._document, self._options = document, document.options
        self._text, self._framed = without_frame(document)
        self._table, self._comments, self._separator = split_rows(self._text, looks_like_header)
        self._named = self._options.column_names
        self._asked = self._named or self._options.label_column or self._options.edge_label

    def __iter__(self) -> Iterator[Sheet]:
        table, header = self._table, self._options.header
        if not table:
            raise InputError("it has no rows; a tree needs at least one node")
        first = next((row for row in table.head(HEAD) if row.cells[1:]), table.row(0))
        if header is not False and is_ncbi_dump(self._text) and all_numbers(table.columns[0]):
            # NCBI's nodes.dmp has no header, and further columns of small numbers.
            columns = table.columns if self._asked else table.columns[:2]
            names = ["tax_id", "parent_tax_id", "rank", *[""] * len(columns)][: len(columns)]
            yield Sheet(self._document, names, columns, table.lines, self._separator)
            return
        row = None if header is False else find_header(self._named, table, self._comments)
        # "V1 V2" or "0 1" is an edge, not a header, if its names recur or column 1 is all numbers.
        default = headings.is_default_header(first.cells)
        if default and not headings.is_row_number(first.cells[0]):
            default = not (table.mentions(first.cells, first.line) or all_numbers(table.columns[0]))
        if row or header or (header is None and (self._framed or default)):
            yield self._with_header(row or first, sure=True)
            return
        if header is None and are_words(first.cells) and table.lines[-2:][0] > first.line:
            yield self._with_header(first, sure=False)
        yield self._without_header(table)
        ragged = table.width > 1 and (self._separator == SPACES or "" in table.columns[1])
        if ragged and re.search(r"[/\\>|;:.]", self._text[:9999]) and not self._framed:
            yield from self._whole_lines()

    def _whole_lines(self) -> Iterator[Sheet]:
        """Sheets with each line as one cell, for paths that contain the apparent separator."""
        numbers, lines = map(list, zip(*numbered_lines(self._text), strict=True))
        if not self._named or self._named in (["1"], lines[:1]):
            yield Sheet(self._document, [], [lines], numbers, "\n")
            if self._options.header is None and lines[1:] and lines[0].isidentifier():
                yield Sheet(self._document, lines[:1], [lines[1:]], numbers[1:], "\n", numbers[0])

    def _with_header(self, row: TableRow, sure: bool) -> Sheet:
        table, header, notes = self._table.below(row.line), list(row.cells), self._skipped(row.line)
        if not table:
            raise InputError(f"line {row.line}: a header and no rows; a tree needs a node")
        # Concatenated files repeat their header. Drop the repeats.
        if (others := table.without(header)) and not others.mentions(header):
            table = others
        elif sure and len(header) == 2 and self._options.header is None:
            notes.append(f"line {row.line}: read as a header; for an edge, give --header no")
        if self._separator != SPACES and table.width > len(header):  # Empty headings at the end.
            line = next(islice(split_lines(self._text), row.line - 1, None)).replace('""', "")
            empty = len(line) - len(line.rstrip(self._separator))
            header += [""] * min(empty, table.width - len(header))
        if table.width == len(header) + 1 and not row.comment:
            # R writes a first column of row names, quoted by default, and gives it no heading.
            names = table.columns[0]
            quoted = all(f'"{cell}"' in self._text[: 1 << 16] for cell in (header[0], names[0]))
            counted = names[1:] and Sheet(self._document, [], [names]).is_counter(0)
            full = table.columns[len(header)].count("") < 2
            if (quoted and len({"", *names}) > len(names)) or (counted and full):
                header.insert(0, "")
                notes += [] if quoted else [f"line {row.line}: column 1 is read as R's row names"]
        table.widen(len(header))
        if sure and headings.is_default_header(header) and not self._asked:
            start = 1 if headings.is_row_number(header[0]) else 0
            table, header = Table(table.columns[start:], table.lines), []
        sheet = self._sheet(header, table, notes)
        sheet.doubtful_header = 0 if sure else row.line
        return sheet

    def _without_header(self, table: Table) -> Sheet:
        """A headerless sheet, dropping titles, empty columns at the left and a column of "->"."""
        first = next((row for row in table.head(HEAD) if row.cells[1:]), table.row(0))
        titles = [row.cells[0] for row in table.head(HEAD) if row.line < first.line]
        # A root may be alone on its row.
        leads = any(re.match(rf"{re.escape(title)}[./\\]", first.cells[0]) for title in titles)
        notes = [] if leads or table.mentions(titles, first.line - 1) else self._skipped(first.line)
        table = table.below(first.line - 1) if notes else table
        margin = next(index for index, column in enumerate(table.columns) if any(column))
        columns = table.columns[margin : table.width]
        if len(columns) == 3 and all(columns[2]) and set(columns[1]) <= {"->", "--"}:
            columns = columns[::2]
        return self._sheet([], Table(columns, table.lines), notes)

    def _skipped(self, line: int) -> list[str]:
        """A warning that the rows above line number `line` are skipped; [] if there are none."""
        top = self._table.row(0)
        note = f"line {top.line}: skipped {brief(' '.join(top.cells))} above the table"
        return [note] if top.line < line else []

    def _sheet(self, header: list[str], table: Table, notes: list[str]) -> Sheet:
        columns, wanted = table.columns[: len(header) or None], self._options.edge_label
        sheet = Sheet(self._document, header, columns, table.lines, self._separator, notes=notes)
        sheet.uneven = self._width_error(table, header)
        if wanted is not None and (written := edge_attributes(self._text, wanted)) is not None:
            values = (written.get(line, {}).get(wanted) for line in sheet.lines)
            sheet.edge_labels = [None if value is None else str(value) for value in values]
        return sheet

    def _width_error(self, table: Table, header: list[str]) -> str:
        """An error message for the first row with too many or too few cells; "" if none has."""
        spaced, most = self._separator == SPACES, max(len(header), 2)
        # Weights may be ignored, but a line of words is more likely prose than an edge.
        for column in table.columns[2:] if spaced and not (header or self._asked) else ():
            for index in (i for i, cell in enumerate(column) if not _WEIGHT.fullmatch(cell)):
                words = f"line {table.lines[index]}: {brief(' '.join(table.row(index).cells))}"
                return f"{words} is not a tree or one edge; for labels, give --label-column 3"
        short = spaced and len(header) > 2 and "" in table.columns[most - 1]
        if not header or (table.width <= most and not short):
            return ""
        # With spaces as separators, a root's row is one cell short if the parent comes last.
        least = (most - 1 if headings.parent_rank(header[-1]) else most) if spaced else 1
        for line, cells, _ in map(table.row, range(len(table))):
            if len(cells) > most or 1 < len(cells) < least:
                advice = "quote a name that holds the separator"
                return f"line {line}: {len(cells)} cells, but the header has {most}; {advice}"
        return ""

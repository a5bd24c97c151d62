"""Telling the title and the header of an edge list from its edges."""

from __future__ import annotations

from treecheck.formats.tables.columns import (
    Columns,
    named_columns,
    require_distinct,
)
from treecheck.formats.tables.rows import HEAD, Row
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within
from treecheck.model import InputError
from treecheck.model.errors import brief


def split_header(document: Document, rows: list[Row]) -> tuple[list[str], Columns, list[Row]]:
    """The header (empty if there is none), its meaning, and the rows of data."""
    data = [row for row in rows if not row.comment]
    found = None if document.options.header is False else _find_header(document, rows, data)
    if found is None:
        return [], Columns(), _plain_rows(document, data)
    header, columns = found
    with errors_within(f"line {header.line}"):
        require_distinct(header.cells, columns)
    if data and data[0].line < header.line:
        _warn_of_title(document, data[0])
    data = [row for row in data if row.line > header.line]
    if document.options.header is None:
        _warn_if_header_is_an_edge(document, header, columns, data)
    # Joined files repeat their header.
    repeats = header.cells if not connects(header.cells, data, but=header.cells) else None
    return header.cells, columns, [row for row in data if row.cells != repeats]


def _find_header(
    document: Document, rows: list[Row], data: list[Row]
) -> tuple[Row, Columns] | None:
    for index, row in enumerate(rows[:HEAD]):
        columns = named_columns(row.cells)
        if columns is None:
            continue
        below = [other for other in data if other.line > row.line]
        above = [other for other in rows[:index] if not other.comment]
        edges = [cell for other in above if len(other.cells) > 1 for cell in other.cells[:2]]
        if row.comment:
            # Prose can hold the words too; a header has as many cells as the rows have.
            if not above and below and len(row.cells) == max(len(b.cells) for b in below[:HEAD]):
                return row, columns
        elif edges and connects(edges, [row, *below]):
            break
        elif columns.directed or document.options.header or not _could_be_edge(row, below):
            return row, columns
    first = next((row for row in data if len(row.cells) > 1), data[0] if data else None)
    columns = named_columns(first.cells, certain=True) if first else None
    if first is None or columns is None:
        return None
    below = [other for other in data if other.line > first.line]
    if document.options.header or (columns.directed and not _could_be_edge(first, below)):
        return first, columns
    return None


def _could_be_edge(row: Row, others: list[Row]) -> bool:
    return not others or connects(row.cells, others)


def connects(names: list[str], rows: list[Row], but: list[str] | None = None) -> bool:
    wanted = set(names) - {""}
    return any(not wanted.isdisjoint(row.cells) and row.cells != but for row in rows)


def _warn_if_header_is_an_edge(
    document: Document, header: Row, columns: Columns, data: list[Row]
) -> None:
    if len(header.cells) == 2 and connects(header.cells, data, but=header.cells):
        children = {row.cells[columns.child] for row in data if len(row.cells) > columns.child}
        if header.cells[columns.child] not in children:
            document.warn(f"line {header.line}: read as a header; for an edge, give --header no")


def _warn_of_title(document: Document, row: Row) -> None:
    document.warn(f"line {row.line}: skipped {brief(' '.join(row.cells))} above the table")


def _plain_rows(document: Document, rows: list[Row]) -> list[Row]:
    """Rows with no header, without titles, empty columns at the left, and arrows."""
    first = next((index for index, row in enumerate(rows) if len(row.cells) > 1), None)
    if first is None:
        asked = document.options.format == "edges" or document.suffix in (".edges", ".edgelist")
        if rows and not (asked and len(rows) == 1):
            raise InputError(f"line {rows[0].line}: expected two columns, a parent and a child")
        return rows
    if first and not connects([row.cells[0] for row in rows[:first]], rows[first:]):
        _warn_of_title(document, rows[0])
        rows = rows[first:]
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if margin:
        rows = [Row(row.line, row.cells[margin:]) for row in rows]
    if all(len(row.cells) == 3 and row.cells[1] in ("->", "--") for row in rows):
        rows = [Row(row.line, row.cells[::2]) for row in rows]
    return rows

"""Telling the title and the header of a table from its data."""

from __future__ import annotations

from treecheck.formats.assembly.headings import parent_rank
from treecheck.formats.assembly.references import all_numbers
from treecheck.formats.tables.columns import Columns, named_columns, require_distinct
from treecheck.formats.tables.rows import HEAD
from treecheck.formats.tables.table import Table, TableRow
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within
from treecheck.model.errors import brief


def looks_like_header(cells: list[str]) -> bool:
    return named_columns(cells) is not None


def are_words(cells: list[str]) -> bool:
    """Whether the cells could be the names of columns."""
    return len(cells) > 1 and not any(cell and all_numbers([cell]) for cell in cells)


def split_header(
    document: Document, table: Table, comments: list[TableRow]
) -> tuple[list[str], Columns, Table]:
    """The header (empty if its words do not give it away), its meaning, and the data."""
    found = None if document.options.header is False else _find_header(document, table, comments)
    if found is None:
        return [], Columns(), _plain(document, table)
    header, columns = found
    with errors_within(f"line {header.line}"):
        if document.options.id_column is None or document.options.parent_column is None:
            require_distinct(header.cells, columns)
    if table and table.lines[0] < header.line:
        _warn_of_title(document, table.row(0))
    table = table.below(header.line)
    # Joined files repeat their header.
    others = table.without(header.cells)
    if (others is not table or len(header.cells) == 2) and others.mentions(header.cells):
        if document.options.header is None and len(header.cells) == 2:
            table.widen(2)
            if header.cells[columns.child] not in table.columns[columns.child]:
                document.warn(
                    f"line {header.line}: read as a header; for an edge, give --header no"
                )
        others = table
    cells = header.cells
    if _has_row_names(document, header, others):
        cells = ["", *cells]
        columns = named_columns(header.cells, certain=True, shift=1) or columns
    others.widen(len(cells))
    return cells, columns, others


def _find_header(
    document: Document, table: Table, comments: list[TableRow]
) -> tuple[TableRow, Columns] | None:
    options = document.options
    data = table.head(HEAD)
    rows = sorted(data + comments)[:HEAD]
    asked = {n.lower() for n in (options.id_column, options.parent_column) if n and not n.isdigit()}
    for row in rows if asked else ():
        if asked <= {cell.lower() for cell in row.cells}:
            return row, named_columns(row.cells, certain=True) or Columns()
    for index, row in enumerate(rows):
        columns = named_columns(row.cells)
        above = [other for other in rows[:index] if not other.comment]
        below = [other for other in data if other.line > row.line]
        if columns is None and _names_a_parent(row, above, below, table):
            columns = named_columns(row.cells, certain=True)
        if columns is None:
            continue
        edges = [cell for other in above if len(other.cells) > 1 for cell in other.cells[:2]]
        if row.comment:
            # Prose can hold the words too; a header has as many cells as the rows have.
            if not above and below and len(row.cells) == max(len(b.cells) for b in below):
                return row, columns
        elif edges and table.mentions(edges, row.line - 1):
            break
        elif columns.directed or options.header or not _could_be_edge(row, table):
            return row, columns
    first = next((row for row in data if len(row.cells) > 1), data[0] if data else None)
    columns = named_columns(first.cells, certain=True) if first else None
    if first is None or columns is None:
        return None
    if options.header or asked or (columns.directed and not _could_be_edge(first, table)):
        return first, columns
    return None


def _names_a_parent(
    row: TableRow, above: list[TableRow], below: list[TableRow], table: Table
) -> bool:
    """One telling word will do in a row that is unlike all the others."""
    if not are_words(row.cells) or not any(map(parent_rank, row.cells)):
        return False
    if row.comment and not any(all_numbers(other.cells[:1]) for other in below):
        return False
    if any(len(other.cells) >= len(row.cells) > 2 for other in above):
        return False
    if not below:
        return len(row.cells) > 2 and not above and not row.comment
    if any(cell in row.cells for other in above for cell in other.cells if cell):
        return False
    return not table.below(row.line).without(row.cells).mentions(row.cells)


def _could_be_edge(row: TableRow, table: Table) -> bool:
    return table.lines[-1] <= row.line or table.mentions(row.cells, row.line)


def _has_row_names(document: Document, header: TableRow, table: Table) -> bool:
    """R puts a name in front of each row, and none above them."""
    width = len(header.cells)
    if table.width != width + 1 or header.comment:
        return False
    names = table.columns[0]
    if not all(names) or len(set(names)) < len(names):
        return False
    if f'"{header.cells[0]}"' in document.text[: 1 << 16] and f'"{names[0]}"' in document.text:
        return True
    if not all(map(str.isdigit, names)) or table.columns[width].count("") > 1:
        return False
    if names != list(map(str, range(1, len(names) + 1))) or len(names) < 2:
        return False
    document.warn(
        f"line {header.line}: the header is a cell short, so column 1 is read as R's row names"
    )
    return True


def _warn_of_title(document: Document, row: TableRow) -> None:
    document.warn(f"line {row.line}: skipped {brief(' '.join(row.cells))} above the table")


def _plain(document: Document, table: Table) -> Table:
    """Rows with no header, without titles, empty columns at the left, and arrows."""
    if table.width < 2:
        return table
    first = next(index for index in range(len(table)) if len(table.row(index).cells) > 1)
    titles = table.columns[0][:first]
    if titles and not table.mentions(titles, table.lines[first - 1]):
        # The root of rows of paths may be alone on its row.
        below = table.columns[0][first]
        if not any(below.startswith(t) and below[len(t) :][:1] in "./\\" for t in titles):
            _warn_of_title(document, table.row(0))
            table = table.below(table.lines[first - 1])
    margin = next(index for index, column in enumerate(table.columns) if any(column))
    columns = table.columns[margin : table.width]
    if len(columns) == 3 and all(columns[2]) and set(columns[1]) <= {"->", "--"}:
        columns = columns[::2]
    return Table(columns, table.lines)

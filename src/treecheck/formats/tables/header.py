"""Which row of a table is its header, if any is."""

from __future__ import annotations

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import all_numbers
from treecheck.formats.tables.rows import HEAD
from treecheck.formats.tables.table import Table, TableRow


def looks_like_header(cells: list[str]) -> bool:
    """Whether the cells include headings for both ends of an edge, or for an id and a parent."""
    upper, lower = headings.edge_ends(cells)
    parents = [cell for cell in cells[:200] if headings.parent_rank(cell)]
    keyed = any(headings.id_rank(own, p) > 1 for p in parents for own in cells[:200] if own != p)
    return bool((upper and lower) or keyed or headings.undirected_ends(cells))


def are_words(cells: list[str]) -> bool:
    return not any(cell and all_numbers([cell]) for cell in cells)


def find_header(columns: list[str], table: Table, comments: list[TableRow]) -> TableRow | None:
    """The first row with the `columns` that options name, else one like a header, else None."""
    rows = sorted(table.head(HEAD) + comments)[:HEAD]
    asked = {name.lower() for name in columns if not name.isdigit()}
    for row in rows if asked else ():
        if asked <= set(map(str.lower, row.cells)):
            return row
    sure = [row for row in rows if looks_like_header(row.cells)]
    worded = [row for row in rows if row.cells[1:] and are_words(row.cells)]
    likely = [row for row in worded if any(map(_names_a_key, row.cells))]
    return next((r for r in sure + likely if _is_not_data(r, rows, table, r in sure)), None)


def _names_a_key(cell: str) -> bool:
    return cell.lower() == "id" or headings.parent_rank(cell) > 0


def _is_not_data(row: TableRow, rows: list[TableRow], table: Table, sure: bool) -> bool:
    """Whether `row` can be the header: neither it nor a row above it looks like the data below."""
    above = [other.cells for other in rows if other.line < row.line and not other.comment]
    if row.comment:  # Prose may use the same words, so require the width of the table.
        plausible = sure or any(all_numbers(other.cells[:1]) for other in table.head(HEAD))
        return plausible and not above and len(row.cells) == table.width
    if table.mentions((cell for cells in above if cells[1:] for cell in cells[:2]), row.line - 1):
        return False
    if sure and not headings.undirected_ends(row.cells):
        return True
    if not sure and any(len(cells) >= len(row.cells) for cells in above):
        return False
    below = table.below(row.line)
    return not below.without(row.cells).mentions(row.cells) if below else not (above or sure)

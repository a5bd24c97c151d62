"""Rows of paths, such as a.b.c or a/b/c. A node's name is its path, and its label the last step."""

from __future__ import annotations

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.edges import Graph
from treecheck.formats.assembly.references import all_numbers, composed
from treecheck.formats.tables.table import Table
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# A dot comes last: the steps of other paths hold dots.
_STEPS = ("/", "\\", " > ", "::", ">", "|", ";", ":", ".")


def tree_of_paths(
    header: list[str], table: Table, document: Document, closed: bool = False
) -> Tree | None:
    """None if no column holds paths, each with a row for its parent if they must be `closed`.

    Without a `header`, the first row may turn out to be one.
    """
    options = document.options
    readings = [(header, table)]
    if not header and options.header is None and len(table) > 2:
        first = table.row(0)
        names = first.cells + [""] * (len(table.columns) - len(first.cells))
        readings.append((names, table.below(first.line)))
    found = []
    for names, rows in readings:
        columns = list(range(len(rows.columns)))
        if options.id_column is not None:
            columns = [headings.column_called(options.id_column, names, len(columns), "paths")]
        for column in columns:
            cells = rows.columns[column]
            for step in _STEPS:
                merit = _merit(cells, step, asked=options.id_column is not None)
                if merit >= (3 if closed else 1):
                    found.append((merit, names, rows, column, step))
    if not found:
        return None
    most = max(merit for merit, *_ in found)
    (_, names, rows, column, step), *others = [way for way in found if way[0] == most]
    for _, _, _, other, _ in others:
        if other != column:
            document.warn(
                f"the paths are read from column {column + 1}, but column {other + 1} holds paths "
                "too; --id-column chooses"
            )
            break
    if names is not header and step in names[column]:
        # The first row is a path too, from another root.
        names, rows = header, table
    elif names is not header and len(names) == 1 and not headings.may_head_paths(names[0]):
        document.warn(f"line {table.lines[0]}: read as a header; for a path, give --header no")
    return _tree(names, rows, column, step, document)


def _trimmed(cells: list[str], step: str) -> list[str]:
    return [cell.removesuffix(step) or cell for cell in composed(cells)]


def _above(path: str, step: str) -> str:
    head, found, _ = path.rpartition(step)
    return head or (found if path != step else "")


def _merit(cells: list[str], step: str, asked: bool) -> int:
    """3 if each parent has a row, 2 if all paths begin alike, 1 if they are of several trees."""
    if len(cells) < 2 or not all(cells) or not any(step in cell for cell in cells[:1000]):
        return 0
    paths = _trimmed(cells, step)
    known = set(paths)
    orphans = sum(_above(path, step) not in known for path in paths)
    if orphans == 1:
        return 3
    # Decimals, dates, times and addresses begin alike too.
    plain = not all_numbers(cell.replace(step, "") for cell in cells) and "://" not in cells[0]
    if not asked and (not plain or len(known) < len(paths)):
        return 0
    if len({path.partition(step)[0] for path in paths}) == 1:
        return 2
    return int(asked or 2 * orphans <= len(paths))


def _tree(header: list[str], table: Table, column: int, step: str, document: Document) -> Tree:
    options, width = document.options, len(table.columns)
    paths = _trimmed(table.columns[column], step)
    row_of: dict[str, int] = {}
    for row, path in enumerate(paths):
        if row_of.setdefault(path, row) != row:
            raise InputError(f"line {table.lines[row]}: the path {brief(path)} is given twice")
    names, parents = _with_ancestors(paths, step, len(document.text))

    def cells(wanted: int) -> list[str]:
        return [table.columns[wanted][row_of[name]] if name in row_of else "" for name in names]

    labels = [name.rpartition(step)[2].strip() or name for name in names]
    if options.label_column is not None:
        labels = cells(headings.column_called(options.label_column, header, width))
    elif header and (beside := headings.label_beside(header, column)) is not None:
        labels = [given or last for given, last in zip(cells(beside), labels, strict=True)]
    edges = None
    if options.edge_label is not None:
        edges = cells(headings.column_called(options.edge_label, header, width, "edge labels"))
    graph = Graph(options.edge_label)
    graph.add_rows(parents, names, labels=labels, edge_labels=edges)
    tree = graph.tree(True, options.root)
    if implied := [name for name in names if name not in row_of]:
        more = f" and {len(implied) - 1} more" if implied[1:] else ""
        document.warn(
            f"read as paths split at {step!r}, adding {brief(implied[0])}{more} above them"
        )
    return tree


def _with_ancestors(paths: list[str], step: str, size: int) -> tuple[list[str], list[str]]:
    """Every node and its parent, up to the row that all paths begin with, or to the first step."""
    top = min(paths, key=len)
    if not all(path == top or path.startswith(top + step) for path in paths):
        top = top[: max(top.find(step, 1), 0)]
        top = top if all(path.startswith(top + step) for path in paths) else ""
    parents: dict[str, str] = {}
    # The ancestors of one long path are quadratic in its length.
    room = 10 * size + (1 << 24)
    for path in paths:
        missing = []
        while path and path not in parents:
            if (room := room - len(path)) < 0:
                raise InputError("the paths are too deep to spell out; give ids and parents")
            above = "" if path == top else _above(path, step)
            missing.append((path, above))
            path = above
        parents.update(reversed(missing))
    limits.require_nodes(len(parents))
    return list(parents), list(parents.values())

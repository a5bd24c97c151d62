"""Tables with a row for each edge."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, islice
from operator import eq

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.assembly.headings import column_called, parent_rank, word
from treecheck.formats.assembly.references import NO_PARENT, ColumnPairs, composed, without_decimals
from treecheck.formats.tables.columns import Columns
from treecheck.formats.tables.rows import edge_attributes
from treecheck.formats.tables.table import Table
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_WEIGHT = re.compile(r"[-+\d.,eE]*")


def tree_of_edges(
    document: Document, header: list[str], columns: Columns, table: Table, spaced: bool
) -> Tree:
    options, width = document.options, len(header) or table.width
    asked = options.format == "edges" or document.suffix in (".edges", ".edgelist")
    if width == 1 and table and not header and not (asked and len(table) == 1):
        raise InputError(f"line {table.lines[0]}: expected two columns, a parent and a child")
    table.widen(2)
    columns = _with_owner_of_label(document, header, columns, table)
    wanted = options.edge_label
    attributes = None if wanted is None else edge_attributes(document.text, wanted)
    if wanted is not None and attributes is None and width > 1:
        column = column_called(wanted, header, width, "edge labels")
        label = None if columns.label == column else columns.label
        columns = replace(columns, edge_label=column, label=label)
    if options.label_column is not None:
        columns = replace(columns, label=column_called(options.label_column, header, width))
    elif not header and width > 2 and columns.edge_label is None:
        _pass_extra_columns(document, table, spaced)
    require_even(table, header, 2 if columns.label or columns.edge_label else width, spaced)
    columns = _with_direction(columns, options.direction, table)
    if len(header) > 2 and table:
        _warn_of_references(document, header, columns, table)
    graph = _graph(document, table, columns, attributes)
    if wanted is None and columns.edge_label not in (None, columns.label):
        graph.unread = header[columns.edge_label or 0]
    elif (
        wanted is None
        and "{" in document.text
        and re.search(r"""[{ ]["']label["']: """, document.text)
    ):
        graph.unread = "label"
    try:
        return _rooted(document, graph, columns)
    except InputError as error:
        if (
            not header
            and len(table) > 1
            and not table.mentions(table.row(0).cells[:2], table.lines[0])
        ):
            advice = f"if line {table.lines[0]} is a header, give --header yes"
        elif width > 2 and columns.directed is None:
            advice = "if other columns hold the tree, give --id-column and --parent-column"
        else:
            raise
        raise InputError(f"{error}; {advice}") from None


def require_even(table: Table, header: list[str], least: int, spaced: bool) -> None:
    """A row of another length has a name with a separator in it, or has lost a cell."""
    most = len(header) or table.width
    if header:
        least = most if spaced else 1
    if table.width <= max(most, 2) and (least <= 2 or all(table.columns[least - 1])):
        return
    for line, cells, _ in map(table.row, range(len(table))):
        # An empty parent at the end of a row leaves no trace between spaces.
        rootless = bool(header) and len(cells) == most - 1 and parent_rank(header[-1])
        if len(cells) > max(most, 2) or (1 < len(cells) < least and not rootless):
            other = "the header has" if header else "another row has"
            raise InputError(
                f"line {line}: {len(cells)} cells, but {other} {most}; "
                "quote a name that holds the separator"
            )


def _with_owner_of_label(
    document: Document, header: list[str], columns: Columns, table: Table
) -> Columns:
    """A plain `label` beside source and target is the edge's, unless a row with no edge has one."""
    column, options = columns.edge_label, document.options
    if column is None or word(header[column]) != "label" or columns.label is not None:
        return columns
    ends = zip(*(table.columns[c] for c in (columns.parent, columns.child, column)), strict=True)
    if any(label and not (source and target) for source, target, label in ends):
        return replace(columns, label=column, edge_label=None)
    gephi = not {"type", "id", "weight"}.isdisjoint(map(word, header))
    asked = options.label_column is not None or options.edge_label is not None
    if not gephi and not asked and any(table.columns[column]):
        document.warn(
            f"{brief(header[column])} is taken to describe the edges, and is not read; give "
            "--edge-label or, if it labels the targets, --label-column"
        )
    return columns


def _pass_extra_columns(document: Document, table: Table, spaced: bool) -> None:
    """Weights may be ignored, but a line of words is more likely prose than an edge."""
    advice = "for labels, give --label-column 3"
    if spaced and not all(all(map(_WEIGHT.fullmatch, cells)) for cells in table.columns[2:]):
        rows = map(table.row, range(len(table)))
        row = next(row for row in rows if not all(map(_WEIGHT.fullmatch, row.cells[2:])))
        words = brief(" ".join(row.cells))
        raise InputError(f"line {row.line}: {words} is not a tree or one edge; {advice}")
    document.warn(f"columns after the second are ignored; {advice}; for parents, --parent-column")


def _warn_of_references(
    document: Document, header: list[str], columns: Columns, table: Table
) -> None:
    # An edge's own number is among numbered nodes by chance.
    keys = [index for index, name in enumerate(header) if word(name) in ("id", "key", "edgeid")]
    used = {columns.label, columns.parent_label, columns.edge_label, columns.kind, *keys}
    if set(range(len(header))) - used - {columns.parent, columns.child}:
        search = ColumnPairs(header, table.columns[: len(header)], document)
        search.own = columns.child
        search.warn_of_others(search.pair(columns.child, columns.parent), used)


def _with_direction(columns: Columns, direction: str | None, table: Table) -> Columns:
    if direction == "undirected":
        return replace(columns, directed=False)
    if direction is not None:
        ends = sorted((columns.parent, columns.child), reverse=direction == "child-parent")
        return replace(columns, parent=ends[0], child=ends[1], directed=True)
    if columns.kind is not None and "undirected" in map(str.lower, table.columns[columns.kind]):
        return replace(columns, directed=False)
    return columns


def _without_root_mark(
    document: Document, table: Table, columns: Columns, parents: list[str], children: list[str]
) -> list[str]:
    """The parents, where the root may have a row with NULL, or itself, for its parent."""
    if not all(parents):
        parents = without_decimals(parents, children)
    rows = range(len(parents))
    nulls = compress(rows, map(NO_PARENT.__contains__, map(str.lower, parents)))
    marked = list(islice((row for row in nulls if children[row]), 2))
    loops = list(islice(compress(rows, map(eq, parents, children)), 2))
    if len(marked) == 1 and parents[marked[0]] not in children:
        row = marked[0]
        place, mark = f"line {table.lines[row]}", brief(parents[row])
        if columns.child > columns.parent:
            document.warn(
                f"{place}: {mark} is read as a node; if it means 'no parent', give --id-column "
                f"{columns.child + 1} --parent-column {columns.parent + 1}"
            )
            return parents
        document.warn(f"{place}: {mark} is read as 'no parent', not as a node")
    elif len(loops) == 1 and columns.directed and children.count(children[loops[0]]) == 1:
        row = loops[0]
        if columns.child > columns.parent and set(parents) - set(children):
            return parents
        name = brief(children[row])
        document.warn(f"line {table.lines[row]}: {name}, its own parent, is read as the root")
    else:
        return parents
    return [*parents[:row], "", *parents[row + 1 :]]


def _graph(
    document: Document,
    table: Table,
    columns: Columns,
    attributes: dict[int, dict[str, object]] | None,
) -> Graph:
    def cells(column: int | None) -> list[str] | None:
        return None if column is None else table.columns[column]

    parents, children = (composed(table.columns[c]) for c in (columns.parent, columns.child))
    wanted = document.options.edge_label
    edge_labels: Sequence[str | None] | None = None
    if wanted is not None and attributes is not None:
        values = (attributes.get(line, {}).get(wanted) for line in table.lines)
        edge_labels = [None if value is None else str(value) for value in values]
    elif wanted is not None:
        edge_labels = cells(columns.edge_label)
    graph = Graph(wanted)
    graph.add_rows(
        _without_root_mark(document, table, columns, parents, children),
        children,
        table.lines,
        labels=cells(columns.label),
        source_labels=cells(columns.parent_label),
        edge_labels=edge_labels,
    )
    return graph


def _rooted(document: Document, graph: Graph, columns: Columns) -> Tree:
    root = document.options.root
    if columns.directed is not None:
        return graph.tree(columns.directed, root)
    downward = graph.downward()
    if document.options.header is None and _begins_with_counts(graph):
        doubt = f"line {graph.lines[0]} may be an edge, or count the nodes and edges"
        if not downward:
            raise InputError(f"{doubt}; give --header no or --header yes")
        document.warn(f"{doubt}; read as an edge (else give --header yes)")
    if downward or root is not None:
        return graph.tree(True, root)
    # With no header to say so, a node that is second in two rows need not have two parents.
    sink = graph.sink()
    tree = graph.tree(False, sink)
    if sink is not None:
        document.warn(f"read as child, then parent, with the root {brief(sink)}; see --direction")
    else:
        document.warn("the edges do not all point away from one root, so are read as undirected")
    return tree


def _begins_with_counts(graph: Graph) -> bool:
    edges = len(graph.sources) - 1
    return edges > 0 and list(islice(graph.names, 2)) == [str(edges + 1), str(edges)]

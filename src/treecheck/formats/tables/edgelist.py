"""Edge lists: a row for each edge, separated by commas, semicolons, tabs or spaces."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from unicodedata import normalize

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.tables.columns import (
    Columns,
    label_column,
    named_columns,
)
from treecheck.formats.tables.header import connects, split_header
from treecheck.formats.tables.rows import SPACES, Row, edge_attributes, split_rows
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# What databases and data frames write where the root has no parent.
_NO_PARENT = ("null", "none", "na", "nan", "n/a", "#n/a", "<na>", "nil", "\\n", "-1", "-")


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("\n") - 1)
    rows, separator = split_rows(document.text, lambda cells: named_columns(cells) is not None)
    header, columns, rows = split_header(document, rows)
    width = len(header) if header else max((len(row.cells) for row in rows), default=0)
    wanted = document.options.edge_label
    attributes = None if wanted is None else edge_attributes(document.text, wanted)
    if wanted is not None and attributes is None and width > 1:
        column = label_column(wanted, header, width, "edge labels")
        label = None if columns.label == column else columns.label
        columns = replace(columns, edge_label=column, label=label)
    if document.options.label_column is not None:
        columns = replace(columns, label=label_column(document.options.label_column, header, width))
    elif not header and width > 2 and columns.edge_label is None:
        _pass_extra_columns(document, rows, spaced=separator == SPACES)
    _require_even(rows, header, columns, spaced=separator == SPACES)
    columns = _with_direction(columns, document.options.direction, rows)
    _blank_null_parent(document, rows, columns)
    graph = _graph(rows, columns, max(width, 2), wanted, attributes)
    if wanted is None and columns.edge_label is not None:
        graph.unread = header[columns.edge_label]
    elif wanted is None and re.search(r"""[{ ]["']label["']: """, document.text):
        graph.unread = "label"
    try:
        yield _rooted(document, graph, columns)
    except InputError as error:
        if header or len(rows) < 2 or connects(rows[0].cells[:2], rows[1:]):
            raise
        raise InputError(
            f"{error}; if line {rows[0].line} is a header, give --header yes"
        ) from None


def _pass_extra_columns(document: Document, rows: list[Row], spaced: bool) -> None:
    """Weights may be ignored, but a line of words is more likely prose than an edge."""
    advice = "for labels, give --label-column 3"
    for row in rows if spaced else ():
        if not all(re.fullmatch(r"[-+\d.,eE]+", cell) for cell in row.cells[2:]):
            words = brief(" ".join(row.cells))
            raise InputError(f"line {row.line}: {words} is not a tree or one edge; {advice}")
    document.warn(f"columns after the second are ignored; {advice}")


def _require_even(rows: list[Row], header: list[str], columns: Columns, spaced: bool) -> None:
    """A row of another length has a name with a separator in it, or has lost a cell."""
    if header:
        most, least = len(header), len(header) if spaced else 1
    else:
        most = max((len(row.cells) for row in rows), default=0)
        least = min(most, 2 if columns.label or columns.edge_label else most)
    for row in rows:
        if len(row.cells) > max(most, 2) or 1 < len(row.cells) < least:
            other = "the header has" if header else "another row has"
            raise InputError(
                f"line {row.line}: {len(row.cells)} cells, but {other} {most}; "
                "quote a name that holds the separator"
            )


def _with_direction(columns: Columns, direction: str | None, rows: list[Row]) -> Columns:
    if direction == "undirected":
        return replace(columns, directed=False)
    if direction is not None:
        ends = sorted((columns.parent, columns.child), reverse=direction == "child-parent")
        return replace(columns, parent=ends[0], child=ends[1], directed=True)
    kind = columns.kind
    if kind is not None and any("".join(r.cells[kind:][:1]).lower() == "undirected" for r in rows):
        return replace(columns, directed=False)
    return columns


def _blank_null_parent(document: Document, rows: list[Row], columns: Columns) -> None:
    """In a table of nodes, the root's parent may be NULL or the root itself."""
    parent, child = columns.parent, columns.child
    full = [row for row in rows if len(row.cells) > max(parent, child)]
    nulls = [row for row in full if row.cells[parent].lower() in _NO_PARENT]
    loops = [row for row in full if row.cells[parent] == row.cells[child]]
    if len(nulls) == 1 and all(row.cells[child] != nulls[0].cells[parent] for row in full):
        place, word = f"line {nulls[0].line}", brief(nulls[0].cells[parent])
        if child > parent:
            document.warn(f"{place}: {word} is read as a node; for no parent, leave the cell empty")
        else:
            document.warn(f"{place}: {word} is read as 'no parent', not as a node")
            nulls[0].cells[parent] = ""
    elif columns.keyed and len(full) == len(rows) and not loops:
        tops = {row.cells[parent] for row in rows} - {row.cells[child] for row in rows}
        if len(tops) == 1 and "" not in tops:
            document.warn(f"{brief(tops.pop())} has no row of its own, but is read as the root")
    elif len(loops) == 1 and child < parent:
        name = loops[0].cells[child]
        if sum(row.cells[child] == name for row in full) == 1:
            document.warn(
                f"line {loops[0].line}: {brief(name)}, its own parent, is read as the root"
            )
            loops[0].cells[parent] = ""


def _graph(
    rows: list[Row],
    columns: Columns,
    width: int,
    edge_label: str | None,
    attributes: dict[int, dict[str, object]] | None,
) -> Graph:
    graph = Graph(edge_label)

    def label(name: str, text: str, line: int) -> None:
        known = graph.labels.setdefault(graph.node(name), text) if name and text else text
        if known != text:
            raise InputError(
                f"line {line}: {brief(name)} has two labels, {brief(known)} and {brief(text)}"
            )

    for line, cells, _ in rows:
        cells = cells + [""] * (width - len(cells))
        # An accent may be stored apart from its letter in one row and not in the next.
        parent = normalize("NFC", cells[columns.parent])
        child = normalize("NFC", cells[columns.child])
        if parent and child:
            graph.edge(parent, child, line)
            if attributes is not None:
                graph.describe_edge(attributes.get(line, {}))
            elif edge_label is not None and columns.edge_label is not None:
                graph.describe_edge({edge_label: cells[columns.edge_label]})
        elif parent or child:
            graph.node(parent or child)
        else:
            raise InputError(f"line {line}: this row names no node")
        if columns.label is not None:
            label(child or parent, cells[columns.label], line)
        if columns.parent_label is not None:
            label(parent, cells[columns.parent_label], line)
    return graph


def _rooted(document: Document, graph: Graph, columns: Columns) -> Tree:
    root = document.options.root
    if columns.directed is not None:
        return graph.preorder_tree(columns.directed, root)
    downward = len(set(graph.targets)) == len(graph.targets)
    if document.options.header is None and _begins_with_counts(graph):
        doubt = f"line {graph.lines[0]} may be an edge, or count the nodes and edges"
        if not downward:
            raise InputError(f"{doubt}; give --header no or --header yes")
        document.warn(f"{doubt}; read as an edge (else give --header yes)")
    if downward or root is not None:
        return graph.preorder_tree(True, root)
    # With no header to say so, a node that is second in two rows need not have two parents.
    sink = graph.sink()
    tree = graph.preorder_tree(False, sink)
    if sink is not None:
        document.warn(f"read as child, then parent, with the root {brief(sink)}; see --direction")
    else:
        document.warn("the edges do not all point away from one root, so are read as undirected")
    return tree


def _begins_with_counts(graph: Graph) -> bool:
    edges = len(graph.sources) - 1
    return edges > 0 and list(islice(graph.numbers, 2)) == [str(edges + 1), str(edges)]

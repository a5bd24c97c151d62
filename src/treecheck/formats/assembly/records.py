"""From a table with a row for each node, which names its parent, to a tree."""

from __future__ import annotations

from collections.abc import Sequence

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.edges import Graph
from treecheck.formats.assembly.references import ColumnPairs, Pair
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def tree_of_records(header: list[str], columns: list[list[str]], document: Document) -> Tree | None:
    """Cells are text, "" if missing. None if no column holds the parents of another's ids."""
    if not columns or not columns[0]:
        return None
    limits.require_nodes(len(columns[0]))
    search = ColumnPairs(header, columns, document)
    pair = search.best()
    return None if pair is None else tree_of_pair(search, pair)


def tree_of_pair(search: ColumnPairs, pair: Pair, lines: Sequence[int] = ()) -> Tree:
    """`lines` has the line of each row, in a file that has a row on a line."""
    header, columns, options = search.header, search.columns, search.document.options
    _require_one_root(search, pair, lines)
    words = [headings.word(name) for name in header]
    label = headings.label_beside(header, pair.own, pair.parent) if header else None
    above = headings.first_of(words, "parentlabel")
    edge = headings.first_of(words, "edgelabel")
    if options.edge_label is not None:
        edge = headings.column_called(options.edge_label, header, len(columns), "edge labels")
        label = None if label == edge else label
    if options.label_column is not None:
        label = headings.column_called(options.label_column, header, len(columns))
    search.warn_of_others(pair, (label, edge))
    search.forget()
    parents = list(pair.cells)
    for top in pair.tops:
        parents[top] = ""
    graph = Graph(options.edge_label)
    graph.add_rows(
        parents,
        pair.ids,
        lines,
        labels=None if label is None else columns[label],
        source_labels=None if above is None else columns[above],
        edge_labels=None if edge is None or options.edge_label is None else columns[edge],
    )
    if edge is not None and options.edge_label is None:
        graph.unread = header[edge]
    tree = graph.tree(True, options.root)
    # Two columns such as employee and manager are a list of edges, where the root needs no row.
    if len(columns) > 2 or headings.id_rank(search.names[pair.own], "parent") >= 4:
        for stray in pair.strays:
            search.document.warn(f"{brief(stray)} has no row of its own, but is read as the root")
    return tree


def _require_one_root(search: ColumnPairs, pair: Pair, lines: Sequence[int]) -> None:
    def refuse(row: int, cause: str) -> InputError:
        place = f"line {lines[row]}" if lines else f"row {row + 1}"
        own, parent = search.shown(pair.own), search.shown(pair.parent)
        advice = f" (ids in {own}, parents in {parent}; see --id-column and --parent-column)"
        settled = search.own is not None and search.parent is not None
        return InputError(f"{place}: not a tree: {cause}{'' if settled else advice}")

    if not pair.unique:
        seen: dict[str, int] = {}
        for row, name in enumerate(pair.ids):
            if not name:
                raise refuse(row, "this row has no id")
            if (first := seen.setdefault(name, row)) != row:
                both = f"two parents, {brief(pair.cells[first])} and {brief(pair.cells[row])}"
                same = pair.cells[first] == pair.cells[row]
                raise refuse(row, f"{brief(name)} has {'two rows' if same else both}")
    if len(pair.tops) > 1:
        count = "two roots," if len(pair.tops) == 2 else f"{len(pair.tops)} roots, among them"
        first, second = pair.tops[:2]
        raise refuse(second, f"{count} {brief(pair.ids[first])} and {brief(pair.ids[second])}")
    if len(pair.tops) + len(pair.strays) > 1:
        row = next(row for row, cell in enumerate(pair.cells) if cell in pair.strays)
        stray = brief(pair.cells[row])
        raise refuse(row, f"several roots, as the parent {stray} has no row")

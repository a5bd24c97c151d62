"""SWC, for traced neurons: id, type, x, y, z, radius and parent on each row."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.assembly.headings import column_called, parent_rank
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import numbered_lines
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_COLUMNS = ["id", "type", "x", "y", "z", "radius", "parent"]
# NumPy writes every column as floats.
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}(?:[.,][0-9]{0,30})?(?:[eE]\+?[0-9]{1,2})?")


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("\n") - document.text.count("#"))
    options = document.options
    label, edge = (
        None if name is None else column_called(name, _COLUMNS, len(_COLUMNS), what)
        for name, what in ((options.label_column, "labels"), (options.edge_label, "edge labels"))
    )
    ids, parents, lines, labels, edges = [], [], [], [], []
    for line, cells in _rows(document):
        ids.append(_whole(cells[0], line))
        parents.append(_whole(cells[6], line))
        lines.append(line)
        if label is not None:
            labels.append(cells[label])
        if edge is not None:
            edges.append(cells[edge])
    groups = _trees(ids, parents, lines)
    if len(groups) > 1:
        document.warn(f"{len(groups)} points have no parent, so each is the root of its own tree")
    for rows in groups:
        graph = Graph(options.edge_label)
        graph.add_rows(
            [parents[row] for row in rows],
            [ids[row] for row in rows],
            [lines[row] for row in rows],
            labels=[labels[row] for row in rows] if labels else None,
            edge_labels=[edges[row] for row in rows] if edges else None,
        )
        yield graph.tree(True)


def _rows(document: Document) -> Iterator[tuple[int, list[str]]]:
    started = False
    for line, text in numbered_lines(document.text):
        text = text.partition("#")[0].replace('"', "")
        cells = text.split()
        if len(cells) < 7 or "," in text or ";" in text:
            # Beside another separator, a comma is a decimal comma.
            spaced = len(cells) >= 7 and not cells[0].endswith(",")
            parts = cells if spaced else text.split(",")
            if ";" in text:
                parts = text.split(";")
            cells = cells if len(parts) == 1 else [part.strip() for part in parts]
        if not any(cells):
            continue
        if not started and not _WHOLE.fullmatch(cells[0]):
            if len(cells) < 7 or not parent_rank(cells[6]):
                if len(cells) >= 7 and _WHOLE.fullmatch(cells[6]):
                    _whole(cells[0], line)
                document.warn(f"line {line}: skipped {brief(text)} above the table")
            continue
        if len(cells) < 7:
            raise InputError(f"line {line}: {len(cells)} cells, but SWC has {', '.join(_COLUMNS)}")
        started = True
        yield line, cells


def _whole(cell: str, line: int) -> str:
    """The whole number in a cell, as canonical text: "007" and "7.0e0" both give "7"."""
    if cell.isascii() and cell.isdigit():
        return cell.lstrip("0") or "0"
    if _WHOLE.fullmatch(cell) and (value := float(cell.replace(",", "."))).is_integer():
        return str(int(value))
    raise InputError(f"line {line}: expected a whole number for an id, found {brief(cell)}")


def _trees(ids: list[str], parents: list[str], lines: list[int]) -> list[list[int]]:
    """The row indices of each tree, in linear time. Sets each root's entry in `parents` to ""."""
    row_of: dict[str, int] = {}
    for row, name in enumerate(ids):
        if row_of.setdefault(name, row) != row:
            raise InputError(f"line {lines[row]}: the id {brief(name)} is given twice")
    tree_of = [-1] * len(ids)  # -1: not visited yet. -2: on the path being followed upwards.
    groups: list[list[int]] = []
    for row, parent in enumerate(parents):
        if parent == ids[row] or (parent in ("-1", "0") and parent not in row_of):
            parents[row], tree_of[row] = "", len(groups)
            groups.append([])
        elif parent not in row_of:
            raise InputError(f"line {lines[row]}: the parent {brief(parent)} has no row")
    limits.require_trees(len(groups))
    for start in range(len(ids)):
        row, trail = start, []
        while tree_of[row] == -1:
            tree_of[row] = -2
            trail.append(row)
            row = row_of[parents[row]]
        if tree_of[row] == -2:
            raise InputError(f"line {lines[row]}: not a tree: a cycle through {brief(ids[row])}")
        for step in trail:
            tree_of[step] = tree_of[row]
        groups[tree_of[start]].append(start)
    return groups

"""Small pieces of wording that every kind of report uses."""

from __future__ import annotations

from collections.abc import Sequence

from treecheck.model import Tree
from treecheck.model.words import printable

LONGEST_NAME = 40
NAMES_LISTED = 8


def printable_lines(text: str) -> str:
    return "\n".join(printable(line.expandtabs(4)) for line in text.splitlines())


def node_name(tree: Tree, node: int, longest: int = LONGEST_NAME) -> str:
    """A node as reports show it: `name [label]` if the file names nodes, else `label#number`."""
    label = tree.labels[node]
    if label != label.strip():
        label = f'"{label}"'
    if tree.names is None:
        return f"{cut(label, longest)}#{node}"
    name = str(tree.names[node])
    return cut(name, longest) + (f" [{cut(label, longest)}]" if label not in ("", name) else "")


def node_names(tree: Tree, nodes: Sequence[int]) -> str:
    more = f" and {len(nodes) - NAMES_LISTED:,} more" if len(nodes) > NAMES_LISTED else ""
    return ", ".join(node_name(tree, node) for node in nodes[:NAMES_LISTED]) + more


def table(rows: Sequence[Sequence[object]], text_columns: int = 1) -> list[str]:
    """The rows as aligned lines: `text_columns` columns flush left, and the rest flush right."""
    cells = [[f"{c:,}" if type(c) is int else printable(str(c)) for c in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    ]


def cut(text: str, longest: int = LONGEST_NAME) -> str:
    """The text made printable, and shortened with ".." to at most `longest` characters."""
    text = printable(text[: longest + 1])
    return text if len(text) <= longest else text[: longest - 2] + ".."

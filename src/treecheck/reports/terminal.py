"""Answers as text: small trees drawn with their marks, large ones summarised."""

from __future__ import annotations

import os
import sys
import textwrap
from itertools import zip_longest
from typing import Any, NamedTuple, TextIO
from unicodedata import combining, east_asian_width

from treecheck.model import Instance, Tree
from treecheck.model.words import count, printable
from treecheck.reports.picture import (
    CROWD,
    DELETED,
    INSERTED,
    MAPPED,
    PLACE,
    RENAMED,
    STUCK,
    Marks,
    Picture,
)
from treecheck.reports.words import LONGEST_NAME, cut, node_name

MOST_NODES_DRAWN = 40
MOST_NODES_IN_A_FINDING = 60
PAIRS_LISTED = 8
GREEN, RED, YELLOW, CYAN = "32", "31", "33", "36"
_COLOURS = {MAPPED: GREEN, STUCK: RED, CROWD: RED, PLACE: YELLOW}
_COLOURS |= {DELETED: RED, INSERTED: CYAN, RENAMED: YELLOW}
_NOTES = {CROWD: "needs a place", PLACE: "place", STUCK: "fails"}
_NOTES |= {DELETED: "deleted", INSERTED: "inserted", RENAMED: "renamed"}
_ASCII = str.maketrans({"├": "|", "└": "`", "│": "|", "─": "-", "→": "->", "←": "<-"})


class Style(NamedTuple):
    #: None for a pipe or a file, where lines are never cut.
    width: int | None = None
    colour: bool = False
    unicode: bool = True
    #: The most nodes that are drawn, and the longest name that is not cut.
    most: int = MOST_NODES_DRAWN
    longest: int = LONGEST_NAME

    @classmethod
    def of(cls, stream: TextIO | None = None) -> Style:
        stream = stream or sys.stdout
        terminal = stream.isatty()
        columns = os.environ.get("COLUMNS", "")
        width = int(columns) if columns.isdecimal() else 0
        if terminal and not width:
            width = os.get_terminal_size(stream.fileno()).columns
        colour = terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        unicode = (stream.encoding or "utf").lower().startswith("utf")
        return cls(max(width, 20) if width else None, colour, unicode)

    def paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.colour and colour else text

    def wrap(self, text: str) -> list[str]:
        if not self.width:
            return [text]
        # A path or a name must stay whole, to be copied.
        return textwrap.wrap(text, self.width, break_long_words=False, break_on_hyphens=False)

    def symbols(self, text: str) -> str:
        return text if self.unicode else text.translate(_ASCII)


def draw_trees(picture: Picture, style: Style) -> list[str]:
    """Side by side if they fit, else one under the other."""
    pattern, host = picture.instance.pattern, picture.instance.host
    if len(pattern) > style.most:
        return _summary(picture, style)
    left = [("pattern", ""), *_rows(pattern, host, picture.marks[0], "→", style)]
    if len(host) > style.most:
        right = [(f"host: {count(len(host), 'node')}, not drawn", "")]
    else:
        right = [("host", ""), *_rows(host, pattern, picture.marks[1], "←", style)]
    gutter = max(_cells(text) for text, _ in left) + 4
    if gutter + max(_cells(text) for text, _ in right) > (style.width or 100):
        return [style.paint(_clip(text, style.width), c) for text, c in [*left, ("", ""), *right]]
    return [
        (style.paint(*one) + " " * (gutter - _cells(one[0])) + style.paint(*other)).rstrip()
        for one, other in zip_longest(left, right, fillvalue=("", ""))
    ]


def draw_whole(picture: Picture, style: Style) -> list[str]:
    """For a finding, where the end of a name may be the very point: nothing is left out."""
    if picture.instance.larger_size > MOST_NODES_IN_A_FINDING:
        return spell_out(picture.instance)
    return draw_trees(picture, style._replace(width=None, most=sys.maxsize, longest=1 << 30))


def spell_out(instance: Instance) -> list[str]:
    """Each tree on a line, with runs written short: `0 x 9` for nine zeros, and `0..8`."""
    lines = []
    for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
        keys = (f"{key} [{_runs(values)}]" for key, values in tree.to_json().items())
        lines.append(printable(f"{role}, {count(len(tree), 'node')}: {'; '.join(keys)}"))
    return lines


def _runs(values: list[Any]) -> str:
    parts, start = [], 0
    while start < len(values):
        first, end = values[start], start + 1
        rising = isinstance(first, int) and values[end : end + 1] == [first + 1]
        while end < len(values) and values[end] == (first + end - start if rising else first):
            end += 1
        if end - start < 4:
            end = start + 1
        run = f"..{values[end - 1]}" if rising else f" x {end - start}"
        parts.append(repr(first) + run * (end > start + 1))
        start = end
    return ", ".join(parts)


def _summary(picture: Picture, style: Style) -> list[str]:
    pattern, host = picture.instance.pattern, picture.instance.host
    lines = [f"pattern: {count(len(pattern), 'node')}; host: {count(len(host), 'node')}"]
    mapping = [] if picture.shows_edits else picture.result.mapping or []
    arrow = style.symbols("→")
    for u, v in mapping[:PAIRS_LISTED]:
        lines.append(f"  {node_name(pattern, u)} {arrow} {node_name(host, v)}")
    if len(mapping) > PAIRS_LISTED:
        lines.append(f"  and {len(mapping) - PAIRS_LISTED:,} more pairs; --json lists them all")
    return [part for line in lines for part in style.wrap(line)]


def _rows(tree: Tree, other: Tree, marks: Marks, arrow: str, style: Style) -> list[tuple[str, str]]:
    rows = []
    stack = [(tree.root, "", "")]
    while stack:
        node, own, inherited = stack.pop()
        kind, partner = marks.get(node, ("", -1))
        note = f"  ({_NOTES[kind]})" if kind in _NOTES else ""
        if partner >= 0:
            note = f" {style.symbols(arrow)} {node_name(other, partner, style.longest)}{note}"
        name = node_name(tree, node, style.longest) + " !" * (node in tree.closed)
        if tree.edge_labels and tree.edge_labels[node]:  # As a query writes it: `nsubj: name`.
            name = f"{cut(tree.edge_labels[node], style.longest)}: {name}"
        if node in tree.descendants:
            name = f"... {name}"
        rows.append((style.symbols(own) + name + note, _COLOURS.get(kind, "")))
        for position, child in enumerate(reversed(tree.children[node])):
            branch, rest = ("├─ ", "│  ") if position else ("└─ ", "   ")
            stack.append((child, inherited + branch, inherited + rest))
    return rows


def _cells(text: str) -> int:
    return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in text)


def _clip(text: str, width: int | None) -> str:
    """Lose the indentation's start before the name's end."""
    if width is None or _cells(text) <= width:
        return text
    indent = len(text) - len(text.lstrip(" │├└─|`-"))
    if indent > 3:
        text = ".." + text[min(indent - 1, _cells(text) - width + 2) :]
    while _cells(text) > width:
        text = text[:-3] + ".."
    return text

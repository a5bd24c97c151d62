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
    """Lines that draw both trees, side by side if they fit. A large tree is only summarised."""
    pattern, host = picture.instance.pattern, picture.instance.host
    if len(pattern) > style.most:
        return _summary(picture, style)
    pattern_marks, host_marks = picture.marks
    left = [("pattern", ""), *_rows(pattern, host, pattern_marks, "→", style)]
    if len(host) > style.most:
        right = [(f"host: {count(len(host), 'node')}, not drawn", "")]
    else:
        right = [("host", ""), *_rows(host, pattern, host_marks, "←", style)]
    gutter = max(_display_width(text) for text, _ in left) + 4
    if gutter + max(_display_width(text) for text, _ in right) > (style.width or 100):
        return [style.paint(_clip(text, style.width), c) for text, c in [*left, ("", ""), *right]]
    return [
        (style.paint(*one) + " " * (gutter - _display_width(one[0])) + style.paint(*other)).rstrip()
        for one, other in zip_longest(left, right, fillvalue=("", ""))
    ]


def draw_whole(picture: Picture, style: Style) -> list[str]:
    """Both trees with nothing cut: drawn if small, and otherwise listed by `spell_out`.

    This is for findings, where the bug may depend on the very end of a label.
    """
    if picture.instance.larger_size > MOST_NODES_IN_A_FINDING:
        return spell_out(picture.instance)
    return draw_trees(picture, style._replace(width=None, most=sys.maxsize, longest=1 << 30))


def spell_out(instance: Instance) -> list[str]:
    """Each tree's arrays on one line, with runs shortened: `0 x 9` for nine zeros, or `0..8`."""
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
        run = f"..{values[end - 1]}" if rising else f" x {end - start}"
        if end - start < 4:
            end, run = start + 1, ""
        parts.append(repr(first) + run)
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
    """(line, colour) for each node of `tree`, drawn as an outline with its partner in `other`."""
    rows = []
    stack = [(tree.root, "", "")]
    while stack:
        node, own, inherited = stack.pop()
        kind, partner = marks.get(node, ("", -1))
        note = f"  ({_NOTES[kind]})" if kind in _NOTES else ""
        if partner >= 0:
            note = f" {style.symbols(arrow)} {node_name(other, partner, style.longest)}{note}"
        name = node_name(tree, node, style.longest) + (" !" if node in tree.closed else "")
        if tree.edge_labels and tree.edge_labels[node]:  # As a query writes it: `nsubj: name`.
            name = f"{cut(tree.edge_labels[node], style.longest)}: {name}"
        if node in tree.descendants:
            name = f"... {name}"
        rows.append((style.symbols(own) + name + note, _COLOURS.get(kind, "")))
        for position, child in enumerate(reversed(tree.children[node])):
            branch, rest = ("├─ ", "│  ") if position else ("└─ ", "   ")
            stack.append((child, inherited + branch, inherited + rest))
    return rows


def _display_width(text: str) -> int:
    """How many terminal columns the text takes: two for a wide character, none for an accent."""
    return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in text)


def _clip(text: str, width: int | None) -> str:
    """Shorten a line of a drawn tree to `width`, cutting its indentation before its text."""
    if width is None or _display_width(text) <= width:
        return text
    indent = len(text) - len(text.lstrip(" │├└─|`-"))
    if indent > 3:
        text = ".." + text[min(indent - 1, _display_width(text) - width + 2) :]
    while _display_width(text) > width:
        text = text[:-3] + ".."
    return text

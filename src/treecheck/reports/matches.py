"""What `search` prints: a line a match, as grep does, or a line of totals a pattern."""

from __future__ import annotations

import json
from collections.abc import Sequence

from treecheck.model import Tree
from treecheck.model.integers import digits, dumps
from treecheck.model.words import printable
from treecheck.searching.records import Match, Totals

# Minified code and large patterns would fill the screen. JSON has all of it.
LONGEST_TEXT = 300
_FILE, _PLACE, _TEXT, _PATTERN = "35", "32", "1", "36"


def match_line(match: Match, numbered: bool, colour: bool) -> str:
    """FILE:LINE:COLUMN: for source code, else FILE:TREE:NODE:. `numbered` adds the pattern."""

    def paint(text: object, code: str) -> str:
        shown = printable(str(text))
        return f"\x1b[{code}m{shown}\x1b[0m" if colour else shown

    place: tuple[object, ...] = (match.line, match.column)
    if match.column is None:
        place = (match.name or match.tree, match.node)
    fields = [paint(match.file, _FILE), *(paint(part, _PLACE) for part in place)]
    pattern = paint(f"[{match.pattern}]", _PATTERN) + " " if numbered else ""
    text = match.text if len(match.text) <= LONGEST_TEXT else match.text[:LONGEST_TEXT] + "..."
    return f"{':'.join(fields)}: {pattern}{paint(text, _TEXT)}"


def match_json(match: Match) -> str:
    return json.dumps({key: value for key, value in match._asdict().items() if value is not None})


def totals_json(totals: Totals, finished: bool) -> str:
    """The totals of part of a search are not answers, and must not be read as 0."""
    data = {key: value for key, value in totals._asdict().items() if value is not None}
    unknown = dict.fromkeys(data) | {"pattern": totals.pattern, "status": "timeout"}
    return dumps(data if finished else unknown)


def totals_table(totals: Sequence[Totals], patterns: Sequence[Tree]) -> list[str]:
    heads = ["trees", "places", *["matches"] * (totals[0].matches is not None), "mappings"]
    rows = [heads, *([digits(getattr(row, head)) for head in heads] for row in totals)]
    # One enormous count must not widen every line.
    widths = [min(max(map(len, column)), 24) for column in zip(*rows, strict=True)]
    names = ["pattern", *(f"[{n}] {printable(p.title)}".rstrip() for n, p in enumerate(patterns))]
    return [
        "  ".join([*map(str.rjust, row, widths), name])
        for row, name in zip(rows, names, strict=True)
    ]

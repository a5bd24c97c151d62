"""What `search` prints: one line for each match, as grep does, or of totals for each pattern."""

from __future__ import annotations

import json
from collections.abc import Sequence

from treecheck.model import Tree
from treecheck.model.integers import digits, dumps
from treecheck.model.words import printable
from treecheck.searching.records import Match, Totals

# Longer texts, as from minified code or large patterns, are cut. JSON output is never cut.
LONGEST_TEXT, LONGEST_CAPTURE = 300, 80
# ANSI codes.
_FILE = "35"  # Magenta.
_PLACE = "32"  # Green.
_TEXT = "1"  # Bold.
_PATTERN = "36"  # Cyan.
_MATCHED = "1;31"  # Bold red.


def match_line(match: Match, numbered: bool, colour: bool) -> str:
    """One match as a line of output. `numbered` adds the index of the pattern.

    It begins FILE:LINE:COLUMN: for source code, FILE:LINE: TREE: for a match that is shown in its
    sentence, and otherwise FILE:TREE:NODE:.
    """

    def paint(text: object, code: str) -> str:
        shown = printable(str(text))
        return f"\x1b[{code}m{shown}\x1b[0m" if colour else shown

    def stretch(words: str, matched: bool) -> str:
        if not matched:
            return printable(words)
        return paint(words, _MATCHED) if colour else f"[{printable(words)}]"

    place: tuple[object, ...] = (match.line, match.column)
    text = paint(_shortened(match.text, LONGEST_TEXT), _TEXT)
    if match.sentence:
        place = (match.line, f" {match.name or f'tree {match.tree}'}")
        text = " ".join(stretch(*each) for each in match.sentence)
    elif match.column is None:
        place = (match.name or match.tree, match.node)
    fields = [paint(match.file, _FILE), *(paint(part, _PLACE) for part in place)]
    pattern = paint(f"[{match.pattern}]", _PATTERN) + " " if numbered else ""
    captures = "".join(
        f"  {paint(f'@{name}', _PATTERN)}={printable(_shortened(each['text'], LONGEST_CAPTURE))}"
        for name, each in match.captures.items()
    )
    return f"{':'.join(fields)}: {pattern}{text}{captures}"


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[:most] + "..."


def match_json(match: Match) -> str:
    data = match._asdict() | vars(match)
    return json.dumps({key: value for key, value in data.items() if value is not None})


def totals_json(totals: Totals, finished: bool) -> str:
    """One pattern's totals as JSON. If the search did not finish, each count is null."""
    data = {key: value for key, value in totals._asdict().items() if value is not None}
    unknown = dict.fromkeys(data) | {"pattern": totals.pattern, "status": "timeout"}
    return dumps(data if finished else unknown)


def totals_table(totals: Sequence[Totals], patterns: Sequence[Tree]) -> list[str]:
    heads = ["trees", "places", "matches", "mappings"]
    if totals[0].matches is None:
        heads.remove("matches")
    rows = [heads, *([digits(getattr(row, head)) for head in heads] for row in totals)]
    # One enormous count must not widen every line.
    widths = [min(max(map(len, column)), 24) for column in zip(*rows, strict=True)]
    names = ["pattern", *(f"[{n}] {printable(p.title)}".rstrip() for n, p in enumerate(patterns))]
    return [
        "  ".join([*map(str.rjust, row, widths), name])
        for row, name in zip(rows, names, strict=True)
    ]

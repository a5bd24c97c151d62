"""Turns a mapping into a `Match`, adding its position in the file, text, captures and sentence."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from treecheck.formats.assembly.sourced import Spot, source_of
from treecheck.model import Tree
from treecheck.searching.records import Capture, Match, SearchSettings

# A longer sentence is cut to _MOST_WORDS words, starting _WORDS_BEFORE words before the match.
_MOST_WORDS, _WORDS_BEFORE = 80, 12
_NOWHERE = Spot(None, None, "")


def build_match(
    pattern: int,
    index: int,
    tree: Tree,
    place: int,
    mapping: list[tuple[int, int]],
    settings: SearchSettings,
) -> Match:
    """The `Match` for one mapping of pattern number `pattern` into tree number `index`.

    `mapping` must be sorted by pattern node. The field `file` is left for the caller to fill in.
    """
    source, image = source_of(tree), [v for _, v in mapping]
    line, column, text = source.match(place, image) if source else _NOWHERE
    if not text and column is None:
        text = " ".join(_label(tree, v) for v in sorted(image))
    match = Match(
        pattern, "", index, tree.title, place, mapping, _name(tree, place), line, column, text
    )
    if captures := settings.captures[pattern]:
        match.captures = {name: _capture(tree, image[u]) for name, u in captures.items()}
    if source and (words := source.phrase(image)) is not None:
        match.words = words
    if source and settings.context and (sentence := _sentence_runs(*source.sentence(image))):
        match.sentence = sentence
    return match


def _name(tree: Tree, node: int) -> str:
    return str(tree.names[node] if tree.names else node)


def _label(tree: Tree, node: int) -> str:
    return tree.labels[node] or (_name(tree, node) if tree.names else f"#{node}")


def _capture(tree: Tree, node: int) -> Capture:
    source = source_of(tree)
    spot = source.node(node) if source else Spot(None, None, _label(tree, node))
    capture = Capture(node=_name(tree, node), text=spot.text)
    if spot.line is not None:
        capture["line"] = spot.line
    if spot.column is not None:
        capture["column"] = spot.column
    return capture


def _sentence_runs(words: Sequence[str], matched: Sequence[int]) -> list[tuple[str, bool]]:
    """A sentence as (text, is_matched) runs of words, with "..." where a long one is cut.

    `matched` holds the positions of the matched words, in ascending order.
    """
    start = max(matched[0] - _WORDS_BEFORE, 0) if len(words) > _MOST_WORDS else 0
    shown = range(len(words))[start : start + _MOST_WORDS]
    marked = set(matched[:_MOST_WORDS])
    stretches = [
        (" ".join(words[position] for position in run), is_matched)
        for is_matched, run in groupby(shown, marked.__contains__)
    ]
    if shown.start > 0:
        stretches.insert(0, ("...", False))
    if shown.stop < len(words):
        stretches.append(("...", False))
    return stretches

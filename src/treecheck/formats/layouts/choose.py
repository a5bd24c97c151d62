"""Chooses among the proposed readings of a table, and warns when the choice is a guess."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from treecheck.formats.layouts import children, edges, levels, parents, paths
from treecheck.formats.layouts.reading import Evidence, Reading
from treecheck.formats.layouts.sheet import Sheet
from treecheck.model import InputError, Tree

#: Each layout, and the options that select it. If none of them is given, every layout is tried.
LAYOUTS = {
    parents.readings: ("id_column", "parent_column"),
    edges.readings: ("direction",),
    paths.readings: ("id_column", "path_columns"),
    children.readings: ("children_columns",),
    levels.readings: ("level_column",),
}
_MOST_NOTES = 6


def choose(sheets: Sequence[Sheet]) -> list[Tree]:
    """The trees of the best-ranked reading that fits. If none fits: InputError if one was likely,
    else []. `sheets` are alternative parses of one table, such as with a header and without."""
    readings = sorted(_proposed(sheets), key=lambda reading: reading.rank, reverse=True)
    # If options or headings name readings and none of those fits, raise; do not guess another.
    named = [reading for reading in readings if reading.evidence >= Evidence.ONE_HEADING]
    best = next((reading for reading in named or readings if reading.trees), None)
    if best is None:
        likely = (r for r in readings if r.backed or r.evidence >= Evidence.DATA)
        if failed := next(likely, None):
            raise failed.misfit
        return []
    if not best.backed:
        line = best.sheet.doubtful_header
        guess = f"{best.what}, with line {line} as a header" if line else best.what
        best.notes.insert(0, f"read as {guess}, on the data alone; if so, give {best.option}")
    for other in (other for other in readings if _is_rival(other, best)):
        if other.rank == best.rank:
            both = f"{best.what} ({best.option}), or as {other.what} ({other.option})"
            raise InputError(f"it can be read as {both}; the trees differ, so choose one")
        fit = f"fit too ({other.option})" if other.trees else f"make no tree ({other.misfit})"
        best.notes.append(f"{best.what} are read, though {other.what} {fit}")
    for note in best.notes[:_MOST_NOTES]:
        best.sheet.document.warn(note)
    best.sheet.document.layout = best.what
    return best.trees


def _proposed(sheets: Sequence[Sheet]) -> Iterator[Reading]:
    for sheet in sheets:
        asked = [f for f, keys in LAYOUTS.items() if any(getattr(sheet.options, k) for k in keys)]
        for reading in (reading for layout in asked or LAYOUTS for reading in layout(sheet)):
            # A doubtful header is really data if its names recur in the reading's columns.
            names = {sheet.names[c] for c in reading.columns if sheet.doubtful_header} - {""}
            if not names or all(names.isdisjoint(sheet.columns[c]) for c in reading.columns):
                yield reading


def _is_rival(other: Reading, best: Reading) -> bool:
    """Whether `other` is a plausible enough alternative to `best` to be reported to the user."""
    if other.rank > best.rank:
        return other.evidence >= Evidence.ONE_HEADING
    if other.rank < best.rank:
        more_columns = other.sheet is best.sheet and not set(other.columns) <= set(best.columns)
        both_weak = not best.backed and best.evidence < Evidence.DATA
        weighty = both_weak or other.evidence >= Evidence.DATA
        if not (more_columns and weighty) or best.evidence == Evidence.OPTIONS:
            return False
    return other is not best and bool(other.trees) and _differ(other.trees, best.trees)


def _differ(ours: list[Tree], theirs: list[Tree]) -> bool:
    """Whether the forests differ: in parents by name, or by index if their node names differ."""
    first, second = map(_parent_names, (ours, theirs))
    if first.keys() == second.keys():
        return first != second
    return [tree.parents for tree in ours] != [tree.parents for tree in theirs]


def _parent_names(trees: list[Tree]) -> dict[object, object]:
    named = [(tree.names or (), tree.parents) for tree in trees]
    return {names[v]: names[p] if p >= 0 else None for names, up in named for v, p in enumerate(up)}

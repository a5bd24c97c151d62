"""A row for each path from the root: a.b.c or a/b/c in one column, or a column for each level.

A node's name is its path, and its label the last step.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import all_numbers, is_null
from treecheck.formats.layouts.reading import Evidence, Reading
from treecheck.formats.layouts.sheet import Sheet
from treecheck.formats.text import limits
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# On a tie the earlier wins. The dot is last, as it also occurs inside steps, as in a/b.txt.
_SEPARATORS = ("/", "\\", " > ", "::", ">", "|", ";", ":", ".")
_OF_PATHS = re.compile(
    r".*(?:paths?|file|category|lineage|breadcrumbs?|hierarchy|taxonomy)|wbs.*|outlinenumber"
)
_OF_A_LEVEL = re.compile(
    r"(?:level|lvl|l|tier|category|cat)\d+|(?:sub)*category"
    r"|domain|(?:super)?kingdom|phylum|class|order|family|genus|species"
)


def readings(sheet: Sheet) -> Iterator[Reading]:
    options = sheet.options
    names = options.path_column_names or list(filter(None, [options.id_column]))
    asked = [sheet.called(name, "paths") for name in names]
    if len(asked) > 1:
        yield _ColumnsOfSteps(sheet, asked, Evidence.OPTIONS)
    elif not (options.parent_column or options.children_columns or options.level_column):
        for column in asked or sheet.every:
            yield from _in_one_column(sheet, column, bool(asked))
        yield from () if asked else _in_several_columns(sheet)


def _in_one_column(sheet: Sheet, column: int, asked: bool) -> Iterator[Reading]:
    heading, headed = sheet.names[column], bool(_OF_PATHS.fullmatch(sheet.words[column]))
    fits = {sep: _evidence(sheet, column, sep, asked or headed) for sep in _SEPARATORS}
    sep = max(fits, key=fits.__getitem__)
    is_a_path = sep in heading or any(c.startswith(heading + sep) for c in sheet.keys[column][:9])
    if fits[sep] and not (sheet.doubtful_header and heading and is_a_path):
        what = f"paths in {sheet.shown(column)}, split at {sep!r}"
        reading = _ColumnOfPaths(sheet, [column], what, f"--path-columns {sheet.spelt(column)}")
        whole = sheet.separator == "\n"
        reading.sep, reading.merit = sep, (fits[sep], bool(sheet.header), whole)
        reading.evidence = Evidence.ONE_HEADING if headed else Evidence(fits[sep])
        if sheet.options.path_columns:
            reading.evidence = Evidence.OPTIONS
        keyed = sheet.id_rank(column) or sheet.words[column].endswith("name")
        reading.backed = bool(headed or asked or keyed or sheet.names == [""])
        # Lines with equally many words are more likely table rows than paths with spaces.
        even = whole and len({len(cell.split()) for cell in sheet.keys[column][:99]}) == 1
        if fits[sep] < Evidence.DATA and (even or (sheet.names[1:] and not reading.backed)):
            reading.evidence, reading.merit = Evidence.LAST_RESORT, (2, not whole)
        yield reading


def _evidence(sheet: Sheet, column: int, sep: str, headed: bool) -> int:
    """The `Evidence` that a column holds paths with the separator `sep`, or 0 for none."""
    cells = sheet.keys[column]
    if not (any(sep in cell for cell in cells[:1000]) and all(cells)):
        return 0
    if not headed and (len(cells) < 2 or not sheet.is_unique(column)):
        return 0
    paths = {cell.removesuffix(sep) or cell for cell in cells}
    orphans = [path for path in paths if _parent_path(path, sep) not in paths]
    if len(orphans) == 1:
        return Evidence.DATA
    # Decimals, dates, times, URLs and unsplit table rows share prefixes too, but are not paths.
    other = all_numbers(cell.replace(sep, "") for cell in cells) or "://" in cells[0]
    rows = sheet.separator == "\n" and sep in ";|"
    if not headed and (other or rows):
        return 0
    if len({path.partition(sep)[0] for path in paths}) == 1:
        return Evidence.HINT
    mostly_linked = 2 * sum(sep in path for path in orphans) < len(paths) - len(orphans)
    return Evidence.CHANCE if headed or mostly_linked else 0


def _in_several_columns(sheet: Sheet) -> Iterator[Reading]:
    texts = [c for c in sheet.every if not all_numbers(sheet.columns[c][1:99] or sheet.columns[c])]
    headed = [column for column in texts if _OF_A_LEVEL.fullmatch(sheet.words[column])]
    may_be_edges = sheet.options.label_column or sheet.options.edge_label or sheet.separator in " "
    if len(headed) > 1:
        yield _ColumnsOfSteps(sheet, headed, Evidence.DATA)
    elif texts[:3] == [0, 1, 2] and not may_be_edges and _nests(sheet, texts):
        yield _ColumnsOfSteps(sheet, texts, Evidence.HINT)


def _nests(sheet: Sheet, columns: list[int]) -> bool:
    """Whether the first column repeats, and each value in the others has one left neighbour."""
    if sheet.is_unique(0) or not set(sheet.keys[0]).isdisjoint(sheet.keys[1]):
        return False
    for upper, lower in pairwise(sheet.keys[column] for column in columns):
        above: dict[str, str] = {}
        if any(b and above.setdefault(b, a) != a for a, b in zip(upper, lower, strict=True)):
            return False
    return True


class _ColumnOfPaths(Reading):
    sep = "/"

    def build(self) -> list[Tree]:
        sheet, (column,), sep = self.sheet, self.columns, self.sep
        row_of: dict[str, int] = {}
        for row, cell in enumerate(sheet.keys[column]):
            if row_of.setdefault(cell.removesuffix(sep) or cell, row) != row:
                raise InputError(f"{sheet.place(row)}: the path {brief(cell)} is given twice")
        parents = _with_ancestors(list(row_of), sep, len(sheet.document.text))
        if implied := [name for name in parents if name not in row_of]:
            added = brief(implied[0]) + (f" and {len(implied) - 1} more" if implied[1:] else "")
            self.notes.append(f"read as paths split at {sep!r}, adding {added} above them")
        steps = [name.rpartition(sep)[2].strip() or name for name in parents]
        label = headings.label_beside(sheet.header, column)
        return self.forest(self.graph([*parents.values()], [*parents], label, None, row_of, steps))


class _ColumnsOfSteps(Reading):
    def __init__(self, sheet: Sheet, columns: list[int], evidence: Evidence) -> None:
        what = f"paths with a step in each of {sheet.shown(*columns)}"
        super().__init__(sheet, columns, what, f"--path-columns {sheet.spelt(*columns)}")
        self.evidence, self.backed = evidence, evidence > Evidence.HINT
        self.merit = (1,) if sheet.header else ()

    def build(self) -> list[Tree]:
        sheet, parents, row_of, steps = self.sheet, dict[str, str](), dict[str, int](), []
        for row, cells in enumerate(zip(*(sheet.keys[c] for c in self.columns), strict=True)):
            path, depth = "", max((n for n, c in enumerate(cells, 1) if not is_null(c)), default=0)
            if "" in cells[:depth]:
                raise InputError(f"{sheet.place(row)}: a level of --path-columns is left empty")
            for cell in cells[:depth]:
                step = cell.replace("\\", "\\\\").replace("/", "\\/")  # A cell is never two steps.
                path, above = f"{path}/{step}" if path else step, path
                if path not in parents:
                    parents[path] = above
                    steps.append(cell)
            row_of.setdefault(path, row)
        return self.forest(self.graph([*parents.values()], [*parents], None, None, row_of, steps))


def _parent_path(path: str, sep: str) -> str:
    head, found, _ = path.rpartition(sep)
    return head or (found if path != sep else "")


def _with_ancestors(paths: list[str], sep: str, size: int) -> dict[str, str]:
    """The parent of each path and implied ancestor. `size`, the text's length, bounds the work."""
    top = min(paths, key=len)  # The root: a path that all begin with, else their first step.
    if not all(path == top or path.startswith(top + sep) for path in paths):
        top = top[: max(top.find(sep, 1), 0)]
        top = top if all(path.startswith(top + sep) for path in paths) else ""
    parents: dict[str, str] = {}
    # Spelling out all ancestors of a path takes space quadratic in its length, so set a limit.
    room = 10 * size + (1 << 24)
    for path in paths:
        missing = []
        while path and path not in parents:
            if (room := room - len(path)) < 0:
                raise InputError("the paths are too deep to spell out; give ids and parents")
            above = "" if path == top else _parent_path(path, sep)
            missing.append((path, above))
            path = above
        parents.update(reversed(missing))
    limits.require_nodes(len(parents))
    return parents

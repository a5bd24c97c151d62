"""A row for each node that names its children: in a list, or in columns such as left and right."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import composed, is_null
from treecheck.formats.layouts.reading import Evidence, Reading
from treecheck.formats.layouts.sheet import Sheet
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_OF_A_LIST = re.compile(r"(?:children|kids|childnodes)(?:ids?|keys?)?|child(?:ids|keys|list)")
_OF_ONE_CHILD = re.compile(r"(?:left|right)(?:child)?(?:id)?|child(?:\d+|[a-f])")


def readings(sheet: Sheet) -> Iterator[Reading]:
    asked = [sheet.called(name, "children") for name in sheet.options.children_column_names]
    sides = [c for c in sheet.every if _OF_ONE_CHILD.fullmatch(sheet.words[c])]
    headed = [[c] for c in sheet.every if _OF_A_LIST.fullmatch(sheet.words[c])]
    headed += [sides] if len(sides) > 1 else []
    for columns in [asked] if asked else headed or [[column] for column in sheet.lists]:
        own = sheet.asked(sheet.options.id_column, "ids")
        if own is None:
            unique = [c for c in sheet.every if c not in columns and sheet.is_unique(c)]
            unique.sort(key=lambda column: (sheet.is_row_number(column), -sheet.id_rank(column)))
            own = next(iter(unique), None)
        if own is None:
            continue
        reading = _Children(sheet, own, columns)
        children = [child for row in reading.rows for child in row]
        # Numbers that repeat, or are no row's id, are counts or positions and not children. Even
        # valid ids may be counts (under "kids", say), so one number a cell is only a guess.
        exact = len(set(children).intersection(sheet.keys[own])) == len(children)
        listed = columns[0] in sheet.lists or not any(map(sheet.is_numeric, columns))
        if asked or (children and (exact or (headed and listed))):
            reading.backed = bool(asked or (headed and (listed or max(map(len, reading.rows)) > 1)))
            if reading.backed:
                reading.evidence = Evidence.OPTIONS if asked else Evidence.ID_AND_RELATIVES
            yield reading


class _Children(Reading):
    def __init__(self, sheet: Sheet, own: int, columns: list[int]) -> None:
        what = f"ids in {sheet.shown(own)} with their children in {sheet.shown(*columns)}"
        option = f"--id-column {sheet.spelt(own)} --children-columns {sheet.spelt(*columns)}"
        super().__init__(sheet, (own, *columns), what, option)
        by_row = zip(*map(self._members, columns), strict=True)
        self.rows = [[child for cell in cells for child in cell] for cells in by_row]

    def _members(self, column: int) -> list[list[str]]:
        """For each row, the names in its cell, split from "a;b", "a b" or "['a', 'b']"."""
        if column in self.sheet.lists:
            return list(map(composed, self.sheet.lists[column]))
        cells, ids = self.sheet.keys[column], self.sheet.keys[self.columns[0]]
        if len(self.columns) > 2:
            return [[] if is_null(cell) else [cell] for cell in cells]
        text = "".join(cells)
        mark = next((mark for mark in ";|," if mark in text), "\n" if " " in "".join(ids) else None)
        parts = (cell.strip("[]{}()").split(mark) for cell in cells)
        return [[name for part in row if not is_null(name := part.strip(" '\""))] for row in parts]

    def build(self) -> list[Tree]:
        sheet, own = self.sheet, self.columns[0]
        row_of = {name: row for row, name in enumerate(sheet.keys[own])}
        parents: dict[str, str] = {}
        # Add children before roots, so that siblings keep the order of their list, not of rows.
        for row, children in enumerate(self.rows):
            for child in children:
                if child in parents:
                    fault = f"{brief(child)} is listed as a child twice"
                    raise InputError(f"{sheet.place(row)}: {fault}")
                parents[child] = sheet.keys[own][row]
        stray = next((name for name in parents if name not in row_of), None)
        if stray and not all(self.rows):  # Other leaves have rows, so this may be a typo.
            self.notes.append(f"the child {brief(stray)} has no row, but is read as a leaf")
        parents |= {name: "" for name in row_of if name not in parents}
        label = headings.label_beside(sheet.header, own)
        return self.forest(self.graph([*parents.values()], [*parents], label, None, row_of))

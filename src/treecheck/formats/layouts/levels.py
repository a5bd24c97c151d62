"""A row for each node, in the order of an outline, with a column that gives its depth."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import without_decimals
from treecheck.formats.layouts.reading import Evidence, Reading
from treecheck.formats.layouts.sheet import Sheet
from treecheck.model import InputError, Tree

_OF_DEPTHS = re.compile(r"indent(?:ation|level)?|(?:tree|node)?depth|(?:outline|bom|tree)level")


def readings(sheet: Sheet) -> Iterator[Reading]:
    asked = sheet.asked(sheet.options.level_column, "levels")
    for column in sheet.every if asked is None else [asked]:
        what = f"the lines of an outline with their levels in {sheet.shown(column)}"
        reading = _Levels(sheet, [column], what, f"--level-column {sheet.spelt(column)}")
        headed = bool(_OF_DEPTHS.fullmatch(sheet.words[column]))
        # Depths that only count up are as likely a borehole's as those of a path.
        reading.backed = asked is not None or (headed and not sheet.is_counter(column))
        reading.evidence = Evidence.HINT if reading.backed else Evidence.CHANCE
        if asked is not None:
            reading.evidence = Evidence.OPTIONS
        cells, heading = sheet.columns[column], sheet.words[column]
        deepens = sheet.header[1:] and cells[0] in ("0", "1") and str(int(cells[0]) + 1) in cells
        # These headings as often mean a grade as a depth, so the reading remains a guess.
        hinted = headed or heading in ("level", "lvl", "tier", "generation")
        other = sheet.is_counter(column) or sheet.is_measure(column) or cells.count(cells[0]) > 1
        if asked is not None or heading.startswith("indent") or (deepens and (hinted or not other)):
            yield reading


class _Levels(Reading):
    def build(self) -> list[Tree]:
        sheet, (column,) = self.sheet, self.columns
        others = [c for c in sheet.every if c != column]
        own = sheet.asked(sheet.options.id_column, "ids")
        if own is None:
            keys = (c for c in others if sheet.id_rank(c) > 1)
            own = next(filter(sheet.is_unique, keys), None)
        ids = list(map(str, range(1, len(sheet) + 1))) if own is None else sheet.keys[own]
        above, path, cells = [], list[str](), without_decimals(sheet.columns[column], [])
        for row, cell in enumerate(cells):
            depth = int(cell) - int(cells[0]) if re.fullmatch("[0-9]{1,9}", cell) else -1
            if not 0 <= depth <= len(path):
                rule = "a level is a whole number, at most 1 above that of the row before"
                raise InputError(f"{sheet.place(row)}: {rule} (read as {self.what})")
            above.append(path[depth - 1] if depth else "")
            path[depth:] = [ids[row]]
        label = headings.label_beside(sheet.header, column if own is None else own)
        if label is None:
            label = next((c for c in others if c != own and not sheet.is_numeric(c)), None)
        return self.forest(self.graph(above, ids, label))

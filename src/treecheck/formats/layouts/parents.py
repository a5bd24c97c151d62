"""A row for each node: one column holds its id, and another the id of its parent."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import filterfalse
from operator import eq

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import is_null, without_decimals
from treecheck.formats.layouts.reading import Evidence, Reading
from treecheck.formats.layouts.sheet import SAMPLE, Sheet
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def readings(sheet: Sheet) -> Iterator[Reading]:
    own = sheet.asked(sheet.options.id_column, "ids")
    asked = sheet.asked(sheet.options.parent_column, "parents")
    if own is not None and own == asked:
        raise InputError("--id-column and --parent-column name the same column")
    plain = [column for column in sheet.every if column not in sheet.lists]
    upper, lower = headings.edge_ends(sheet.header if own is None and asked is None else [])
    for parent in plain if asked is None else [asked]:
        # Columns headed as parent and child are left to edges.py.
        others = {parent, *(lower[:1] if parent in upper[:1] else ())}
        owns = [column for column in (plain if own is None else [own]) if column not in others]
        if asked is not None or headings.parent_rank(sheet.names[parent]):
            yield from _headed(sheet, parent, owns)
        elif not (sheet.is_row_number(parent) or sheet.is_measure(parent)):
            yield from _guessed_from_data(sheet, parent, owns)


def _headed(sheet: Sheet, parent: int, owns: list[int]) -> list[Reading]:
    """A reading for each likely id column in `owns`, when a heading or option names `parent`."""
    found: list[Reading] = []
    for own in owns:
        rank = headings.id_rank(sheet.names[own], sheet.names[parent])
        sure = len(sheet.columns) == 2 or bool(sheet.options.id_column) or rank >= 4
        possible = not sheet.is_measure(own) and (rank or _may_refer(sheet, own, parent))
        if not (sure or possible):
            continue
        pair = _IdsAndParents(sheet, own, parent)
        if not (sure or (pair.rooted and (pair.linked or rank)) or (pair.linked and rank > 1)):
            continue
        # Rank a column that only numbers the rows below one that names the nodes, unless the
        # headings pair up, like id and parent_id, and a root's parent is null.
        plain = pair.nulls and sheet.words[parent] == f"parent{sheet.words[own]}"
        counts = sheet.is_row_number(own) or (sheet.is_counter(own) and not plain)
        pair.evidence = Evidence.ID_AND_RELATIVES if rank else Evidence.ONE_HEADING
        if sheet.options.parent_column is not None:
            pair.evidence = Evidence.OPTIONS
        elif not pair.linked or (sheet.is_row_number(own) and sheet.is_counter(own)):
            pair.evidence = Evidence.HINT
        fit = pair.linked, headings.parent_rank(sheet.names[parent]), pair.rooted
        pair.merit = (*fit, min(rank, 1) if counts else rank, counts and rank > 1)
        pair.backed = True
        if rank == 5 and pair.linked and pair.rooted and not counts:
            return [pair]
        found.append(pair)
    return found


def _guessed_from_data(sheet: Sheet, parent: int, owns: list[int]) -> Iterator[Reading]:
    """A reading for each column in `owns` whose unique values the cells of `parent` refer to."""
    for own in owns:
        if sheet.is_measure(own) or not (_may_refer(sheet, own, parent) and sheet.is_unique(own)):
            continue
        pair = _IdsAndParents(sheet, own, parent)
        keyed = sheet.id_rank(own) > sheet.id_rank(parent)
        zero = pair.strays == {"0"} and (sheet.header or not all(map(sheet.is_numeric, owns)))
        # With no row for the root, the first two columns of a text are a list of edges.
        as_edges = pair.strays and {own, parent} == {0, 1} and sheet.separator and not zero
        if pair.rooted and pair.linked and (not as_edges or keyed or sheet.options.id_column):
            # In a bare list of edges, NA may be North America.
            vague = not sheet.header and len(owns) == 1 and "NA" in sheet.keys[parent][1:]
            firm = (pair.nulls or not sheet.is_numeric(own)) and not vague
            weak = Evidence.HINT if keyed else Evidence.CHANCE
            pair.evidence = Evidence.DATA if firm else weak
            pair.merit = (1,) if pair.nulls == 1 or (zero and firm) else ()
            if not (sheet.is_row_number(own) and sheet.is_counter(own)):
                yield pair
            elif pair.nulls:  # pandas' index is the id only if no other column will do.
                pair.evidence = Evidence.LAST_RESORT
                yield pair


def _may_refer(sheet: Sheet, own: int, parent: int) -> bool:
    """Whether any of a sample of the cells of column `parent` occurs in column `own`."""
    cells = sheet.keys[parent]
    sample = set(cells[:: len(cells) // SAMPLE + 1]) - {""} or set(cells) - {""}
    return not sample.union(cell.partition(".")[0] for cell in sample).isdisjoint(sheet.keys[own])


class _IdsAndParents(Reading):
    def __init__(self, sheet: Sheet, own: int, parent: int) -> None:
        what = f"ids in {sheet.shown(own)} with their parents in {sheet.shown(parent)}"
        option = f"--id-column {sheet.spelt(own)} --parent-column {sheet.spelt(parent)}"
        super().__init__(sheet, (own, parent), what, option)
        self._ids, known = sheet.keys[own], set(sheet.keys[own])
        self._above = without_decimals(sheet.keys[parent], self._ids)
        unknown = set(filterfalse(known.__contains__, self._above))
        loops = sum(map(eq, self._ids, self._above))
        self._unique = len(known) == len(sheet) and "" not in known
        #: How many rows have no parent.
        self.nulls = sum(map(set(filter(is_null, unknown)).__contains__, self._above))
        #: Parents that have no row.
        self.strays = set(filterfalse(is_null, unknown))
        #: Whether any row has another row as its parent.
        self.linked = sum(map(known.__contains__, self._above)) > loops
        #: Whether ids are unique and every row leads to a root. Cycles are not checked here.
        roots_fit = not self.strays if self.nulls else len(self.strays) + loops == 1
        self.rooted = self._unique and roots_fit

    def build(self) -> list[Tree]:
        sheet, (own, parent), strays = self.sheet, self.columns, self.strays
        above, _ = self.without_root_marks(self._above, self._ids)
        if not self._unique:
            self._refuse_repeats(above)
        label = headings.label_beside(sheet.header, own, parent)
        # A parent 0 with no row means "none" if used once, or if a backed reading has labels.
        named = self.backed and label is not None
        if strays == {"0"} and sheet.options.root != "0" and (above.count("0") == 1 or named):
            above, strays = ["" if cell == "0" else cell for cell in above], set()
        if len(strays) + ("" in above) > 1 and strays:
            row = next(row for row, cell in enumerate(above) if cell in strays)
            raise self._refusal(row, f"several roots, as the parent {brief(above[row])} has no row")
        # Two columns such as employee and manager are a list of edges, where a root needs no row.
        if len(sheet.columns) > 2 or sheet.id_rank(own) >= 4:
            self.notes += [f"{brief(name)} has no row, but is read as the root" for name in strays]
        return self.forest(self.graph(above, self._ids, label))

    def _refuse_repeats(self, above: list[str]) -> None:
        seen: dict[str, int] = {}
        for row, name in enumerate(self._ids):
            if not name:
                raise self._refusal(row, "this row has no id")
            if (first := seen.setdefault(name, row)) != row:
                both = f"two parents, {brief(above[first])} and {brief(above[row])}"
                fault = "two rows" if above[first] == above[row] else both
                raise self._refusal(row, f"{brief(name)} has {fault}")

    def _refusal(self, row: int, cause: str) -> InputError:
        advice = f"read as {self.what}; see --id-column and --parent-column"
        return InputError(f"{self.sheet.place(row)}: not a tree: {cause} ({advice})")

"""A row for each edge: in columns headed like source and target, or else in the first two."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import NO_PARENT, all_numbers, is_null, without_decimals
from treecheck.formats.assembly.edges import Graph
from treecheck.formats.layouts.reading import Evidence, Reading
from treecheck.formats.layouts.sheet import SAMPLE, Sheet
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def readings(sheet: Sheet) -> Iterator[Reading]:
    upper, lower = headings.edge_ends(sheet.header)
    # With only two columns, one known heading is enough. parents.py handles a lone "parent".
    lone = len(sheet.header) == 2 and len(upper + lower) == 1
    if lone and not any(map(headings.parent_rank, sheet.header)):
        upper, lower = upper or [1 - lower[0]], lower or [1 - upper[0]]
    ends = [upper[0], lower[0]] if upper and lower else headings.undirected_ends(sheet.header)
    plain = [column for column in sheet.every if not sheet.is_row_number(column)]
    if ends and sheet.lists.keys().isdisjoint(ends):
        yield _headed(sheet, ends, directed=bool(upper and lower))
    elif len(plain) > 1 and sheet.options.direction:
        yield _Edges(sheet, plain[:2], Evidence.OPTIONS, backed=True)
    elif len(plain) > 1 and (sheet.separator or not sheet.header):
        yield from _first_two(sheet, *plain[:2])


def _headed(sheet: Sheet, ends: list[int], directed: bool) -> Reading:
    for column in ends:
        if sheet.words.count(sheet.words[column]) > 1:
            raise InputError(f"two columns are called {sheet.shown(column)}")
    kind = headings.first_of(sheet.words, "type")
    directed &= kind is None or "undirected" not in map(str.lower, sheet.columns[kind])
    of_a_tree = headings.LOWER.fullmatch(sheet.words[ends[1]])
    evidence = Evidence.PARENT_AND_CHILD if of_a_tree else Evidence.SOURCE_AND_TARGET
    if sheet.words[ends[0]] == "from" and sheet.header[2:] and sheet.keys[ends[0]][0][:1].isdigit():
        evidence = Evidence.DATA  # "from" and "to" are as often dates or ranges.
    return _Edges(sheet, ends, evidence, backed=True, directed=directed)


def _first_two(sheet: Sheet, first: int, second: int) -> Iterator[Reading]:
    """Readings of two columns with no known headings. By convention the parent comes first."""
    left, right = sheet.keys[first], sheet.keys[second]
    bare, backed = not sheet.header and len(sheet.columns) == 2, all_numbers(sheet.header)
    # NULL (but not always NA) marks a column of parents. An id heading marks one of children.
    nulls = NO_PARENT.intersection(map(str.lower, right))
    upward = nulls - {"na"} or right[0] == "NA" or (not backed and "0" in right and "0" not in left)
    ranks = [sheet.id_rank(column) for column in (first, second)]
    if not upward and ranks[0] <= ranks[1]:
        alike = sheet.is_numeric(first) == sheet.is_numeric(second) and all(right[:SAMPLE])
        firm = alike and ranks[0] == ranks[1] and (bare or len(set(left[:SAMPLE])) > 1)
        weak = Evidence.HINT if backed else Evidence.CHANCE
        yield _Edges(sheet, [first, second], Evidence.DATA if firm else weak, backed)
    for merit, ends in enumerate([[first, second], [second, first]], 1):
        reading = _Edges(sheet, ends, Evidence.LAST_RESORT)
        reading.merit = (merit,)
        yield reading
    yield _Edges(sheet, [first, second], Evidence.LAST_RESORT, directed=False)


class _Edges(Reading):
    def __init__(
        self,
        sheet: Sheet,
        ends: list[int],
        evidence: Evidence,
        backed: bool = False,
        directed: bool = True,
    ) -> None:
        if way := sheet.options.direction:
            directed, evidence = way != "undirected", Evidence.OPTIONS
            ends = sorted(ends, reverse=way == "child-parent") if directed else ends
        way = "parent-child" if ends[0] < ends[1] else "child-parent"
        what = f"edges from {sheet.shown(ends[0])} to {sheet.shown(ends[1])}"
        if not directed:
            way, what = "undirected", f"undirected edges in {sheet.shown(*ends)}"
        super().__init__(sheet, ends, what, f"--direction {way}")
        self.evidence, self.backed, self._directed = evidence, backed, directed

    def build(self) -> list[Tree]:
        sheet, (above, below) = self.sheet, (self.sheet.keys[column] for column in self.columns)
        if sheet.uneven:
            raise InputError(sheet.uneven)
        if self._directed:
            if "." in "".join(above[:2]) and any(map(is_null, above)):
                above = without_decimals(above, below)
            above, marks = self.without_root_marks(above, below)
            if len(marks) > 1 and not sheet.header:
                raise InputError(f"not a tree: an edge joins {brief(max(marks))} to itself")
            for mark in sorted(marks)[:1]:
                meaning = ", its own parent, is read as a root"
                if mark not in below:
                    meaning = f" is read as 'no parent'; for a node, give --root {mark}"
                self.notes.append(brief(mark) + meaning)
        graph = self.graph(above, below, *self._label_columns())
        text = sheet.document.text if sheet.separator and sheet.options.edge_label is None else ""
        if "{" in text and re.search(r"""[{ ]["']label["']: """, text):  # As networkx writes it.
            graph.unread = graph.unread or "label"
        if not sheet.header:
            self._warn_if_ambiguous(graph)
        # Read a forest only if each root has a row. Otherwise disconnected edges are an error.
        if self._directed and above.count("") > 1 and set(above) <= {"", *below}:
            return self.forest(graph)
        return [graph.tree(self._directed, sheet.options.root)]

    def _label_columns(self) -> tuple[int | None, int | None]:
        """The column of the child's label and that of the edge's label; None for one not found."""
        sheet, words, lower = self.sheet, self.sheet.words, self.columns[1]
        asked = sheet.options.label_column or sheet.options.edge_label
        own = headings.first_of(words, "label", "childlabel", "targetlabel", "nodelabel", "labels")
        if not sheet.header and len(sheet.columns) > 2 and not asked:
            self.notes.append("columns after the second are ignored; see --label-column")
        if headings.LOWER.fullmatch(words[lower]) and own is None:
            others = ["" if c in self.columns else text for c, text in enumerate(words)]
            return headings.first_of(others, "childname", "name"), None
        if own is None or words[own] != "label" or not self._labels_edges(own):
            return own if self.backed else None, None
        if not asked and {"type", "id", "weight"}.isdisjoint(words) and any(sheet.columns[own]):
            self.notes.append(
                f"{sheet.shown(own)} is taken to describe the edges, and is not read; give "
                "--edge-label or, if it labels the targets, --label-column"
            )
        return headings.first_of(words, "targetlabel", "nodelabel"), own

    def _labels_edges(self, label: int) -> bool:
        """Whether `label` is the edges': under headings like source, and blank in one-node rows."""
        sheet, (upper, lower) = self.sheet, (self.sheet.words[column] for column in self.columns)
        headed = headings.SOURCE.fullmatch(upper) or headings.undirected_ends(sheet.header)
        rows = zip(*(sheet.columns[column] for column in (*self.columns, label)), strict=True)
        lone = any(text and not (source and target) for source, target, text in rows)
        of_a_tree = lone or headings.LOWER.fullmatch(lower)
        return bool(headed) and not of_a_tree and "edgelabel" not in sheet.words

    def _warn_if_ambiguous(self, graph: Graph) -> None:
        """Warn or raise if headerless rows may start with "n m" counts, or be (id, parent)."""
        sheet, edges, (first, second) = self.sheet, len(graph.sources) - 1, self.sheet.keys[:2]
        counts = edges and (first[0], second[0]) == (str(edges + 1), str(edges))
        if counts and sheet.options.header is None:
            doubt = f"{sheet.place(0)} may be an edge, or count the nodes and edges"
            if not graph.has_unique_parents() or self.columns[0]:
                raise InputError(f"{doubt}; give --header no or --header yes")
            self.notes.append(f"{doubt}; read as an edge (else give --header yes)")
        for mark in ("0", "NA") if len(first) > 1 and not sheet.options.direction else ():
            could_be_root = second.count(mark) == 1 and mark not in first and sheet.is_unique(0)
            # "3 2, 2 1, 1 0" is an ordinary path, but a root's row tends to come first.
            if could_be_root and (mark == "NA" or second[0] == mark) and self.columns[0] == 0:
                advice = "if it means 'no parent', give --id-column 1 --parent-column 2"
                self.notes.append(f"{mark!r} is read as a node; {advice}")

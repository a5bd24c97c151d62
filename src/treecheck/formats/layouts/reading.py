"""A `Reading` is one interpretation of a sheet. Its methods turn parent links into trees."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum, auto
from functools import cached_property
from itertools import compress
from operator import eq

from treecheck.formats.assembly import headings
from treecheck.formats.assembly.cells import NO_PARENT
from treecheck.formats.assembly.edges import Graph
from treecheck.formats.layouts.sheet import Sheet
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


class Evidence(IntEnum):
    """How strong the grounds for a reading are, provided that the rows fit it. Weakest first."""

    LAST_RESORT = auto()
    CHANCE = auto()  # Small numbers, or a star: a table with no hierarchy may fit by accident.
    HINT = auto()  # A vague heading such as "level", or paths with a common first step.
    DATA = auto()  # Names that refer to other names, or an empty cell at the root.
    ONE_HEADING = auto()  # "path", or "parent" beside ids that are not headed as such.
    SOURCE_AND_TARGET = auto()
    ID_AND_RELATIVES = auto()  # "id", and "parent" or "children".
    PARENT_AND_CHILD = auto()
    OPTIONS = auto()


class Reading(ABC):
    evidence = Evidence.CHANCE
    #: Breaks ties between readings of equal evidence. The greater wins.
    merit: tuple[int, ...] = ()
    #: Whether headings, options or the format's convention imply it. If not, it is a guess.
    backed = False
    misfit: InputError  # Why the rows do not fit. Set if `trees` is empty.

    def __init__(self, sheet: Sheet, columns: Sequence[int], what: str, option: str) -> None:
        """`columns` hold the structure. `what` describes the reading, and `option` selects it."""
        self.sheet, self.columns, self.what, self.option = sheet, columns, what, option
        self.notes = list(sheet.notes)

    @abstractmethod
    def build(self) -> list[Tree]:
        """Make the trees, adding any warnings to `notes`. InputError if the rows do not fit."""

    @property
    def rank(self) -> tuple[int, ...]:
        return self.evidence, *self.merit

    @cached_property
    def trees(self) -> list[Tree]:
        """The result of `build`, or [] if the rows do not fit."""
        try:
            return self.build()
        except InputError as error:
            self.misfit = error
            return []

    def graph(
        self,
        above: Sequence[str],
        below: Sequence[str],
        label: int | None,
        edge: int | None = None,
        row_of: dict[str, int] | None = None,
        steps: Sequence[str] | None = None,
    ) -> Graph:
        """A graph with an edge from each name in `above` to the corresponding name in `below`.

        `label` and `edge` are the columns of node and edge labels, unless options name others. Edge
        i is from row i, unless `row_of` gives each node's row. `steps` are default labels.
        """
        sheet, options, wanted = self.sheet, self.sheet.options, self.sheet.options.edge_label

        def cells(column: int | None) -> Sequence[str] | None:
            if column is None or row_of is None:
                return None if column is None else sheet.columns[column]
            return [sheet.columns[column][row_of[n]] if n in row_of else "" for n in below]

        if sheet.uneven and sheet.header:
            raise InputError(sheet.uneven)
        edge = headings.first_of(sheet.words, "edgelabel") if edge is None else edge
        if wanted is not None and sheet.edge_labels is None:
            edge = sheet.called(wanted, "edge labels")
            label = None if label == edge else label
        if options.label_column is not None:
            label, steps = sheet.called(options.label_column, "labels"), None
        labels = cells(label) or steps
        if labels and steps:
            labels = [own or step for own, step in zip(labels, steps, strict=True)]
        graph, lines = Graph(wanted), sheet.lines if row_of is None else ()
        edges = None if wanted is None else sheet.edge_labels or cells(edge)
        upper = cells(headings.first_of(sheet.words, "parentlabel", "sourcelabel"))
        graph.add_rows(above, below, lines, labels=labels, source_labels=upper, edge_labels=edges)
        if wanted is None and edge is not None and edge != label:
            graph.unread = sheet.names[edge]
        return graph

    def forest(self, graph: Graph) -> list[Tree]:
        trees = graph.forest(self.sheet.options.root)
        if len(trees) > 1:
            tops = " and ".join(brief(tree.title) for tree in trees[:2])
            self.notes.append(f"several roots, such as {tops}, so it is {len(trees):,} trees")
        return trees

    def without_root_marks(self, above: list[str], below: list[str]) -> tuple[list[str], set[str]]:
        """`above` with "" for each root mark (a NULL, or a self-loop), and the set of marks."""
        marks = set(compress(above, map(NO_PARENT.__contains__, map(str.lower, above))))
        marks = marks and marks.difference(below, [self.sheet.options.root])
        loops = set(compress(above, map(eq, above, below))) - {""}
        # A node that has another parent too is no root, and its loop is an error.
        loops -= {n for n, rows in Counter(filter(loops.__contains__, below)).items() if rows > 1}
        if marks or loops:
            pairs = zip(above, below, strict=True)
            above = ["" if a in marks or (a == b and a in loops) else a for a, b in pairs]
        return above, marks | loops

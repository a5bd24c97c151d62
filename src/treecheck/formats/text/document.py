"""What a reader is given: the text, the options, and a way to point at a place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from treecheck.formats.text import limits
from treecheck.formats.text.files import warn
from treecheck.model import InputError, Tree
from treecheck.model.declared import listed
from treecheck.model.errors import brief, require_choice

DIRECTIONS = ("parent-child", "child-parent", "undirected")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read trees. Whatever is None is worked out from the file."""

    format: str | None = None
    encoding: str | None = None
    #: The node to hang the tree from: a name, else a label, else a number.
    root: str | int | None = None
    #: The column (a name, or a number from 1) or node attribute that holds the labels.
    label_column: str | None = None
    #: The edge attribute, or the column of an edge list, that holds the edges' labels.
    edge_label: str | None = None
    #: Tables and JSON rows: the columns (names, or numbers from 1) with each node and its parent.
    id_column: str | None = None
    parent_column: str | None = None
    #: Tables, with commas between several: the column of paths, or a column for each of their
    #: steps; the columns that list a node's children; and the column of an outline's levels.
    path_columns: str | Sequence[str] | None = None
    children_columns: str | Sequence[str] | None = None
    level_column: str | None = None
    #: Use the node names of a graph or an edge list as its labels.
    names_as_labels: bool = False
    #: Newick and NEXUS: an underscore outside quotes stands for a space.
    underscores: bool = False
    #: Edge lists: whether the first row names the columns.
    header: bool | None = None
    #: Edge lists: what the two node columns are, one of DIRECTIONS.
    direction: str | None = None
    #: Set by a search that compares labels, so that trees with only names are pointed out.
    compared: bool = False

    def __post_init__(self) -> None:
        if self.direction is not None:
            require_choice("direction", self.direction, DIRECTIONS)

    @property
    def path_column_names(self) -> list[str]:
        return list(map(str, listed(self.path_columns or ())))

    @property
    def children_column_names(self) -> list[str]:
        return list(map(str, listed(self.children_columns or ())))

    @property
    def column_names(self) -> list[str]:
        """All the columns that are named as holding the structure."""
        single = filter(None, (self.id_column, self.parent_column, self.level_column))
        return [*single, *self.path_column_names, *self.children_column_names]


class Unread(Tree):
    """Stands for a tree that nobody asked for, and that its reader passed without parsing it."""

    def __init__(self, title: str = "") -> None:
        super().__init__((-1,), title=title)


class Document:
    """One text being read. The caller of a reader puts the name in front of its errors."""

    def __init__(
        self, name: str, text: str, options: ReadOptions, suffix: str = "", first_line: int = 1
    ) -> None:
        self.name = name
        self.text = text
        self.options = options
        self.suffix = suffix
        #: Above 1 for a later piece of a file.
        self.first_line = first_line
        #: In a later piece, a line from above it that still applies: CoNLL-U Plus's columns.
        self.preamble = ""
        #: Spans of text that the reader passed over.
        self.skipped: list[tuple[int, int]] = []
        #: If one tree is picked: whether that with an index and a title may be it. For any other,
        #: a reader is free to give an `Unread`.
        self.wanted: Callable[[int, str], bool] | None = None
        #: Once it is read: its format and, for a table, which columns were taken for what.
        self.format = self.layout = ""
        self._said: set[str] = set()

    def line(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + self.first_line

    def error(self, offset: int, cause: str) -> InputError:
        column = offset - self.text.rfind("\n", 0, offset)
        return InputError(f"line {self.line(offset)}, column {column}: {cause}")

    def warn(self, text: str) -> None:
        warn(f"{self.name}: {text}")

    def warn_once(self, offset: int, text: str) -> None:
        """At the first place where it applies."""
        if text not in self._said:
            self._said.add(text)
            self.warn(f"line {self.line(offset)}: {text}")

    def either(self, usual: Iterable[Tree], other: Iterable[Tree]) -> list[Tree]:
        """The trees of the first lazy reading that succeeds, or else the usual one's error."""
        try:
            return list(limits.counted(usual))
        except InputError as error:
            self.skipped.clear()
            try:
                return list(limits.counted(other))
            except InputError:
                raise error from None

    def report_skipped(self) -> None:
        """One warning for all that was passed over, however much it is."""
        if self.skipped:
            start, end = self.skipped[0]
            more = f", and {len(self.skipped) - 1} more like it" if self.skipped[1:] else ""
            shown = brief(self.text[start:end].strip())
            self.warn(f"line {self.line(start)}: skipped {shown}, which is not a tree{more}")

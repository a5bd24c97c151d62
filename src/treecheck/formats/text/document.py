"""What a reader is given: the text, the options, and methods that report a line and column."""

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
    """How to read trees. An option that is None is inferred from the file.

    Example:
        >>> from treecheck.formats.trees import read_tree
        >>> read_tree("(a_b)r;", ReadOptions(format="newick", underscores=True)).labels
        ('r', 'a b')
    """

    format: str | None = None
    encoding: str | None = None
    #: The node to make the root. It is looked up as a name, then as a label, then as a number.
    root: str | int | None = None
    #: The column (a name, or a number from 1) or node attribute that holds the labels.
    label_column: str | None = None
    #: The edge attribute, or the column of an edge list, that holds the edges' labels.
    edge_label: str | None = None
    #: Tables and JSON rows: the columns (names, or numbers from 1) with each node and its parent.
    id_column: str | None = None
    parent_column: str | None = None
    #: Tables: one column of paths such as a/b/c, or a column for each step of the paths. Give
    #: several columns as a sequence, or in one string with commas.
    path_columns: str | Sequence[str] | None = None
    #: Tables: the columns that list a node's children, given in the same way.
    children_columns: str | Sequence[str] | None = None
    #: Tables: the column with each row's depth in an outline.
    level_column: str | None = None
    #: Use the node names of a graph or an edge list as its labels.
    names_as_labels: bool = False
    #: Newick and NEXUS: an underscore outside quotes stands for a space.
    underscores: bool = False
    #: Edge lists: whether the first row names the columns.
    header: bool | None = None
    #: Edge lists: what the two node columns are, one of DIRECTIONS.
    direction: str | None = None
    #: Set by a search that compares labels, to warn of a tree that has names but no labels.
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
        """Every column that the options name as holding ids, parents, levels, paths or children."""
        single = filter(None, (self.id_column, self.parent_column, self.level_column))
        return [*single, *self.path_column_names, *self.children_column_names]


class Unread(Tree):
    """A placeholder for a tree that was skipped unparsed, because another tree was picked."""

    def __init__(self, title: str = "") -> None:
        super().__init__((-1,), title=title)


class Document:
    """A text being read, with its options. Warnings begin with its name. Errors do not, because the
    caller of the reader adds the name."""

    def __init__(
        self, name: str, text: str, options: ReadOptions, suffix: str = "", first_line: int = 1
    ) -> None:
        self.name = name
        self.text = text
        self.options = options
        self.suffix = suffix
        #: The line of the file on which `text` begins. It is above 1 for a later piece of a file.
        self.first_line = first_line
        #: A line from an earlier piece that still applies: CoNLL-U Plus's list of columns.
        self.preamble = ""
        #: The (start, end) offsets of text that the reader skipped as not being a tree.
        self.skipped: list[tuple[int, int]] = []
        #: Set when only one tree is asked for. `wanted(index, title)` says whether a tree may be
        #: that one. If not, the reader may yield an `Unread` in its stead.
        self.wanted: Callable[[int, str], bool] | None = None
        #: Filled in by reading: the format and, for a table, what each column was taken for.
        self.format = self.layout = ""
        self._warned: set[str] = set()

    def line(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + self.first_line

    def error(self, offset: int, cause: str) -> InputError:
        column = offset - self.text.rfind("\n", 0, offset)
        return InputError(f"line {self.line(offset)}, column {column}: {cause}")

    def warn(self, text: str) -> None:
        warn(f"{self.name}: {text}")

    def warn_once(self, offset: int, text: str) -> None:
        """Warn, with the line of `offset`, unless this method has given the same warning before."""
        if text not in self._warned:
            self._warned.add(text)
            self.warn(f"line {self.line(offset)}: {text}")

    def either(self, usual: Iterable[Tree], other: Iterable[Tree]) -> list[Tree]:
        """The trees of `usual`, or of `other` if that fails. If both fail, raise the first error.

        Both must be lazy, so that parsing happens only here.
        """
        try:
            return list(limits.counted(usual))
        except InputError as error:
            self.skipped.clear()
            try:
                return list(limits.counted(other))
            except InputError:
                raise error from None

    def report_skipped(self) -> None:
        """Give one warning for all of `skipped`: it quotes the first span and counts the rest."""
        if self.skipped:
            start, end = self.skipped[0]
            more = f", and {len(self.skipped) - 1} more like it" if self.skipped[1:] else ""
            shown = brief(self.text[start:end].strip())
            self.warn(f"line {self.line(start)}: skipped {shown}, which is not a tree{more}")

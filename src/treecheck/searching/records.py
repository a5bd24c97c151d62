"""What a search is asked, and what it reports. All of it can travel to a worker as JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, NotRequired, TypedDict

from treecheck.formats.collection import Piece
from treecheck.model import Tree


class SearchSettings(NamedTuple):
    mode: str
    #: The label rule of each pattern.
    rules: Sequence[str]
    matches: bool = False
    counting: bool = False
    certify: bool = False
    #: Those that cross-check every pattern on every tree.
    engines: Sequence[str] = ()
    #: The one tree to take from each file, by index or name.
    pick: int | str | None = None
    ordered: bool = False
    #: For each pattern, the node of each `@name`.
    captures: Sequence[Mapping[str, int]] = ()
    #: Whether a match comes with its sentence.
    context: bool = False
    #: Whether to gather clues to why a pattern matches nowhere.
    explain: bool = False


class Task(NamedTuple):
    """Some trees of one source: as text, or already read, or only the reason why there are none."""

    #: Counts the sources, as one file may be named twice.
    source: int
    piece: Piece | None = None
    trees: Sequence[Tree] = ()
    error: str = ""
    warning: str = ""


class Capture(TypedDict):
    """The host node of one `@name`: its name or number, and its word, phrase, code or label."""

    node: str
    text: str
    line: NotRequired[int]
    column: NotRequired[int]


class _MatchFields(NamedTuple):
    #: The index of the pattern, and below it that of the tree in its file.
    pattern: int
    file: str
    tree: int
    #: The tree's name in its file, or empty.
    name: str
    place: Any
    mapping: list[tuple[Any, Any]]
    #: What the file calls the place, such as a word's ID; else its number.
    node: str
    line: int | None
    column: int | None
    #: The matched words or labels, or the line of source code.
    text: str


class Match(_MatchFields):
    """One checked mapping. `place` is the host node of the pattern's root."""

    # These are not items of the tuple, because released programs may unpack it.
    captures: Mapping[str, Capture] = {}
    #: In a treebank, the words that the match covers.
    words: str | None = None
    #: If it was asked for: the sentence in stretches, each with whether it is matched.
    sentence: Sequence[tuple[str, bool]] = ()

    def but(self, **changes: Any) -> Match:
        copy = self._replace(**changes)
        vars(copy).update(vars(self))
        return copy


class Totals(NamedTuple):
    """For one pattern. `matches` is None unless it was asked for."""

    pattern: int
    trees: int = 0
    places: int = 0
    mappings: int = 0
    matches: int | None = None

    def plus(self, more: Sequence[Any]) -> Totals:
        sums = (a if a is None else a + b for a, b in zip(self[1:], more[1:], strict=True))
        return Totals(self.pattern, *sums)  # type: ignore[arg-type]


class Note(NamedTuple):
    #: "hint", "warning", "error", "finding" or "undecided".
    kind: str
    text: str
    #: The index of the tree that it is about, if it is about one.
    tree: int | None = None
    #: Whether the rest of the file is not read.
    fatal: bool = False


class Done(NamedTuple):
    """The end of a task."""

    trees: int
    #: Of the patterns that were found, if we are counting.
    totals: Sequence[Sequence[Any]]
    edge_labels: bool
    #: The fields of each `Clue` that this task was the first of its process to find.
    clues: Sequence[Sequence[Any]] = ()


Event = Match | Note | Done

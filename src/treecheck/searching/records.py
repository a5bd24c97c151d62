"""The settings, tasks and results of a search. All can be sent between processes as JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, NotRequired, TypedDict

from treecheck.formats.collection import Piece
from treecheck.model import Tree


class SearchSettings(NamedTuple):
    mode: str
    #: The label rule of each pattern.
    rules: Sequence[str]
    #: Whether to report each distinct set of host nodes, and not each place.
    matches: bool = False
    #: Whether to give totals in place of matches.
    counting: bool = False
    certify: bool = False
    #: The engines that cross-check every pattern on every tree.
    engines: Sequence[str] = ()
    #: The one tree to take from each file, by index or name.
    pick: int | str | None = None
    #: The keys of the question, such as `ordered`, as JSON data.
    keys: Mapping[str, Any] = {}
    #: For each pattern, the node of each `@name`.
    captures: Sequence[Mapping[str, int]] = ()
    #: Whether a match comes with its sentence.
    context: bool = False
    #: Whether to gather clues to why a pattern matches nowhere.
    explain: bool = False


class Task(NamedTuple):
    """A unit of work from one source: text to parse, trees to search, or an error or warning."""

    #: The source's serial number. Its name would not do, as one file may be given twice.
    source: int
    piece: Piece | None = None
    trees: Sequence[Tree] = ()
    error: str = ""
    warning: str = ""


class Capture(TypedDict):
    """The host node that an `@name` in a query matched, as a dict.

    - `node`: the node's name in its file, such as a word's ID; otherwise its number, as text.
    - `text`: its word in CoNLL-U, the words below it in a treebank, its code in Python source, and
      otherwise its label.
    - `line`, `column`: where it is in its file, counted from 1. Each is absent if it is not known.
    """

    node: str
    text: str
    line: NotRequired[int]
    column: NotRequired[int]


class _MatchFields(NamedTuple):
    pattern: int
    file: str
    tree: int
    name: str
    place: Any
    mapping: list[tuple[Any, Any]]
    node: str
    line: int | None
    column: int | None
    text: str


class Match(_MatchFields):
    """One occurrence of a pattern in a tree. The checker has accepted its mapping.

    It is a named tuple of these fields:

    - `pattern`: the index of the pattern, from 0.
    - `file`: the name of the file. It is empty for a tree or a graph that was given as an object.
    - `tree`: the index of the tree in its file, from 0. Objects are numbered as if in one file.
    - `name`: the tree's name, such as a sentence's ID, or "".
    - `place`: the host node that the pattern's root goes to.
    - `mapping`: a pair (pattern node, host node) for each pattern node. Here and in `place`, a node
      is its number in its `Tree`, or its key in a networkx graph.
    - `node`: the name of `place` in the file, such as a word's ID; otherwise its number, as text.
    - `line`, `column`: where `place` is in the file, counted from 1, or None. CoNLL-U, treebanks
      and Python source have lines. Only Python source has columns.
    - `text`: the matched words or labels, or the line of Python source.

    It also has these attributes, which are not items of the tuple:

    - `captures`: a `Capture` for each `@name` in the query, keyed by the name without its `@`.
    - `words`: in a treebank, the words that the match covers; otherwise None.
    - `sentence`: the sentence as pairs (words, whether they are matched). Only the command line's
      `--context` fills it in; otherwise it is empty.

    >>> import treecheck as tc
    >>> match = next(tc.search("(b (c) @leaf)", "((c)b)a;"))
    >>> match.place, match.mapping, match.text, match.captures["leaf"]["text"]
    (1, [(0, 1), (1, 2)], 'b c', 'c')
    """

    # These are not items of the tuple, so that programs that unpack a Match keep working.
    captures: Mapping[str, Capture] = {}
    words: str | None = None
    sentence: Sequence[tuple[str, bool]] = ()

    def but(self, **changes: Any) -> Match:
        """A copy with these fields changed. Unlike `_replace`, it keeps the extra attributes."""
        copy = self._replace(**changes)
        vars(copy).update(vars(self))
        return copy


class Totals(NamedTuple):
    """The counts for one pattern over all the trees searched, as a named tuple.

    - `pattern`: the index of the pattern, from 0.
    - `trees`: how many trees contain it.
    - `places`: how many host nodes its root can go to.
    - `mappings`: how many mappings it has. Two that differ only by a symmetry count as two.
    - `matches`: how many distinct sets of host nodes it matches. None unless `matches=True`.

    >>> import treecheck as tc
    >>> tc.search("(a (b) (b))", "(b,b,b)a;", count=True, matches=True)
    [Totals(pattern=0, trees=1, places=1, mappings=6, matches=3)]
    """

    pattern: int
    trees: int = 0
    places: int = 0
    mappings: int = 0
    matches: int | None = None

    def plus(self, more: Sequence[Any]) -> Totals:
        """These totals with the counts of `more`, which has the same fields, added to them."""
        sums = (a if a is None else a + b for a, b in zip(self[1:], more[1:], strict=True))
        return Totals(self.pattern, *sums)  # type: ignore[arg-type]


class Note(NamedTuple):
    """A message from a search that is not a match."""

    #: "hint", "warning", "error", "finding" or "undecided".
    kind: str
    text: str
    #: The index of the tree that it is about, if it is about one.
    tree: int | None = None
    #: Whether this error ends the reading of its file.
    fatal: bool = False


class Done(NamedTuple):
    """The last event of a task, with how many trees it searched and its totals."""

    trees: int
    #: If we are counting, the fields of a `Totals` for each pattern that was found.
    totals: Sequence[Sequence[Any]]
    #: Whether any of the trees had edge labels.
    edge_labels: bool
    #: The fields of each `Clue` that this task was the first of its process to find.
    clues: Sequence[Sequence[Any]] = ()


Event = Match | Note | Done

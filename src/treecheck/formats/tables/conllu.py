"""CoNLL-U and CoNLL-U Plus: a dependency tree for each sentence, with word IDs as node names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from treecheck.formats.assembly.headings import column_called
from treecheck.formats.assembly.sourced import Source, Sourced, Spot
from treecheck.formats.assembly.walk import parents_in, preorder_of
from treecheck.formats.text import limits
from treecheck.formats.text.blocks import COLUMNS_LINE
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import DamageWarning, split_lines, warn
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

COLUMNS = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"]
#: The columns that may label a node. The first that the file has is the default.
_LABELS = ("UPOS", "XPOS", "LEMMA", "FORM")
_NO_WORD = re.compile(r"\d+[-.]\d+")
_SENT_ID = re.compile(r"#\s*sent_id\s*[=\s]\s*(.*)")
_MOST_NAMED = 10
_UNKNOWN = -2


class _Layout:
    """The file's column names, and the indices of the columns that can label a node."""

    def __init__(self, document: Document, names: list[str]) -> None:
        self.names = names
        self.index = {name: column for column, name in enumerate(names)}
        if len(self.index) < len(names) or not {"ID", "HEAD"} <= self.index.keys():
            raise InputError("global.columns must name ID and HEAD, and no column twice")
        self.labels = {name: self.index[name] for name in _LABELS if name in self.index}
        label = document.options.label_column or next(iter(self.labels), "ID")
        if label not in (document.options.label_column, "UPOS") and document.first_line == 1:
            document.warn(f"it has no column UPOS, so {label} labels the words; see --label-column")
        self.label = column_called(label, names, len(names))


class _Rows(NamedTuple):
    """The cells of a sentence's words, and the line of each."""

    layout: _Layout
    title: str
    words: list[list[str]]
    lines: list[int]
    #: The indices of the words whose ID has not been checked yet.
    irregular: list[int]
    #: Whether the sentence follows the previous one with no blank line between them.
    joined: bool


def read(document: Document) -> Iterator[Tree]:
    """A tree for each sentence. Faulty ones are left out with a warning; if all are, it raises."""
    _require_within_limits(document.text)
    faults: list[str] = []
    first_error = None
    any_read = document.first_line > 1  # In a later block of a file, faults are only warnings.
    for rows in _sentences(document):
        if rows.joined:
            faults.append(f"line {rows.lines[0]}: a sentence begins here, with no blank line above")
        try:
            tree = _tree(rows)
        except InputError as error:
            first_error = first_error or error
            name = f"the sentence {brief(rows.title)}" if rows.title else "this sentence"
            faults.append(f"{error}; {name} is left out")
            continue
        if faults:
            _report(faults, document)
        any_read = True
        yield tree
    if first_error and not any_read:
        raise first_error
    _report(faults, document)


def _report(faults: list[str], document: Document) -> None:
    if len(faults) > _MOST_NAMED:
        faults[_MOST_NAMED:] = [f"and {len(faults) - _MOST_NAMED:,} more faults after those"]
    for fault in faults:
        warn(f"{document.name}: {fault}", DamageWarning)
    faults.clear()


def _require_within_limits(text: str) -> None:
    if len(text) > limits.MAX_TREES:
        limits.require_trees(text.count("\n1\t") + text.startswith("1\t"))
        if (rows := sum(text.count(f"\n{digit}") for digit in "123456789")) > limits.MAX_NODES:
            limits.require_nodes(rows - sum(1 for _ in re.finditer(r"\n\d++[-.]", text)))


def _sentences(document: Document) -> Iterator[_Rows]:
    layout = _declared(document, document.preamble)
    words: list[list[str]] = []
    lines: list[int] = []
    title, rows = "", None
    # Fast path: a row with `width` cells and the next ID continues the sentence. 0 turns it off.
    width = 0
    for number, line in enumerate(split_lines(document.text + "\n"), document.first_line):
        cells = line.split("\t")
        if len(cells) != width or cells[0] != str(len(words) + 1):
            line = line.strip()
            if not line and rows:
                yield rows
                rows, width = None, 0
            if not line or (line[0] == "#" and (layout is None or _is_comment(cells, layout))):
                title = named[1] if (named := _SENT_ID.match(line)) else title
                layout = _declared(document, line) or layout
                continue
            layout = layout or _Layout(document, COLUMNS)
            if len(cells) != len(layout.names):
                cells = line.split("\t" if "\t" in line else None)
            cells = [cell.strip() for cell in cells]
            own = cells[min(layout.index["ID"], len(cells) - 1)]
            if _NO_WORD.fullmatch(own):
                continue
            if rows is None or own == "1":
                if rows:
                    yield rows
                words, lines = [], []
                width = len(layout.names) if layout.index["ID"] == 0 else 0
                rows, title = _Rows(layout, title, words, lines, [], joined=rows is not None), ""
            rows.irregular.append(len(words))
        words.append(cells)
        lines.append(number)


def _is_comment(cells: list[str], layout: _Layout) -> bool:
    """Whether a line that begins with "#" is a comment. If ID is not first, it may be a word."""
    return layout.index["ID"] == 0 or len(cells) != len(layout.names)


def _declared(document: Document, line: str) -> _Layout | None:
    """The layout that a "# global.columns" line declares; None for any other line."""
    found = COLUMNS_LINE.match(line)
    return _Layout(document, found[1].upper().split()) if found else None


def _tree(rows: _Rows) -> Tree:
    layout, heads = rows.layout, _heads(rows)
    order = preorder_of(heads)
    if len(order) < len(heads):
        line = rows.lines[min(set(range(len(heads))).difference(order))]
        raise InputError(f"line {line}: not a tree: the heads from here lead to a cycle")
    columns = list(zip(*[rows.words[index] for index in order], strict=True))
    relation = layout.index.get("DEPREL")
    tree = Sourced(
        parents_in(order, heads),
        columns[layout.label],
        edge_labels=None if relation is None else ("", *columns[relation][1:]),
        names=columns[layout.index["ID"]],
        title=rows.title,
    )
    forms = columns[layout.index.get("FORM", layout.label)]
    others = {name: columns[c] for name, c in layout.labels.items() if c != layout.label}
    tree.source = _Sentence(order, rows.lines, forms, others)
    return tree


def _heads(rows: _Rows) -> list[int]:
    """The index of each word's head, and -1 for the root."""
    width = len(rows.layout.names)
    own, above = rows.layout.index["ID"], rows.layout.index["HEAD"]
    index_of = {"0": -1}
    for index, cells in enumerate(rows.words):
        if len(cells) != width:
            found = f"expected {width} columns parted by tabs, found {len(cells)}"
            raise InputError(f"line {rows.lines[index]}: {found}")
        index_of[cells[own]] = index
    heads = [index_of.get(cells[above].strip(), _UNKNOWN) for cells in rows.words]
    for index in rows.irregular:
        if (name := rows.words[index][own]) != str(index + 1):
            raise InputError(
                f"line {rows.lines[index]}: expected the ID {index + 1}, not {brief(name)}"
            )
    if _UNKNOWN in heads:
        index = heads.index(_UNKNOWN)
        head = brief(rows.words[index][above].strip())
        raise InputError(f"line {rows.lines[index]}: the head {head} is not 0 to {len(heads)}")
    if heads.count(-1) > 1:
        first = heads.index(-1)
        second = heads.index(-1, first + 1)
        both = f"words {first + 1} and {second + 1} both have the head 0"
        raise InputError(f"line {rows.lines[second]}: not a tree: {both}, so it has two roots")
    return heads


class _Sentence(Source):
    """The words behind a dependency tree, for showing matches.

    `order` gives each node's position in the sentence. `lines` is indexed by position, and `forms`
    and the columns in `others` by node.
    """

    def __init__(
        self,
        order: list[int],
        lines: list[int],
        forms: Sequence[str],
        others: Mapping[str, Sequence[str]],
    ) -> None:
        self._order, self._lines, self._forms, self._others = order, lines, forms, others

    def match(self, place: int, nodes: Sequence[int]) -> Spot:
        text = " ".join(self._forms[node] for node in sorted(nodes, key=self._order.__getitem__))
        return Spot(self._lines[self._order[place]], None, text)

    def node(self, node: int) -> Spot:
        return self.match(node, [node])

    def sentence(self, nodes: Sequence[int]) -> tuple[Sequence[str], Sequence[int]]:
        return self._words, sorted(self._order[node] for node in nodes)

    def other_labels(self) -> Mapping[str, Sequence[str]]:
        return self._others

    @cached_property
    def _words(self) -> list[str]:
        return [form for _, form in sorted(zip(self._order, self._forms, strict=True))]

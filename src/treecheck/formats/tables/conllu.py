"""CoNLL-U: a dependency tree a sentence. A node's name is its word's ID."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial

from treecheck.formats.assembly.headings import column_called
from treecheck.formats.assembly.sourced import Sourced, Spot
from treecheck.formats.assembly.walk import parents_in, preorder_of
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import split_lines
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

COLUMNS = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"]
_ID, _FORM, _HEAD, _DEPREL = map(COLUMNS.index, ("ID", "FORM", "HEAD", "DEPREL"))
_NO_WORD = re.compile(r"\d+[-.]\d+")
_SENT_ID = re.compile(r"#\s*sent_id\s*[=\s]\s*(.*)")


def read(document: Document) -> Iterator[Tree]:
    column = column_called(document.options.label_column or "UPOS", COLUMNS, len(COLUMNS))
    words: list[list[str]] = []
    lines: list[int] = []
    title = ""
    for number, line in enumerate(split_lines(document.text + "\n"), document.first_line):
        cells = line.split("\t")
        if len(cells) != len(COLUMNS) or cells[_ID] != str(len(words) + 1):
            line = line.strip()
            if not line and words:
                yield _sentence(words, lines, column, title)
                words, lines, title = [], [], ""
            if not line or line[0] == "#":
                if named := _SENT_ID.match(line):
                    title = named[1]
                continue
            cells = _irregular(line, number, len(words) + 1)
            if not cells:
                continue
        words.append(cells)
        lines.append(number)


def _irregular(line: str, number: int, wanted: int) -> list[str]:
    """The cells of a line that is not plainly the next word; none for a range or an empty node."""
    cells = [cell.strip() for cell in line.split("\t" if "\t" in line else None)]
    if _NO_WORD.fullmatch(cells[_ID]):
        return []
    if len(cells) != len(COLUMNS):
        raise InputError(f"line {number}: expected 10 columns parted by tabs, found {len(cells)}")
    if cells[_ID] != str(wanted):
        hint = "; a blank line must end each sentence" if cells[_ID] == "1" else ""
        raise InputError(f"line {number}: expected the ID {wanted}, not {brief(cells[_ID])}{hint}")
    return cells


def _sentence(words: list[list[str]], lines: list[int], column: int, title: str) -> Tree:
    heads = _heads(words, lines)
    order = preorder_of(heads)
    if len(order) < len(words):
        stray = min(set(range(len(words))).difference(order))
        raise InputError(f"line {lines[stray]}: not a tree: the heads from here lead to a cycle")
    parents = parents_in(order, heads)
    columns = list(zip(*[words[index] for index in order], strict=True))
    edges = ("", *columns[_DEPREL][1:])
    tree = Sourced(parents, columns[column], edge_labels=edges, names=columns[_ID], title=title)
    tree.locate = partial(_locate, order, lines, columns[_FORM])
    return tree


def _heads(words: list[list[str]], lines: list[int]) -> list[int]:
    """The index of each word's head, and -1 for the root."""
    index_of = {"0": -1} | {cells[_ID]: index for index, cells in enumerate(words)}
    heads = []
    for line, cells in zip(lines, words, strict=True):
        if (head := cells[_HEAD].strip()) not in index_of:
            raise InputError(f"line {line}: the head {brief(head)} is not 0 to {len(words)}")
        heads.append(index_of[head])
    roots = [index for index, above in enumerate(heads) if above < 0]
    if len(roots) > 1:
        both = f"{roots[0] + 1} and {roots[1] + 1}"
        raise InputError(f"line {lines[roots[1]]}: not a tree: words {both} both have the head 0")
    return heads


def _locate(
    order: list[int], lines: list[int], forms: Sequence[str], place: int, nodes: Sequence[int]
) -> Spot:
    text = " ".join(forms[node] for node in sorted(nodes, key=order.__getitem__))
    return Spot(lines[order[place]], None, text)

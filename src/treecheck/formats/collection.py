"""Files and folders of trees as a stream of pieces, each of which can be read by itself."""

from __future__ import annotations

import codecs
import os
import warnings
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from treecheck.formats.detect import detect, is_literal
from treecheck.formats.registry import BY_SUFFIX, FORMATS, READABLE
from treecheck.formats.text.blocks import COLUMNS_LINE, DIVISIBLE, raw_blocks, whole_trees
from treecheck.formats.text.document import Document, ReadOptions
from treecheck.formats.text.files import (
    FALLBACK,
    as_text,
    errors_within,
    is_utf8,
    source_name,
    suffix,
    tidy,
)
from treecheck.formats.trees import is_python
from treecheck.model import InputError, InputWarning
from treecheck.model.errors import brief
from treecheck.model.words import count

#: Extensions that several formats use. In a folder, such a file is searched if it begins as one of
#: these formats does. No beginning is proof enough for a .txt file.
_AMBIGUOUS = {
    **dict.fromkeys((".conll", ".conllx"), ("conllu",)),
    **dict.fromkeys((".tre", ".tree", ".trees", ".treefile"), ("newick", "nexus", "penn", "sexpr")),
    ".xml": ("graphml", "phyloxml", "nexml"),
    ".txt": (),
}


class Piece(NamedTuple):
    """Whole trees, as text."""

    name: str
    text: str
    suffix: str = ""
    #: Set if the file was cut, as a later piece may not show the format.
    format: str | None = None
    first_line: int = 1
    preamble: str = ""

    def document(self, options: ReadOptions) -> Document:
        options = replace(options, format=self.format) if self.format else options
        document = Document(self.name, self.text, options, self.suffix, self.first_line)
        document.preamble = self.preamble
        return document


def files(path: str, format: str | None) -> Iterator[str | InputError | InputWarning]:
    """The path itself or, in order of name, the files of trees under it that are not hidden."""
    if not os.path.isdir(path):
        yield path
        return
    formats = [format] if format else [name for name in READABLE if name != "query"]
    wanted = {ending for name in formats for ending in FORMATS[name].suffixes.split()}
    empty, passed = True, []
    for found in _walk(path):
        if isinstance(found, InputError) or suffix(found) in wanted or _begins_as(found, formats):
            empty = False
            yield found
        elif suffix(found) in _AMBIGUOUS:
            passed.append(found)
    # If no file has the extension of the format that was asked for, it is meant for all files.
    for found in _walk(path) if empty and format else ():
        empty = False
        yield found
    if empty:
        yield InputError(
            f"{path}: no file in this folder is named like a file of trees; see --format"
        )
    elif passed and not format:
        others = f" and {count(len(passed) - 3, 'more file')}" if passed[3:] else ""
        yield InputWarning(
            f"passed over {', '.join(passed[:3])}{others}, of no plain tree format; "
            "to search such a file, name it"
        )


def _begins_as(path: str, formats: list[str]) -> bool:
    if possible := set(_AMBIGUOUS.get(suffix(path), ())).intersection(formats):
        with suppress(InputError), closing(raw_blocks(path)) as blocks:
            return _format_by_beginning(next(blocks), "") in possible
    return False


def pieces(source: str, options: ReadOptions, cut: bool = True) -> Iterator[Piece]:
    """Of a file, of standard input ("-") or of literal text."""
    if not os.path.lexists(source) and is_literal(source):
        yield Piece(brief(source), tidy(source, options.format == "python"))
        return
    name, ending, encoding = source_name(source), suffix(source), options.encoding
    with errors_within(name):
        blocks = raw_blocks(source)
        head = list(islice(blocks, 2))
        format = _divisible(head[0], ending, options) if cut and head[1:] else None
        line, preamble, python = 1, "", is_python(source, options)
        for data in whole_trees(chain(head, blocks), format):
            text = as_text(data, name, encoding, python=python, first_line=line)
            yield Piece(name, text, ending, format, line, preamble)
            for found in COLUMNS_LINE.finditer(text if format == "conllu" else ""):
                preamble = found[0]
            line += text.count("\n")
            encoding = "utf-8" if data.startswith(codecs.BOM_UTF8) else encoding
            if format and not encoding and not is_utf8(data):
                encoding = FALLBACK  # It has been said once.


def _divisible(head: bytes, ending: str, options: ReadOptions) -> str | None:
    """The format, if the beginning settles it and a file of it can be cut as bytes."""
    format = options.format
    if format is None:
        format = _format_by_beginning(head, ending)
        # One quote, anywhere, can turn an S-expression into a treebank.
        if format in ("sexpr", "penn") and BY_SUFFIX.get(ending) != format:
            return None
    if b"\0" in head or (format == "json" and not _a_tree_a_line(head, ending)):
        return None
    return format if format in DIVISIBLE else None


def _format_by_beginning(head: bytes, ending: str) -> str | None:
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        return detect(Document("", tidy(head.decode(errors="replace")), ReadOptions(), ending))
    return None


def _a_tree_a_line(head: bytes, ending: str) -> bool:
    """JSON lines may also be the rows of one tree."""
    from treecheck.formats.json import jsontext, rows

    if ending not in jsontext.LINE_SUFFIXES:
        return False
    with suppress(ValueError, RecursionError):
        return not rows.is_row(jsontext.decode(tidy(head.decode(errors="replace")).lstrip(), 0)[0])
    return True


def _walk(top: str) -> Iterator[str | InputError]:
    """Links to folders are not followed, and pipes and devices are not opened."""
    stack = [(top, True)]
    while stack:
        path, is_folder = stack.pop()
        if not is_folder:
            if os.path.isfile(path) or not os.path.exists(path):
                yield path
            continue
        try:
            with os.scandir(path) as entries:
                shown = (entry for entry in entries if not entry.name.startswith("."))
                found = [(entry.path, entry.is_dir(follow_symlinks=False)) for entry in shown]
            stack += sorted(found, reverse=True)
        except OSError as error:
            yield InputError(f"{path}: cannot read: {error.strerror}")

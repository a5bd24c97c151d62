"""Splitting folders into files, and files into pieces that can be parsed independently."""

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

#: Extensions that several formats use. In a folder, such a file is searched only if its beginning
#: shows one of the formats listed. A .txt file never is, but it is named in the warning.
_AMBIGUOUS = {
    **dict.fromkeys((".conll", ".conllx"), ("conllu",)),
    **dict.fromkeys((".tre", ".tree", ".trees", ".treefile"), ("newick", "nexus", "penn", "sexpr")),
    ".xml": ("graphml", "phyloxml", "nexml"),
    ".txt": (),
}


class Piece(NamedTuple):
    """The text of one or more whole trees, with what is needed to parse it apart from its file."""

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
    """Yield `path` or, if it is a folder, the tree files under it in order of name.

    Hidden files and folders are left out. Errors and warnings are yielded, not raised.
    """
    if not os.path.isdir(path):
        yield path
        return
    formats = [format] if format else [name for name in READABLE if name != "query"]
    wanted = {ending for name in formats for ending in FORMATS[name].suffixes.split()}
    empty, skipped = True, []
    for found in _walk(path):
        if isinstance(found, InputError) or suffix(found) in wanted or _begins_as(found, formats):
            empty = False
            yield found
        elif suffix(found) in _AMBIGUOUS:
            skipped.append(found)
    # If a format was asked for and no file has its extension, every file is read in that format.
    for found in _walk(path) if empty and format else ():
        empty = False
        yield found
    if empty:
        yield InputError(
            f"{path}: no file in this folder is named like a file of trees; see --format"
        )
    elif skipped and not format:
        others = f" and {count(len(skipped) - 3, 'more file')}" if skipped[3:] else ""
        yield InputWarning(
            f"passed over {', '.join(skipped[:3])}{others}, of no plain tree format; "
            "to search such a file, name it"
        )


def _begins_as(path: str, formats: list[str]) -> bool:
    """Whether a file has an ambiguous extension, and its first block shows one of `formats`."""
    if possible := set(_AMBIGUOUS.get(suffix(path), ())).intersection(formats):
        with suppress(InputError), closing(raw_blocks(path)) as blocks:
            return _format_by_beginning(next(blocks), "") in possible
    return False


def pieces(source: str, options: ReadOptions, cut: bool = True) -> Iterator[Piece]:
    """The text of a file, of standard input ("-") or of a literal tree, as pieces of whole trees.

    There is just one piece unless `cut` is set, the file exceeds a block and its format can be cut.
    """
    if not os.path.lexists(source) and is_literal(source):
        yield Piece(brief(source), tidy(source, options.format == "python"))
        return
    name, ending, encoding = source_name(source), suffix(source), options.encoding
    with errors_within(name):
        blocks = raw_blocks(source)
        head = list(islice(blocks, 2))
        format = _divisible_format(head[0], ending, options) if cut and head[1:] else None
        line, preamble, python = 1, "", is_python(source, options)
        for data in whole_trees(chain(head, blocks), format):
            text = as_text(data, name, encoding, python=python, first_line=line)
            yield Piece(name, text, ending, format, line, preamble)
            for found in COLUMNS_LINE.finditer(text if format == "conllu" else ""):
                preamble = found[0]
            line += text.count("\n")
            encoding = "utf-8" if data.startswith(codecs.BOM_UTF8) else encoding
            if format and not encoding and not is_utf8(data):
                encoding = FALLBACK  # So that later pieces do not repeat the warning.


def _divisible_format(head: bytes, ending: str, options: ReadOptions) -> str | None:
    """The file's format, if that is certain and its bytes can be cut between trees; else None."""
    format = options.format
    if format is None:
        format = _format_by_beginning(head, ending)
        # A quote anywhere later in the file could change the choice between these two.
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
    """Whether a file is JSON Lines with a tree on each line, as opposed to the rows of one tree."""
    from treecheck.formats.json import jsontext, rows

    if ending not in jsontext.LINE_SUFFIXES:
        return False
    with suppress(ValueError, RecursionError):
        return not rows.is_row(jsontext.decode(tidy(head.decode(errors="replace")).lstrip(), 0)[0])
    return True


def _walk(top: str) -> Iterator[str | InputError]:
    """The files under a folder in order of name, with an InputError for each unreadable folder.

    Hidden entries, links to folders, pipes and devices are left out.
    """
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

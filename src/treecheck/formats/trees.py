"""Trees from a file or a string in any format, and trees as text."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from treecheck.formats.assembly.choose import pick_tree, with_root
from treecheck.formats.assembly.walk import preorder, root_first
from treecheck.formats.detect import detect, is_literal
from treecheck.formats.registry import FORMATS, READABLE, WRITABLE, load
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document, ReadOptions
from treecheck.formats.text.files import (
    FilePath,
    errors_within,
    read_text,
    source_name,
    suffix,
    tidy,
    warn,
)
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief, require_choice

__all__ = [
    "READABLE",
    "WRITABLE",
    "ReadOptions",
    "format_tree",
    "format_trees",
    "read_tree",
    "read_trees",
    "written_order",
]

_DEFAULTS = ReadOptions()


def read_trees(source: FilePath, options: ReadOptions = _DEFAULTS) -> list[Tree]:
    """Every tree of a path, of standard input ("-") or of literal text: at least one."""
    document = _open(source, options)
    with errors_within(document.name):
        return [_finish(tree, options) for tree in _parse(document)]


def read_tree(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> Tree:
    """The tree with the index (from 0) or the name `pick`; else the first, warning of others."""
    document = _open(source, options)
    with errors_within(document.name):
        return _finish(pick_tree(_parse(document), pick, document), options)


def format_tree(tree: Tree, format: str) -> str:
    """The content of a file that holds the tree. Labels are kept, refused, or dropped aloud."""
    return format_trees([tree], format)


def format_trees(trees: Sequence[Tree], format: str) -> str:
    require_choice("format", format, WRITABLE)
    row = FORMATS[format]
    if len(trees) > 1 and "several" not in row.holds:
        raise InputError(f"{format} holds one tree, and there are {len(trees)}; pick one (--tree)")
    if "labels" not in row.holds and any(tree.labelled for tree in trees):
        warn(f"{format} has no place for labels, so they are left out")
    write = load(row.writer)
    with errors_within(f"cannot write {format}"):
        if not row.writer.startswith("json"):
            for tree in trees:
                _require_plain_text(tree, row.holds)
        text: str = write(trees) if row.writer.endswith("_all") else "".join(map(write, trees))
    return text


def written_order(tree: Tree, format: str) -> Sequence[int]:
    """Which node of `tree` each node of the written file is, by the file's own numbering."""
    require_choice("format", format, WRITABLE)
    numbering = FORMATS[format].numbering
    if numbering == "same":
        return range(len(tree))
    return preorder(tree) if numbering == "preorder" else root_first(tree)


def _open(source: FilePath, options: ReadOptions) -> Document:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a tree as text, found {brief(source)}")
    if options.format is not None:
        require_choice("input format", options.format, READABLE)
    if isinstance(source, str) and not os.path.lexists(source):
        if not source.strip():
            raise InputError("expected a path or a tree as text, found an empty string")
        if is_literal(source):
            return Document(brief(source), tidy(source), options)
    text = read_text(source, options.encoding)
    return Document(source_name(source), text, options, suffix(source))


def _parse(document: Document) -> list[Tree]:
    if not document.text or document.text.isspace():
        raise InputError("it is empty; expected a tree")
    format = document.options.format or detect(document)
    if format not in READABLE:
        raise InputError(f"{format} is written, but not read")
    trees = limits.collect(load(FORMATS[format].reader)(document))
    if not trees:
        raise InputError(f"no tree was found in it, read as {format}")
    document.report_skipped()
    if not document.text.isascii() or "\\u" in document.text:
        _warn_of_split_accents(document, trees)
    return trees


def _warn_of_split_accents(document: Document, trees: list[Tree]) -> None:
    """Labels stay as typed, so two that look alike can differ."""
    from unicodedata import is_normalized

    labels = (label for tree in trees for label in tree.labels)
    if odd := next((label for label in labels if not is_normalized("NFC", label)), None):
        document.warn(f"the label {brief(odd)} is not in Unicode's form NFC; look-alikes differ")


def _finish(tree: Tree, options: ReadOptions) -> Tree:
    if options.root is not None:
        tree = with_root(tree, options.root)
    if options.names_as_labels and tree.names is not None:
        return Tree(
            tree.parents,
            map(str, tree.names),
            names=tree.names,
            title=tree.title,
            root_assumed=tree.root_assumed,
        )
    return tree


def _require_plain_text(tree: Tree, holds: str) -> None:
    """Refuse what reading a text file would change or reject. JSON escapes all of these."""
    lost = re.compile("[\0\r\ud800-\udfff]|\n\ufeff")
    labels = tree.labels if "labels" in holds else ()
    names = tree.names if "names" in holds and tree.names else ()
    for text in dict.fromkeys((*labels, *map(str, names))):
        if found := lost.search(text):
            raise InputError(f"{brief(text)} holds {found[0]!a}, which only JSON can keep")

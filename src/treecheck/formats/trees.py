"""Trees from a file or a string in any format, and trees as text."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from treecheck.formats.assembly.choose import pick_tree, with_root
from treecheck.formats.assembly.sourced import unread_attribute
from treecheck.formats.assembly.walk import preorder, root_first
from treecheck.formats.detect import detect, has_query_marks, is_literal, may_be_query, query_hint
from treecheck.formats.registry import BY_SUFFIX, FORMATS, READABLE, WRITABLE, load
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
from treecheck.model import InputError, Instance, Tree
from treecheck.model.collector import collector_paused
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
ONLY_NAMES = (
    "has node names but no labels; see --names-as-labels (in Python, names_as_labels=True)."
)


def read_trees(source: FilePath, options: ReadOptions = _DEFAULTS) -> list[Tree]:
    """Every tree of a path, of standard input ("-") or of literal text: at least one."""
    document = _open(source, options)
    with errors_within(document.name), collector_paused():
        return [_finish(tree, options) for tree in limits.counted(_all(document))]


def read_tree(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> Tree:
    """The tree with the index (from 0) or the name `pick`; else the first, warning of others."""
    document = _open(source, options)
    with errors_within(document.name), collector_paused():
        return _finish(_picked(document, pick), options)


def read_described(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> tuple[list[Tree], str]:
    """Every tree, or the picked one; and how the file was read, in words."""
    document = _open(source, options)
    with collector_paused():
        trees = list(limits.counted(stream_trees(document, pick)))
    kind = "a table" if document.layout and document.format != "json" else document.format
    return trees, f"{kind}: {document.layout}" if document.layout else kind


def read_patterns(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> list[Tree]:
    """For a search, where literal text is a query unless it ends as Newick does."""
    if isinstance(source, str) and not os.path.lexists(source) and (hint := query_hint(source)):
        raise InputError(hint)
    document = _open(source, options)
    literal = source != "-" and not os.path.lexists(source)
    if options.format is None and (
        may_be_query(document.text) if literal else has_query_marks(document)
    ):
        document.options = replace(options, format="query")
    return list(stream_trees(document, pick))


def read_pattern(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> Tree:
    """Like `read_tree`, but text with a query's own marks is a query."""
    document = _open(source, options)
    if options.format is None and has_query_marks(document):
        document.options = replace(options, format="query")
    with errors_within(document.name), collector_paused():
        return _finish(_picked(document, pick), options)


def stream_trees(document: Document, pick: int | str | None = None) -> Iterator[Tree]:
    """The trees, or the picked one. Those before a fault come before its error."""
    with errors_within(document.name):
        hinted = not document.options.compared
        for tree in _all(document) if pick is None else [_picked(document, pick)]:
            finished = _finish(tree, document.options)
            if not hinted and (hint := names_hint("host", finished)):
                hinted = True
                warn(hint)
            yield finished


def names_hint(role: str, tree: Tree) -> str | None:
    """What to say if labels are compared, and this tree has only names."""
    if tree.names and not tree.labelled and not any(tree.edge_labels or ()):
        return f"The {role} {ONLY_NAMES}"
    return None


def names_hints(instance: Instance) -> list[str]:
    # Where the edges hold what was meant to be compared, another warning points to --edge-label.
    if instance.labels == "ignore" or unread_attribute(instance.pattern):
        return []
    trees = {"pattern": instance.pattern, "host": instance.host}
    return [hint for role, tree in trees.items() if (hint := names_hint(role, tree))]


def for_search(options: ReadOptions, patterns: Sequence[Tree], rule: str | None) -> ReadOptions:
    """How to read the hosts of these patterns. Warns if a pattern has only names."""
    if rule == "ignore":
        return options
    hint = next(filter(None, (names_hint("pattern", pattern) for pattern in patterns)), None)
    if hint:
        warn(hint)
    return replace(
        options, compared=not hint and (rule == "exact" or any(p.labelled for p in patterns))
    )


def labelled_by_names(tree: Tree) -> Tree:
    return tree if tree.names is None else tree.but(labels=map(str, tree.names))


def with_names_as_labels(instance: Instance) -> Instance:
    """Other labels make another question, to which a stored answer does not apply."""
    pattern, host = labelled_by_names(instance.pattern), labelled_by_names(instance.host)
    if (pattern, host) == (instance.pattern, instance.host):
        return instance
    return replace(instance, pattern=pattern, host=host, expect=None, origin={})


def is_python(path: FilePath, options: ReadOptions) -> bool:
    return (options.format or BY_SUFFIX.get(suffix(path))) == "python"


def format_tree(tree: Tree, format: str) -> str:
    """The content of a file that holds the tree. Labels are kept, refused, or dropped aloud."""
    return format_trees([tree], format)


def format_trees(trees: Sequence[Tree], format: str) -> str:
    require_choice("format", format, WRITABLE)
    row = FORMATS[format]
    if len(trees) > 1 and "several" not in row.holds:
        raise InputError(f"{format} holds one tree, and there are {len(trees)}; pick one (--tree)")
    for key, what, used in (
        ("labels", "labels", any(tree.labelled for tree in trees)),
        ("edges", "edge labels", any(tree.edge_labels is not None for tree in trees)),
        ("closed", "the marks of closed nodes", any(tree.closed for tree in trees)),
        ("descendants", "the marks of descendants", any(tree.descendants for tree in trees)),
    ):
        if used and key not in row.holds:
            warn(f"{format} has no place for {what}, so they are left out")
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
            return Document(brief(source), tidy(source, options.format == "python"), options)
    text = read_text(source, options.encoding, python=is_python(source, options))
    return Document(source_name(source), text, options, suffix(source))


def _all(document: Document) -> Iterator[Tree]:
    yield from _each(document)
    document.report_skipped()


def _picked(document: Document, pick: int | str | None) -> Tree:
    tree = pick_tree(limits.counted(_each(document)), pick, document)
    document.report_skipped()
    return tree


def _each(document: Document) -> Iterator[Tree]:
    text, format = document.text, document.options.format
    # An empty file is a Python module.
    if (not text or text.isspace()) and (format or BY_SUFFIX.get(document.suffix)) != "python":
        if document.first_line > 1:
            return
        raise InputError("it is empty; expected a tree")
    format = format or detect(document)
    document.format = format
    if format not in READABLE:
        raise InputError(f"{format} is written, but not read")
    # Python normalises its identifiers, and its strings are meant as they are.
    accents = format != "python" and (not text.isascii() or "\\u" in text)
    tree = None
    for tree in load(FORMATS[format].reader)(document):
        accents = accents and not _warn_of_split_accents(document, tree)
        yield tree
    if tree is None and document.first_line == 1:
        raise InputError(f"no tree was found in it, read as {format}")


def _warn_of_split_accents(document: Document, tree: Tree) -> bool:
    """Labels stay as typed, so two that look alike can differ."""
    if "".join(tree.labels).isascii():
        return False
    from unicodedata import is_normalized

    if odd := next((label for label in tree.labels if not is_normalized("NFC", label)), None):
        document.warn(f"the label {brief(odd)} is not in Unicode's form NFC; look-alikes differ")
    return bool(odd)


def _finish(tree: Tree, options: ReadOptions) -> Tree:
    if options.root is not None:
        tree = with_root(tree, options.root)
    return labelled_by_names(tree) if options.names_as_labels else tree


def _require_plain_text(tree: Tree, holds: str) -> None:
    """Refuse what reading a text file would change or reject. JSON escapes all of these."""
    lost = re.compile("[\0\r\ud800-\udfff]|\n\ufeff")
    labels = tree.labels if "labels" in holds else ()
    names = tree.names if "names" in holds and tree.names else ()
    edges = tree.edge_labels if "edges" in holds and tree.edge_labels else ()
    for text in dict.fromkeys((*labels, *edges, *map(str, names))):
        if found := lost.search(text):
            raise InputError(f"{brief(text)} holds {found[0]!a}, which only JSON can keep")

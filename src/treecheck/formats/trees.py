"""Reading trees from a file or a string in any format, and writing them as text."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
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
from treecheck.model.keys import COLUMNS, LABELS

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
    """Read every tree of a source.

    Args:
        source: A path, "-" for standard input, or literal text.
        options: How to read it. By default the format is detected.

    Returns:
        At least one Tree, in the order of the source.

    Raises:
        InputError: The source cannot be read, or holds no tree.

    Example:
        >>> [tree.labels for tree in read_trees("(a)r; (b,c)s;")]
        [('r', 'a'), ('s', 'b', 'c')]
    """
    return _read(_open(source, options), options, None)


def read_tree(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> Tree:
    """Read one tree of a source.

    Args:
        source, options: As for `read_trees`.
        pick: The tree's index (from 0) or name. Without it the first is taken, with an
            InputWarning if there are more.

    Returns:
        The Tree.

    Raises:
        InputError: The source cannot be read, or has no such tree.

    Example:
        >>> read_tree("{r{a}{b}}", ReadOptions(root="a"))
        Tree([1, -1, 0], ['r', 'a', 'b'])
    """
    document = _open(source, options)
    with errors_within(document.name), collector_paused():
        return _finish(_picked(document, pick), options)


def read_described(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> tuple[list[Tree], str]:
    """Every tree, or only the picked one, and a description of the format that was read."""
    document = _open(source, options)
    trees = _read(document, options, pick)
    kind = "a table" if document.layout and document.format != "json" else document.format
    return trees, f"{kind}: {document.layout}" if document.layout else kind


def read_patterns(
    source: FilePath, options: ReadOptions = _DEFAULTS, pick: int | str | None = None
) -> list[Tree]:
    """Read the patterns of a search: all of them, or only the picked one.

    With no format given, literal text that starts with "(" is a query unless it ends with ";", as
    Newick does. A file of no known extension is a query if it uses syntax particular to queries.
    """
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
    """Like `read_tree`, but text that uses syntax particular to queries is read as a query."""
    document = _open(source, options)
    if options.format is None and has_query_marks(document):
        document.options = replace(options, format="query")
    with errors_within(document.name), collector_paused():
        return _finish(_picked(document, pick), options)


def stream_trees(document: Document, pick: int | str | None = None) -> Iterator[Tree]:
    """Yield every tree, or only the picked one. Trees before a bad one are yielded first."""
    with errors_within(document.name):
        hinted = not document.options.compared
        for tree in _selected(document, pick):
            finished = _finish(tree, document.options)
            if not hinted and (hint := names_hint("host", finished)):
                hinted = True
                warn(hint)
            yield finished


def names_hint(role: str, tree: Tree) -> str | None:
    """The warning for a tree that has node names but no labels to compare; otherwise None."""
    if tree.names and not tree.labelled and not any(tree.edge_labels or ()):
        return f"The {role} {ONLY_NAMES}"
    return None


def names_hints(instance: Instance) -> list[str]:
    """A warning for each tree that has only names, if the instance compares labels."""
    # A pattern with an unread edge attribute gets another warning, which suggests --edge-label.
    if instance.labels == "ignore" or unread_attribute(instance.pattern):
        return []
    trees = {"pattern": instance.pattern, "host": instance.host}
    return [hint for role, tree in trees.items() if (hint := names_hint(role, tree))]


def for_search(options: ReadOptions, patterns: Sequence[Tree], rule: str | None) -> ReadOptions:
    """The options for reading the hosts of a search. Warns if a pattern has only names."""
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
    """Label both trees with their node names. If that changes them, drop `expect` and `origin`."""
    pattern, host = labelled_by_names(instance.pattern), labelled_by_names(instance.host)
    if (pattern, host) == (instance.pattern, instance.host):
        return instance
    return replace(instance, pattern=pattern, host=host, expect=None, origin={})


def is_python(path: FilePath, options: ReadOptions) -> bool:
    return (options.format or BY_SUFFIX.get(suffix(path))) == "python"


def format_tree(tree: Tree, format: str) -> str:
    """Write one tree as text.

    A label is never altered silently. If the format cannot hold labels, edge labels or marks, they
    are dropped with an InputWarning.

    Args:
        tree: What to write.
        format: One of `WRITABLE`.

    Returns:
        The content of a file that holds the tree.

    Raises:
        InputError: The format is unknown, or cannot represent one of the labels.

    Example:
        >>> print(format_tree(Tree([-1, 0, 0], ["r", "a", "b"]), "newick"), end="")
        (a,b)r;
    """
    return format_trees([tree], format)


def format_trees(trees: Sequence[Tree], format: str) -> str:
    """Write several trees as text, as `format_tree` writes one.

    Args:
        trees: What to write.
        format: One of `WRITABLE`.

    Returns:
        The content of one file that holds them all.

    Raises:
        InputError: As for `format_tree`, or the format holds only one tree.

    Example:
        >>> print(format_trees(read_trees("(a)r; (b)s;"), "bracket"), end="")
        {r{a}}
        {s{b}}
    """
    require_choice("format", format, WRITABLE)
    row = FORMATS[format]
    if len(trees) > 1 and "several" not in row.holds:
        raise InputError(f"{format} holds one tree, and there are {len(trees)}; pick one (--tree)")
    used = {key: None for tree in trees for key in ["labels"] * tree.labelled + [*tree.optional]}
    for key in used:
        if key not in row.holds.split() and "columns" not in row.holds:
            what = COLUMNS.get(key, LABELS).noun(key)
            warn(f"{format} has no place for {what}, so they are left out")
    write = load(row.writer)
    with errors_within(f"cannot write {format}"):
        if not row.writer.startswith("json"):
            for tree in trees:
                _require_plain_text(tree, row.holds)
        text: str = write(trees) if row.writer.endswith("_all") else "".join(map(write, trees))
    return text


def written_order(tree: Tree, format: str) -> Sequence[int]:
    """Say how writing a tree in a format renumbers its nodes.

    Args:
        tree, format: As for `format_tree`.

    Returns:
        A sequence whose item i is the node of `tree` that is node i of the written file.

    Raises:
        InputError: The format is unknown.

    Example:
        >>> written_order(Tree([2, 2, -1]), "newick")
        [2, 0, 1]
    """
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


def _read(document: Document, options: ReadOptions, pick: int | str | None) -> list[Tree]:
    with errors_within(document.name), collector_paused():
        return [_finish(tree, options) for tree in limits.counted(_selected(document, pick))]


def _selected(document: Document, pick: int | str | None) -> Iterable[Tree]:
    return _all(document) if pick is None else [_picked(document, pick)]


def _all(document: Document) -> Iterator[Tree]:
    yield from _parsed_trees(document)
    document.report_skipped()


def _picked(document: Document, pick: int | str | None) -> Tree:
    tree = pick_tree(limits.counted(_parsed_trees(document)), pick, document)
    document.report_skipped()
    return tree


def _parsed_trees(document: Document) -> Iterator[Tree]:
    text, format = document.text, document.options.format
    # Empty text is an error, except as Python source or as a later block of a file.
    if (not text or text.isspace()) and (format or BY_SUFFIX.get(document.suffix)) != "python":
        if document.first_line > 1:
            return
        raise InputError("it is empty; expected a tree")
    format = format or detect(document)
    document.format = format
    if format not in READABLE:
        raise InputError(f"{format} is written, but not read")
    # Python source needs no check: its identifiers are normalised, and its strings are deliberate.
    check_accents = format != "python" and (not text.isascii() or "\\u" in text)
    tree = None
    for tree in load(FORMATS[format].reader)(document):
        check_accents = check_accents and not _warn_of_split_accents(document, tree)
        yield tree
    if tree is None and document.first_line == 1:
        raise InputError(f"no tree was found in it, read as {format}")


def _warn_of_split_accents(document: Document, tree: Tree) -> bool:
    """Warn of the first label that is not in Unicode's form NFC, and return whether there is one.

    Labels are not normalised, so two that look alike can compare unequal.
    """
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
    """Refuse labels and names that would not read back from a text file. JSON escapes them."""
    lost = re.compile("[\0\r\ud800-\udfff]|\n\ufeff")
    labels = tree.labels if "labels" in holds.split() else ()
    names = tree.names if "names" in holds and tree.names else ()
    edges = tree.edge_labels if "edge_labels" in holds and tree.edge_labels else ()
    for text in dict.fromkeys((*labels, *edges, *map(str, names))):
        if found := lost.search(text):
            raise InputError(f"{brief(text)} holds {found[0]!a}, which only JSON can keep")

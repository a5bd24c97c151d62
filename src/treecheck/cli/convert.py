"""`treecheck convert`: the same trees in another format."""

from __future__ import annotations

import argparse

from treecheck.cli.options import OK
from treecheck.cli.reading import add_read_options, load_trees, note_assumed_roots
from treecheck.cli.streams import write_output
from treecheck.formats.assembly.sourced import unread_attribute
from treecheck.formats.registry import BY_SUFFIX, FORMATS
from treecheck.formats.text.files import suffix, warn, write_text
from treecheck.formats.trees import WRITABLE, format_trees
from treecheck.model import InputError, Tree

EXAMPLE = (
    "treecheck convert '((a,b),c);' --to bracket\n"
    "treecheck convert edges.csv --names-as-labels --out tree.nwk"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE", help="a file of trees or instances, - or a tree as text"
    )
    parser.add_argument(
        "--to",
        metavar="FORMAT",
        choices=WRITABLE,
        help=f"{', '.join(WRITABLE)}; by default, what the extension of --out means",
    )
    parser.add_argument("-o", "--out", metavar="FILE", help="write here, not to standard output")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    format = args.to or BY_SUFFIX.get(suffix(args.out or ""))
    if format is None:
        raise InputError(f"name the format to write with --to: {', '.join(WRITABLE)}")
    trees = load_trees(args, args.source)
    text = format_trees(trees, format)
    note_assumed_roots(args.source, trees)
    _note_losses(trees, format, args.names_as_labels)
    if args.out not in (None, "-"):
        write_text(args.out, text)
        return OK
    write_output(text)
    return OK


def _note_losses(trees: list[Tree], format: str, names_as_labels: bool) -> None:
    """Warn of edge attributes and node names that the output will not contain."""
    row = FORMATS[format]
    if name := next(filter(None, map(unread_attribute, trees)), None):
        warn(f"the edges' attribute {name!r} is left out; --edge-label {name} reads it")
    if "names" not in row.holds and not names_as_labels and any(tree.names for tree in trees):
        advice = "; --names-as-labels keeps them" if "labels" in row.holds else ""
        warn(f"{format} has no place for node names, so they are left out{advice}")

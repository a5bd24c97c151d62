"""`treecheck info`: the size and shape of each tree in a file."""

from __future__ import annotations

import argparse
import json
import sys

from treecheck.cli.options import OK, add_json
from treecheck.cli.reading import add_read_options, note_assumed_roots, picked_tree, read_options
from treecheck.formats.trees import read_described
from treecheck.model import Tree
from treecheck.model.words import printable

EXAMPLE = "treecheck info '((a,b),c);'\ntreecheck info trees.nex --json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE", help="a file of trees or instances, - or a tree as text"
    )
    add_json(parser)
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    options = read_options(args, "", args.source)
    trees, how = read_described(args.source, options, picked_tree(args, ""))
    note_assumed_roots(args.source, trees)
    for index, tree in enumerate(trees):
        shape = _shape(tree)
        if args.json:
            print(json.dumps(shape))
        else:
            print(_heading(tree, index if len(trees) > 1 else None) + _sentence(shape, tree))
    # A script that takes the JSON may count anything on standard error as a warning.
    if not args.json or sys.stderr.isatty():
        print(f"read as {printable(how)}", file=sys.stderr if args.json else sys.stdout)
    return OK


def _shape(tree: Tree) -> dict[str, int]:
    return {"nodes": len(tree), "leaves": tree.leaves, "height": tree.height, "degree": tree.degree}


def _heading(tree: Tree, index: int | None) -> str:
    title = tree.title if tree.title.isprintable() else repr(tree.title)
    if index is None:
        return f"{title}: " if title else ""
    return f"tree {index} ({title}): " if title else f"tree {index}: "


def _sentence(shape: dict[str, int], tree: Tree) -> str:
    nodes = "1 node" if shape["nodes"] == 1 else f"{shape['nodes']} nodes"
    leaves = "1 leaf" if shape["leaves"] == 1 else f"{shape['leaves']} leaves"
    labelled = len(tree) - tree.labels.count("")
    labels = f"{labelled} labelled" if labelled else "no labels"
    return f"{nodes}, {leaves}, height {shape['height']}, degree {shape['degree']}, {labels}"

"""`treecheck info`: the size and shape of each tree in a file."""

from __future__ import annotations

import argparse
import json

from treecheck.cli.options import OK, add_json
from treecheck.cli.reading import add_read_options, load_trees, note_assumed_roots
from treecheck.model import Tree

EXAMPLE = "treecheck info '((a,b),c);'\ntreecheck info trees.nex --json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE", help="a file of trees or instances, - or a tree as text"
    )
    add_json(parser)
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    trees = load_trees(args, args.source)
    note_assumed_roots(args.source, trees)
    for index, tree in enumerate(trees):
        shape = _shape(tree)
        if args.json:
            print(json.dumps(shape))
        else:
            print(_heading(tree, index if len(trees) > 1 else None) + _sentence(shape, tree))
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

"""The options that say how to read trees, for every command that takes them."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any

from treecheck.formats.text.document import DIRECTIONS
from treecheck.formats.text.files import source_name, warn
from treecheck.formats.trees import READABLE, ReadOptions, read_pattern, read_tree, read_trees
from treecheck.model import Tree
from treecheck.model.errors import brief

# These can also be given for one tree, as --host-root is.
_PER_TREE: dict[str, dict[str, Any]] = {
    "tree": {"metavar": "INDEX|NAME", "help": "which tree of a file of several; the first is 0"},
    "root": {
        "metavar": "NODE",
        "help": "hang the tree from the node of this name, label or number",
    },
    "format": {
        "metavar": "FORMAT",
        "choices": READABLE,
        "help": f"the input's format, detected unless given: {', '.join(READABLE)}",
    },
    "encoding": {"metavar": "NAME", "help": "the code page, if not Unicode or cp1252"},
}


def add_read_options(parser: argparse.ArgumentParser, roles: Sequence[str] = ()) -> None:
    """--format, --root and the like; for each role, also --ROLE-format, --ROLE-root and so on."""
    group = parser.add_argument_group("reading trees")
    for name, settings in _PER_TREE.items():
        group.add_argument(f"--{name}", **settings)
        for role in roles:
            for_one = settings | {"help": f"--{name} for the {role} only"}
            group.add_argument(f"--{role}-{name}", **for_one)
    group.add_argument(
        "--label-column",
        metavar="NAME",
        help="the column (name, or number from 1) or node attribute with the labels",
    )
    for role in ("id", "parent"):
        group.add_argument(
            f"--{role}-column",
            metavar="NAME",
            help=f"the column (name, or number from 1) or JSON key with each node's {role}",
        )
    for flag, metavar, holding in (
        ("path-columns", "A,B,C", "a step of each row's path in each; one holds whole paths"),
        ("children-columns", "A,B", "each node's children; one holds lists of them"),
        ("level-column", "NAME", "each row's depth in an outline"),
    ):
        group.add_argument(f"--{flag}", metavar=metavar, help=f"of a table, with {holding}")
    group.add_argument(
        "--edge-label",
        metavar="NAME",
        help="the edge attribute or column with the edges' labels; without it, none are read",
    )
    group.add_argument(
        "--names-as-labels",
        action="store_true",
        help="label the nodes of an edge list or a graph with their names",
    )
    group.add_argument(
        "--underscores",
        action="store_true",
        help="Newick and NEXUS: read an unquoted underscore as a space",
    )
    group.add_argument(
        "--header", choices=("yes", "no"), help="whether an edge list's first row names the columns"
    )
    group.add_argument("--direction", choices=DIRECTIONS, help="what an edge list's columns are")


def load_tree(args: argparse.Namespace, source: str, role: str = "") -> Tree:
    """The picked tree; else the first, with a warning if there are more."""
    read = read_pattern if role == "pattern" else read_tree
    return read(source, read_options(args, role, source), picked_tree(args, role))


def load_trees(args: argparse.Namespace, source: str, role: str = "") -> list[Tree]:
    """The picked tree, or else all of them."""
    if picked_tree(args, role) is None:
        return read_trees(source, read_options(args, role, source))
    return [load_tree(args, source, role)]


def note_assumed_roots(source: str, trees: Sequence[Tree]) -> None:
    """Warn, once for a file, which root was chosen for trees whose source marks none."""
    roots = [_root_name(tree) for tree in trees if tree.root_assumed]
    if roots:
        root = roots[0] if len(set(roots)) == 1 else "the first node of each tree"
        name = source_name(source) if len(source) < 200 else brief(source)
        warn(f"{name}: undirected, so rooted at {root}; choose another root with --root")


def _root_name(tree: Tree) -> str:
    return f"node {tree.root}" if tree.names is None else brief(tree.names[tree.root])


def _option_for_role(args: argparse.Namespace, role: str, name: str) -> Any:
    """The value of --ROLE-NAME if it was given, and otherwise that of --NAME."""
    own = getattr(args, f"{role}_{name}", None)
    return getattr(args, name) if own is None else own


def picked_tree(args: argparse.Namespace, role: str) -> str | None:
    pick: str | None = _option_for_role(args, role, "tree")
    return pick


def read_options(args: argparse.Namespace, role: str, source: str = "") -> ReadOptions:
    format = _option_for_role(args, role, "format")
    if role == "host" and format == "query" and not args.host_format:
        # `--format query` is meant for the pattern, unless the host is written as a query too.
        format = format if source.startswith("(") and not source.rstrip().endswith(";") else None
    return ReadOptions(
        format=format,
        encoding=_option_for_role(args, role, "encoding"),
        root=_option_for_role(args, role, "root"),
        label_column=args.label_column,
        edge_label=args.edge_label,
        id_column=args.id_column,
        parent_column=args.parent_column,
        path_columns=args.path_columns,
        children_columns=args.children_columns,
        level_column=args.level_column,
        names_as_labels=args.names_as_labels,
        underscores=args.underscores,
        header=None if args.header is None else args.header == "yes",
        direction=args.direction,
    )

"""The formats. A new one is a module with a reader and a writer, and a row here."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class Format(NamedTuple):
    #: "module.function" in this package, imported on first use. Empty if it cannot be read.
    reader: str
    writer: str
    #: The extensions that mean this format.
    suffixes: str
    #: How a written file numbers the nodes: "same", "preorder" or "root first".
    numbering: str
    #: What a written file has a place for, of "labels", "names" and "several" trees.
    holds: str


# fmt: off
FORMATS = {name: Format(*row) for name, *row in (
    ("newick", "newick.read", "newick.write", ".nwk .newick .nw .nhx .new .dnd", "preorder",
     "labels several"),
    ("nexus", "nexus.read", "nexus.write_all", ".nex .nexus .nxs", "preorder", "labels several"),
    ("bracket", "bracket.read", "bracket.write", ".bracket", "preorder", "labels several"),
    ("sexpr", "sexpr.read", "sexpr.write", ".sexpr .sexp .lisp", "preorder", "labels several"),
    ("penn", "penn.read", "penn.write", ".mrg .ptb .penn .psd .gld", "preorder", "labels several"),
    ("json", "jsontrees.read", "jsontrees.write", ".json .jsonl .ndjson", "same",
     "labels names several"),
    ("node-link", "jsontrees.read", "jsontrees.write_node_link", "", "same",
     "labels names several"),
    ("tree-data", "jsontrees.read", "jsontrees.write_tree_data", "", "same",
     "labels names several"),
    ("csv", "edgelist.read", "edgewriter.write_csv", ".csv", "same", "labels names"),
    ("tsv", "edgelist.read", "edgewriter.write_tsv", ".tsv .tab", "same", "labels names"),
    ("edges", "edgelist.read", "edgewriter.write", ".edges .edgelist", "same", "names"),
    ("graphml", "graphml.read", "graphml.write", ".graphml", "same", "labels names"),
    ("graph6", "graph6.read", "graph6.write", ".g6 .graph6", "root first", "several"),
    ("sparse6", "graph6.read", "graph6.write_sparse", ".s6 .sparse6", "root first", "several"),
    ("lad", "lad.read", "lad.write", ".lad", "root first", ""),
    ("directed-lad", "lad.read", "lad.write_directed", "", "same", ""),
    ("dot", "", "dot.write", ".dot .gv", "same", "labels names several"),
)}
# fmt: on
READABLE = tuple(name for name, row in FORMATS.items() if row.reader)
WRITABLE = tuple(FORMATS)
BY_SUFFIX = {suffix: name for name, row in FORMATS.items() for suffix in row.suffixes.split()}


def load(dotted: str) -> Callable[[Any], Any]:
    module, name = dotted.split(".")
    function: Callable[[Any], Any] = getattr(import_module(f"treecheck.formats.{module}"), name)
    return function

"""The table of formats. To add one, write a module with a reader or a writer, and a row here."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class Format(NamedTuple):
    #: "folder.module.function" in this package, imported on first use. The function takes a
    #: Document and yields trees. Empty if the format cannot be read.
    reader: str
    #: Named like `reader`. The function takes a tree, or all the trees if its name ends in "_all",
    #: and returns text. Empty if the format cannot be written.
    writer: str
    #: The extensions that mean this format.
    suffixes: str
    #: How a written file numbers the nodes: "same", "preorder" or "root first".
    numbering: str
    #: What a written file can keep. Any of the words "labels", "edge_labels", "columns" (every
    #: other column), "names" and "several" (trees).
    holds: str


# fmt: off
FORMATS = {name: Format(*row) for name, *row in (
    ("newick", "nested.newick.read", "nested.newick.write",
     ".nwk .newick .nw .nhx .new .dnd", "preorder", "labels several"),
    ("nexus", "nested.nexus.read", "nested.nexus.write_all",
     ".nex .nexus .nxs", "preorder", "labels several"),
    ("bracket", "nested.bracket.read", "nested.bracket.write",
     ".bracket", "preorder", "labels several"),
    ("sexpr", "nested.sexpr.read", "nested.sexpr.write",
     ".sexpr .sexp .lisp", "preorder", "labels several"),
    ("penn", "nested.penn.read", "nested.penn.write",
     ".mrg .ptb .penn .psd .gld", "preorder", "labels several"),
    ("outline", "nested.outline.read", "nested.outline.write",
     ".outline", "preorder", "labels several"),
    ("query", "nested.query.read", "", ".query", "", ""),
    ("conllu", "tables.conllu.read", "", ".conllu .conllup", "", ""),
    ("python", "code.python.read", "", ".py .pyi", "", ""),
    ("json", "json.jsontrees.read", "json.writers.write",
     ".json .jsonl .ndjson", "same", "labels edge_labels columns names several"),
    ("node-link", "json.jsontrees.read", "json.writers.write_node_link",
     "", "same", "labels edge_labels names several"),
    ("tree-data", "json.jsontrees.read", "json.writers.write_tree_data",
     "", "same", "labels edge_labels names several"),
    ("csv", "tables.edgelist.read", "tables.edgewriter.write_csv",
     ".csv", "same", "labels edge_labels names"),
    ("tsv", "tables.edgelist.read", "tables.edgewriter.write_tsv",
     ".tsv .tab .dmp", "same", "labels edge_labels names"),
    ("edges", "tables.edgelist.read", "tables.edgewriter.write",
     ".edges .edgelist", "same", "names"),
    ("graphml", "xml.graphml.read", "xml.graphml.write",
     ".graphml", "same", "labels edge_labels names"),
    ("phyloxml", "xml.phyloxml.read", "", ".phyloxml", "", ""),
    ("nexml", "xml.nexml.read", "", ".nexml", "", ""),
    ("gml", "graphcodes.gml.read", "", ".gml", "", ""),
    ("swc", "tables.swc.read", "", ".swc", "", ""),
    ("graph6", "graphcodes.graph6.read", "graphcodes.graph6.write",
     ".g6 .graph6", "root first", "several"),
    ("sparse6", "graphcodes.graph6.read", "graphcodes.graph6.write_sparse",
     ".s6 .sparse6", "root first", "several"),
    ("lad", "graphcodes.lad.read", "graphcodes.lad.write",
     ".lad", "root first", ""),
    ("directed-lad", "graphcodes.lad.read", "graphcodes.lad.write_directed",
     "", "same", ""),
    ("dot", "", "graphcodes.dot.write",
     ".dot .gv", "same", "labels edge_labels names several"),
)}
# fmt: on
READABLE = tuple(name for name, row in FORMATS.items() if row.reader)
WRITABLE = tuple(name for name, row in FORMATS.items() if row.writer)
BY_SUFFIX = {suffix: name for name, row in FORMATS.items() for suffix in row.suffixes.split()}


def load(dotted: str) -> Callable[[Any], Any]:
    """Import the function that a Format's `reader` or `writer` names."""
    module, name = dotted.rsplit(".", 1)
    function: Callable[[Any], Any] = getattr(import_module(f"treecheck.formats.{module}"), name)
    return function

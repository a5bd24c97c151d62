"""The formats. A new one is a module with `read` and a writer, and a row here."""

from __future__ import annotations

from typing import NamedTuple


class Format(NamedTuple):
    #: In this package; imported when the format is used.
    module: str
    suffixes: tuple[str, ...]
    #: How a written file numbers the nodes: "same", "preorder" or "root first".
    numbering: str
    writer: str = "write"
    labels: bool = True
    names: bool = False
    #: Whether a file can hold several trees.
    several: bool = True
    readable: bool = True


FORMATS = {
    "newick": Format("newick", (".nwk", ".newick", ".nw", ".nhx", ".new", ".dnd"), "preorder"),
    "nexus": Format("nexus", (".nex", ".nexus", ".nxs"), "preorder", "write_all"),
    "bracket": Format("bracket", (".bracket",), "preorder"),
    "sexpr": Format("sexpr", (".sexpr", ".sexp", ".lisp"), "preorder"),
    "penn": Format("penn", (".mrg", ".ptb", ".penn", ".psd", ".gld"), "preorder"),
    "json": Format("jsontrees", (".json", ".jsonl", ".ndjson"), "same", names=True),
    "node-link": Format("jsontrees", (), "same", "write_node_link", names=True),
    "tree-data": Format("jsontrees", (), "same", "write_tree_data", names=True),
    "csv": Format("edgelist", (".csv",), "same", "write_csv", names=True, several=False),
    "tsv": Format("edgelist", (".tsv", ".tab"), "same", "write_tsv", names=True, several=False),
    "edges": Format(
        "edgelist", (".edges", ".edgelist", ".el"), "same", labels=False, names=True, several=False
    ),
    "graphml": Format("graphml", (".graphml",), "same", names=True, several=False),
    "graph6": Format("graph6", (".g6", ".graph6"), "root first", labels=False),
    "sparse6": Format("graph6", (".s6", ".sparse6"), "root first", "write_sparse", labels=False),
    "lad": Format("lad", (".lad",), "root first", labels=False, several=False),
    "directed-lad": Format("lad", (), "same", "write_directed", labels=False, several=False),
    "dot": Format("dot", (".dot", ".gv"), "same", names=True, readable=False),
}
READABLE = tuple(name for name, row in FORMATS.items() if row.readable)
WRITABLE = tuple(FORMATS)
BY_SUFFIX = {suffix: name for name, row in FORMATS.items() for suffix in row.suffixes}

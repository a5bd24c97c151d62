"""GML, the Graph Modelling Language, as networkx, igraph, yEd, Gephi and others write it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.graphcodes.gmltext import entries
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# For each list that carries structure, the lists that must enclose it. None if it is refused.
_ENCLOSING = {"graph": [], "node": ["graph"], "edge": ["graph"], "hyperedge": None}
# The keys that are read, in upper or lower case.
_KNOWN = ("id", "source", "target", "label", "name", "directed", "root", "isgroup")
# yEd's text for a node or an edge.
_CAPTION = "LabelGraphics.text"
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}


def read(document: Document) -> Iterator[Tree]:
    text, options = document.text, document.options
    limits.require_trees(_count(text, "graph", limits.MAX_TREES))
    for name in ("node", "edge"):
        limits.require_nodes(_count(text, name, limits.MAX_NODES))
    asked = (options.label_column, options.edge_label)
    #: The keys of the open lists, outermost first.
    path: list[str] = []
    #: The values of the open graph, then those of its open node or edge.
    records: list[dict[str, str]] = []
    builder = _Builder(document)
    line, counted = document.first_line, 0
    for offset, key, value in entries(document):
        name = key.lower()
        if value is not None:
            if records and len(path) == len(records):
                if name in _KNOWN and records[-1].setdefault(name, value) != value:
                    raise document.error(offset, f"this {path[-1]} has a second {brief(key)}")
                if key in asked:
                    records[-1].setdefault(key, value)
            elif records and len(path) == len(records) + 1:
                records[-1].setdefault(f"{path[-1]}.{key}", value)
        elif name in _ENCLOSING:
            if path != _ENCLOSING[name]:
                raise document.error(offset, _misplaced(name, path))
            line += text.count("\n", counted, offset)
            counted = offset
            path.append(name)
            records.append({})
        elif key:
            if name == "rootcluster" and not path:
                document.warn(f"line {document.line(offset)}: skipped the hierarchy of clusters")
            path.append(key)
        elif (closed := path.pop()) == "node":
            builder.node(records.pop(), line)
        elif closed == "edge":
            builder.edge(records.pop(), line)
        elif closed == "graph":
            yield builder.tree(records.pop())
            builder = _Builder(document)


def _misplaced(name: str, path: list[str]) -> str:
    if name in ("graph", "hyperedge") or "node" in path:
        return "not a tree: nested graphs and hyperedges are not read"
    return f"this {name} is not directly inside a 'graph [ ... ]'"


def _count(text: str, name: str, limit: int) -> int:
    """Estimate the number of `name [` lists without parsing; 0 if it cannot exceed `limit`."""
    if len(text) <= limit * len(f"{name}[]"):
        return 0
    first = re.search(rf"(?i){name}\s*+\[", text[: 1 << 20])
    spellings = {f"{name} [", f"{name}[", first[0] if first else f"{name}\n["}
    return sum(map(text.count, spellings))


class _Builder:
    """Collects the nodes and edges of one graph, and makes its tree."""

    def __init__(self, document: Document) -> None:
        self.document, self.options = document, document.options
        self.graph = Graph(self.options.edge_label)
        #: The values of the edges' own `directed` keys, with None for an edge that has none.
        self.directions: set[str | None] = set()

    def node(self, values: dict[str, str], line: int) -> None:
        node = self.graph.declare(_required(values, "id", "node", line), line)
        if _BOOLEANS.get(values.get("isgroup", "").lower()):
            raise InputError(f"line {line}: not a tree: groups are nested graphs; ungroup them")
        if (label := _label(values, self.options.label_column)) is not None:
            self.graph.labels[node] = label
        if "name" in values and self.options.label_column is None:
            self.graph.fallback_labels[node] = values["name"]

    def edge(self, values: dict[str, str], line: int) -> None:
        source = _required(values, "source", "edge", line)
        target = _required(values, "target", "edge", line)
        self.graph.join(source, target, line)
        asked = self.options.edge_label
        self.graph.label_latest_edge({asked or "label": _label(values, asked) or None})
        self.directions.add(values.get("directed"))

    def tree(self, values: dict[str, str]) -> Tree:
        graph = self.graph
        graph.require_ends()
        graph.settle_labels(self.options.label_column)
        default = values.get("directed", "0")
        said = {(own or default).lower() for own in self.directions or [None]}
        if odd := said.difference(_BOOLEANS):
            raise InputError(f"'directed' is {brief(min(odd))}; expected 0 or 1")
        directed, root = all(map(_BOOLEANS.get, said)), self.options.root
        if root is None and not directed and "root" in values:
            root = self._marked_root(values["root"])
        tree = graph.tree(directed, root)
        tree.title = values.get("label") or values.get("name", "")
        return tree

    def _marked_root(self, mark: str) -> str:
        """The id of the node that the graph's `root` key means, trying it as a label first.

        networkx numbers the nodes anew and writes their keys as labels, so `mark` may be either.
        """
        graph = self.graph
        labelled = [node for node, label in graph.labels.items() if label == mark]
        if len(labelled) != 1:
            graph.require_root(mark)
            return mark
        if graph.find(mark) not in (None, labelled[0]):
            self.document.warn(
                f"the root {brief(mark)} is one node's id and another's label; "
                "using the label, as networkx means it (--root takes the id)"
            )
        return str(list(graph.numbers)[labelled[0]])


def _required(values: dict[str, str], key: str, owner: str, line: int) -> str:
    if key not in values:
        raise InputError(f"line {line}: this {owner} has no {key!r}")
    return values[key]


def _label(values: dict[str, str], asked: str | None) -> str | None:
    label = values.get(asked or "label")
    return values.get(_CAPTION, label) if not label and asked in (None, "label") else label

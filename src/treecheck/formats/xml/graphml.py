"""GraphML: each <graph> lists its nodes and edges, whose <data> refer to <key> elements."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from html import escape

from treecheck.formats.assembly.edges import Graph, written_names
from treecheck.formats.text.document import Document
from treecheck.formats.xml.parser import FALSE, TRUE, Attributes, Parser
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DIRECTIONS = dict.fromkeys(TRUE, "directed") | dict.fromkeys(FALSE, "undirected")


def read(document: Document) -> Iterator[Tree]:
    return _Reader(document).trees()


def write(tree: Tree) -> str:
    ids = [_text(name) for name in written_names(tree)]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        '  <key id="label" for="node" attr.name="label" attr.type="string"/>',
        '  <graph edgedefault="directed">',
    ]
    edges = tree.edge_labels
    if edges:
        lines.insert(-1, '  <key id="edge" for="edge" attr.name="label" attr.type="string"/>')
    for name, label in zip(ids, tree.labels, strict=True):
        rest = f'><data key="label">{_text(label)}</data></node>' if label else "/>"
        lines.append(f'    <node id="{name}"{rest}')
    for node, parent in enumerate(tree.parents):
        if parent >= 0:
            rest = f'><data key="edge">{_text(edges[node])}</data></edge>' if edges else "/>"
            lines.append(f'    <edge source="{ids[parent]}" target="{ids[node]}"{rest}')
    return "\n".join([*lines, "  </graph>", "</graphml>", ""])


def _text(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"{brief(text)} holds a control character, which XML forbids")
    return escape(text).replace("\n", "&#10;").replace("\t", "&#9;")


class _Reader(Parser):
    dialect, tree_element, node_elements = "GraphML", "graph", ("node", "edge")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        asked = self.options.label_column
        #: The attribute that may label edges.
        self.edge_name = self.options.edge_label or "label"
        #: What a <data> holds ("label", "name", "edge" or "root"), by its parent element and then
        #: its key. The initial entries serve files that do not declare their keys.
        self.purposes = {
            "node": {asked: "label"} if asked else {"label": "label", "name": "name"},
            "edge": {self.edge_name: "edge"},
            "graph": {},
        }
        #: The text of each <default>, by purpose.
        self.defaults: dict[str, str] = {}
        #: The id of the latest <key>, and the purpose of the text that is being gathered.
        self.key = self.purpose = ""
        #: The dicts in `purposes` for the elements to which the latest <key> applies.
        self.owners: list[dict[str, str]] = []
        self._begin_graph({})

    def _begin_graph(self, attributes: Attributes) -> None:
        self.graph = Graph(self.options.edge_label)
        self.title = attributes.get("id", "")
        self.edge_default = attributes.get("edgedefault", "").lower()
        #: How many edges declare each direction for themselves.
        self.directions: Counter[str] = Counter()
        self.marked_root: str | None = None
        self.node = -1

    def start(self, tag: str, attributes: Attributes) -> None:
        path = self.path
        above = path[-1]
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        path.append(tag)
        if above == "graph" and tag == "edge":
            source = self.required(attributes, "source")
            target = self.required(attributes, "target")
            self.graph.join(source, target, self.line())
            if "directed" in attributes:
                own = _DIRECTIONS.get(attributes["directed"].lower(), self.edge_default)
                self.directions[own] += 1
            if self.defaults:
                self._store_defaults("edge")
        elif above == "graph" and tag == "node":
            self.node = self.graph.declare(self.required(attributes, "id"), self.line())
            if self.defaults:
                self._store_defaults("label", "name")
        elif self.gathering:
            self.pass_over_child()
            self._start_other(tag, above, attributes)
        elif tag != "data":
            self._start_other(tag, above, attributes)
        elif "graph" in path[-3:-1] and (keys := self.purposes.get(above)):
            self.purpose = keys.get(attributes.get("key", ""), "")
            if self.purpose:
                self.gather()

    def _store_defaults(self, *purposes: str) -> None:
        for purpose in purposes:
            text = self.defaults.get(purpose)
            if text or (text is not None and purpose == "edge"):
                self._store(purpose, text)

    def _start_other(self, name: str, above: str, attributes: Attributes) -> None:
        """Handle the start of an element other than the usual <node>, <edge> and <data>."""
        if name == "graph" and len(self.path) == 3:
            self._begin_graph(attributes)
        elif name in ("graph", "hyperedge"):
            self.refuse("not a tree: nested graphs and hyperedges are not read")
        elif name == "locator" and above in ("graph", "node"):
            self.refuse("a <locator> says that part of the graph is in another file")
        elif name in ("node", "edge"):
            if self.path[4:5] != ["data"] and "data" not in self.path[2:4]:
                self.misplaced()
            self.warn(f"skipped a <{name}> inside <data>, which is no part of the graph")
        elif name == "key" and above == "graphml":
            self._declare_key(attributes)
        elif above == "graph" and name.lower() in ("node", "edge"):
            self.misplaced()
        elif not self.gathering and (purpose := self._purpose(name, above)):
            self.purpose = purpose
            self.gather()

    def _purpose(self, name: str, above: str) -> str:
        """The purpose of the text in a <default> or in yEd's captions; "" if it is not needed."""
        if name == "default" and above == "key":
            return "default"
        # yEd keeps labels in its drawing.
        if name == "EdgeLabel" and self.path[2:4] == ["graph", "edge"]:
            return "edge caption" if self.edge_name == "label" else ""
        if name == "NodeLabel" and self.path[2:4] == ["graph", "node"]:
            return "" if self.options.label_column else "caption"
        return ""

    def _declare_key(self, attributes: Attributes) -> None:
        self.key = key = attributes.get("id", "")
        name, owner = attributes.get("attr.name", key), attributes.get("for", "all")
        # Old versions of igraph use one id for a key of the nodes and for one of the edges.
        self.owners = [keys for kind, keys in self.purposes.items() if owner in (kind, "all")]
        for keys in self.owners:
            keys.pop(key, None)
        spelt = name if self.options.edge_label else name.lower()
        if owner in ("edge", "all") and spelt == self.edge_name:
            self.purposes["edge"][key] = "edge"
        asked = self.options.label_column
        if owner in ("node", "all") and name == asked:
            self.purposes["node"][key] = "label"
        elif owner in ("node", "all") and not asked and name.lower() in ("label", "name"):
            self.purposes["node"][key] = name.lower()
        elif owner == "graph" and name == "root":
            self.purposes["graph"][key] = "root"

    def end(self, tag: str) -> None:
        path = self.path
        if self.gathering == len(path):
            self._store(self.purpose, self.gathered())
        if path.pop() == "graph":
            self.ready.append(self._tree())
            self._begin_graph({})

    def _store(self, purpose: str, text: str) -> None:
        if purpose == "label":
            self.graph.labels[self.node] = text
        elif purpose == "name":
            self.graph.fallback_labels[self.node] = text
        elif purpose == "caption":
            self.graph.labels.setdefault(self.node, text.strip())
        elif purpose == "root":
            self.marked_root = text
        elif purpose == "default":
            for keys in self.owners:
                if self.key in keys:
                    self.defaults[keys[self.key]] = text
        elif purpose == "edge" or (text := text.strip()):
            self.graph.label_edge(text)

    def _tree(self) -> Tree:
        graph = self.graph
        graph.require_ends()
        graph.settle_labels(self.options.label_column)
        if self.directions.total() < len(graph.sources):
            self.directions[self.edge_default] += 1
        directed = "undirected" not in self.directions
        if directed and "" in self.directions:
            # Old files omit the direction. They count as directed if no node has two parents.
            directed = graph.has_unique_parents()
        root = self.options.root
        if root is None and not directed:
            root = self.marked_root
            graph.require_root(root)
        tree = graph.tree(directed, root)
        tree.title = self.title
        return tree

"""GraphML, read as a stream. No DTD and no entity is ever loaded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape
from typing import NoReturn
from xml.parsers import expat

from treecheck.formats.assembly.edges import Graph, require_label, written_names
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_OWN_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[^\s&;#<]++;")


def read(document: Document) -> Iterator[Tree]:
    limits.require_nodes(document.text.count("<node "))
    reader = _Reader(document)
    try:
        reader.parser.Parse(reader.text, True)
    except expat.ExpatError as error:
        place = f"line {error.lineno + reader.blank_lines}, column {error.offset + 1}"
        raise InputError(f"{place}: not valid XML: {expat.ErrorString(error.code)}") from None
    except UnicodeError:
        raise InputError("not valid XML: it holds half of a surrogate pair") from None
    return iter(reader.trees)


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


class _Reader:
    def __init__(self, document: Document) -> None:
        self.options = document.options
        self.text = document.text.lstrip()
        self.blank_lines = document.text.count("\n", 0, len(document.text) - len(self.text))
        self.trees: list[Tree] = []
        self.path: list[str] = []
        #: By the id of a <key>: "label" or "root".
        self.keys = {self.options.label_column or "label": "label"}
        self.key = ""
        self.default_label = ""
        #: The attribute that may label edges, the ids of its keys, and its default.
        self.edge_name = self.options.edge_label or "label"
        self.edge_keys = {self.edge_name}
        self.edge_attributes: dict[str, str] = {}
        #: The text being gathered, what it is for, and the depth of its element.
        self.gathered: list[str] = []
        self.gathering: tuple[str, int] | None = None
        self._begin_graph({})
        self.parser = parser = expat.ParserCreate()
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.EntityDeclHandler = lambda *_: self._refuse("XML entities are not expanded")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters

    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"line {self._line()}: {cause}")

    def _doctype(self, *_: object) -> None:
        # Given a DTD that it has not read, the parser would drop these without a word.
        if entity := _OWN_ENTITY.search(self.text):
            self._refuse(f"XML entities such as {brief(entity[0])} are not expanded")

    def _required(self, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            self._refuse(f"this <{self.path[-1]}> has no {name!r}")
        return attributes[name]

    def _begin_graph(self, attributes: dict[str, str]) -> None:
        self.graph = Graph(self.options.edge_label)
        self.edges: list[tuple[str, str, int, dict[str, str]]] = []
        self.title = attributes.get("id", "")
        self.edge_default = attributes.get("edgedefault", "").lower()
        self.directions: set[str] = set()
        self.marked_root: str | None = None
        self.node = -1

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, above = tag.rpartition(":")[2], self.path[-1] if self.path else ""
        self.path.append(name)
        if not above and name != "graphml":
            self._refuse(f"this is XML, but not GraphML: it begins with {brief(tag)}")
        elif above == "graph" and name == "node":
            identity = self._required(attributes, "id")
            if identity in self.graph.numbers:
                self._refuse(f"the node {brief(identity)} is listed twice")
            self.node = self.graph.node(identity)
            if self.default_label:
                self.graph.labels[self.node] = self.default_label
        elif above == "graph" and name == "edge":
            source, target = (self._required(attributes, end) for end in ("source", "target"))
            self.edges.append((source, target, self._line(), self.edge_attributes))
            own = {"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}
            self.directions.add(own.get(attributes.get("directed", "").lower(), self.edge_default))
        elif name == "graph" and above == "graphml":
            self._begin_graph(attributes)
        elif name in ("graph", "hyperedge") and above in ("graph", "node", "edge"):
            self._refuse("not a tree: nested graphs and hyperedges are not read")
        elif name == "key" and above == "graphml":
            self._declare_key(attributes)
        else:
            self._begin_text(name, above, attributes)

    def _declare_key(self, attributes: dict[str, str]) -> None:
        self.key = attributes.get("id", "")
        name, owner = attributes.get("attr.name", self.key), attributes.get("for", "all")
        self.edge_keys.discard(self.key)
        spelt = name if self.options.edge_label else name.lower()
        if owner in ("edge", "all") and spelt == self.edge_name:
            self.edge_keys.add(self.key)
        asked = self.options.label_column
        if owner in ("node", "all") and (name == asked if asked else name.lower() == "label"):
            self.keys[self.key] = "label"
        elif owner == "graph" and name == "root":
            self.keys[self.key] = "root"
        else:
            self.keys.pop(self.key, None)

    def _begin_text(self, name: str, above: str, attributes: dict[str, str]) -> None:
        purpose = ""
        if name == "data":
            key = attributes.get("key", "")
            if (above, self.keys.get(key)) in (("node", "label"), ("graph", "root")):
                purpose = self.keys[key]
            elif above == "edge" and key in self.edge_keys:
                purpose = "edge"
        elif name == "default" and above == "key":
            purpose = "default"
        elif name == "EdgeLabel" and self.path[2:3] == ["edge"] and self.edge_name == "label":
            purpose = "edge caption"
        elif name == "NodeLabel" and self.path[2:3] == ["node"] and not self.options.label_column:
            # yEd keeps the label in its drawing.
            purpose = "caption"
        if purpose and not self.gathering:
            self.gathered, self.gathering = [], (purpose, len(self.path))

    def _characters(self, text: str) -> None:
        if self.gathering and self.gathering[1] == len(self.path):
            self.gathered.append(text)

    def _end(self, _: str) -> None:
        if self.gathering and self.gathering[1] == len(self.path):
            self._store(self.gathering[0], "".join(self.gathered))
            self.gathering = None
        if self.path.pop() == "graph" and len(self.path) == 1:
            self.trees.append(self._tree())

    def _store(self, purpose: str, text: str) -> None:
        if purpose == "label":
            self.graph.labels[self.node] = text
        elif purpose == "caption":
            self.graph.labels.setdefault(self.node, text.strip())
        elif purpose == "root":
            self.marked_root = text
        elif purpose == "default":
            if self.keys.get(self.key) == "label":
                self.default_label = text
            if self.key in self.edge_keys:
                self.edge_attributes = {self.edge_name: text}
        elif self.edges and (purpose == "edge" or (text := text.strip())):
            self.edges[-1] = (*self.edges[-1][:3], {self.edge_name: text})

    def _tree(self) -> Tree:
        graph = self.graph
        for source, target, line, attributes in self.edges:
            graph.join(source, target, line)
            graph.describe_edge(attributes)
        require_label(self.options.label_column, bool(graph.labels))
        # Old files do not say; their edges count as directed if they can be those of a tree.
        downward = len(set(graph.targets)) == len(graph.targets)
        directed = "undirected" not in self.directions and (downward or "" not in self.directions)
        root = self.options.root
        if root is None and not directed:
            root = self.marked_root
            graph.require_root(root)
        tree = graph.preorder_tree(directed, root)
        tree.title = self.title
        return tree

"""NeXML: each <tree> lists its nodes and edges, and a node may stand for a taxon (an OTU)."""

from __future__ import annotations

from collections.abc import Iterator

from treecheck.formats.assembly.edges import Graph, require_label
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within
from treecheck.formats.xml.parser import TRUE, Attributes, Parser
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_PARTS = ("node", "edge", "rootedge")


def read(document: Document) -> Iterator[Tree]:
    reader = _Reader(document)
    yield from reader.trees()
    if reader.early_network:
        raise InputError(f"{reader.early_network}, and the file has no <tree>")
    require_label(document.options.label_column, not reader.holding)


class _Reader(Parser):
    dialect, tree_element, node_elements = "NeXML", "tree", ("node", "edge")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.holding = self.options.label_column is not None
        self.taxa: dict[str, Attributes] = {}
        #: The attributes of the latest OTU, node or edge, to which its <meta> elements add.
        self.latest: Attributes = {}
        self.property = ""
        self.any_tree = False
        #: The message about a <network> that came before any <tree>. It becomes a warning if a tree
        #: follows, and an error if none does.
        self.early_network = ""
        self._begin_tree({})

    def _begin_tree(self, attributes: Attributes) -> None:
        self.graph = Graph(self.options.edge_label)
        self.edges: list[tuple[str, str, int, Attributes]] = []
        self.title = attributes.get("label") or attributes.get("id", "")
        #: The nodes that are said to be the root, with the line that says so.
        self.roots: dict[str, int] = {}
        self.rooted = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name, above = self.enter(tag, attributes)
        if name in _PARTS:
            if above == "tree":
                self._part(name, attributes)
            elif above != "network":
                self.misplaced()
        elif name in ("tree", "network"):
            if self.path[2:-1] not in ([], ["trees"]):
                self.misplaced()
            self._begin_tree(attributes)
            self._report_networks(name)
        elif name == "otu":
            self.latest = self.taxa[self.required(attributes, "id")] = attributes
        elif name == "meta":
            if above in ("otu", "node", "edge") and self.path[-3] != "network":
                self._annotate(attributes)
        elif name.lower().lstrip(":") in ("tree", "network", *_PARTS) or name == "hyperedge":
            self.warn(f"skipped {brief(tag)}, which is not an element of NeXML")

    def _report_networks(self, name: str) -> None:
        if name == "tree":
            if self.early_network:
                self.document.warn(f"{self.early_network}; it is skipped, with any beside it")
            self.any_tree, self.early_network = True, ""
            return
        cause = f"the <network> {brief(self.title)} is not a tree"
        if self.any_tree:
            self.warn(f"{cause}; it is skipped")
        elif not self.early_network:
            self.early_network = f"line {self.line()}: {cause}"

    def _part(self, name: str, attributes: Attributes) -> None:
        self.latest = attributes
        if name == "node":
            identity = self.required(attributes, "id")
            self.graph.declare(identity, self.line())
            if attributes.get("root", "").strip().lower() in TRUE:
                self.rooted = True
                self.roots[identity] = self.line()
        elif name == "edge":
            source, target = (self.required(attributes, end) for end in ("source", "target"))
            self.edges.append((source, target, self.line(), attributes))
        else:
            # A <rootedge> only gives the root a branch length: there is no node above it.
            self.roots[self.required(attributes, "target")] = self.line()

    def _annotate(self, attributes: Attributes) -> None:
        name = attributes.get("property")
        if name and name in (self.options.label_column, self.options.edge_label):
            if "content" in attributes:
                self.latest.setdefault(name, attributes["content"])
            elif not self.gathering:
                self.property = name
                self.gather()

    def end(self, tag: str) -> None:
        if self.gathering == len(self.path):
            self.latest.setdefault(self.property, self.gathered().strip())
        name = self.path.pop()
        if name == "node" and self.path[-1] == "tree":
            if label := self._label(self.latest):
                self.graph.labels[len(self.graph.numbers) - 1] = label
                self.holding = False
        elif name == "tree":
            with errors_within(f"the tree {brief(self.title)}"):
                self.ready.append(self._tree())

    def _label(self, node: Attributes) -> str:
        asked = self.options.label_column
        # A node's "otu" attribute is only a reference. Asking for it means the taxon's label.
        own = "" if asked == "otu" else node.get(asked or "label", "")
        if own or not node.get("otu"):
            return own
        if (taxon := self.taxa.get(node["otu"])) is None:
            self.refuse(f"a node names the OTU {brief(node['otu'])}, which is not listed above it")
        if asked in (None, "otu"):
            return taxon.get("label") or taxon["id"]
        return taxon.get(asked or "", "")

    def _tree(self) -> Tree:
        graph, asked = self.graph, self.options.root
        for source, target, line, attributes in self.edges:
            graph.join(source, target, line)
            graph.label_latest_edge(attributes)
        graph.require_ends()
        tree = graph.tree(True, asked)
        if asked is None and tree.names:
            top = tree.names[tree.root]
            for name, line in self.roots.items():
                if name != top:
                    raise InputError(
                        f"line {line}: {brief(name)} is marked as the root, but the edges lead "
                        f"from {brief(top)}; choose with --root"
                    )
            # In NeXML, a tree with no node marked as its root is unrooted.
            tree.root_assumed = not self.rooted
        tree.title = self.title
        return tree

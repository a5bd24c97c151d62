"""A list of nodes and a list of edges, as networkx and D3 write them."""

from __future__ import annotations

from typing import Any

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.json.values import label_text, node_id, objects
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def node_link(data: dict[str, Any], document: Document) -> Tree:
    keys = [key for key in ("edges", "links") if key in data]
    if len(keys) != 1:
        raise InputError("a node-link graph needs either 'edges' or 'links'")
    directed = data.get("directed", False)
    if not isinstance(directed, bool):
        raise InputError(f"directed: expected true or false, found {brief(directed)}")
    with errors_within("nodes"):
        nodes = objects(data["nodes"])
    with errors_within(keys[0]):
        edges = objects(data[keys[0]])
    labelled = any("label" in item for item in nodes)
    attribute = document.options.label_column or ("label" if labelled else "name")
    # D3's links refer to a node by its index in the list, or by its name.
    by_name = not any("id" in item for item in nodes) and any(
        isinstance(edge.get("source"), str) for edge in edges
    )
    graph, key = Graph(document.options.edge_label), "name" if by_name else "id"
    if unused := next((k for item in nodes for k in ("parent", "children") if item.get(k)), None):
        document.warn(f"the nodes' key {unused!r} is not used; the tree is that of {keys[0]!r}")
    with errors_within("nodes"):
        for item in nodes:
            node = graph.declare(node_id(item.get(key, len(graph.numbers))))
            if attribute in item:
                graph.labels[node] = label_text(item[attribute])
    with errors_within(keys[0]):
        for item in edges:
            if "source" not in item or "target" not in item:
                raise InputError(f"an edge needs a source and a target: {brief(item)}")
            graph.join(node_id(item["source"]), node_id(item["target"]))
            graph.require_ends()
            graph.label_latest_edge(item)
    graph.settle_labels(document.options.label_column)
    about = data["graph"] if isinstance(data.get("graph"), dict) else {}
    root: object = document.options.root
    if root is None and not directed and about.get("root") is not None:
        root = node_id(about["root"])
        graph.require_root(root)
    tree = graph.tree(directed, root)
    tree.title = label_text(about.get("name"))
    return tree

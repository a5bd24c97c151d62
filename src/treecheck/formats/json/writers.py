"""Trees as JSON: our parent lists, and networkx's node-link and nested forms."""

from __future__ import annotations

import json

from treecheck.formats.assembly.edges import written_names
from treecheck.formats.assembly.walk import nested
from treecheck.model import Tree


def write(tree: Tree) -> str:
    return json.dumps({"parents": tree.parents, "labels": tree.labels} | tree.to_json()) + "\n"


def write_node_link(tree: Tree) -> str:
    ids = _ids(tree)
    edges = [
        {"source": ids[parent], "target": ids[node]} | _edge(tree, node, "label")
        for node, parent in enumerate(tree.parents)
        if parent >= 0
    ]
    nodes = [_attributes(tree, ids, node) for node in range(len(tree))]
    data = {"directed": True, "multigraph": False, "graph": {}, "nodes": nodes, "edges": edges}
    return json.dumps(data) + "\n"


def write_tree_data(tree: Tree) -> str:
    ids = _ids(tree)

    def before(node: int) -> str:
        own = _attributes(tree, ids, node) | _edge(tree, node, "edge_label")
        return json.dumps(own)[:-1] + ', "children": ['

    return nested(tree, before, ", ", lambda _: "]}") + "\n"


def _ids(tree: Tree) -> list[int] | list[str]:
    """The nodes' ids in the file: their names, or integers if the names are just their numbers."""
    numbers = list(range(len(tree)))
    names = written_names(tree)
    return numbers if names == list(map(str, numbers)) else names


def _attributes(tree: Tree, ids: list[int] | list[str], node: int) -> dict[str, object]:
    return {"id": ids[node], "label": tree.labels[node]} if tree.labelled else {"id": ids[node]}


def _edge(tree: Tree, node: int, key: str) -> dict[str, object]:
    return {key: tree.edge_labels[node]} if tree.edge_labels and node != tree.root else {}

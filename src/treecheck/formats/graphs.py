"""networkx graphs as trees, and back."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.text.files import warn
from treecheck.model import InputError, Tree


def from_networkx(
    graph: Any, root: Hashable | None = None, label: str = "label", edge_label: str | None = None
) -> Tree:
    """Node i is the graph's i-th node, and `names[i]` its key. Labels become text.

    The root is `root` if given. Otherwise a directed graph is rooted by its edges, and an
    undirected one at `graph.graph["root"]`, or else at its first node, with `root_assumed` set.
    Edges are labelled only if `edge_label` names their attribute.
    """
    directed = graph.is_directed()
    if root is None and not directed:
        root = graph.graph.get("root")
    edges = Graph(edge_label)
    for key, value in graph.nodes(data=label):
        edges.labels[edges.declare(key)] = "" if value is None else str(value)
    for source, target, attributes in graph.edges(data=True):
        edges.join(source, target)
        edges.describe_edge(attributes)
    edges.require_root(root)
    return edges.tree(directed, root, in_preorder=False)


def to_networkx(tree: Tree, edge_label: str = "label") -> Any:
    """A DiGraph with edges from parent to child, keyed by the tree's names or else its numbers."""
    import networkx

    keys = range(len(tree)) if tree.names is None else tree.names
    if len(set(keys)) < len(tree):
        raise InputError("two nodes have the same name, so the names cannot be a graph's keys")
    graph = networkx.DiGraph(root=keys[tree.root])
    for key, label in zip(keys, tree.labels, strict=True):
        graph.add_node(key, **({"label": label} if tree.labelled else {}))
    edges = tree.edge_labels
    graph.add_edges_from(
        (keys[parent], keys[node], {edge_label: edges[node]} if edges else {})
        for node, parent in enumerate(tree.parents)
        if parent >= 0
    )
    if tree.closed:
        warn("a graph has no place for the marks of closed nodes, so they are left out")
    if tree.descendants:
        warn("a graph has no place for the marks of descendants, so they are left out")
    return graph

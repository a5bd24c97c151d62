"""networkx graphs as trees, and back."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from treecheck.formats.assembly.edges import Graph
from treecheck.formats.text.files import warn
from treecheck.model import InputError, Tree
from treecheck.model.keys import COLUMNS

if TYPE_CHECKING:
    from networkx import DiGraph
    from networkx import Graph as NetworkxGraph
else:  # So that `typing.get_type_hints` works without the slow import.
    DiGraph = NetworkxGraph = Any


def from_networkx(
    graph: NetworkxGraph,
    root: Hashable | None = None,
    label: str = "label",
    edge_label: str | None = None,
) -> Tree:
    """Convert a networkx graph to a Tree.

    Args:
        graph: A directed or undirected graph that is a tree.
        root: The root's key. Without it, a directed graph is rooted by its edges. An undirected
            one is rooted at `graph.graph["root"]`, or else at its first node, with `root_assumed`
            set.
        label: The node attribute that holds the labels, which are converted to text.
        edge_label: The edge attribute that holds the edges' labels. Without it, none are read.

    Returns:
        A Tree in which node i is the graph's i-th node, and `names[i]` is its key.

    Raises:
        InputError: The graph is not a tree, or `root` is not one of its nodes.

    Example:
        >>> import networkx as nx
        >>> tree = from_networkx(nx.Graph([("a", "b"), ("b", "c")]), root="b")
        >>> tree.parents, tree.names
        ((1, -1, 1), ('a', 'b', 'c'))
    """
    directed = graph.is_directed()
    if root is None and not directed:
        root = graph.graph.get("root")
    edges = Graph(edge_label)
    for key, value in graph.nodes(data=label):
        edges.labels[edges.declare(key)] = "" if value is None else str(value)
    for source, target, attributes in graph.edges(data=True):
        edges.join(source, target)
        edges.label_latest_edge(attributes)
    edges.require_root(root)
    return edges.tree(directed, root, in_preorder=False)


def to_networkx(tree: Tree, edge_label: str = "label") -> DiGraph:
    """Convert a Tree to a networkx graph.

    Args:
        tree: The tree. Its marks of closed nodes and descendants are dropped, with an InputWarning.
        edge_label: The edge attribute that receives the edges' labels, if there are any.

    Returns:
        A DiGraph with edges from parent to child, keyed by the tree's names or else its numbers.
        Node labels are in the attribute "label".

    Raises:
        InputError: Two nodes have the same name.

    Example:
        >>> list(to_networkx(Tree([-1, 0, 0], names=["r", "a", "b"])).edges)
        [('r', 'a'), ('r', 'b')]
    """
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
    for key in sorted(tree.optional.keys() - {"edge_labels"}):
        warn(f"a graph has no place for {COLUMNS[key].noun(key)}, so they are left out")
    return graph

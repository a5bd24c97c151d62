"""General subgraph solvers, given directed edges, and in `root` mode with the root pinned.

Each function builds its library's graphs and returns the call to time, so building is not timed.
"""

from __future__ import annotations

from collections.abc import Callable

import treecheck as tc


def _edges(tree: tc.Tree) -> list[tuple[int, int]]:
    return [(parent, node) for node, parent in enumerate(tree.parents) if parent >= 0]


def lad(instance: tc.Instance) -> Callable[[], bool]:
    import igraph

    graphs = []
    for tree in (instance.host, instance.pattern):
        # A 2-cycle at each root pins it. Domains would too, but converting them takes a while.
        pin = [(tree.root, len(tree)), (len(tree), tree.root)] * (instance.mode == "root")
        graphs.append(igraph.Graph(len(tree) + len(pin) // 2, _edges(tree) + pin, directed=True))
    return lambda: graphs[0].subisomorphic_lad(graphs[1], induced=False)


def rustworkx(instance: tc.Instance) -> Callable[[], bool]:
    import rustworkx as rx

    graphs = []
    for tree in (instance.host, instance.pattern):
        graphs.append(rx.PyDiGraph())
        graphs[-1].add_nodes_from(
            [parent < 0 and instance.mode == "root" for parent in tree.parents]
        )
        graphs[-1].add_edges_from_no_data(_edges(tree))
    return lambda: rx.is_subgraph_isomorphic(
        *graphs, node_matcher=bool.__eq__, id_order=False, induced=False
    )


def _networkx(instance: tc.Instance, matcher: str) -> Callable[[], bool]:
    import networkx as nx

    graphs = [nx.DiGraph(_edges(tree)) for tree in (instance.host, instance.pattern)]
    for graph, tree in zip(graphs, (instance.host, instance.pattern), strict=True):
        graph.add_node(tree.root, **({"root": True} if instance.mode == "root" else {}))
    # A connected part of a tree is induced, so subgraph isomorphism is the right question.
    kind = getattr(nx.isomorphism, matcher)
    return lambda: kind(*graphs, node_match=dict.__eq__).subgraph_is_isomorphic()


PEERS: dict[str, Callable[[tc.Instance], Callable[[], bool]]] = {
    "LAD": lad,
    "rustworkx": rustworkx,
    "VF2": lambda instance: _networkx(instance, "DiGraphMatcher"),
    "ISMAGS": lambda instance: _networkx(instance, "ISMAGS"),
}

"""Adapters for networkx: `vf2`, `ismags` and `tree_isomorphism`.

    treecheck fuzz --solver examples/networkx_solvers.py:ismags

A connected subgraph of a tree is induced, so induced subgraph isomorphism answers `embed`.
"""

import networkx as nx
from networkx.algorithms import isomorphism


def graph(instance, tree):
    """Directed unless the mode ignores directions. Only in mode root is the root marked."""
    result = nx.Graph() if instance.mode == "unrooted" else nx.DiGraph()
    for node, label in enumerate(tree.labels):
        result.add_node(node, label=label, root=instance.mode == "root" and node == tree.root)
    result.add_edges_from((parent, node) for node, parent in enumerate(tree.parents) if parent >= 0)
    return result


def reply(host_to_pattern):
    if host_to_pattern is None:
        return False
    return {"answer": True, "mapping": [(u, v) for v, u in host_to_pattern.items()]}


def vf2(instance):
    def fits(found, wanted):
        free = instance.labels == "ignore" or (
            instance.labels == "wildcard" and not wanted["label"]
        )
        return found["root"] == wanted["root"] and (free or found["label"] == wanted["label"])

    matcher = (
        isomorphism.GraphMatcher if instance.mode == "unrooted" else isomorphism.DiGraphMatcher
    )
    search = matcher(graph(instance, instance.host), graph(instance, instance.pattern), fits)
    return reply(next(search.subgraph_isomorphisms_iter(), None))


# These searches take exponential time on equal siblings. That is slow but not wrong.
vf2.supports = {"problem": ["embed"], "max_nodes": 9}


def ismags(instance):
    fits = isomorphism.categorical_node_match("label", "") if instance.labels == "exact" else None
    host, pattern = graph(instance, instance.host), graph(instance, instance.pattern)
    search = isomorphism.ISMAGS(host, pattern, node_match=fits)
    return reply(next(search.find_isomorphisms(), None))


# Before 3.6 it takes undirected graphs only, and its node match must be an equivalence.
ismags.supports = {
    "problem": ["embed"],
    "mode": ["unrooted"],
    "labels": ["ignore", "exact"],
    "max_nodes": 16,
}


def tree_isomorphism(instance):
    """Between trees of one size, an embedding is an isomorphism."""
    pattern, host = instance.pattern, instance.host
    if len(pattern) != len(host):
        return {"status": "unsupported"}
    first, second = (nx.Graph(graph(instance, tree)) for tree in (pattern, host))
    if instance.mode == "unrooted":
        pairs = isomorphism.tree_isomorphism(first, second)
    else:
        pairs = isomorphism.rooted_tree_isomorphism(first, pattern.root, second, host.root)
    return {"answer": True, "mapping": pairs} if pairs else False


tree_isomorphism.supports = {
    "problem": ["embed"],
    "mode": ["root", "unrooted"],
    "labels": ["ignore"],
}

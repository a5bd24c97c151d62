"""An adapter for igraph's LAD, which takes the places that each pattern node may have.

treecheck fuzz --solver examples/igraph_solver.py:lad
"""

import igraph


def graph(instance, tree):
    edges = [(parent, node) for node, parent in enumerate(tree.parents) if parent >= 0]
    return igraph.Graph(len(tree), edges, directed=instance.mode != "unrooted")


def lad(instance):
    pattern, host = instance.pattern, instance.host
    domains = []
    for u, wanted in enumerate(pattern.labels):
        free = instance.labels == "ignore" or (instance.labels == "wildcard" and not wanted)
        places = [host.root] if instance.mode == "root" and u == pattern.root else host.order
        domains.append([v for v in places if free or host.labels[v] == wanted])
    found, images = graph(instance, host).subisomorphic_lad(
        graph(instance, pattern), domains=domains, return_mapping=True
    )
    return {"answer": True, "mapping": list(enumerate(images))} if found else False


lad.supports = {"problem": ["embed"], "max_nodes": 20}

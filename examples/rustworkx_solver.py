"""An adapter for rustworkx's VF2.

treecheck fuzz --solver examples/rustworkx_solver.py:vf2
"""

import rustworkx


def graph(instance, tree):
    """Each node holds its label, and whether it is a root that must go to a root."""
    result = rustworkx.PyGraph() if instance.mode == "unrooted" else rustworkx.PyDiGraph()
    pinned = tree.root if instance.mode == "root" else None
    result.add_nodes_from([(label, node == pinned) for node, label in enumerate(tree.labels)])
    result.add_edges_from_no_data([(p, node) for node, p in enumerate(tree.parents) if p >= 0])
    return result


def vf2(instance):
    def fits(found, wanted):
        free = instance.labels == "ignore" or (instance.labels == "wildcard" and not wanted[0])
        return found[1] == wanted[1] and (free or found[0] == wanted[0])

    host, pattern = graph(instance, instance.host), graph(instance, instance.pattern)
    for found in rustworkx.vf2_mapping(host, pattern, fits, subgraph=True, id_order=False):
        return {"answer": True, "mapping": [(u, v) for v, u in found.items()]}
    return False


# The search takes exponential time on equal siblings. That is slow but not wrong.
vf2.supports = {"problem": ["embed"], "max_nodes": 10}

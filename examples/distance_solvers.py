"""Adapters for three libraries of ordered edit distance: `zss`, `apted` and `edist`.

    treecheck fuzz --solver examples/distance_solvers.py:apted

Each returns its distance and its mapping, so the checker also adds up what the mapping costs.
"""


def zss(instance):
    """It answers with what its edit script costs."""
    from zss import Operation, distance

    # A node is its tree and its number.
    (delete, insert, rename), pattern, host = instance.costs, instance.pattern, instance.host
    _, script = distance(
        (pattern, pattern.root),
        (host, host.root),
        get_children=_children,
        insert_cost=lambda _: insert,
        remove_cost=lambda _: delete,
        update_cost=lambda one, other: rename * (_label(one) != _label(other)),
        return_operations=True,
    )
    prices = {Operation.remove: delete, Operation.insert: insert, Operation.update: rename}
    mapping = [(step.arg1[1], step.arg2[1]) for step in script if step.arg1 and step.arg2]
    return sum(prices.get(step.type, 0) for step in script), mapping


zss.supports = {"problem": "distance", "ordered": True, "max_nodes": 40}


def apted(instance):
    from apted import APTED, Config

    class Costs(Config):
        def delete(self, node):
            return instance.costs.delete

        def insert(self, node):
            return instance.costs.insert

        def rename(self, one, other):
            return instance.costs.rename * (_label(one) != _label(other))

        def children(self, node):
            return _children(node)

    pattern, host = instance.pattern, instance.host
    solver = APTED((pattern, pattern.root), (host, host.root), Costs())
    cost = solver.compute_edit_distance()
    return cost, [(u[1], v[1]) for u, v in solver.compute_edit_mapping() if u and v]


apted.supports = {"problem": "distance", "ordered": True, "costs": "any", "max_nodes": 40}


def edist(instance):
    """Its compiled code for costs of 1. It wants the nodes numbered in preorder."""
    from edist.ted import standard_ted, standard_ted_backtrace

    lists = []
    for tree in (instance.pattern, instance.host):
        lists.append([tree.labels[node] for node in tree.preorder])
        lists.append([[tree.spans[c].start for c in tree.children[node]] for node in tree.preorder])
    steps = [(step._left, step._right) for step in standard_ted_backtrace(*lists)]
    mapping = [
        (instance.pattern.preorder[i], instance.host.preorder[j])
        for i, j in steps
        if min(i, j) >= 0
    ]
    return standard_ted(*lists), mapping


edist.supports = {"problem": "distance", "ordered": True, "max_nodes": 300}


def _children(node):
    tree, number = node
    return [(tree, child) for child in tree.children[number]]


def _label(node):
    tree, number = node
    return tree.labels[number]

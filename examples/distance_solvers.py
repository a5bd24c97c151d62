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
        valuecls = float

        def delete(self, node):
            return instance.delete_cost(node[1])

        def insert(self, node):
            return instance.insert_cost(node[1])

        def rename(self, one, other):
            return instance.rename_cost(one[1], other[1])

        def children(self, node):
            return _children(node)

    pattern, host = instance.pattern, instance.host
    solver = APTED((pattern, pattern.root), (host, host.root), Costs())
    cost = solver.compute_edit_distance()
    return cost, [(u[1], v[1]) for u, v in solver.compute_edit_mapping() if u and v]


apted.supports = {"problem": "distance", "ordered": True, "costs": "any", "max_nodes": 40}


def apted_by_label(instance):
    """Only costs under which each edit costs the same as its reverse."""
    distance, _ = apted(instance)
    return distance


apted_by_label.supports = apted.supports | {"costs": "by-label,symmetric"}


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


def edist_weighted(instance):
    """Its distance under any costs. A node is its number, and None stands for no node."""
    from edist.ted import ted

    def cost(u, v):
        if u is None:
            return instance.insert_cost(v)
        return instance.delete_cost(u) if v is None else instance.rename_cost(u, v)

    lists = []
    for tree in (instance.pattern, instance.host):
        lists.append(list(tree.preorder))
        lists.append([[tree.spans[c].start for c in tree.children[node]] for node in tree.preorder])
    return ted(*lists, cost)


edist_weighted.supports = edist.supports | {"costs": "by-label,fractions,forbidden"}


def _children(node):
    tree, number = node
    return [(tree, child) for child in tree.children[number]]


def _label(node):
    tree, number = node
    return tree.labels[number]

"""A solver to start from: root to root, by matching children. Replace its body with yours.

treecheck fuzz --solver examples/my_solver.py:solve
"""

from functools import cache


def solve(instance):
    pattern, host = instance.pattern, instance.host

    @cache
    def placement(u, v):
        """With u at v: which child of u each child of v takes, or None if they do not fit."""
        if instance.labels == "exact" and pattern.labels[u] != host.labels[v]:
            return None
        taken = {}

        def place(child, seen):
            for spot in host.children[v]:
                if spot not in seen and placement(child, spot) is not None:
                    seen.add(spot)
                    if spot not in taken or place(taken[spot], seen):
                        taken[spot] = child
                        return True
            return False

        return taken if all(place(child, set()) for child in pattern.children[u]) else None

    if placement(pattern.root, host.root) is None:
        return False
    mapping = [(pattern.root, host.root)]
    for u, v in mapping:
        mapping += [(child, spot) for spot, child in placement(u, v).items()]
    return {"answer": True, "mapping": mapping}


# It recurses, so it claims small trees only. Raise max_nodes and the fuzzer finds the overflow.
solve.supports = {
    "problem": ["embed"],
    "mode": ["root"],
    "labels": ["ignore", "exact"],
    "max_nodes": 150,
}

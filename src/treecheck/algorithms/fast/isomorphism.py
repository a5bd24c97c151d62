"""Isomorphism by canonical numbering of both trees' subtrees in one table: O(n log n).

Unrooted trees are first rooted at their centroids.
"""

from __future__ import annotations

from collections import Counter

from treecheck.model import Answer, Clock, Instance, Tree


def compare(instance: Instance, clock: Clock) -> Answer | None:
    """Decide isomorphism, or return None if the embedding search has to decide it.

    That happens when the unlabelled trees are isomorphic and the label rule (wildcard or regex) is
    more than a test for equality. Trees of equal size can only map root to root, unless the mode is
    unrooted. An isomorphism keeps every degree, so closed nodes make no difference.
    """
    if instance.sizes_rule_out:
        return Answer(False)
    pattern, hosts = instance.pattern, [instance.host]
    if _degree_counts(pattern) != _degree_counts(instance.host):
        return Answer(False, steps=[["distinct"]])
    if instance.mode == "unrooted":
        pattern = pattern.rerooted(_centroids(pattern)[0])
        hosts = [instance.host.rerooted(node) for node in _centroids(instance.host)]
    known: dict[object, int] = {}
    ours = _number(pattern, instance, known, clock)
    for host in hosts:
        theirs = _number(host, instance, known, clock)
        if ours[pattern.root] != theirs[host.root]:
            continue
        if instance.labels not in ("ignore", "exact"):
            return None
        mapping = [(pattern.root, host.root)]
        for u, v in mapping:
            if below := pattern.children[u]:
                places = sorted(host.children[v], key=theirs.__getitem__)
                mapping += zip(sorted(below, key=ours.__getitem__), places, strict=True)
        return Answer(True, mapping)
    return Answer(False, steps=[["distinct"]])


def _degree_counts(tree: Tree) -> Counter[int]:
    """How many nodes have each number of neighbours."""
    ends = Counter(tree.parents)
    ends.update(range(len(tree)))
    ends[tree.root] -= ends.pop(-1)
    return Counter(ends.values())


def _centroids(tree: Tree) -> list[int]:
    """The one or two nodes whose removal leaves no component with more than half of the nodes."""
    sizes, parents = [1] * len(tree), tree.parents
    for node in reversed(tree.order):
        if 2 * sizes[node] >= len(tree):
            break
        sizes[parents[node]] += sizes[node]
    return [node, parents[node]] if 2 * sizes[node] == len(tree) else [node]


def _number(tree: Tree, instance: Instance, known: dict[object, int], clock: Clock) -> list[int]:
    """A number for each node, equal for equal subtrees. Labels count only under `exact`."""
    blank, exact = ("",) * len(tree), instance.labels == "exact"
    labels = tree.labels if exact else blank
    edges = (exact and instance.pattern.edge_labels is not None and tree.edge_labels) or blank
    numbers, children = [0] * len(tree), tree.children
    for node in reversed(tree.order):
        if not node & 4095:
            clock.check()
        key = labels[node], edges[node], *sorted([numbers[child] for child in children[node]])
        numbers[node] = known.setdefault(key, len(known))
    return numbers

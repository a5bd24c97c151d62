"""Canonical forms. Isomorphic trees have equal ones, so unequal ones prove a "no". O(n log n).

Leaves are peeled off in rounds. Each gets a number, from its label and the numbers passed to it,
and passes that to its one remaining neighbour. Nothing depends on how the nodes are numbered. An
isomorphism keeps all that goes into a number: the structure, the root unless the mode ignores it,
and under `exact` the labels that are compared.
"""

from __future__ import annotations

from collections.abc import Iterator

from treecheck.model import UNORDERED, Instance, Tree

DISTINCT = UNORDERED.but(problem=("isomorphic",))


def forms_differ(instance: Instance) -> bool:
    numbers: dict[object, int] = {}
    ours, theirs = (_form(tree, instance, numbers) for tree in (instance.pattern, instance.host))
    return any(one != other for one, other in zip(ours, theirs, strict=True))


def _form(tree: Tree, instance: Instance, numbers: dict[object, int]) -> Iterator[list[int]]:
    """Yield two invariants of the tree: its sorted degrees, which are cheap and often differ
    already, and then the canonical numbers of the one or two nodes left after peeling."""
    size, rooted, exact = len(tree), instance.mode != "unrooted", instance.labels == "exact"
    blank = ("",) * size
    labels = tree.labels if exact else blank
    edges = (exact and instance.pattern.edge_labels is not None and tree.edge_labels) or blank
    # A node's remaining neighbours: how many, and their sum, which for a leaf is the neighbour.
    degree, link = [0] * size, [0] * size
    for node, parent in enumerate(tree.parents):
        if parent >= 0:
            degree[node], link[node] = degree[node] + 1, link[node] + parent
            degree[parent], link[parent] = degree[parent] + 1, link[parent] + node
    yield sorted(degree)
    if rooted:
        degree[tree.root] += 1  # So that the root is never peeled.
    handed: list[list[int]] = [[] for _ in range(size)]

    def number(node: int, edge: str) -> int:
        return numbers.setdefault((labels[node], edge, *sorted(handed[node])), len(numbers))

    def edge_of(leaf: int) -> str:
        return edges[leaf if tree.parents[leaf] == link[leaf] else link[leaf]]

    leaves, left = [node for node in range(size) if degree[node] <= 1], size
    while left > (1 if rooted else 2):
        left -= len(leaves)
        peeled, leaves = leaves, []
        for leaf in peeled:
            inner = link[leaf]
            handed[inner].append(number(leaf, edge_of(leaf)))
            degree[inner], link[inner] = degree[inner] - 1, link[inner] - leaf
            if degree[inner] == 1:
                leaves.append(inner)
    yield sorted(number(centre, edge_of(centre) if left == 2 else "") for centre in leaves)

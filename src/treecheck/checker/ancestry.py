"""Checks that a mapping keeps ancestry and left-to-right order: O(k log k) for k pairs."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise, permutations

from treecheck.checker.rejection import Rejected
from treecheck.model import Instance, Tree


def check_ancestry(instance: Instance, image: dict[int, int]) -> None:
    """Raise Rejected unless one mapped node is above another exactly when its image is.

    It is enough that each node's nearest mapped ancestor corresponds. The rest follows by
    induction.
    """
    ours = _nearest_above(instance.pattern, image)
    theirs = _nearest_above(instance.host, image.values())
    source = {v: u for u, v in image.items()}
    for u, v in image.items():
        if ours[u] == source.get(theirs[v], -1):
            continue
        # The check has failed. Find two nodes to name in the message.
        for upper, lower in permutations({u, ours[u], source.get(theirs[v], -1)} - {-1}, 2):
            above = _is_above(instance.pattern, upper, lower)
            if above != _is_above(instance.host, image[upper], image[lower]):
                break
        one, other = ("is", "is not") if above else ("is not", "is")
        images = f"its image {image[upper]} {other} above {image[lower]}"
        pair = lower, image[lower]
        raise Rejected(f"pattern node {upper} {one} above {lower}, but {images}", pair)


def check_order(instance: Instance, image: dict[int, int]) -> None:
    """Raise Rejected unless the mapping keeps left-to-right order.

    Ancestry must have been checked already. Then it is enough that the mapping keeps preorder.
    """
    ours, theirs = instance.pattern.spans, instance.host.spans
    in_preorder = sorted([(ours[u].start, theirs[v].start, u) for u, v in image.items()])
    for (_, earlier, left), (_, later, right) in pairwise(in_preorder):
        if earlier > later:
            images = f"its image {image[left]} is right of {image[right]}"
            pair = right, image[right]
            raise Rejected(f"pattern node {left} is left of {right}, but {images}", pair)


def _is_above(tree: Tree, upper: int, lower: int) -> bool:
    return tree.spans[lower].start in tree.spans[upper][1:]


def _nearest_above(tree: Tree, nodes: Iterable[int]) -> dict[int, int]:
    """For each of the nodes, its lowest proper ancestor among them, or -1."""
    spans, preorder, nearest = tree.spans, tree.preorder, {}
    # The nodes above the current one, each with the end of its span.
    path = [(-1, len(spans))]
    for start in sorted([spans[node].start for node in nodes]):
        while start >= path[-1][1]:
            path.pop()
        node = preorder[start]
        nearest[node] = path[-1][0]
        path.append((node, spans[node].stop))
    return nearest

"""Every tree of a size, once each, in a fixed order."""

from __future__ import annotations

from collections.abc import Iterator

from treecheck.generators.draft import Draft
from treecheck.generators.reshaping import narrow_roots
from treecheck.model import InputError, Tree


def _level_sequences(size: int) -> Iterator[list[int]]:
    """Each rooted tree of `size` nodes as its depths in preorder, from the path to the star.

    The successor rule of Beyer and Hedetniemi (1980), here in O(size) a tree.
    """
    if size < 1:
        raise InputError(f"a tree needs at least one node, not {size}")
    levels = list(range(size))
    while True:
        yield levels
        last = next((node for node in reversed(range(size)) if levels[node] > 1), None)
        if last is None:
            return
        parent = max(node for node in range(last) if levels[node] == levels[last] - 1)
        levels = levels[:last]
        for node in range(last, size):
            levels.append(levels[node - last + parent])


def _tree(levels: list[int]) -> Tree:
    parents, latest = [], {-1: -1}
    for node, level in enumerate(levels):
        parents.append(latest[level - 1])
        latest[level] = node
    return Tree(parents)


def _hangs_from_centroid(levels: list[int]) -> bool:
    """Whether this is the canonical rooting of its free tree, which is at a centroid."""
    size = len(levels)
    starts = [node for node, level in enumerate(levels) if level == 1]
    for start, end in zip(starts, [*starts[1:], size], strict=False):
        if 2 * (end - start) > size:
            return False
        if 2 * (end - start) == size:
            # There are two centroids. Keep the rooting in which the root's half compares at least
            # as great.
            return levels[:start] + levels[end:] >= [level - 1 for level in levels[start:end]]
    return True


def rooted_trees(n: int) -> list[Tree]:
    """The unlabelled rooted trees of exactly n nodes, numbered in preorder."""
    return [_tree(levels) for levels in _level_sequences(n)]


def ordered_trees(n: int) -> list[Tree]:
    """The unlabelled ordered trees of exactly n nodes: Catalan(n - 1) of them."""
    # In preorder, each node is at most one level deeper than the node before it.
    sequences = [[0]]
    for _ in range(n - 1):
        sequences = [[*s, level] for s in sequences for level in range(s[-1] + 1, 0, -1)]
    return list(map(_tree, sequences))


def trees_within(n: int, degree: int | None, free: bool, ordered: bool = False) -> Iterator[Tree]:
    """The free, ordered or rooted trees of n nodes with at most `degree` children a node.

    A free tree that exceeds the degree is rerooted, if another root brings it within the bound.
    """
    for tree in (free_trees if free else ordered_trees if ordered else rooted_trees)(n):
        if degree is None or tree.degree <= degree:
            yield tree
        elif free and (roots := narrow_roots(tree, degree)):
            yield Draft.of(tree.rerooted(roots[0])).tree()


def free_trees(n: int) -> list[Tree]:
    """The unlabelled unrooted trees of exactly n nodes, each rooted at a centroid."""
    return [_tree(levels) for levels in _level_sequences(n) if _hangs_from_centroid(levels)]

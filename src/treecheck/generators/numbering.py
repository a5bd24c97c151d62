"""The same tree under other node numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from treecheck.model import EXTENDED, Instance, Tree

#: The questions whose answer does not depend on the numbering, but for the order of siblings.
RENUMBERABLE = EXTENDED


def is_top_down(tree: Tree) -> bool:
    """Whether the root is 0 and parents come before their children."""
    return isinstance(tree.order, range)


def renumbered(tree: Tree, kept: Sequence[int], parents: Sequence[int] | None = None) -> Tree:
    """The connected nodes `kept`, numbered in that order."""
    parents = tree.parents if parents is None else parents
    number = {node: position for position, node in enumerate(kept)}
    edges = tree.edge_labels
    return Tree(
        [number.get(parents[n], -1) for n in kept],
        [tree.labels[n] for n in kept],
        edge_labels=edges and [edges[n] if parents[n] in number else "" for n in kept],
        closed=[number[n] for n in tree.closed if n in number],
        descendants=[number[n] for n in tree.descendants if n in number and parents[n] in number],
    )


def _scrambled(tree: Tree, rng: Random, ordered: bool) -> Tree:
    # Some styles break only one assumption, so that a solver's crash on the other cannot hide it.
    style = rng.choice(("top-down", "random", "random", "root last", "bottom-up", "root first"))
    if style == "top-down":
        return tree
    order = list(tree.order)
    if style == "bottom-up":
        order.reverse()
    else:
        root = [] if style == "random" else [order.pop(0)]
        rng.shuffle(order)
        order = order + root if style == "root last" else root + order
    if ordered:  # Siblings share out their new numbers from left to right.
        siblings = {above: iter(below) for above, below in enumerate(tree.children)}
        order = [
            node if node == tree.root else next(siblings[tree.parents[node]]) for node in order
        ]
    return renumbered(tree, order)


def scrambled(instance: Instance, seed: str) -> Instance:
    """Each tree in any numbering. Under one seed, top-down trees of one size are permuted alike."""
    if not RENUMBERABLE.takes(instance):
        return instance
    pattern = _scrambled(instance.pattern, Random(f"{seed}/pattern"), instance.ordered)
    return replace(
        instance,
        pattern=pattern,
        host=_scrambled(instance.host, Random(f"{seed}/host"), instance.ordered),
    )

"""The same tree under other node numbers."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from treecheck.generators.editing import renumbered
from treecheck.model import CARRIED, Instance, Tree

#: The questions whose answer does not depend on the numbering, but for the order of siblings.
RENUMBERABLE = CARRIED


def _scrambled(tree: Tree, rng: Random, ordered: bool) -> Tree:
    # Solvers may assume that the root is 0, or that parents come first. Some styles break only one
    # of these, so that a crash on the other cannot hide the bug.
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
    if ordered:  # Keep the order of siblings: their new numbers must rise from left to right.
        siblings = {above: iter(below) for above, below in enumerate(tree.children)}
        order = [
            node if node == tree.root else next(siblings[tree.parents[node]]) for node in order
        ]
    return renumbered(tree, order)


def scrambled(instance: Instance, seed: str) -> Instance:
    """The instance with each tree renumbered in a random style, which need not be top-down.

    With the same seed, top-down patterns of equal size get the same permutation, and so do hosts
    (ordered trees apart).
    """
    if not RENUMBERABLE.takes(instance):
        return instance
    pattern = _scrambled(instance.pattern, Random(f"{seed}/pattern"), instance.ordered)
    return replace(
        instance,
        pattern=pattern,
        host=_scrambled(instance.host, Random(f"{seed}/host"), instance.ordered),
    )

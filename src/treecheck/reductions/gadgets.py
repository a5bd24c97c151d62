"""Vector gadgets: trees for two vectors, such that one embeds in the other exactly when the vectors
are orthogonal.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

from treecheck.model import Tree


class Builder:
    """A tree under construction. Node 0 is the root, and parents precede children."""

    def __init__(self) -> None:
        self.parents: list[int] = []

    def node(self, parent: int) -> int:
        self.parents.append(parent)
        return len(self.parents) - 1

    def path(self, parent: int, nodes: int) -> int:
        """Add a path of `nodes` nodes under `parent`, and return its lower end."""
        for _ in range(nodes):
            parent = self.node(parent)
        return parent

    def fan(self, root: int, leaves: int, degree: int) -> list[int]:
        """Grow a complete tree from `root`, cut down to `leaves` leaves on one level. Returns those
        leaves.
        """
        level = [root]
        for below in reversed(range(levels_for(leaves, degree))):
            width = -(-leaves // degree**below)
            level = [self.node(level[place // degree]) for place in range(width)]
        return level[:leaves]

    def index_gadget(self, parent: int, bits: Iterable[int]) -> int:
        """Add the paper's Q: a path with a node for each bit, and a leaf on the node of every 1.

        Returns the path's lower end.
        """
        for bit in bits:
            parent = self.node(parent)
            if bit:
                self.node(parent)
        return parent

    def tree(self) -> Tree:
        return Tree(self.parents)


class Gadget(NamedTuple):
    """The tree that all vectors of one length share, and in it one hook node for each coordinate.

    `skeleton` is that tree's list of parents. The pattern adds a leaf to the hook of every 1, and
    the host to the hook of every 0. So the pattern fits exactly when no coordinate is 1 in both.
    """

    skeleton: Sequence[int]
    hooks: Sequence[int]

    def add_pattern(self, builder: Builder, parent: int, alpha: Iterable[int]) -> int:
        """Hang the paper's H_alpha under `parent`, and return its root."""
        root = builder.node(parent)
        builder.parents += [root + above for above in self.skeleton[1:]]
        builder.parents += [root + hook for hook in compress(self.hooks, alpha)]
        return root

    def add_host(self, builder: Builder, parent: int, beta: Iterable[int]) -> int:
        """Hang the paper's G_beta under `parent`, and return its root."""
        return self.add_pattern(builder, parent, [1 - bit for bit in beta])


def levels_for(leaves: int, degree: int) -> int:
    """The height of the lowest complete tree with at least this many leaves."""
    levels = 0
    while degree**levels < leaves:
        levels += 1
    return levels


def path_gadget(dimension: int) -> Gadget:
    """The gadget of Claim 1, with O(D) nodes: the path u_0 ... u_(D+2), with hook i at u_i."""
    return Gadget(range(-1, dimension + 2), range(1, dimension + 1))


def shallow_gadget(dimension: int) -> Gadget:
    """The gadget of Lemma 1: binary, with Theta(D log D) nodes and height O(log D).

    A binary tree has one branch for each coordinate, which ends in its hook. The branch encodes the
    coordinate's index and then the complement of that, so it fits no other coordinate's branch.
    """
    builder = Builder()
    hooks = []
    for index, leaf in enumerate(builder.fan(builder.node(-1), dimension, 2), start=1):
        bits = [int(digit) for digit in f"{index:0{dimension.bit_length()}b}"]
        end = builder.index_gadget(leaf, [*bits, *(1 - bit for bit in bits)])
        hooks.append(builder.path(end, 2))
    return Gadget(builder.parents, hooks)


def largest_shallow_gadget(dimension: int) -> int:
    """The size of the shallow gadget with a leaf on every hook, computed without building it."""
    top = 1 + sum(-(-dimension // (1 << below)) for below in range(levels_for(dimension, 2)))
    return top + dimension * (3 * dimension.bit_length() + 3)

"""The three ways to join vector gadgets into one pattern and one host.

Every function takes two lists that are not empty.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle, islice
from typing import NamedTuple

from treecheck.model import Tree
from treecheck.reductions.gadgets import (
    Builder,
    Gadget,
    largest_shallow_gadget,
    levels_for,
    path_gadget,
    shallow_gadget,
)
from treecheck.reductions.vectors import Vector

#: For each gadget, its root and the index of its vector.
Roots = list[list[int]]


class Reduced(NamedTuple):
    pattern: Tree
    host: Tree
    pattern_gadgets: Roots
    host_gadgets: Roots
    #: For `common`: the answer if no pair is orthogonal. Any pair makes it larger.
    threshold: int | None = None


def simple(a: Sequence[Vector], b: Sequence[Vector]) -> Reduced:
    """All gadgets hang from the roots. The host has a free place for all of `a` but one."""
    gadget, zero = path_gadget(len(a[0])), (0,) * len(a[0])
    pattern, host = Builder(), Builder()
    top, host_top = pattern.node(-1), host.node(-1)
    alphas = [[gadget.add_pattern(pattern, top, alpha), i] for i, alpha in enumerate(a)]
    betas = [[gadget.add_host(host, host_top, beta), j] for j, beta in enumerate(b)]
    for _ in a[1:]:
        gadget.add_host(host, host_top, zero)
    return Reduced(pattern.tree(), host.tree(), alphas, betas)


def bounded(a: Sequence[Vector], b: Sequence[Vector], degree: int, bridge: int = 1) -> Reduced:
    """The first complete tree picks a vector of `a`, and the host's second one a vector of `b`.

    `bridge` counts the edges between the two. The paper has none, which leaves the host's
    gadgets one level above the pattern's.
    """
    gadget, zero = shallow_gadget(len(a[0])), (0,) * len(a[0])
    levels = levels_for(max(len(a), len(b)), degree)
    count = degree**levels
    pattern, host = Builder(), Builder()
    alphas = [
        [gadget.add_pattern(pattern, pattern.path(leaf, levels + 1), a[i]), i]
        for leaf, i in zip(pattern.fan(pattern.node(-1), count, degree), cycle(range(len(a))))
    ]
    *free, last = host.fan(host.node(-1), count, degree)
    for leaf in free:
        gadget.add_host(host, host.path(leaf, levels + 1), zero)
    betas = [
        [gadget.add_host(host, leaf, b[j]), j]
        for leaf, j in zip(host.fan(host.path(last, bridge), count, degree), cycle(range(len(b))))
    ]
    return Reduced(pattern.tree(), host.tree(), alphas, betas)


def common(a: Sequence[Vector], b: Sequence[Vector], degree: int) -> list[Reduced]:
    """One pair of trees for each number of ones in `a`. They share their host."""
    gadget = shallow_gadget(len(a[0]) + 1)
    count = degree ** levels_for(max(len(a), len(b)), degree)
    builder = Builder()
    betas = [
        [add_common_host(gadget, builder, leaf, b[j]), j]
        for leaf, j in zip(builder.fan(builder.node(-1), count, degree), cycle(range(len(b))))
    ]
    host = builder.tree()
    reduced = []
    for ones in sorted(set(map(sum, a))):
        group = islice(cycle(i for i, alpha in enumerate(a) if sum(alpha) == ones), count)
        pattern = Builder()
        alphas = [
            [add_common_pattern(gadget, pattern, leaf, a[i]), i]
            for leaf, i in zip(pattern.fan(pattern.node(-1), count, degree), group, strict=True)
        ]
        # Without a pair each gadget loses exactly one node: (dN - 1) / (d - 1) + N * E remain.
        threshold = len(pattern.parents) - count
        reduced.append(Reduced(pattern.tree(), host, alphas, betas, threshold))
    return reduced


def add_common_pattern(gadget: Gadget, builder: Builder, parent: int, alpha: Vector) -> int:
    """A new node over the gadget of alpha, led by an extra 1. Returns that gadget's root."""
    return gadget.add_pattern(builder, builder.node(parent), (1, *alpha))


def add_common_host(gadget: Gadget, builder: Builder, parent: int, beta: Vector) -> int:
    """A choice between beta and a gadget that takes all of any pattern but its extra 1."""
    choice = builder.node(parent)
    gadget.add_host(builder, choice, (1,) + (0,) * len(beta))
    return gadget.add_host(builder, choice, (0, *beta))


def most_nodes(construction: str, rows: tuple[int, int], dimension: int, degree: int) -> int:
    """The nodes of one instance, pattern and host together, if every hook has its leaf."""
    if construction == "simple":
        return 2 + (2 * rows[0] + rows[1] - 1) * (2 * dimension + 3)
    levels = levels_for(max(rows), degree)
    count: int = degree**levels
    fan = (degree * count - 1) // (degree - 1)
    if construction == "common":
        return 2 * fan + 2 * count + 3 * count * largest_shallow_gadget(dimension + 1)
    paths = (2 * count - 1) * (levels + 1)
    return 3 * fan + paths + (3 * count - 1) * largest_shallow_gadget(dimension)

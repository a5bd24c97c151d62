"""The three ways to join vector gadgets into a pattern and a host.

Each takes two non-empty lists of vectors: the pattern encodes `a`, and the host `b`. Sizes are for
N vectors of D coordinates, and degree d. The time to build a tree is linear in its size.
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

#: [root node, index of its vector] for each gadget. These are lists because they go into JSON.
Roots = list[list[int]]


class Reduced(NamedTuple):
    pattern: Tree
    host: Tree
    pattern_gadgets: Roots
    host_gadgets: Roots
    #: For `common`: the answer if no pair is orthogonal. Any pair makes it larger.
    threshold: int | None = None


def simple(a: Sequence[Vector], b: Sequence[Vector]) -> Reduced:
    """Theorem 6: every gadget is a child of its tree's root. O(ND) nodes, and height D + 3 at most.

    The host also has len(a) - 1 gadgets of the zero vector, into which any pattern gadget fits. So
    the pattern embeds exactly when one of its gadgets fits the gadget of a vector of `b`.
    """
    gadget, zero = path_gadget(len(a[0])), (0,) * len(a[0])
    pattern, host = Builder(), Builder()
    top, host_top = pattern.node(-1), host.node(-1)
    alphas = [[gadget.add_pattern(pattern, top, alpha), i] for i, alpha in enumerate(a)]
    betas = [[gadget.add_host(host, host_top, beta), j] for j, beta in enumerate(b)]
    for _ in a[1:]:
        gadget.add_host(host, host_top, zero)
    return Reduced(pattern.tree(), host.tree(), alphas, betas)


def bounded(a: Sequence[Vector], b: Sequence[Vector], degree: int, bridge: int = 1) -> Reduced:
    """Theorem 7: degree d, O(N (D log D + log N)) nodes, and height 2 log_d N + O(log D).

    Both trees start with a complete d-ary tree. In the pattern, a path leads from each leaf to the
    gadget of a vector of `a`. In the host, all leaves but one lead to a gadget of the zero vector,
    into which any pattern gadget fits. The last leads to a second complete tree, with the gadgets
    of `b` below its leaves. So one vector of `a` has to fit a vector of `b`.

    `bridge` is the number of edges between the host's two complete trees. The paper has 0, which
    leaves the gadgets of `b` one level above the pattern's.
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
    """Theorems 8 and 9: degree d, O(ND log D) nodes a pair of trees, height log_d N + O(log D).

    Each tree is a complete d-ary tree with a gadget below every leaf. A gadget's size depends on
    its vector's number of ones, and the threshold needs equal sizes. So there is one pattern for
    each number of ones that occurs in `a`. All patterns share one host.
    """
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
        # With no orthogonal pair, exactly one node of each gadget stays unmapped. That leaves
        # (dN - 1) / (d - 1) + N * E nodes, where E is the paper's gadget size.
        threshold = len(pattern.parents) - count
        reduced.append(Reduced(pattern.tree(), host, alphas, betas, threshold))
    return reduced


def add_common_pattern(gadget: Gadget, builder: Builder, parent: int, alpha: Vector) -> int:
    """Lemma 2's pattern: a new node above the gadget of (1, *alpha). Returns the gadget's root."""
    return gadget.add_pattern(builder, builder.node(parent), (1, *alpha))


def add_common_host(gadget: Gadget, builder: Builder, parent: int, beta: Vector) -> int:
    """Lemma 2's host: a new node above two gadgets. Returns the root of the one for beta.

    A pattern gadget fits the one for (0, *beta) whole if the vectors are orthogonal. It always fits
    the other one except for one node, the leaf of its leading 1.
    """
    choice = builder.node(parent)
    gadget.add_host(builder, choice, (1,) + (0,) * len(beta))
    return gadget.add_host(builder, choice, (0, *beta))


def most_nodes(construction: str, rows: tuple[int, int], dimension: int, degree: int) -> int:
    """An upper bound on the nodes of one instance, pattern and host together, without building it.

    `rows` has the lengths of the two lists. The bound assumes a leaf on every hook of every gadget.
    """
    if construction == "simple":
        return 2 + (2 * rows[0] + rows[1] - 1) * (2 * dimension + 3)
    levels = levels_for(max(rows), degree)
    count: int = degree**levels
    tree_nodes = (degree * count - 1) // (degree - 1)
    if construction == "common":
        return 2 * tree_nodes + 2 * count + 3 * count * largest_shallow_gadget(dimension + 1)
    paths = (2 * count - 1) * (levels + 1)
    return 3 * tree_nodes + paths + (3 * count - 1) * largest_shallow_gadget(dimension)

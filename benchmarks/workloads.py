"""Seeded inputs for the benchmarks. Children are always shuffled."""

from __future__ import annotations

from random import Random

import treecheck as tc
from treecheck.reductions import find_orthogonal_pair, reduce_ov


def shuffled(parents: list[int], rng: Random) -> tc.Tree:
    """The same tree, numbered in preorder with each node's children in a random order."""
    children = tc.Tree(parents).children
    renumbered: list[int] = []
    stack = [(parents.index(-1), -1)]
    while stack:
        node, parent = stack.pop()
        stack += [(c, len(renumbered)) for c in rng.sample(children[node], len(children[node]))]
        renumbered.append(parent)
    return tc.Tree(renumbered)


def recursive(nodes: int, rng: Random) -> list[int]:
    return [-1] + [rng.randrange(node) for node in range(1, nodes)]


def uniform(nodes: int, rng: Random) -> list[int]:
    """A uniform labelled tree, from a Pruefer sequence."""
    code = [rng.randrange(nodes) for _ in range(nodes - 2)] + [nodes - 1]
    waiting = [0] * nodes
    for node in code:
        waiting[node] += 1
    parents, cursor, leaf = [-1] * nodes, -1, -1
    for parent in code:
        if leaf < 0:
            leaf = cursor = waiting.index(0, cursor + 1)
        parents[leaf] = parent
        waiting[parent] -= 1
        leaf = parent if not waiting[parent] and parent < cursor else -1
    return parents


SHAPES = {"recursive": recursive, "uniform": uniform}


def planted(shape: str, nodes: int, part: int, seed: int = 1, mode: str = "root") -> tc.Instance:
    """A random host, and a random connected part of it around the root."""
    rng = Random(seed)
    host = tc.Tree(SHAPES[shape](nodes, rng))
    number, pattern, frontier = {host.root: 0}, [-1], list(host.children[host.root])
    while len(pattern) < part:
        pick = rng.randrange(len(frontier))
        frontier[pick], frontier[-1] = frontier[-1], frontier[pick]
        node = frontier.pop()
        number[node] = len(pattern)
        pattern.append(number[host.parents[node]])
        frontier += host.children[node]
    return tc.Instance(shuffled(pattern, rng), shuffled(list(host.parents), rng), mode=mode)


def near_miss(shape: str, nodes: int, part: int, seed: int = 1, mode: str = "root") -> tc.Instance:
    """A planted pair whose pattern has had leaves added until it just fails to embed."""
    instance, rng = planted(shape, nodes, part, seed, mode), Random(seed)
    parents = list(instance.pattern.parents)
    while tc.solve(tc.Tree(parents), instance.host, mode=mode).answer:
        parents.append(rng.randrange(len(parents)))
    return tc.Instance(shuffled(parents, rng), instance.host, mode=mode)


def paths(nodes: int) -> tc.Instance:
    return tc.Instance(tc.Tree(range(-1, nodes // 2 - 1)), tc.Tree(range(-1, nodes - 1)))


def stars(nodes: int) -> tc.Instance:
    return tc.Instance(tc.Tree([-1] + [0] * (nodes // 2 - 1)), tc.Tree([-1] + [0] * (nodes - 1)))


def reduction_no(vectors: int, dimension: int, construction: str = "bounded") -> tc.Instance:
    """Random vectors, half ones. Those of b that would be orthogonal to some a are drawn again."""
    rng = Random(1)

    def draw() -> list[int]:
        return [rng.getrandbits(1) for _ in range(dimension)]

    a: list[list[int]] = []
    b: list[list[int]] = []
    while len(a) < vectors:
        a += [vector] if any(vector := draw()) else []
    while len(b) < vectors:
        b += [vector] if find_orthogonal_pair(a, [vector := draw()]) is None else []
    reduced, *_ = reduce_ov(a, b, construction)
    pattern, host = (shuffled(list(tree.parents), rng) for tree in (reduced.pattern, reduced.host))
    return tc.Instance(pattern, host, reduced.problem)


def fresh(instance: tc.Instance) -> tc.Instance:
    """A copy that has cached nothing, so that no run profits from an earlier one."""
    pattern, host = (tc.Tree(tree.parents) for tree in (instance.pattern, instance.host))
    return tc.Instance(pattern, host, *instance.variant)

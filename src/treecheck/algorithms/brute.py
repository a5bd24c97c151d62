"""Brute force from the definition: backtrack over every mapping, one pattern node at a time.

There are up to (n + 1)^m mappings, so it declines all but small instances.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import inf

from treecheck.model import Answer, Clock, Instance, Options, Tree, Unsupported

# It declines after this many partial mappings, or if a tree has more than this many nodes.
MAX_MAPPINGS = 200_000
MAX_NODES = 100

Mapping = dict[int, int]
#: Where a pattern node may go, given the mapping so far.
Candidates = Callable[[int, Mapping], Iterable[int]]


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    """The best mapping, or the number of them, for every problem but `distance`."""
    _require_small(instance)
    if instance.sizes_rule_out:
        return Answer(False)
    pattern, host, pairing = instance.pattern, instance.host, instance.pairing
    agrees = _agreement(instance) if instance.ordered or pattern.descendants else None

    def reachable(u: int, mapping: Mapping) -> Iterable[int]:
        if not mapping and instance.mode == "root":
            return [host.root] if u == pattern.root else []
        if not mapping:
            return host.order
        above = mapping.get(pattern.parents[u])
        if above is None:
            return []
        if u in pattern.descendants:
            return [v for v in host.order[1:] if pairing.edges(u, host.parents[v], v)]
        near = host.neighbours(above) if instance.mode == "unrooted" else host.children[above]
        return [v for v in near if pairing.edges(u, above, v)]

    def candidates(u: int, mapping: Mapping) -> Iterator[int]:
        for v in reachable(u, mapping):
            free = agrees(u, v, mapping) if agrees else v not in mapping.values()
            if free and pairing.nodes(u, v):
                yield v

    best: Mapping = {}
    found = 0
    for mapping in _every_mapping(instance, candidates, clock):
        best, found = max(best, mapping, key=len), found + 1
        if len(best) == len(pattern) and not instance.asks.counts:
            break
    if not instance.asks.whole_pattern:
        return Answer(len(best), sorted(best.items()))
    return Answer(found if instance.asks.counts else bool(found), sorted(best.items()) or None)


def distance(instance: Instance, options: Options, clock: Clock) -> Answer:
    """The edit distance: the least cost of any mapping that keeps ancestry, and order if asked."""
    _require_small(instance)
    pattern, host, agrees = instance.pattern, instance.host, _agreement(instance)

    def candidates(u: int, mapping: Mapping) -> list[int]:
        return [
            v for v in host.order if agrees(u, v, mapping) and instance.rename_cost(u, v) != inf
        ]

    def cost(mapping: Mapping) -> int:
        deleted = sum(instance.delete_cost(u) for u in pattern.order if u not in mapping)
        inserted = sum(instance.insert_cost(v) for v in host.order if v not in mapping.values())
        renamed = sum(instance.rename_cost(u, v) for u, v in mapping.items())
        return int(deleted + inserted + renamed)

    best = min(_every_mapping(instance, candidates, clock), key=cost)
    return Answer(cost(best), sorted(best.items()))


def _require_small(instance: Instance) -> None:
    if instance.larger_size > MAX_NODES:
        raise Unsupported(f"brute force takes trees of up to {MAX_NODES} nodes")


def _every_mapping(instance: Instance, candidates: Candidates, clock: Clock) -> Iterator[Mapping]:
    order, may_skip = instance.pattern.order, not instance.asks.whole_pattern
    stack: list[tuple[int, Mapping]] = [(0, {})]
    for _ in range(MAX_MAPPINGS):
        clock.check()
        position, mapping = stack.pop()
        if position == len(order):
            yield mapping
        else:
            u = order[position]
            if may_skip:
                stack.append((position + 1, mapping))
            stack += [(position + 1, mapping | {u: v}) for v in candidates(u, mapping)]
        if not stack:
            return
    raise Unsupported(f"brute force stops after {MAX_MAPPINGS:,} partial mappings")


def _agreement(instance: Instance) -> Callable[[int, int, Mapping], bool]:
    """A test of whether (u, v) can be added to a mapping: v must be related to each image (above,
    below, left, right or apart) as u is related to the node that was mapped there."""
    ours, theirs = (_relations(t, instance.ordered) for t in (instance.pattern, instance.host))
    return lambda u, v, mapping: all(ours[u][a] == theirs[v][b] for a, b in mapping.items())


def _relations(tree: Tree, ordered: bool) -> list[list[str]]:
    """The relation of every node to every other, as a matrix of words.

    It compares their paths from the root. If neither node is above the other, the paths first
    differ at two siblings, whose numbers give their order.
    """
    paths: dict[int, tuple[int, ...]] = {-1: ()}
    for node in tree.order:
        paths[node] = (*paths[tree.parents[node]], node)

    def relation(one: int, other: int) -> str:
        if one in paths[other]:
            return "same" if one == other else "above"
        if other in paths[one]:
            return "below"
        return ("left" if paths[one] < paths[other] else "right") if ordered else "apart"

    return [[relation(one, other) for other in range(len(tree))] for one in range(len(tree))]

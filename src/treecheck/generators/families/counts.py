"""Pairs for `count`: some whose count has a formula, and a bound that keeps any count cheap."""

from __future__ import annotations

from collections import Counter
from math import perm, prod

from treecheck.generators.draft import Draft, joined
from treecheck.generators.request import Pair, Request

# A count goes through every sub-multiset of a node's children. Eight distinct ones have 256.
_MOST_SUBSETS = 256
# The last factorials to fit 32 bits, 53 bits, 64 bits, a double exactly, and a double at all.
_FACTORIAL_LIMITS = (12, 18, 20, 20, 22, 170)


def _surplus(pattern: Draft) -> int | None:
    """A child of a node that has too many different children, if there is one."""
    classes = pattern.classes({})
    for children in pattern.children():
        copies = Counter(classes[child] for child in children)
        if len(copies) > 1 and prod(n + 1 for n in copies.values()) > _MOST_SUBSETS:
            return min(children, key=lambda child: copies[classes[child]])
    return None


def is_cheap(pattern: Draft) -> bool:
    return _surplus(pattern) is None


def make_cheap(pair: Pair) -> None:
    while (child := _surplus(pair.pattern)) is not None:
        pair.pattern = pair.pattern.without(child)
        pair.forget(even_yes=True)


def _layers(degrees: list[int]) -> Draft:
    tree = Draft()
    for degree in reversed(degrees):
        tree = joined([tree] * degree)
    return tree


def _regular(request: Request, wanted: list[int]) -> Pair:
    """Trees of one height with a degree for each level. The fork at the top ties root to root."""
    offered = [degree + request.rng.choice((0, 0, 1)) for degree in wanted]
    count = prod(perm(offered[i], wanted[i]) ** prod(wanted[:i]) for i in range(len(wanted)))
    return Pair(_layers(wanted), _layers(offered), embeds=True, count=count)


def _paths(request: Request) -> Pair:
    """A path lies in a longer one at each offset, and both ways if it has two ends."""
    nodes = request.rng.randint(1, request.size)
    offsets = request.rng.randint(1, request.size)
    count = {"root": 1, "anywhere": offsets, "unrooted": offsets * min(nodes, 2)}[request.mode]
    pattern, host = Draft(range(-1, nodes - 1)), Draft(range(-1, nodes + offsets - 2))
    return Pair(pattern, host, embeds=True, count=count)


def _sorted_leaves(request: Request) -> Pair:
    """Each label's leaves choose among their own, and wildcards among all that are left."""
    rng = request.rng
    pattern, host, count = Draft(labels=["top"]), Draft(labels=["top"]), 1
    for label in "abc"[: rng.randint(1, 3)]:
        wanted = rng.randint(1, 2)
        offered = wanted + rng.randint(0, 2)
        pattern.add_leaves(0, wanted, label)
        host.add_leaves(0, offered, label)
        count *= perm(offered, wanted)
    if request.labels != "exact":
        jokers = rng.randint(0, 2)
        count *= perm(len(host) - len(pattern), jokers)
        pattern.add_leaves(0, jokers)
    return Pair(pattern, host, embeds=count > 0, count=count)


def counted(request: Request) -> Pair:
    rng, kind = request.rng, request.rng.random()
    if kind < 0.15:
        # From every direction, a hub costs its degree times as much.
        most = min(request.room - 2, 40 if request.mode == "unrooted" else 200)
        return _regular(request, [min(most, rng.choice(_FACTORIAL_LIMITS) + rng.randrange(2))])
    if kind < 0.22 and request.room > 120:
        # Here it is a product that overflows, for a solver that takes only small degrees.
        return _regular(request, [3] * rng.randint(3, 4))
    if kind < 0.4:
        return _paths(request)
    if kind < 0.75 and request.labelled:
        return _sorted_leaves(request)
    return _regular(request, [rng.randint(2, 3), *rng.choices((1, 1, 2), k=rng.randint(0, 2))])

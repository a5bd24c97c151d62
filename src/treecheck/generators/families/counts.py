"""The `counted` family, and a limit on patterns that keeps any `count` case cheap."""

from __future__ import annotations

from collections import Counter
from math import perm, prod

from treecheck.generators import editing
from treecheck.generators.draft import Draft, joined
from treecheck.generators.request import Pair, Request

# Counting visits every sub-multiset of a pattern node's children. Eight distinct children have 256.
_MOST_SUBSETS = 256
# The largest n for which n! fits 32 bits, 53 bits, 64 bits, a double exactly, and a double at all.
_FACTORIAL_LIMITS = (12, 18, 20, 20, 22, 170)


def _surplus(pattern: Draft) -> int | None:
    """A child to remove from a node whose children have too many sub-multisets, or None."""
    classes = pattern.classes({})
    for children in pattern.children():
        copies = Counter(classes[child] for child in children)
        if len(copies) > 1 and prod(n + 1 for n in copies.values()) > _MOST_SUBSETS:
            return min(children, key=lambda child: copies[classes[child]])
    return None


def is_cheap_to_count(pattern: Draft) -> bool:
    """Whether no node has so many different children that counting mappings would be slow."""
    return _surplus(pattern) is None


def make_cheap_to_count(pair: Pair) -> None:
    """Remove subtrees from the pattern, in place, until it is cheap to count."""
    while (child := _surplus(pair.pattern)) is not None:
        pair.pattern = editing.cut(pair.pattern, [child])
        pair.forget_answers(even_yes=True)


def _layers(degrees: list[int]) -> Draft:
    """The tree in which every node at depth i has `degrees[i]` children."""
    tree = Draft()
    for degree in reversed(degrees):
        tree = joined([tree] * degree)
    return tree


def _regular(request: Request, wanted: list[int]) -> Pair:
    """A pattern with `wanted[i]` children a node at depth i, in a host with as many or one more.

    The trees have the same height and branch at the root, so in every mode root maps to root.
    """
    offered = [degree + request.rng.choice((0, 0, 1)) for degree in wanted]
    count = prod(perm(offered[i], wanted[i]) ** prod(wanted[:i]) for i in range(len(wanted)))
    return Pair(_layers(wanted), _layers(offered), embeds=True, count=count)


def _paths(request: Request) -> Pair:
    """A path in a path at least as long. Unrooted, it fits each offset in both directions."""
    nodes = request.rng.randint(1, request.size)
    offsets = request.rng.randint(1, request.size)
    count = {"root": 1, "anywhere": offsets, "unrooted": offsets * min(nodes, 2)}[request.mode]
    pattern, host = Draft(range(-1, nodes - 1)), Draft(range(-1, nodes + offsets - 2))
    return Pair(pattern, host, embeds=True, count=count)


def _labelled_stars(request: Request) -> Pair:
    """Two stars. Each label's leaves map to host leaves of that label, wildcards to the rest."""
    rng = request.rng
    pattern, host, count = Draft(labels=["top"]), Draft(labels=["top"]), 1
    for label in "abc"[: rng.randint(1, 3)]:
        wanted = rng.randint(1, 2)
        offered = wanted + rng.randint(0, 2)
        pattern.add_leaves(0, wanted, label)
        host.add_leaves(0, offered, label)
        count *= perm(offered, wanted)
    if request.labels != "exact":
        wildcards = rng.randint(0, 2)
        count *= perm(len(host) - len(pattern), wildcards)
        pattern.add_leaves(0, wildcards)
    return Pair(pattern, host, embeds=count > 0, count=count)


def counted(request: Request) -> Pair:
    """Stars, paths and regular trees, whose number of mappings has a formula.

    Catches overflow, rounding, and symmetric mappings that are counted only once.
    """
    rng, kind = request.rng, request.rng.random()
    if kind < 0.15:
        # Unrooted, a solver enters the centre from each neighbour, so keep its degree low.
        most = min(request.room - 2, 40 if request.mode == "unrooted" else 200)
        return _regular(request, [min(most, rng.choice(_FACTORIAL_LIMITS) + rng.randrange(2))])
    if kind < 0.22 and request.room > 120:
        # A product of small factorials overflows too, even in a solver that accepts only small
        # degrees.
        return _regular(request, [3] * rng.randint(3, 4))
    if kind < 0.4:
        return _paths(request)
    if kind < 0.75 and request.labelled:
        return _labelled_stars(request)
    return _regular(request, [rng.randint(2, 3), *rng.choices((1, 1, 2), k=rng.randint(0, 2))])

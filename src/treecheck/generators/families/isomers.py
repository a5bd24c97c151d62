"""Pairs for `isomorphic`: a tree against itself, or against another of its size."""

from __future__ import annotations

from dataclasses import replace

from treecheck.generators import edits, shapes
from treecheck.generators.draft import Draft, joined
from treecheck.generators.families.hashes.twins import exchanged, two_alike
from treecheck.generators.families.limits import climb
from treecheck.generators.families.pairs import some_tree, with_wildcards
from treecheck.generators.request import Pair, Request

# Equal labels allow canonical forms. Wildcards and expressions need matchings, as `embed` does.
_MOST_CANONICAL, _MOST_MATCHED = 2100, 140


def _near_miss(request: Request, tree: Draft) -> Draft:
    choices = [edits.move_subtree, edits.swap_subtrees]
    if request.labelled:
        choices += [edits.swap_labels, edits.relabel]
    if request.mode != "unrooted":
        choices.append(edits.reroot)
    twin = exchanged(request, tree) if request.chance(0.4) else None
    return twin or request.rng.choice(choices)(request.rng, tree)


def facing(request: Request, tree: Draft, other: Draft | None = None) -> Pair:
    """The tree against itself if it is to fit, and otherwise against `other` or a near miss."""
    host = tree.copy() if request.fitting else other or _near_miss(request, tree)
    if request.mode == "unrooted" and request.chance(0.85):
        host = edits.reroot(request.rng, host)
    return with_wildcards(request, Pair(tree, host, embeds=request.fitting or None))


def evened(request: Request, pair: Pair) -> Pair:
    """Most pairs of unequal size give way to their host and its like. Some stay: they embed."""
    if len(pair.pattern) == len(pair.host) or pair.expressions or request.chance(0.12):
        return pair
    return replace(facing(request, pair.host), literal=pair.literal)


def isomers(request: Request) -> Pair:
    if request.chance(0.5):
        return facing(request, *two_alike(request))
    # Like halves make the node or the edge between them the centre, and only one half differs.
    half = some_tree(request, request.size // 2 + 1)
    one, other = _near_miss(request, half), _near_miss(request, half)
    if request.chance(0.35):
        middle = half.labels[0]
        return facing(request, joined([half, one], middle), joined([other, half], middle))
    return facing(request, half.grafted(0, one), other.grafted(0, half))


def large_isomers(request: Request) -> Pair:
    most = _MOST_CANONICAL if request.labels in ("ignore", "exact") else _MOST_MATCHED
    request, size = climb(request, min(most, request.room))
    shape = request.rng.choice((shapes.path, shapes.caterpillar, shapes.any_shape))
    return facing(request, some_tree(request, size, shape))

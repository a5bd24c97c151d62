"""Families for `isomorphic`: a tree against a copy, or against a different tree of its size."""

from __future__ import annotations

from dataclasses import replace

from treecheck.generators import mutations, shapes
from treecheck.generators.draft import Draft, joined
from treecheck.generators.families.hashes.twins import swapped_cousins, twin_trees
from treecheck.generators.families.limits import next_limit
from treecheck.generators.families.pairs import some_tree, with_wildcards
from treecheck.generators.request import Pair, Request

# The largest sizes. Under `ignore` and `exact` a solver can use canonical forms. Wildcards and
# expressions need bipartite matchings, which are slower.
_MOST_CANONICAL, _MOST_MATCHED = 2100, 140


def _near_miss(request: Request, tree: Draft) -> Draft:
    """The tree after one random edit that keeps its size. It may still be isomorphic."""
    choices = [mutations.move_subtree, mutations.swap_subtrees]
    if request.labelled:
        choices += [mutations.swap_labels, mutations.relabel]
    if request.mode != "unrooted":
        choices.append(mutations.reroot)
    twin = swapped_cousins(request, tree) if request.chance(0.4) else None
    return twin or request.rng.choice(choices)(request.rng, tree)


def copy_or_near_miss(request: Request, tree: Draft, other: Draft | None = None) -> Pair:
    """The tree against a copy if `request.fitting`, or else against `other` or a near miss."""
    host = tree.copy() if request.fitting else other or _near_miss(request, tree)
    if request.mode == "unrooted" and request.chance(0.85):
        host = mutations.reroot(request.rng, host)
    return with_wildcards(request, Pair(tree, host, embeds=request.fitting or None))


def mostly_equal_sized(request: Request, pair: Pair) -> Pair:
    """Usually replace a pair of unequal sizes by the host and a copy or near miss of it.

    A few are kept, to catch a solver that answers yes because the pattern embeds.
    """
    if len(pair.pattern) == len(pair.host) or pair.expressions or request.chance(0.12):
        return pair
    return replace(copy_or_near_miss(request, pair.host), literal=pair.literal)


def isomers(request: Request) -> Pair:
    """Two trees of one size that share cheap invariants, or differ on one side of their centre.

    Catches invariants that are taken for proof, and trying only one of two centres.
    """
    if request.chance(0.5):
        return copy_or_near_miss(request, *twin_trees(request))
    # With two similar halves, the centre tends to be the node or edge between them. Only one half
    # differs between the trees.
    half = some_tree(request, request.size // 2 + 1)
    one, other = _near_miss(request, half), _near_miss(request, half)
    if request.chance(0.35):
        middle = half.labels[0]
        return copy_or_near_miss(
            request, joined([half, one], middle), joined([other, half], middle)
        )
    return copy_or_near_miss(request, half.grafted(0, one), other.grafted(0, half))


def large_isomers(request: Request) -> Pair:
    """A large or deep tree against a copy or near miss. Catches stack and buffer overflows."""
    most = _MOST_CANONICAL if request.labels in ("ignore", "exact") else _MOST_MATCHED
    request, size = next_limit(request, min(most, request.room))
    shape = request.rng.choice((shapes.path, shapes.caterpillar, shapes.any_shape))
    return copy_or_near_miss(request, some_tree(request, size, shape))

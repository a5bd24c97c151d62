"""So many different subtrees meet that a short hash confuses two, and that changes the answer."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise

from treecheck.generators import edits, shapes
from treecheck.generators.draft import Draft, joined, path_of
from treecheck.generators.families.hashes.twins import two_alike
from treecheck.generators.families.matchings.siblings import overlay
from treecheck.generators.families.pairs import placed
from treecheck.generators.request import Pair, Request

# Subtrees on each side. The chance of a collision and the cost are both its square.
_CROWDS = (8, 12, 24, 40)
# A stem above each is a chance at every level, for less: these are 11,000 in one case.
_STEMMED_CROWD, _STEM = 16, 42
# The number of unlabelled rooted trees of each size.
_SHAPES_OF_SIZE = {5: 9, 6: 20, 7: 48, 8: 115, 9: 286}
_LONGEST_STEM = 1400


def distinct_trees(request: Request, count: int) -> list[Draft]:
    """Up to `count` different trees of one size and root label, so that none holds another."""
    rng = request.rng
    if request.labelled:
        size = rng.choice((3, 3, 4))
        letters = "abcdefghijklmnop"[: rng.randint(12, 16) if size == 3 else rng.randint(5, 12)]
    else:
        size = next((n for n, many in _SHAPES_OF_SIZE.items() if many >= 2 * count), 9)
    known: dict[Hashable, int] = {}
    found: dict[int, Draft] = {}
    for _ in range(6 * count):
        tree = rng.choice((shapes.recursive, shapes.uniform))(rng, size)
        if request.labelled:
            tree.labels = ["r", *rng.choices(letters, k=size - 1)]
        found.setdefault(tree.classes(known)[0], tree)
        if len(found) == count:
            break
    return list(found.values())


def birthday(request: Request) -> Pair:
    rng = request.rng
    count, stem = rng.choice(_CROWDS), 0
    # Away from the root every top is tried, so large cases are rare there.
    seldom = (request.mode, request.problem) == ("anywhere", "embed") and request.turn % 4 == 1
    direct = request.mode == "root" or seldom
    if request.problem != "isomorphic":
        if direct and request.turn % 4 and request.room > 2000:
            count, stem = _STEMMED_CROWD, _STEM
        elif not direct:
            count = min(count, 12 if request.labelled or request.problem == "embed" else 8)
    count = max(2, min(count, request.room // (10 if request.labelled else 20)))
    trees = distinct_trees(request, 2 * count)
    if stem:
        trees = [path_of(["r"] * (stem + 1)).grafted(stem, tree) for tree in trees]
    wanted, others = trees[::2], trees[1::2]
    if request.problem == "isomorphic" or (request.fitting and not stem):
        # A solver that pairs children by their hashes pairs two of these wrongly, and a long sum
        # or product of them may lose the one that differs.
        host = joined(trees[1:] if request.fitting else trees[:-1])
        host = edits.reroot(rng, host) if request.mode == "unrooted" else host
        return Pair(joined(trees[1:]), host, embeds=request.fitting or None)
    if request.problem == "common":
        # Any two that are taken for equal gain a node.
        return placed(request, Pair(joined(wanted), joined(others)))
    # These hold all the children but one, whichever one finds a place among the others.
    shared = [overlay(rng, one, other) for one, other in pairwise(wanted)]
    return placed(request, Pair(joined(wanted), joined(shared + others), embeds=False))


def far_difference(request: Request) -> Pair:
    """Twins below one long stem. At each node of it their hashes may meet, and then never part."""
    rng = request.rng
    one, other = two_alike(request)
    most = _LONGEST_STEM if request.labels in ("ignore", "exact") else 100
    length = max(1, min(rng.randint(most * 3 // 4, most), request.room - len(one)) * 8 // 9)
    stem = shapes.path(rng, length)
    if request.labelled:
        stem.labels = rng.choices("abc", k=length)
    # Leaves along it keep a hash from running in a cycle.
    for node in rng.sample(range(length), length // 8):
        stem.add(node, stem.labels[node])
    fitting = request.fitting and request.chance(0.3)
    pair = Pair(one, one if fitting else other, embeds=fitting or None)
    pair.hang_from(stem, length - 1)
    return pair

"""The `birthday` and `far-difference` families, which catch hashes that are too short.

By the birthday paradox, comparing many different subtrees soon makes a 16-bit hash collide.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise

from treecheck.generators import mutations, shapes
from treecheck.generators.draft import Draft, joined, path_of
from treecheck.generators.families.hashes.twins import twin_trees
from treecheck.generators.families.matchings.siblings import overlay
from treecheck.generators.families.pairs import adapted_to_mode
from treecheck.generators.request import Pair, Request

# Subtrees in each tree. Both the chance of a collision and the cost grow with its square.
_CROWDS = (8, 12, 24, 40)
# A path above each subtree gives a cheap extra chance of a collision at every level: about 11,000
# comparisons in one case.
_STEMMED_CROWD, _STEM = 16, 42
# The number of unlabelled rooted trees of each size.
_SHAPES_OF_SIZE = {5: 9, 6: 20, 7: 48, 8: 115, 9: 286}
_LONGEST_STEM = 1400


def distinct_trees(request: Request, count: int) -> list[Draft]:
    """Up to `count` non-isomorphic trees of one size and root label, so none embeds in another."""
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
    """Two roots with many different small subtrees of one size.

    For a near miss of `embed`, and for `common`, any one collision between a pattern subtree and a
    host subtree changes the answer.
    """
    rng = request.rng
    count, stem = rng.choice(_CROWDS), 0
    # Outside mode `root` a solver tries every top, so large cases are kept rare there.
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
        # A solver that pairs children by hash may pair two of these wrongly. A long sum or product
        # of hashes may lose the one child that differs.
        host = joined(trees[1:] if request.fitting else trees[:-1])
        host = mutations.reroot(rng, host) if request.mode == "unrooted" else host
        return Pair(joined(trees[1:]), host, embeds=request.fitting or None)
    if request.problem == "common":
        # Any two subtrees that are taken for equal raise the answer.
        return adapted_to_mode(request, Pair(joined(wanted), joined(others)))
    # Each shared place holds either of two neighbouring children, so all children but any one can
    # be placed. One false match among `others` then makes a wrong yes.
    shared = [overlay(rng, one, other) for one, other in pairwise(wanted)]
    return adapted_to_mode(request, Pair(joined(wanted), joined(shared + others), embeds=False))


def far_difference(request: Request) -> Pair:
    """Two trees, usually slightly different, below the same long path, for `isomorphic`.

    A short hash may collide at any node of the path, and then stays equal up to the root.
    """
    rng = request.rng
    one, other = twin_trees(request)
    most = _LONGEST_STEM if request.labels in ("ignore", "exact") else 100
    length = max(1, min(rng.randint(most * 3 // 4, most), request.room - len(one)) * 8 // 9)
    stem = shapes.path(rng, length)
    if request.labelled:
        stem.labels = rng.choices("abc", k=length)
    # Leaves along the path keep the hash from falling into a cycle.
    for node in rng.sample(range(length), length // 8):
        stem.add(node, stem.labels[node])
    fitting = request.fitting and request.chance(0.3)
    pair = Pair(one, one if fitting else other, embeds=fitting or None)
    pair.hang_from(stem, length - 1)
    return pair

"""The `phases` family, which catches Hopcroft-Karp or an assignment that stops after some rounds.

A phase uses augmenting paths of one length only. So the graph has parts that need paths of many
lengths, and the matching stays imperfect for many phases.
"""

from __future__ import annotations

from itertools import combinations
from math import isqrt

from treecheck.generators.draft import Draft, joined
from treecheck.generators.families.matchings import bipartite
from treecheck.generators.families.matchings.siblings import forks, tags, weighted
from treecheck.generators.families.pairs import adapted_to_mode, maybe_buried
from treecheck.generators.request import Pair, Request

# Without labels, a part is identified by leaves at two of the first five depths of a path, and a
# row by one more leaf below those.
_PART_FORKS = 5
_PART_CODES = tuple(combinations(range(_PART_FORKS), 2))


def _gadget(request: Request, part: int, rows: list[int]) -> Draft:
    """A subtree that encodes `rows` of one part. It holds the gadget of each subset of them."""
    if request.labelled:
        # Keys have equally many digits, so that they sort alike as text and as numbers.
        return tags(1000 + row * len(_PART_CODES) + part for row in rows)
    return forks([*_PART_CODES[part], *(_PART_FORKS + row for row in rows)])


def _parts(request: Request, ordered: bool) -> list[bipartite.Graph]:
    """The separate bipartite graphs of one case, each of which has a perfect matching."""
    rng = request.rng
    # Every row is compared with every column, which is slower for `common` and in mode `unrooted`.
    if request.problem == "embed":
        most = 21 if request.mode == "unrooted" else 36
    else:
        most = 15 if request.mode == "root" else 10
    most = min(2 * most, request.room // 5) if request.labelled else min(most, request.room // 16)
    if request.problem == "common" or (not ordered and request.labelled and request.chance(0.25)):
        # In a random order, the gaps that a greedy start leaves in one chain are of all lengths.
        return [bipartite.chain(rng, max(2, most))]
    if request.chance(0.55 if ordered else 0.15):
        return [bipartite.funnel(max(2, min(9, isqrt(2 * most) - 1)))]
    guessing = most > 33 and request.chance(0.6 if request.labelled else 0.3)
    if guessing:
        build, size = bipartite.dumbbell, 8 if request.labelled else 7
    else:
        build, size = bipartite.chain, 2
    parts = [build(rng, size)]
    while sum(map(len, parts)) + len(parts[-1]) < most and len(parts) < len(_PART_CODES):
        parts.append(build(rng, len(parts[-1]) + 1))
    return parts


def _dense_weights(request: Request) -> Pair:
    """A `common` pair with a dense random weight matrix, so that searches reach every child."""
    rng, gadget = request.rng, tags if request.labelled else forks
    count = max(2, min(rng.randint(16, 24) if request.mode == "root" else 10, request.room // 18))

    def side() -> Draft:
        keys = ([key for key in range(3) for _ in range(rng.randint(0, 7))] for _ in range(count))
        return joined(map(gadget, keys))

    return adapted_to_mode(request, Pair(side(), side()))


def phases(request: Request) -> Pair:
    """Two roots whose children need many rounds of augmenting paths to match."""
    rng = request.rng
    if request.problem == "common" and request.chance(0.6 if request.mode == "root" else 0.2):
        return _dense_weights(request)
    if request.problem == "common" and request.chance(0.5):
        size = rng.randint(7, 12) if request.labelled else rng.randint(4, 8)
        return weighted(request, *bipartite.seesaw(min(size, max(2, request.room // 24))))
    ordered = request.chance(0.5)
    way, first = rng.choice(((1, 0), (-1, -1), (1, 3), (1, 3)))
    rows, places = [], []
    for number, graph in enumerate(_parts(request, ordered)):
        indexes = range(len(graph))
        # Some solvers sort the children, so the keys too run upwards, downwards or from the middle.
        keys = [(way * (row - first)) % len(graph) for row in indexes]
        rows += [_gadget(request, number, [key]) for key in keys]
        places += [
            _gadget(request, number, [keys[r] for r in indexes if c in graph[r]]) for c in indexes
        ]
    # Favour yes: stopping early mostly turns a yes into a no. It gives a wrong yes only if the
    # solver assumes that the rest would match.
    fitting = request.fitting or request.chance(0.4)
    if not fitting:
        rows.append(rng.choice(rows))
        places.append(Draft())
    # Reverse either side at random, so that every direction of scanning meets its worst order.
    for side, share in ((rows, 0.25), (places, 0.7)):
        if request.chance(share):
            side.reverse()
    pair = Pair(joined(rows), joined(places), embeds=fitting, numbered=ordered)
    return adapted_to_mode(request, maybe_buried(request, pair))

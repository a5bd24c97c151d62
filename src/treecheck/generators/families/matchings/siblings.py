"""Pairs whose children realise a chosen bipartite graph or weight matrix."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import isqrt
from random import Random

from treecheck.generators import edits
from treecheck.generators.draft import Draft, joined, star_of
from treecheck.generators.families.matchings import bipartite
from treecheck.generators.families.pairs import buried, finished, placed, some_tree
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import recursive


def forks(keys: Iterable[int], spine: int = 0) -> Draft:
    """A path with an extra leaf at each depth in `keys`. Such trees nest as their keys do."""
    depths = sorted(keys)
    length = max(spine, depths[-1] + 1 if depths else 0)
    return Draft([*range(-1, length), *depths])


def tags(keys: Iterable[int], spine: int = 0) -> Draft:
    """The same in fewer nodes: a leaf labelled with each key."""
    return star_of("", [f"k{key}" for key in sorted(keys)])


def matching(request: Request) -> Pair:
    """The root's i-th child fits the host's j-th exactly when the graph joins i and j."""
    rng = request.rng
    if request.problem == "common" and request.chance(0.4):
        # Here a pattern that fits is as telling as any, and only those get the long traps.
        request = replace(request, fitting=True, size=max(request.size, 9))
    gadget = tags if request.labelled and request.chance(0.8) else forks
    most = request.size // 2 + 1 if gadget is tags else isqrt(2 * request.size)
    size = rng.randint(max(2, most // 2 + 1), max(2, most))
    graph = (bipartite.matchable if request.fitting else bipartite.unmatchable)(rng, size)
    # With the places reversed, each row meets its wrong columns first: the longest repairs.
    worst_order = request.chance(0.3)
    if request.fitting and request.size > 8 and request.chance(0.4):
        # These two traps need more rows than the others, and chance seldom builds them.
        worst_order = request.chance(0.5)
        size = rng.randint(6, 18 if worst_order and gadget is tags else 8)
        if not worst_order and request.chance(0.3):
            # The way out of a block is then one of many columns that a search must try.
            size = rng.randint(24, 36)
        graph = (bipartite.chain if worst_order else bipartite.lure)(rng, size)
    # Rows with the same columns become equal subtrees, which solvers like to count and not match.
    kinds = sorted({tuple(sorted(columns)) for columns in graph})
    rng.shuffle(kinds)
    rows = [gadget([kinds.index(tuple(sorted(columns)))]) for columns in graph]
    places = [
        gadget(key for key, columns in enumerate(kinds) if column in columns)
        for column in range(size + request.chance(0.3))
    ]
    if worst_order:
        places.reverse()
    pair = Pair(joined(rows), joined(places), embeds=request.fitting, numbered=worst_order)
    return placed(request, buried(request, pair))


def weights(request: Request) -> Pair:
    rng = request.rng
    most = max(2, isqrt(request.size) + request.chance(0.5))
    rows, columns = rng.randint(2, most), rng.randint(2, most)
    return weighted(request, *bipartite.weight_matrix(rng, rows, columns))


def weighted(request: Request, matrix: list[list[int]], best: int) -> Pair:
    """The root's i-th child shares a constant plus weight (i, j) nodes with the host's j-th."""
    rows, columns = len(matrix), len(matrix[0])
    gadget, constant = (tags, 1) if request.labelled else (forks, rows + 1)
    pattern = joined(gadget([row] * max(matrix[row]), rows) for row in range(rows))
    host = joined(
        gadget([row for row in range(rows) for _ in range(matrix[row][column])], rows)
        for column in range(columns)
    )
    pair = Pair(pattern, host, common=1 + constant * min(rows, columns) + best)
    return placed(request, buried(request, pair))


def overlay(rng: Random, base: Draft, other: Draft) -> Draft:
    """A small tree that holds both root to root, if their roots have one label."""
    union, free, image = base.copy(), base.children(), [0]
    for node in range(1, len(other)):
        above, label = image[other.parents[node]], other.labels[node]
        places = [place for place in free[above] if union.labels[place] == label]
        if places:
            image.append(rng.choice(places))
            free[above].remove(image[-1])
        else:
            image.append(union.add(above, label))
            free.append([])
    return union


def rivals(request: Request) -> Pair:
    """Irregular siblings that compete: each place holds its own child and parts of others."""
    rng = request.rng
    count = rng.randint(2, 2 + isqrt(request.size))
    largest = max(2, 1 + request.size // count)
    wanted = [some_tree(request, rng.randint(1, largest), recursive) for _ in range(count)]
    for child in wanted:
        child.labels[0] = wanted[0].labels[0]
    offered = [
        overlay(rng, child, rng.choice(wanted)) if request.chance(0.7) else child.copy()
        for child in wanted
    ]
    if not request.fitting and request.labels == "wildcard" and request.chance(0.5):
        # Only a wildcard may take the renamed place, though it would gain more from its own.
        min(offered, key=len).labels[0] = "y"
        max(wanted, key=len).labels[0] = ""
    elif not request.fitting:
        # The poorest child gives way to a second copy of a rich one, and some place grows.
        wanted.sort(key=len)
        wanted[0] = rng.choice(wanted[count // 2 :])
        offered[0] = edits.add_leaf(rng, edits.move_subtree(rng, offered[0]))
    pair = Pair(joined(wanted), joined(offered), embeds=request.fitting or None)
    return finished(request, buried(request, pair))

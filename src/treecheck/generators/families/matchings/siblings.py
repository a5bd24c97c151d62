"""The `matching`, `weights` and `rivals` families: siblings that compete for places."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import isqrt
from random import Random

from treecheck.generators import mutations
from treecheck.generators.draft import Draft, joined, star_of
from treecheck.generators.families.matchings import bipartite
from treecheck.generators.families.pairs import adapted_to_mode, finished, maybe_buried, some_tree
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import recursive


def forks(keys: Iterable[int], spine: int = 0) -> Draft:
    """A path of at least `spine` edges, with an extra leaf at each depth in `keys`.

    Root to root, one such tree embeds in another if its keys are among the other's and its path is
    no longer. So they encode sets without labels.
    """
    depths = sorted(keys)
    length = max(spine, depths[-1] + 1 if depths else 0)
    return Draft([*range(-1, length), *depths])


def tags(keys: Iterable[int], spine: int = 0) -> Draft:
    """A star with a leaf labelled for each key: `forks` in fewer nodes. `spine` is ignored."""
    return star_of("", [f"k{key}" for key in sorted(keys)])


def matching(request: Request) -> Pair:
    """Two roots whose children realise a hard bipartite graph: i fits j exactly if they are joined.

    Catches matchers that fail on long augmenting paths or tight Hall sets, or trust degree
    heuristics.
    """
    rng = request.rng
    if request.problem == "common" and request.chance(0.4):
        # For `common`, a pattern that embeds tests the matching too, and only those get the long
        # traps below.
        request = replace(request, fitting=True, size=max(request.size, 9))
    gadget = tags if request.labelled and request.chance(0.8) else forks
    most = request.size // 2 + 1 if gadget is tags else isqrt(2 * request.size)
    size = rng.randint(max(2, most // 2 + 1), max(2, most))
    graph = (bipartite.matchable if request.fitting else bipartite.unmatchable)(rng, size)
    # With the places reversed, each row meets its wrong columns first, which makes the longest
    # augmenting paths.
    worst_order = request.chance(0.3)
    if request.fitting and request.size > 8 and request.chance(0.4):
        # These two traps need more rows than the others, and chance seldom builds them.
        worst_order = request.chance(0.5)
        size = rng.randint(6, 18 if worst_order and gadget is tags else 8)
        if not worst_order and request.chance(0.3):
            # The way out of a block is then one of many columns that a search must try.
            size = rng.randint(24, 36)
        graph = (bipartite.chain if worst_order else bipartite.lure)(rng, size)
    # Rows with the same columns become equal subtrees, which some solvers count instead of
    # matching.
    kinds = sorted({tuple(sorted(columns)) for columns in graph})
    rng.shuffle(kinds)
    rows = [gadget([kinds.index(tuple(sorted(columns)))]) for columns in graph]
    places = [
        gadget(key for key, columns in enumerate(kinds) if column in columns)
        for column in range(size + 1 if request.chance(0.3) else size)
    ]
    if worst_order:
        places.reverse()
    pair = Pair(joined(rows), joined(places), embeds=request.fitting, numbered=worst_order)
    return adapted_to_mode(request, maybe_buried(request, pair))


def weights(request: Request) -> Pair:
    """A `common` pair that realises a random weight matrix of known optimum.

    Catches greedy or locally optimal assignment, and mishandled rectangular matrices.
    """
    rng = request.rng
    most = max(2, isqrt(request.size) + request.chance(0.5))
    rows, columns = rng.randint(2, most), rng.randint(2, most)
    return weighted(request, *bipartite.weight_matrix(rng, rows, columns))


def weighted(request: Request, matrix: list[list[int]], best: int) -> Pair:
    """A `common` pair whose children realise `matrix`, whose best assignment totals `best`.

    Pattern child i and host child j have `matrix[i][j]` nodes in common, plus a constant.
    """
    rows, columns = len(matrix), len(matrix[0])
    gadget, constant = (tags, 1) if request.labelled else (forks, rows + 1)
    pattern = joined(gadget([row] * max(matrix[row]), rows) for row in range(rows))
    host = joined(
        gadget([row for row in range(rows) for _ in range(matrix[row][column])], rows)
        for column in range(columns)
    )
    pair = Pair(pattern, host, common=1 + constant * min(rows, columns) + best)
    return adapted_to_mode(request, maybe_buried(request, pair))


def overlay(rng: Random, base: Draft, other: Draft) -> Draft:
    """A small tree in which `base` and `other` both embed root to root, given equal roots."""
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
    """Random sibling subtrees, where each host child holds its own pattern child and often another.

    Catches greedy matching.
    """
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
        # Relabel the smallest place so that only a wildcard fits it, and make the largest child
        # that wildcard, though it shares more nodes with its own place.
        min(offered, key=len).labels[0] = "y"
        max(wanted, key=len).labels[0] = ""
    elif not request.fitting:
        # Replace the smallest child by a second copy of a large one, and add a node to one place.
        wanted.sort(key=len)
        wanted[0] = rng.choice(wanted[count // 2 :])
        offered[0] = mutations.add_leaf(rng, mutations.move_subtree(rng, offered[0]))
    pair = Pair(joined(wanted), joined(offered), embeds=request.fitting or None)
    return finished(request, maybe_buried(request, pair))

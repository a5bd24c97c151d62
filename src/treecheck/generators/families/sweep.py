"""One tree with a label of its own on each node. Each node in turn decides the answer."""

from __future__ import annotations

from functools import lru_cache
from itertools import cycle
from random import Random

from treecheck.generators import shapes
from treecheck.generators.draft import Draft, joined, path_of, star_of
from treecheck.generators.request import Pair, Request

# Sweeps run side by side: in each lane, one after the other over trees of these sizes.
_LANES = ((9, 18, 5, 12), (34, 24, 40), (67, 131), (260,), (34, 67), (1_030, 260, 515))
_SHAPES = (shapes.recursive, shapes.star, shapes.bounded, shapes.uniform, shapes.recursive)
# Above these sizes, in nodes or children, only a tiny pattern is quick for every right solver.
_BOTH_FROM_ROOT, _BOTH_UNROOTED, _BOTH_BARE = 300, 140, 70
_BOTH_HUBS, _UNROOTED_HUB = 70, 300


@lru_cache(maxsize=2 * len(_LANES))
def _swept(seed: str, size: int) -> tuple[Draft, list[int]]:
    """The tree and its nodes, with those often between them at which programs tend to slip."""
    rng = Random(seed)
    tree = rng.choice(_SHAPES[: 3 if size > _UNROOTED_HUB else None])(rng, size)
    top = 1 << size.bit_length() >> 1
    likely = [n for n in (top, top - 1, size - 1, top + 1, top // 2, top // 2 - 1, 0) if n < size]
    turns = zip(cycle(likely), rng.sample(range(size), size))
    return tree, [max(node, 0) for pair in turns for node in pair]


def _locate(request: Request) -> tuple[Draft, int]:
    step, lane = divmod(request.turn, len(_LANES))
    sizes = [max(1, min(size, request.room - 1)) for size in _LANES[lane]]
    rounds, step = divmod(step, 2 * sum(sizes))
    for number, size in enumerate(sizes):
        if step < 2 * size:
            tree, nodes = _swept(f"{request.seed}/{lane}/{rounds}/{number}", size)
            break
        step -= 2 * size
    return tree.copy(), nodes[step]


def sweep(request: Request) -> Pair:
    rng, (tree, node) = request.rng, _locate(request)
    size, hub, unrooted = len(tree), tree.parents.count(0), request.mode == "unrooted"
    if unrooted and hub > _UNROOTED_HUB:
        tree.parents = [(each - 1) // 4 for each in range(size)]
    if not request.labelled:
        return _by_shape(request, tree, node)
    # Other texts each time give short hashes of them another chance to collide.
    numbers = range(size + 1) if request.chance(0.4) else rng.sample(range(10**6), size + 1)
    *tree.labels, spare = (f"n{number}" for number in numbers)
    # Label numbers that are kept in a few bits make a node look like this one.
    alias = node - (1 << node.bit_length() >> 1) if node else size - 1
    easy = request.mode == "root" or (request.problem == "embed" and not unrooted)
    too_large = size > (_BOTH_FROM_ROOT if easy else _BOTH_UNROOTED)
    too_wide = hub > _BOTH_HUBS and (unrooted or request.problem != "embed")
    if too_large or too_wide or request.chance(0.15 if request.mode == "root" else 0.35):
        return _needle(request, tree, node, tree.labels[alias], spare)
    changed, labels = tree.copy(), tree.labels
    changed.labels[node] = labels[alias] if request.chance(0.5) else spare
    if request.chance(0.3):
        changed.labels[alias] = labels[node]
    trees = (changed, tree) if request.chance(0.3) else (tree, changed)
    if request.fitting and request.chance(0.6):
        trees = trees[0], trees[0].copy()
    return Pair(*trees, literal=True, numbered=True)


def _needle(request: Request, host: Draft, node: int, alias: str, spare: str) -> Pair:
    """A small pattern whose only place is at this node."""
    trail = [node]
    while trail[-1] and (request.mode == "root" or len(trail) < 1 + request.chance(0.5)):
        trail.append(host.parents[trail[-1]])
    pattern = path_of([host.labels[above] for above in reversed(trail)])
    if not (request.fitting or request.chance(0.3)):
        if request.chance(0.5):
            pattern.labels[-1] = spare
        else:
            host.labels[node] = alias
    return Pair(pattern, host, literal=True, numbered=True)


def _by_shape(request: Request, tree: Draft, node: int) -> Pair:
    """Without labels, the node gets something below it that the host may have elsewhere."""
    rng = request.rng
    spot = node if request.fitting else rng.randrange(len(tree))
    if len(tree) > _BOTH_BARE:
        # In a thin host, only this node can hold a star.
        host = Draft([(each - 1) // 2 for each in range(len(tree))])
        host.add_leaves(node, 4 * request.fitting)
        star = star_of("", [""] * 4)
        # Below a stem, it makes every node before that one a false start.
        return Pair(joined([star]) if request.chance(0.7) else star, host, numbered=True)
    pattern, host = tree, tree.copy()
    pattern.add(node)
    host.add(spot)
    return Pair(pattern, host, request.fitting or None, numbered=True)

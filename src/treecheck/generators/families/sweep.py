"""The `sweep` family: a tree with distinct labels, in which each node in turn decides the answer.

It catches bugs at one particular node number: label numbers kept in too few bits, sentinels, loops
that stop one short, and the unhandled tail of a block.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import cycle
from random import Random

from treecheck.generators import shapes
from treecheck.generators.draft import Draft, joined, path_of, star_of
from treecheck.generators.request import Pair, Request

# The family's cases rotate through these lanes. Each lane sweeps trees of its sizes, one by one.
_LANES = ((9, 18, 5, 12), (34, 24, 40), (67, 131), (260,), (34, 67), (1_030, 260, 515))
_SHAPES = (shapes.recursive, shapes.star, shapes.bounded, shapes.uniform, shapes.recursive)
# Above these sizes (_BOTH_) and root degrees (_HUB, _HUBS), only a tiny pattern is quick for every
# correct solver.
_BOTH_FROM_ROOT, _BOTH_UNROOTED, _BOTH_BARE = 300, 140, 70
_BOTH_HUBS, _UNROOTED_HUB = 70, 300


def _highest_bit(number: int) -> int:
    """The largest power of two that is at most `number`."""
    return 1 << number.bit_length() >> 1


@lru_cache(maxsize=2 * len(_LANES))
def _tree_and_schedule(seed: str, size: int) -> tuple[Draft, list[int]]:
    """A random tree, and the 2 * `size` nodes that its sweep visits, in order.

    Every node comes once at random, alternating with those where bugs are likely: the first, the
    last, and those at powers of two.
    """
    rng = Random(seed)
    shape = rng.choice(_SHAPES[:3] if size > _UNROOTED_HUB else _SHAPES)
    tree = shape(rng, size)
    top = _highest_bit(size)
    likely = [n for n in (top, top - 1, size - 1, top + 1, top // 2, top // 2 - 1, 0) if n < size]
    turns = zip(cycle(likely), rng.sample(range(size), size))
    return tree, [max(node, 0) for pair in turns for node in pair]


def _locate(request: Request) -> tuple[Draft, int]:
    """A copy of the tree that this turn sweeps, and the node that is to decide the answer."""
    step, lane = divmod(request.turn, len(_LANES))
    sizes = [max(1, min(size, request.room - 1)) for size in _LANES[lane]]
    rounds, step = divmod(step, 2 * sum(sizes))
    for number, size in enumerate(sizes):
        if step < 2 * size:
            tree, nodes = _tree_and_schedule(f"{request.seed}/{lane}/{rounds}/{number}", size)
            break
        step -= 2 * size
    return tree.copy(), nodes[step]


def sweep(request: Request) -> Pair:
    """A tree against a copy that differs at this turn's node, or a tiny pattern aimed at it."""
    rng, (tree, node) = request.rng, _locate(request)
    size, hub, unrooted = len(tree), tree.parents.count(0), request.mode == "unrooted"
    if unrooted and hub > _UNROOTED_HUB:
        tree.parents = [(each - 1) // 4 for each in range(size)]
    if not request.labelled:
        return _by_shape(request, tree, node)
    # Fresh labels in each case give a short hash of them another chance to collide.
    numbers = range(size + 1) if request.chance(0.4) else rng.sample(range(10**6), size + 1)
    *tree.labels, spare = (f"n{number}" for number in numbers)
    # The node that `node` is confused with if a solver drops the highest bit of its label's number.
    alias = node - _highest_bit(node) if node else size - 1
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
    """A path that fits the host only by ending at `node`, or a near miss with one label changed."""
    trail = [node]
    while trail[-1] and (request.mode == "root" or len(trail) < (2 if request.chance(0.5) else 1)):
        trail.append(host.parents[trail[-1]])
    pattern = path_of([host.labels[above] for above in reversed(trail)])
    if not (request.fitting or request.chance(0.3)):
        if request.chance(0.5):
            pattern.labels[-1] = spare
        else:
            host.labels[node] = alias
    return Pair(pattern, host, literal=True, numbered=True)


def _by_shape(request: Request, tree: Draft, node: int) -> Pair:
    """The sweep without labels: `node` is singled out by extra leaves below it."""
    rng = request.rng
    spot = node if request.fitting else rng.randrange(len(tree))
    if len(tree) > _BOTH_BARE:
        # In a binary host, only this node can hold a star of four leaves.
        host = Draft([(each - 1) // 2 for each in range(len(tree))])
        host.add_leaves(node, 4 if request.fitting else 0)
        star = star_of("", [""] * 4)
        # With a node above the star, every earlier host node is a false start.
        return Pair(joined([star]) if request.chance(0.7) else star, host, numbered=True)
    pattern, host = tree, tree.copy()
    pattern.add(node)
    host.add(spot)
    return Pair(pattern, host, request.fitting or None, numbered=True)

"""Every pair of shapes, the smallest first: a steady share of each `fuzz` run.

For each size of the larger tree, all pairs come first bare, with one label on every node, and then
with random labels or features. Pairs that size alone decides come only among the three least sizes.
Siblings are shuffled, so each pair is seen in one order.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import product
from random import Random
from typing import NamedTuple

from treecheck.generators.bounds import Bounds
from treecheck.generators.decoration import decorated
from treecheck.generators.draft import Draft
from treecheck.generators.enumeration import trees_within
from treecheck.generators.space import Space
from treecheck.model import CARRIED, LABEL_RULES, MODES, PROBLEMS, Instance, Tree
from treecheck.model.questions import Variant

SMALL = "small"
#: The questions for which it is enough to try one tree of each isomorphism class (of ordered trees,
#: if order counts).
SCOPE = CARRIED
# No run finishes the pairs of this size. If `min_nodes` is this or more, there are no small pairs.
_MOST_NODES = 11
# Pairs that size alone decides are tried up to this many nodes above the least.
_TRIVIAL_UP_TO = 2


class _Block(NamedTuple):
    """Every pattern of one size against every host of one size, for one problem and mode."""

    patterns: list[Tree]
    hosts: list[Tree]
    variants: list[Variant]
    #: Whether all nodes have the same label. Otherwise labels and features are random.
    bare: bool
    #: The size of the larger tree.
    nodes: int


@lru_cache(maxsize=64)
def _shapes(size: int, degree: int | None, free: bool, ordered: bool) -> list[Tree]:
    return list(trees_within(size, degree, free, ordered))


def has_small_pairs(space: Space) -> bool:
    has_room = space.bounds.min_nodes < _MOST_NODES and bool(space.variants)
    return has_room and all(SCOPE.has(variant, space.features) for variant in space.variants)


class SmallPairs:
    """The small pairs of a space, by number.

    After the last pair the sequence starts again, with other labels and orders of siblings.
    """

    def __init__(self, space: Space) -> None:
        space.require_room()
        self._space, self._coming = space, _every_block(space)
        self._blocks: list[_Block] = []
        self._ends = [0]

    def case(self, turn: int, rng: Random) -> Instance:
        """Small pair number `turn`.

        For a bare pair on the first lap, `origin["nodes"]` is the size of the larger tree.
        """
        while turn >= self._ends[-1] and (block := next(self._coming, None)):
            self._blocks.append(block)
            self._ends.append(self._ends[-1] + len(block.patterns) * len(block.hosts))
        laps, turn = divmod(turn, self._ends[-1])
        number = bisect_right(self._ends, turn) - 1
        patterns, hosts, variants, bare, nodes = self._blocks[number]
        host, pattern = divmod(turn - self._ends[number], len(patterns))
        variant, space = rng.choice(variants), self._space
        word = space.bounds.neutral_word(variant[2])
        arrange = Draft.in_any_numbering if space.bounds.ordered else Draft.shuffled
        left, right = (
            arrange(Draft(shape.parents, [word] * len(shape)), rng).tree()
            for shape in (patterns[pattern], hosts[host])
        )
        origin = {"nodes": nodes} if bare and not laps else {}
        case = Instance(left, right, *variant, origin=origin)
        if not bare:
            features = (
                space.optional_features if rng.random() < 0.5 or not _compares(variant) else ()
            )
            case = decorated(case, features, rng, space.bounds, varied=True)
        return space.bounds.enforced_on(case)

    def complete_up_to(self, tried: Mapping[int, int]) -> int:
        """The largest size up to which every bare pair was tried, or 0.

        `tried` maps each value of `origin["nodes"]` to the number of cases that had it. Where
        order is optional the answer is 0, as bare pairs are then unordered, and come in one order.
        """
        if "ordered" in self._space.optional_features and any(
            MODES[mode].directed for _, mode, _ in self._space.variants
        ):
            return 0
        expected: Counter[int] = Counter()
        for block in _every_block(self._space, max(tried, default=0)):
            expected[block.nodes] += len(block.patterns) * len(block.hosts) if block.bare else 0
        first_gap = min(
            (n for n in expected if tried.get(n, 0) < expected[n]), default=_MOST_NODES + 1
        )
        return max((nodes for nodes in expected if nodes < first_gap), default=0)


def _every_block(space: Space, most: int = _MOST_NODES) -> Iterator[_Block]:
    least, most = space.bounds.min_nodes, min(most, space.bounds.max_nodes or most)
    rules: dict[tuple[str, str], list[Variant]] = {}
    for variant in space.variants:
        rules.setdefault(variant[:2], []).append(variant)
    for nodes in range(least, most + 1):
        sizes = [(other, nodes) for other in range(least, nodes + 1)]
        sizes += [pair[::-1] for pair in sizes[:-1]]
        for bare, pair, (problem, mode) in product((True, False), sizes, rules):
            variants = [
                v for v in rules[problem, mode] if bare or _compares(v) or space.optional_features
            ]
            if variants and _worth_trying(space.bounds, problem, *pair, bare):
                free, degree = not MODES[mode].directed, space.bounds.max_degree
                patterns, hosts = (
                    _shapes(size, degree, free, space.bounds.ordered) for size in pair
                )
                yield _Block(patterns, hosts, variants, bare, nodes)


def _worth_trying(bounds: Bounds, problem: str, pattern: int, host: int, bare: bool) -> bool:
    """Whether to include trees of these sizes. Most whose sizes decide the answer are skipped."""
    asks = PROBLEMS[problem]
    if bounds.equal_sizes or asks.equal_sizes:
        return pattern == host
    if max(pattern, host) <= bounds.min_nodes + _TRIVIAL_UP_TO:
        return True
    if asks.whole_pattern and pattern > host:
        return False
    # An unlabelled tree of one or two nodes embeds in any tree that is large enough.
    fitting_decides = asks.keeps_edges and not asks.counts and not bounds.closed
    return min(pattern, host) > 2 or not bare or not fitting_decides


def _compares(variant: Variant) -> bool:
    _, _, rule = variant
    return LABEL_RULES[rule].compares


@lru_cache(maxsize=16)
def small_pairs(space: Space) -> SmallPairs:
    return SmallPairs(space)

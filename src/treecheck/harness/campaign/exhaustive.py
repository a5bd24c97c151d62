"""The cases of `exhaust`: every ordered pair of trees in each variant, the smallest first."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate, product
from random import Random
from typing import NamedTuple

from treecheck.generators.bounds import PLAIN
from treecheck.generators.decoration import decorated
from treecheck.generators.enumeration import trees_within
from treecheck.generators.labellings import Labellings
from treecheck.generators.numbering import scrambled
from treecheck.harness.plan import Plan
from treecheck.model import LABEL_RULES, MODES, UNORDERED, InputError, Instance, Tree
from treecheck.model.questions import Names, Variant

#: The questions for which one tree may stand for all that are isomorphic to it.
SCOPE = UNORDERED
LETTERS = ("a", "b")


class _Trees:
    """Some shapes, each in every labelling."""

    def __init__(self, shapes: Sequence[Tree], words: Names, free: bool) -> None:
        self._labellings = [Labellings(shape, words, free) for shape in shapes]
        *self._starts, self.total = accumulate((each.total for each in self._labellings), initial=0)
        self.tree = lru_cache(maxsize=1 << 12)(self._tree)

    def _tree(self, number: int) -> Tree:
        shape = bisect_right(self._starts, number) - 1
        return self._labellings[shape][number - self._starts[shape]]


class _Block(NamedTuple):
    """Each pattern against each host, in all these variants in a row."""

    patterns: _Trees
    hosts: _Trees
    variants: list[Variant]
    #: Whether each pair is given expressions or optional keys at random.
    sampled: bool


class Exhaustive:
    """Trees are free where roots are ignored. A shard takes every N-th shape of host, so that it
    holds all the questions about any two trees."""

    def __init__(self, plan: Plan) -> None:
        self._space, self._labelled_rules, self._share = plan.space, plan.labelled_rules, plan.share
        self._space.require_room()
        for variant in self._space.variants:
            if lacking := SCOPE.lacks(variant, self._space.features):
                raise InputError(f"exhaust does not take {lacking}")
        self._blocks = list(self._every_block())
        sizes = (b.patterns.total * b.hosts.total * len(b.variants) for b in self._blocks)
        *self._starts, self.total = accumulate(sizes, initial=0)
        self._pair = lru_cache(maxsize=1)(self._make_pair)

    def index(self, position: int) -> int:
        return position

    def group(self, position: int) -> range:
        block, _, turn = self._locate(position)
        return range(position - turn, position - turn + len(self._blocks[block].variants))

    def __getitem__(self, position: int) -> Instance:
        if position >= self.total:
            raise IndexError(position)
        block, pair, turn = self._locate(position)
        origin = {"family": "exhaustive", "index": position}
        return Instance(
            *self._pair(block, pair), *self._blocks[block].variants[turn], origin=origin
        )

    def only_sampled(self) -> Iterator[str]:
        """What the run does not go through in full."""
        rules = {rule for _, _, rule in self._space.variants if LABEL_RULES[rule].compares}
        if rules - set(self._labelled_rules):
            yield "every labelling (name the rules with --labels)"
        if rules & set(self._labelled_rules) and self._space.bounds.alphabet in (None, PLAIN):
            yield f"every labelling with other labels than {' and '.join(LETTERS)}"
        expressions = ["expressions"] if any(LABEL_RULES[r].expressions for r in rules) else []
        if sampled := [*expressions, *self._space.optional_features]:
            yield f"every choice of {', '.join(sampled)} (one sample for each pair of shapes)"
        yield "every numbering and order of siblings (one for each pair)"

    def _locate(self, position: int) -> tuple[int, int, int]:
        """The numbers of its block, of its pair in the block, and of its variant."""
        block = bisect_right(self._starts, position) - 1
        return block, *divmod(position - self._starts[block], len(self._blocks[block].variants))

    def _make_pair(self, block: int, pair: int) -> tuple[Tree, Tree]:
        patterns, hosts, variants, sampled = self._blocks[block]
        trees = patterns.tree(pair % patterns.total), hosts.tree(pair // patterns.total)
        bounds = self._space.bounds
        if not (sampled or bounds.closed or bounds.numbering == "any"):
            return trees
        case = Instance(*trees, *variants[0])
        # From the trees, so that a shard has the very cases that the whole run has.
        seed = f"{case.pattern}/{case.host}"
        if sampled:
            case = decorated(case, self._space.optional_features, Random(seed), bounds)
        case = bounds.imposed_on(case)
        case = scrambled(case, seed) if bounds.numbering == "any" else case
        return case.pattern, case.host

    def _every_block(self) -> Iterator[_Block]:
        bounds, (shard, shards) = self._space.bounds, self._share
        alike: defaultdict[tuple[bool, str], list[Variant]] = defaultdict(list)
        for variant in self._space.variants:
            alike[not MODES[variant[1]].directed, variant[2]].append(variant)
        numbers: dict[Tree, int] = {}

        @cache
        def trees(size: int, free: bool, words: Names, in_shard: bool) -> _Trees:
            shapes = list(trees_within(size, bounds.max_degree, free))
            if in_shard:
                shapes = [
                    s for s in shapes if numbers.setdefault(s, len(numbers)) % shards == shard
                ]
            return _Trees(shapes, words, free)

        sizes = range(bounds.min_nodes, (bounds.max_nodes or 0) + 1)
        pairs = zip(sizes, sizes, strict=True) if bounds.equal_sizes else product(sizes, sizes)
        for pattern_size, host_size in sorted(pairs, key=max):
            for (free, rule), variants in alike.items():
                wide = self._space.optional_features or LABEL_RULES[rule].expressions
                for sampled in (False, True) if wide else (False,):
                    left, right = self._words(rule, rule in self._labelled_rules and not sampled)
                    pair = (
                        trees(pattern_size, free, left, False),
                        trees(host_size, free, right, True),
                    )
                    yield _Block(*pair, variants, sampled)

    def _words(self, rule: str, labelled: bool) -> tuple[Names, Names]:
        """The labels of the patterns, and those of the hosts."""
        bounds, row = self._space.bounds, LABEL_RULES[rule]
        words = bounds.words(rule)
        if not (labelled and row.compares):
            word = bounds.neutral_word(rule)
            return (word,), (word,)
        if bounds.alphabet not in (None, PLAIN):
            return words, words
        return (*LETTERS, "") if row.empty_matches_any and bounds.allows("") else LETTERS, LETTERS

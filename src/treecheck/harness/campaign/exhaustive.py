"""The cases of `exhaust`: every (pattern, host) pair in each variant, the smallest first.

Only the tree shapes are held in memory. A case is built on demand from its position, by binary
search over the blocks of cases and then over the shapes.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate, product
from random import Random
from typing import Any, NamedTuple

from treecheck.generators.bounds import PLAIN
from treecheck.generators.decoration import decorated
from treecheck.generators.enumeration import trees_within
from treecheck.generators.labellings import Labellings
from treecheck.generators.numbering import scrambled
from treecheck.harness.plan import Plan
from treecheck.model import (
    LABEL_RULES,
    MODES,
    PROBLEMS,
    InputError,
    Instance,
    Tree,
)
from treecheck.model.keys import Names
from treecheck.model.questions import KEYS, Variant, why_undefined
from treecheck.model.scopes import CARRIED

#: The questions whose answer is the same for isomorphic trees, so that one tree of each class is
#: enough. Where sibling order counts, the isomorphism must keep it. Other features are sampled.
SCOPE = CARRIED
LETTERS = ("a", "b")


class _Trees:
    """Every labelling of each of the given shapes, numbered from 0 to `total` - 1."""

    def __init__(self, shapes: Sequence[Tree], words: Names, free: bool, ordered: bool) -> None:
        self._labellings = [Labellings(shape, words, free, ordered) for shape in shapes]
        *self._starts, self.total = accumulate((each.total for each in self._labellings), initial=0)
        self.tree = lru_cache(maxsize=1 << 12)(self._tree)

    def _tree(self, number: int) -> Tree:
        shape = bisect_right(self._starts, number) - 1
        return self._labellings[shape][number - self._starts[shape]]


class _Kind(NamedTuple):
    """What variants must have in common to be asked of the same pairs of trees."""

    free: bool
    ordered: bool
    rule: str
    sampled_features: Names
    #: The keys that belong to the problem.
    owned_keys: Names
    #: Whether the problem compares labels by default, as bare shapes would test little of it.
    needs_labels: bool


class _Block(NamedTuple):
    """A run of cases: each pattern against each host, with a pair's variants in a row."""

    patterns: _Trees
    hosts: _Trees
    variants: list[Variant]
    #: Whether each pair is given random regular expressions or optional features.
    sampled: bool
    kind: _Kind


class Exhaustive:
    """This shard's cases for `exhaust`. Modes that ignore the root use free (unrooted) trees.

    A shard takes every N-th shape of host, so all the cases on one pair of trees are in one shard.
    """

    def __init__(self, plan: Plan) -> None:
        self._space, self._labelled_rules, self._share = plan.space, plan.labelled_rules, plan.share
        self._space.require_room()
        for variant in self._space.variants:
            if lacking := SCOPE.lacks(variant, self._space.features):
                raise InputError(f"exhaust does not take {lacking}")
        # `ordered` is not sampled, because ordered trees are enumerated in full.
        self._sampled_features = tuple(f for f in self._space.optional_features if f != "ordered")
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
        pattern, host, keys = self._pair(block, pair)
        return Instance(pattern, host, *self._blocks[block].variants[turn], origin=origin, **keys)

    def only_sampled(self) -> Iterator[str]:
        """Phrases for the "Never tried" line, naming what the run does not enumerate in full."""
        rules = {rule for _, _, rule in self._space.variants if LABEL_RULES[rule].compares}
        if rules - set(self._labelled_rules):
            yield "every labelling (name the rules with --labels)"
        if rules & set(self._labelled_rules) and self._space.bounds.alphabet in (None, PLAIN):
            yield f"every labelling with other labels than {' and '.join(LETTERS)}"
        expressions = ["expressions"] if any(LABEL_RULES[r].expressions for r in rules) else []
        if sampled := [*expressions, *self._sampled_features]:
            yield f"every choice of {', '.join(sampled)} (one sample for each pair of shapes)"
        order = "" if "ordered" in self._space.features else " and order of siblings"
        yield f"every numbering{order} (one for each pair)"

    def _locate(self, position: int) -> tuple[int, int, int]:
        """For a position: (block number, pair number in the block, variant number in the block)."""
        block = bisect_right(self._starts, position) - 1
        return block, *divmod(position - self._starts[block], len(self._blocks[block].variants))

    def _make_pair(self, block: int, pair: int) -> tuple[Tree, Tree, dict[str, Any]]:
        """The two trees, and the keys of the questions about them."""
        patterns, hosts, variants, sampled, kind = self._blocks[block]
        trees = patterns.tree(pair % patterns.total), hosts.tree(pair // patterns.total)
        bounds = self._space.bounds
        if not (sampled or bounds.settings or bounds.numbering == "any"):
            return *trees, {"ordered": kind.ordered}
        case = Instance(*trees, *variants[0], ordered=kind.ordered)
        # Seed from the trees, not the position, so that sharding does not change the cases.
        seed = f"{case.pattern}/{case.host}"
        if sampled:
            case = decorated(case, self._sampled_features, Random(seed), bounds, kind.needs_labels)
        case = bounds.enforced_on(case)
        case = scrambled(case, seed) if bounds.numbering == "any" else case
        return case.pattern, case.host, {name: getattr(case, name) for name in KEYS}

    def _every_block(self) -> Iterator[_Block]:
        bounds, (shard, shards) = self._space.bounds, self._share
        alike: defaultdict[_Kind, list[Variant]] = defaultdict(list)
        for variant in self._space.variants:
            problem, mode, rule = variant
            defined = tuple(f for f in self._space.features if not why_undefined(variant, [f]))
            if bounds.ordered:
                orders = [True]
            else:
                orders = [False, True] if "ordered" in defined else [False]
            sampled = tuple(feature for feature in defined if feature in self._sampled_features)
            for ordered in orders:
                kind = _Kind(
                    not MODES[mode].directed,
                    ordered,
                    rule,
                    sampled,
                    tuple(name for name, key in KEYS.items() if problem in key.owners),
                    LABEL_RULES[PROBLEMS[problem].default_labels].compares,
                )
                alike[kind].append(variant)
        numbers: dict[Tree, int] = {}

        @cache
        def trees(size: int, free: bool, ordered: bool, words: Names, in_shard: bool) -> _Trees:
            shapes = list(trees_within(size, bounds.max_degree, free, ordered))
            if in_shard:
                shapes = [
                    s for s in shapes if numbers.setdefault(s, len(numbers)) % shards == shard
                ]
            return _Trees(shapes, words, free, ordered)

        sizes = range(bounds.min_nodes, (bounds.max_nodes or 0) + 1)
        pairs = zip(sizes, sizes, strict=True) if bounds.equal_sizes else product(sizes, sizes)
        for pattern_size, host_size in sorted(pairs, key=max):
            for kind, variants in alike.items():
                free, ordered, rule, features, _, needs_labels = kind
                labelled, row = rule in self._labelled_rules, LABEL_RULES[rule]
                # An edit distance on unlabelled trees never renames a node, so it gets sampled
                # labels too.
                also_sampled = (
                    features or row.expressions or (needs_labels and row.compares and not labelled)
                )
                for sample in (False, True) if also_sampled else (False,):
                    left, right = self._words(rule, labelled and not sample)
                    patterns = trees(pattern_size, free, ordered, left, False)
                    hosts = trees(host_size, free, ordered, right, True)
                    yield _Block(patterns, hosts, variants, sample, kind)

    def _words(self, rule: str, labelled: bool) -> tuple[Names, Names]:
        """The labels that patterns may have, and the labels that hosts may have."""
        bounds, row = self._space.bounds, LABEL_RULES[rule]
        words = bounds.words(rule)
        if not (labelled and row.compares):
            word = bounds.neutral_word(rule)
            return (word,), (word,)
        if bounds.alphabet not in (None, PLAIN):
            return words, words
        return (*LETTERS, "") if row.empty_matches_any and bounds.allows("") else LETTERS, LETTERS

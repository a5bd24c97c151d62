"""Clauses for order, descendants and edit distance: how two mapped nodes may stand to each other.

Helper variables say that a pattern node is above, or left of, a host node. docs/encodings.md lists
the clauses.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.sat.formula import Formula
from treecheck.oracles.sat.pruning import equal_subtrees

#: For a host node, a variable that is true if some pattern node stands so to it; 0 if it cannot.
Side = Callable[[int], int]


class AncestryFormula(Formula):
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        self._above, self._left = cache(self._make_above), cache(self._make_left)

    def _forbid(self, other: Side, u: int) -> None:
        """Wherever u goes, the other node does not stand so to it."""
        self._clock.check()
        if len(self.clauses) > 10 * self._options.max_variables:
            raise ModelTooLarge(self._options)
        self.clauses += [[-x, -side] for v, x in self.pair[u].items() if (side := other(v))]

    def _either(self, one: int, other: int) -> int:
        if not (one and other):
            return one or other
        either = self._fresh()
        self.clauses += [-one, either], [-other, either], [-either, one, other]
        return either

    def _make_above(self, u: int) -> Side:
        host, above = self.instance.host, [0] * len(self.instance.host)
        for v in host.order:
            if host.children[v] and (on_path := self._either(above[v], self.pair[u].get(v, 0))):
                for w in host.children[v]:
                    above[w] = on_path
        return above.__getitem__

    def _make_left(self, u: int) -> Side:
        """A node is left of those that start, in preorder, after its subtree has ended."""
        spans, ends, so_far = self.instance.host.spans, [], [0]
        for v in sorted(self.pair[u], key=lambda v: spans[v].stop):
            ends.append(spans[v].stop)
            so_far.append(self._either(so_far[-1], self.pair[u][v]))
        return lambda w: so_far[bisect_right(ends, spans[w].start)]


class CopyEncoding(AncestryFormula):
    """For `embed`, `isomorphic`, `count` and `common`, with order or descendants."""

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        self._whole, self._descendants = (
            instance.asks.whole_pattern,
            set(instance.pattern.descendants),
        )
        any_top = not self._whole and instance.mode != "root"
        self._is_top = [self._fresh() for _ in self.pair] if any_top else []
        self._at_most_one(self._is_top)
        self.mapped = [] if self._whole else [self._fresh() for _ in self.pair]
        for u in instance.pattern.order:
            self._place(u)
        self._keep_apart()
        for siblings in self._groups_in_order():
            for before, after in pairwise(siblings):
                for w, x in self.pair[after].items():
                    self.clauses.append([-x, *filter(None, [self._left(before)(w)])])
        for siblings in instance.pattern.children:
            self._separate(siblings)
        if instance.sizes_rule_out:
            self._require([])

    def _place(self, u: int) -> None:
        """It goes to one host node, which hangs from its parent's unless it is the top."""
        self._clock.check()
        instance, parent = self.instance, self.instance.pattern.parents[u]
        host, excuse = instance.host, self._is_top[u : u + 1]
        for v in host.order:
            allowed = instance.pairing.nodes(u, v)
            if parent < 0:
                allowed, support = allowed and (instance.mode != "root" or v == host.root), excuse
            else:
                support = [*excuse, *filter(None, [self._support(u, v)])]
                allowed = allowed and bool(support)
            if allowed or not self._options.prune:
                (x,) = self._variables_for(u, [v])
                if support or not allowed:
                    self.clauses.append([-x, *support] if allowed else [-x])
        places = list(self.pair[u].values())
        self._at_most_one(places)
        if self._whole:
            self._require(places)
        else:
            self.clauses.append([-self.mapped[u], *places])

    def _support(self, u: int, v: int) -> int:
        """The variable that puts u's parent where it must be, with u at v. 0 if there is none."""
        parent, above = self.instance.pattern.parents[u], self.instance.host.parents[v]
        if above < 0:
            return 0
        held = self._above(parent)(v) if u in self._descendants else self.pair[parent].get(above, 0)
        return held if held and self.instance.pairing.edges(u, above, v) else 0

    def _groups_in_order(self) -> Iterator[Sequence[int]]:
        """Siblings that are all mapped, from left to right. Equal ones may as well be."""
        instance, pattern = self.instance, self.instance.pattern
        if instance.ordered and self._whole:
            yield from pattern.children
        elif self._whole and self._options.prune and not instance.asks.counts:
            marks = [
                (want, u in self._descendants) for u, want in enumerate(instance.pairing.wants)
            ]
            twins: dict[tuple[int, int], list[int]] = {}
            for u, form in enumerate(equal_subtrees(pattern, marks)):
                twins.setdefault((pattern.parents[u], form), []).append(u)
            yield from twins.values()

    def _separate(self, siblings: Sequence[int]) -> None:
        if self.instance.ordered and self._whole:
            return  # Each is left of the next, so none is above another.
        for u, other in permutations(siblings, 2):
            if u in self._descendants:
                self._forbid(self._above(other), u)
            if self.instance.ordered and other > u:
                self._forbid(self._left(other), u)


class DistanceEncoding(AncestryFormula):
    """A mapping saves `delete + insert` for a pair, less `rename` if its labels do not suit."""

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        pattern, host, suits = instance.pattern, instance.host, instance.pairing.nodes
        delete, insert, rename = instance.costs
        self._everything = len(pattern) * delete + len(host) * insert
        self._for_any = max(0, delete + insert - rename)
        self._for_suiting = delete + insert - self._for_any
        for u in pattern.order:
            clock.check()
            # A rename that costs more than a delete and an insert is never worth making.
            hosts = [v for v in host.order if rename <= delete + insert or suits(u, v)]
            self._at_most_one(self._variables_for(u, hosts))
        self._keep_apart()
        for u, other in permutations(pattern.order, 2):
            ours, theirs = pattern.spans[u], pattern.spans[other]
            if ours.start not in theirs:
                self._forbid(self._above(other), u)
            apart = ours.start not in theirs and theirs.start not in ours
            if not (theirs.stop <= ours.start if instance.ordered else apart):
                self._forbid(self._left(other), u)
        # Counted in the smaller tree, as a solver is slow to see that the larger has too many.
        lines = [[(u, v) for v in host.order] for u in pattern.preorder]
        if len(host) < len(pattern):
            lines = [[(u, v) for u in pattern.order] for v in host.preorder]
        self._paired = tuple(map(self._any_of, lines))
        self._suited = tuple(self._any_of([p for p in line if suits(*p)]) for line in lines)

    def cost(self, mapping: Pairs) -> int:
        suited = sum(self.instance.pairing.nodes(u, v) for u, v in mapping)
        return self._everything - self._for_any * len(mapping) - self._for_suiting * suited

    def costs_at_most(self, limit: int) -> int:
        """A literal that implies it: however many pairs there are, enough of them suit."""
        demand, most = self._fresh(), len(self._paired)
        for literals in (self._paired, self._suited):
            self._so_many(literals, 1)  # The whole counter at once.
        for pairs in range(most + 1):
            lacking = self._everything - limit - self._for_any * pairs
            if lacking > 0:
                ways = [self._so_many(self._paired, pairs + 1)] if pairs < most else []
                if lacking <= self._for_suiting * pairs:
                    ways.append(self._so_many(self._suited, -(-lacking // self._for_suiting)))
                self.clauses.append([-demand, *ways])
        return demand

    def soft_clauses(self) -> tuple[int, list[tuple[int, int]]]:
        """A base, and weighted literals. The distance is the base plus the least that is lost."""
        soft = [(self._for_any, x) for x in self._paired]
        soft += [(self._for_suiting, x) for x in self._suited]
        return self._everything - sum(weight for weight, _ in soft), [s for s in soft if s[0]]

    def _any_of(self, pairs: Pairs) -> int:
        chosen = self._fresh()
        self.clauses.append([-chosen, *(self.pair[u][v] for u, v in pairs if v in self.pair[u])])
        return chosen

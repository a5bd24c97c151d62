"""CNF for ordered trees, descendant edges and edit distance.

These questions constrain where two mapped nodes lie relative to each other. Helper variables say
that a pattern node's image is above, or left of, a host node. docs/encodings.md lists the clauses.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise, permutations

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge, require_directed
from treecheck.oracles.sat.adders import BinarySum
from treecheck.oracles.sat.formula import Formula
from treecheck.oracles.sat.pruning import equal_subtrees

#: For one pattern node: given a host node v, the variable for "its image is above v" (or "left of
#: v"), or 0 if that cannot happen.
Relation = Callable[[int], int]


class AncestryFormula(Formula):
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        require_directed(instance)
        super().__init__(instance, options, clock)
        self._above, self._left = cache(self._make_above), cache(self._make_left)

    def _forbid(self, other: Relation, u: int) -> None:
        """Add clauses that make `other(v)` false for the host node v that u goes to."""
        self._clock.check()
        if len(self.clauses) > 10 * self._options.max_variables:
            raise ModelTooLarge(self._options)
        self.clauses += [[-x, -holds] for v, x in self.pair[u].items() if (holds := other(v))]

    def _either(self, one: int, other: int) -> int:
        """A variable for the OR of two variables. 0 stands for false, in the result too."""
        if not (one and other):
            return one or other
        either = self._fresh()
        self.clauses += [-one, either], [-other, either], [-either, one, other]
        return either

    def _make_above(self, u: int) -> Relation:
        """The variables for "u's image is a proper ancestor of v", for each host node v."""
        host, above = self.instance.host, [0] * len(self.instance.host)
        for v in host.order:
            if host.children[v] and (on_path := self._either(above[v], self.pair[u].get(v, 0))):
                for w in host.children[v]:
                    above[w] = on_path
        return above.__getitem__

    def _make_left(self, u: int) -> Relation:
        """The variables for "u's image is left of w": in preorder its subtree ends before w."""
        spans, ends, so_far = self.instance.host.spans, [], [0]
        for v in sorted(self.pair[u], key=lambda v: spans[v].stop):
            ends.append(spans[v].stop)
            so_far.append(self._either(so_far[-1], self.pair[u][v]))
        return lambda w: so_far[bisect_right(ends, spans[w].start)]


class CopyEncoding(AncestryFormula):
    """The formula of `embed`, `isomorphic`, `count` and `common`, with order or descendant edges.

    It has O(mn) variables, and O(dmn) clauses if a pattern node has at most d children.
    """

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        self._whole = instance.asks.whole_pattern
        self._descendants = set(instance.pattern.descendants)
        any_top = not self._whole and instance.mode != "root"
        self._is_top = [self._fresh() for _ in self.pair] if any_top else []
        self._at_most_one(self._is_top)
        self.mapped = [] if self._whole else [self._fresh() for _ in self.pair]
        for u in instance.pattern.order:
            self._place(u)
        self._one_to_one()
        for siblings in self._groups_in_order():
            for before, after in pairwise(siblings):
                for w, x in self.pair[after].items():
                    self.clauses.append([-x, *filter(None, [self._left(before)(w)])])
        for siblings in instance.pattern.children:
            self._separate(siblings)
        if instance.sizes_rule_out:
            self._require([])

    def _place(self, u: int) -> None:
        """Send u to one host node (for `common`, at most one), below its parent's image unless u is
        the top.
        """
        self._clock.check()
        instance, parent = self.instance, self.instance.pattern.parents[u]
        host = instance.host
        if_top = self._is_top[u : u + 1]  # Empty if the top can only be the root.
        for v in host.order:
            allowed = instance.pairing.nodes(u, v)
            if parent < 0:
                support = if_top
                allowed = allowed and (instance.mode != "root" or v == host.root)
            else:
                support = [*if_top, *filter(None, [self._support(u, v)])]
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
        """The groups of siblings whose images must run from left to right.

        In an ordered instance these are all siblings. In an unordered one they are siblings with
        equal subtrees, to break symmetry. For a largest common subtree there are none, even if
        ordered, as a sibling may be unmapped.
        """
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
        """Forbid one sibling's image above another's and, if ordered, two images out of order."""
        if self.instance.ordered and self._whole:
            return  # Each is left of the next, so none is above another.
        for u, other in permutations(siblings, 2):
            if u in self._descendants:
                self._forbid(self._above(other), u)
            if self.instance.ordered and other > u:
                self._forbid(self._left(other), u)


class DistanceEncoding(AncestryFormula):
    """The formula of edit distance: O(mn) variables and O(m^2 n) clauses.

    A mapping costs as much as deleting and inserting every node, less a saving for each pair. A
    pair saves the delete and the insert of its nodes, less its rename. If pairs save only two
    amounts, totalizers count them. Otherwise adders sum them, which holds for any costs.
    """

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        pattern, host = instance.pattern, instance.host
        deletes = [instance.delete_cost(u) for u in range(len(pattern))]
        inserts = [instance.insert_cost(v) for v in range(len(host))]
        self._empty_cost: int = sum(deletes) + sum(inserts)
        #: What the pair of each variable saves.
        self._saves: dict[int, int] = {}
        for u in pattern.order:
            clock.check()
            for v in host.order:
                # A delete and an insert can replace any rename that costs more, or is forbidden.
                rename = instance.rename_cost(u, v)
                if rename <= deletes[u] + inserts[v]:
                    (x,) = self._variables_for(u, [v])
                    self._saves[x] = deletes[u] + inserts[v] - rename
            self._at_most_one(list(self.pair[u].values()))
        self._one_to_one()
        for u, other in permutations(pattern.order, 2):
            ours, theirs = pattern.spans[u], pattern.spans[other]
            if ours.start not in theirs:
                self._forbid(self._above(other), u)
            apart = ours.start not in theirs and theirs.start not in ours
            if not (theirs.stop <= ours.start if instance.ordered else apart):
                self._forbid(self._left(other), u)
        # Count the mapped nodes of the smaller tree. Counting in the larger one would leave the
        # solver to prove that they cannot all be mapped, which is slow.
        by_node = [[(u, v) for v in host.order] for u in pattern.preorder]
        if len(host) < len(pattern):
            by_node = [[(u, v) for u in pattern.order] for v in host.preorder]
        #: For each such node, the variables of its pairs. At most one of them is true.
        self._by_node = [
            [self.pair[u][v] for u, v in pairs if v in self.pair[u]] for pairs in by_node
        ]
        #: The amounts that a pair may save, ascending.
        self._amounts = sorted(set(self._saves.values()) - {0})
        self._saving = cache(self._make_saving)

    def cost(self, mapping: Pairs) -> int:
        return self._empty_cost - sum(self._saves[self.pair[u][v]] for u, v in mapping)

    def costs_at_most(self, limit: int) -> int:
        """A literal that implies that the mapping costs at most `limit`."""
        demand = self._fresh()
        if len(self._amounts) <= 2:
            self._count_savings(demand, self._empty_cost - limit)
        else:
            least_cost, shortfall = self._shortfall
            shortfall.limit(demand, limit - least_cost)
        return demand

    def soft_clauses(self) -> tuple[int, list[tuple[int, int]]]:
        """(base, [(weight, literal), ...]) for MaxSAT.

        The distance is the base plus the least total weight of false literals.
        """
        soft = []
        for node, variables in enumerate(self._by_node):
            amounts = sorted({0, *(self._saves[x] for x in variables)})
            soft += [(high - low, self._saving(node, high)) for low, high in pairwise(amounts)]
        return self._empty_cost - sum(weight for weight, _ in soft), soft

    def _count_savings(self, demand: int, wanted: int) -> None:
        """Have `demand` imply a saving of `wanted`, if pairs save at most two amounts.

        For each number of pairs that save the lower amount or more, a clause says that there are
        more than that, or that enough of them save the higher.
        """
        low, high = [0, 0, *self._amounts][-2:]
        most, bonus = len(self._by_node), high - low
        paired = tuple(self._saving(node, low) for node in range(most))
        matched = tuple(self._saving(node, high) for node in range(most))
        for literals in (paired, matched):
            self._at_least_of(literals, 1)  # Builds the full totalizer, for reuse below.
        for pairs in range(most + 1):
            lacking = wanted - low * pairs
            if lacking > 0:
                ways = [self._at_least_of(paired, pairs + 1)] if pairs < most else []
                if lacking <= bonus * pairs:
                    ways.append(self._at_least_of(matched, -(-lacking // bonus)))
                self.clauses.append([-demand, *ways])

    @cached_property
    def _shortfall(self) -> tuple[int, BinarySum]:
        """The cost if each counted node had its best pair, and the sum of what they fall short."""
        least_cost, choices = self._empty_cost, []
        for node, variables in enumerate(self._by_node):
            best = max((self._saves[x] for x in variables), default=0)
            unmapped = (best, -self._saving(node, 0))
            choices.append([unmapped, *((best - self._saves[x], x) for x in variables)])
            least_cost -= best
        return least_cost, BinarySum(choices, self._fresh, self.clauses)

    def _make_saving(self, node: int, amount: int) -> int:
        """A literal that implies that a counted node is in a pair that saves `amount` or more."""
        chosen = self._fresh()
        self.clauses.append(
            [-chosen, *(x for x in self._by_node[node] if self._saves[x] >= amount)]
        )
        return chosen

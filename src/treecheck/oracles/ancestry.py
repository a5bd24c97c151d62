"""Order, descendants and edit distance as 0/1 linear constraints. docs/encodings.md lists them."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, pairwise

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.savings import Savings, priced
from treecheck.oracles.zero_one import ONE, ZERO, Constraint, ZeroOneModel

#: For one pattern node: a variable for each host node that it may go to.
Places = dict[int, int]


class _AncestryModel(ZeroOneModel):
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options)
        self._clock = clock
        self._at: list[Places] = [{} for _ in instance.pattern.parents]
        self._on_path = cache(lambda u: self._along_paths([self._at[u]]))

    def _bound(self, members: Iterable[int], gate: int, exact: bool = False) -> None:
        if len(self.rows) > 4 * self._options.max_variables:
            raise ModelTooLarge(self._options)
        terms = [member for member in members if member != ZERO]
        if exact or len(terms) > (gate == ONE):
            self.rows.append(Constraint(terms, gate, exact))

    def _sum(self, members: Iterable[int]) -> int:
        """A variable that equals their sum. As it is 0 or 1, at most one of them is chosen."""
        terms = [member for member in members if member != ZERO]
        if len(terms) < 2:
            return terms[0] if terms else ZERO
        total = self._variable(None, 0)
        self._bound(terms, total, True)
        return total

    def _along_paths(self, rows: Sequence[Places]) -> list[int]:
        """For each host node: whether one of these is at it or above it. The last entry, for what
        is above the root, is ZERO."""
        self._clock.check()
        host, sums = self.instance.host, [ZERO] * (len(self.instance.host) + 1)
        for v in host.order:
            sums[v] = self._sum([sums[host.parents[v]], *(row.get(v, ZERO) for row in rows)])
        return sums

    def _one_to_one(self) -> None:
        guests: defaultdict[int, list[int]] = defaultdict(list)
        for places in self._at:
            self._bound(places.values(), ONE, self._whole)
            for v, variable in places.items():
                guests[v].append(variable)
        for variables in guests.values():
            self._bound(variables, ONE)

    def _no_crossing(self, rows: Sequence[Places], columns: Sequence[int], gate: int) -> None:
        """Later rows take later columns. So on any staircase from the top right corner to the
        bottom left, at most one pair is chosen; `reach` bounds the sum on those that end here."""
        reach = [ZERO] * len(columns)
        for row in rows:
            self._clock.check()
            right = ZERO
            for j in reversed(range(len(columns))):
                here, before = row.get(columns[j], ZERO), {reach[j], right} - {ZERO}
                if len(before) + (here != ZERO) < 2:
                    right = before.pop() if before else here
                else:
                    right = self._variable(None, 0)
                    for earlier in sorted(before):
                        self._bound([here, earlier], right)
                reach[j] = right
        self._bound(reach[:1], gate)


class CopyModel(_AncestryModel):
    """For `embed`, `isomorphic`, `count` and `common`, with order or descendants."""

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        pattern, self._descendants = instance.pattern, set(instance.pattern.descendants)
        #: The variables that put a node below its parent, and those that make one the top.
        self._hung: list[Places] = [{} for _ in pattern.parents]
        self._tops: list[int] = []
        for u in pattern.order:
            self._place(u)
        self._bound([] if instance.sizes_rule_out else self._tops, ONE, self._whole)
        self._one_to_one()
        for u, children in enumerate(pattern.children):
            rows = [self._hung[child] for child in children]
            if len(rows) < 2:
                continue
            if not self._whole:
                for v, here in self._at[u].items():
                    self._no_crossing(rows, instance.host.children[v], here)
            elif instance.ordered:
                for before, after in pairwise(rows):
                    self._left_of(before, after)
            elif not self._descendants.isdisjoint(children):
                self._along_paths(rows)  # No path of the host meets two siblings.

    def _place(self, u: int) -> None:
        self._clock.check()
        instance, parent = self.instance, self.instance.pattern.parents[u]
        host, anywhere = instance.host, instance.mode != "root"
        for v, above in enumerate(host.parents):
            gates = []
            if (anywhere and not self._whole) or (parent < 0 and (anywhere or above < 0)):
                gates.append(ONE)
            if parent >= 0 and above >= 0:
                held = self._at[parent].get(above, ZERO)
                gates.append(self._on_path(parent)[above] if u in self._descendants else held)
            ways = []
            for gate in gates:
                allowed = gate != ZERO and self._pairing.nodes(u, v)
                allowed = allowed and (gate == ONE or self._pairing.edges(u, above, v))
                if allowed or not self._options.prune:
                    ways.append(self._variable((u, v), 1))
                    self._bound(ways[-1:], gate if allowed else ZERO)
                    if gate == ONE:
                        self._tops.append(ways[-1])
                    else:
                        self._hung[u][v] = ways[-1]
            if ways:
                self._at[u][v] = self._sum(ways)

    def _left_of(self, before: Places, after: Places) -> None:
        """If the later sibling starts by some position of preorder, the earlier has ended."""
        self._clock.check()
        spans, ends, ended, started = self.instance.host.spans, [], [ZERO], ZERO
        for v in sorted(before, key=lambda v: spans[v].stop):
            ends.append(spans[v].stop)
            ended.append(self._sum([ended[-1], before[v]]))
        for w in sorted(after, key=lambda w: spans[w].start):
            started = self._sum([started, after[w]])
            self._bound([started], ended[bisect_right(ends, spans[w].start)])


class DistanceModel(_AncestryModel):
    def __init__(
        self, instance: Instance, options: Options, clock: Clock, savings: Savings
    ) -> None:
        super().__init__(instance, options, clock)
        for u, places in enumerate(self._at):
            clock.check()
            for v in instance.host.order:
                saved = savings.suiting if self._pairing.nodes(u, v) else savings.renamed
                if saved or not options.prune:
                    places[v] = self._variable((u, v), saved)
        self._one_to_one()
        if instance.ordered:
            self._keep_both_orders()
        else:
            self._keep_ancestry()

    def _outcome(self, chosen: Pairs) -> tuple[bool | int, Pairs]:
        return priced(self.instance, chosen)

    def _keep_both_orders(self) -> None:
        """Ancestry and order are kept exactly when preorder and postorder both are."""
        trees = self.instance.pattern, self.instance.host
        preorders = [tree.preorder for tree in trees]
        postorders = [
            sorted(t.order, key=lambda n: (t.spans[n].stop, -t.spans[n].start)) for t in trees
        ]
        for ours, theirs in (preorders, postorders):
            self._no_crossing([self._at[u] for u in ours], theirs, ONE)

    def _keep_ancestry(self) -> None:
        pattern, host = self.instance.pattern, self.instance.host
        leaves = [v for v in host.order if not host.children[v]]

        @cache
        def not_above(u: int, v: int) -> int:
            """Whether u is mapped, but to neither v nor an ancestor of v."""
            if self._on_path(u)[v] == mapped[u]:
                return ZERO
            variable = self._variable(None, 0)
            self._bound([variable, self._on_path(u)[v]], mapped[u], True)
            return variable

        mapped = [self._sum(places.values()) for places in self._at]
        for upper, u in combinations(pattern.preorder, 2):
            self._clock.check()
            if pattern.spans[u].start in pattern.spans[upper]:
                for w, variable in self._at[u].items():
                    self._bound([variable, not_above(upper, host.parents[w])], ONE)
            else:
                for leaf in leaves:
                    self._bound([self._on_path(upper)[leaf], self._on_path(u)[leaf]], ONE)

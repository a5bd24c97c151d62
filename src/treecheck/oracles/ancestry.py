"""0/1 linear models for ordered trees, descendant edges and edit distance.

Each has variables for the pairs of nodes that may go together, and helper variables that sum them
along the host's paths or its preorder. docs/encodings.md lists the rows.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import combinations, pairwise

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge, require_directed
from treecheck.oracles.savings import priced, saving
from treecheck.oracles.zero_one import ONE, ZERO, Constraint, ZeroOneModel

#: For one pattern node: a variable for each host node that it may go to.
Places = dict[int, int]


class _AncestryModel(ZeroOneModel):
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        require_directed(instance)
        super().__init__(instance, options)
        self._clock = clock
        self._at: list[Places] = [{} for _ in instance.pattern.parents]
        #: _on_path(u)[v] is the variable for "u is at v or at an ancestor of v".
        self._on_path = cache(lambda u: self._along_paths([self._at[u]]))

    def _add_row(self, members: Iterable[int], gate: int, exact: bool = False) -> None:
        """Require that the members sum to at most `gate`, or to exactly `gate` if `exact`."""
        if len(self.rows) > 4 * self._options.max_variables:
            raise ModelTooLarge(self._options)
        terms = [member for member in members if member != ZERO]
        always_holds = not terms or (len(terms) == 1 and gate == ONE)
        if exact or not always_holds:
            self.rows.append(Constraint(terms, gate, exact))

    def _sum(self, members: Iterable[int]) -> int:
        """A 0/1 variable that equals the members' sum, which also limits that sum to 1."""
        terms = [member for member in members if member != ZERO]
        if len(terms) < 2:
            return terms[0] if terms else ZERO
        total = self._variable(None, 0)
        self._add_row(terms, total, True)
        return total

    def _along_paths(self, rows: Sequence[Places]) -> list[int]:
        """For each host node, a variable for "one of these pattern nodes is at it or above it".

        As these are 0/1 sums, no path down from the root can hold two of the pattern nodes. An
        extra last entry is ZERO, so that the root's parent, -1, is a valid index.
        """
        self._clock.check()
        host, sums = self.instance.host, [ZERO] * (len(self.instance.host) + 1)
        for v in host.order:
            sums[v] = self._sum([sums[host.parents[v]], *(row.get(v, ZERO) for row in rows)])
        return sums

    def _one_to_one(self) -> None:
        claimants: defaultdict[int, list[int]] = defaultdict(list)
        for places in self._at:
            self._add_row(places.values(), ONE, self._whole)
            for v, variable in places.items():
                claimants[v].append(variable)
        for variables in claimants.values():
            self._add_row(variables, ONE)

    def _no_crossing(self, rows: Sequence[Places], columns: Sequence[int], gate: int) -> None:
        """Require that later pattern nodes (`rows`) go to later host nodes (`columns`).

        In the grid of pairs, two cells on a staircase from the top right corner to the bottom left
        either cross or share a node. So the sum on each staircase is at most `gate`. As in a
        longest-path recurrence, `reach[j]` bounds the sums of the staircases that end at column j
        of the current row, which takes O(1) variables and constraints for each cell.
        """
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
                        self._add_row([here, earlier], right)
                reach[j] = right
        self._add_row(reach[:1], gate)


class CopyModel(_AncestryModel):
    """The model of `embed`, `isomorphic`, `count` and `common`, with order or descendant edges.

    It has O(mn) variables and rows.
    """

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        pattern, self._descendants = instance.pattern, set(instance.pattern.descendants)
        #: The variables that put a node below its parent, and those that make one the top.
        self._below_parent: list[Places] = [{} for _ in pattern.parents]
        self._tops: list[int] = []
        for u in pattern.order:
            self._place(u)
        self._add_row([] if instance.sizes_rule_out else self._tops, ONE, self._whole)
        self._one_to_one()
        for u, children in enumerate(pattern.children):
            rows = [self._below_parent[child] for child in children]
            if len(rows) < 2:
                continue
            if instance.ordered and not self._whole:
                for v, here in self._at[u].items():
                    self._no_crossing(rows, instance.host.children[v], here)
            elif instance.ordered:
                for before, after in pairwise(rows):
                    self._left_of(before, after)
            elif not self._descendants.isdisjoint(children):
                self._along_paths(rows)  # No sibling may be mapped above another.

    def _place(self, u: int) -> None:
        """Make the variables that put u at each host node, as the top or below u's parent."""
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
                    self._add_row(ways[-1:], gate if allowed else ZERO)
                    if gate == ONE:
                        self._tops.append(ways[-1])
                    else:
                        self._below_parent[u][v] = ways[-1]
            if ways:
                self._at[u][v] = self._sum(ways)

    def _left_of(self, before: Places, after: Places) -> None:
        """Require that one sibling's image is left of the next sibling's.

        For each position in the host's preorder: if the subtree at the later image has started by
        then, the subtree at the earlier image has ended.
        """
        self._clock.check()
        spans = self.instance.host.spans
        ends, ended = [], [ZERO]
        for v in sorted(before, key=lambda v: spans[v].stop):
            ends.append(spans[v].stop)
            ended.append(self._sum([ended[-1], before[v]]))
        started = ZERO
        for w in sorted(after, key=lambda w: spans[w].start):
            started = self._sum([started, after[w]])
            self._add_row([started], ended[bisect_right(ends, spans[w].start)])


class DistanceModel(_AncestryModel):
    """Edit distance, as the mapping that saves most (savings.py).

    It has O(mn) variables. It has O(mn) rows for ordered trees, and O(m^2 n) for unordered ones.
    """

    def __init__(
        self,
        instance: Instance,
        options: Options,
        clock: Clock,
        weight_of: Callable[[int, int], int],
    ) -> None:
        super().__init__(instance, options, clock)
        for u, places in enumerate(self._at):
            clock.check()
            for v in instance.host.order:
                weight = weight_of(u, v)
                if weight > 0 or (not options.prune and saving(instance, u, v) >= 0):
                    places[v] = self._variable((u, v), weight)
        self._one_to_one()
        if instance.ordered:
            self._keep_both_orders()
        else:
            self._keep_ancestry()

    def _outcome(self, chosen: Pairs) -> tuple[bool | int, Pairs]:
        return priced(self.instance, chosen)

    def _keep_both_orders(self) -> None:
        """Keep preorder and postorder, which is the same as keeping ancestry and sibling order."""
        trees = self.instance.pattern, self.instance.host
        preorders = [tree.preorder for tree in trees]
        postorders = [tree.postorder for tree in trees]
        for ours, theirs in (preorders, postorders):
            self._no_crossing([self._at[u] for u in ours], theirs, ONE)

    def _keep_ancestry(self) -> None:
        """Require that one image is above another exactly when the same holds in the pattern."""
        pattern, host = self.instance.pattern, self.instance.host
        leaves = [v for v in host.order if not host.children[v]]

        @cache
        def not_above(u: int, v: int) -> int:
            """The variable for "u is mapped, but to neither v nor an ancestor of v"."""
            if self._on_path(u)[v] == mapped[u]:
                return ZERO
            variable = self._variable(None, 0)
            self._add_row([variable, self._on_path(u)[v]], mapped[u], True)
            return variable

        mapped = [self._sum(places.values()) for places in self._at]
        for upper, u in combinations(pattern.preorder, 2):
            self._clock.check()
            if pattern.spans[u].start in pattern.spans[upper]:
                for w, variable in self._at[u].items():
                    self._add_row([variable, not_above(upper, host.parents[w])], ONE)
            else:
                for leaf in leaves:
                    self._add_row([self._on_path(upper)[leaf], self._on_path(u)[leaf]], ONE)

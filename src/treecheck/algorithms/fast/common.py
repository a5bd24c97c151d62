"""Largest common subtree by branch and bound.

The upper bound on the nodes that a pair of shapes shares starts as the smaller size. To *open* a
pair is to find the best assignment of its children under their bounds, and to tighten those bounds
recursively, until the pair's value is exact or too low to matter to the caller. Most pairs are
never opened. Those that are opened yield the steps of the proof. At worst O(mn) pairs are opened,
each at most twice and each with several weighted matchings (refinements.py).

If the search exceeds its budget, it fills a table of much tighter bounds (`table`) and starts again
from those.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.refinements import Refinement, Refiner
from treecheck.algorithms.fast.table import make_table, table_cost
from treecheck.algorithms.fast.witness import Flow, unfold
from treecheck.model import Answer, Pairs, Step

if TYPE_CHECKING:
    from treecheck.algorithms.fast.table.rows import Table


class _OverBudget(Exception):
    """The search has done all the work that it is allowed before the table is filled."""


class BranchAndBound(Refiner):
    def __init__(self, forest: Forest) -> None:
        super().__init__(forest)
        self._tops = forest.host_tops()
        self._best = 0
        #: The top (pattern node, host node) of the best mapping, until that mapping is built.
        self._top: tuple[int, int] | None = None
        self._mapping: Pairs = []
        self._budget = inf

    def solve(self, table_first: bool = False) -> Answer:
        forest = self.forest
        # The budget is a multiple of the table's cost. It is larger in root mode, where the search
        # meets only pairs of equal depth and so is likelier to finish.
        share = 3.0 if forest.instance.mode == "root" else 0.2
        self._budget = -1 if table_first else share * table_cost(forest)
        try:
            self._search()
        except _OverBudget:
            self._budget = inf
            self._keep_mapping()
            self.forget()  # Some pairs were left half done.
            table = make_table(forest)
            if table:
                self._search_with_table(table)
            else:
                self._search()
        self._keep_mapping()
        return Answer(self._best, self._mapping, self.steps)

    def bound_by(self, answer: int) -> list[Step]:
        """Steps that prove, without a table, that the known `answer` is an upper bound."""
        self._best = answer
        self._search()
        return self.steps

    def _search(self) -> None:
        """Try the pairs of tops, largest first, while their sizes exceed the best value so far."""
        forest, size, label = self.forest, self.forest.size, self.forest.label
        if self._budget < 0:
            raise _OverBudget
        patterns = [forest.root] if forest.instance.mode == "root" else forest.pattern.example
        hosts = sorted(self._tops, key=lambda h: (size[h], forest.degree[h]), reverse=True)
        suiting = forest.pairing.lookup(hosts, label.__getitem__)
        for p in sorted(patterns, key=size.__getitem__, reverse=True):
            for h in suiting[forest.pairing.on_top(label[p])]:
                if size[p] <= self._best or size[h] <= self._best:
                    break
                self._try(p, h, self._best)

    def _search_with_table(self, table: Table) -> None:
        """Try only the pairs of tops whose table entry exceeds the best value so far, highest entry
        first. Then put the `table` step at the head of the proof."""
        from treecheck.algorithms.fast.table.tops import Tops

        forest, tops = self.forest, Tops(table, self._tops)
        peaks = tops.peaks(self._best)
        if table.kept:
            self.guide(table.kept, table.columns.position)
        ranked = sorted(peaks, key=peaks.__getitem__, reverse=True)
        for p in ranked[:1]:
            entry, h = peaks[p]
            # If the rows were not kept, it is quickest to look only for a mapping that reaches the
            # entry. The loop below tries the pair again if there is none.
            self._try(p, h, self._best if table.kept else max(self._best, entry - 1))
        for p, row in tops.rows_of([p for p in ranked if peaks[p][0] > self._best]):
            for entry, h in tops.above(row, self._best):
                if entry > self._best:
                    self._try(p, h, self._best)
        if all(entry <= self._best for entry, _ in peaks.values()):
            self.steps.clear()  # The table alone proves the bound.
        children = forest.instance.pattern.children
        consulted = (
            {child for step in self.steps for child in children[step[1]]} if table.kept else ()
        )
        self.steps.insert(0, ["table", self._best, sorted(consulted)])

    def _try(self, p: int, h: int, limit: int) -> None:
        """Record (p, h) as the best pair of tops if it shares more than `limit` nodes."""
        shared = self._tighten(p, h, limit)
        if shared > limit:
            self._best, self._top = shared, (self.forest.pattern.example[p], self._tops[h])

    def _keep_mapping(self) -> None:
        """Build the best top's mapping, while the flows that it is read from are still stored."""
        if self._top:
            self._mapping = unfold(self.forest, *self._top, self._flow, complete=False)
            self._top = None

    def _flow(self, p: int, h: int) -> Flow:
        return self.exact.get(p * self.stride + h, ())

    def _tighten(self, a: int, b: int, limit: int) -> int:
        """How many nodes a and b share, if that exceeds `limit`; otherwise an upper bound that is
        at most `limit`. The marks of a and b must suit."""
        size, degree, clock = self.forest.size, self.forest.degree, self.forest.clock
        upper, exact, stride = self.upper, self.exact, self.stride
        cut = self.forest.cut
        # The recursion, on an explicit stack of (key of the pair, its suspended refinement).
        stack: list[tuple[int, Refinement]] = []
        table_entry = self._table_entry
        clock.check()
        while True:
            key = a * stride + b
            known = upper.get(key)
            bound: int | None = (
                known
                or (table_entry and table_entry(key))
                or (size[a] if size[a] < size[b] else size[b])
            )
            assert bound is not None
            if known is None and b in cut:
                # A cut shape shares no more than the whole shape, cut[b][0], that it came from.
                bound = min(bound, upper.get(a * stride + cut[b][0], bound))
            if bound > limit and bound > 1 and a != b and key not in exact:
                refine = self.refine_narrow if min(degree[a], degree[b]) <= 2 else self.refine
                # A pair that comes up again is made exact, so none is opened more than twice.
                stack.append((key, refine(a, b, 0 if known else limit)))
                bound = None
                self._budget -= 1 + (degree[a] * degree[b] >> 3)
                if self._budget < 0:
                    raise _OverBudget
                if not len(upper) & 255:
                    clock.check()
            while stack:
                try:
                    a, b, limit = stack[-1][1].send(bound)  # type: ignore[arg-type]
                    break
                except StopIteration:
                    bound = upper[stack.pop()[0]]
            else:
                assert bound is not None
                return bound

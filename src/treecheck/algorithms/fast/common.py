"""Largest common subtree by branch and bound.

Every pair starts with the smaller size as its bound. The best assignment under the bounds is
refined, pair by pair, until it is exact or no longer beats what the caller already has. Most
pairs of children are never opened, and those that are make up the proof.

If that is not finishing, a table of far better bounds is filled, and the search starts from those.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.refinements import Refinement, Refiner
from treecheck.algorithms.fast.table import make_table, price
from treecheck.algorithms.fast.witness import Flow, unfold
from treecheck.model import Answer, Pairs, Step

if TYPE_CHECKING:
    from treecheck.algorithms.fast.table.rows import Table


class _Stalled(Exception):
    """The search has used up its head start."""


class BranchAndBound(Refiner):
    def __init__(self, forest: Forest) -> None:
        super().__init__(forest)
        self._tops = forest.host_tops()
        self._best = 0
        self._top: tuple[int, int] | None = None
        self._mapping: Pairs = []
        self._allowance = inf

    def solve(self, table_first: bool = False) -> Answer:
        forest = self.forest
        # In root mode the search meets only pairs of one depth, so it is likelier to finish.
        share = 3.0 if forest.instance.mode == "root" else 0.2
        self._allowance = -1 if table_first else share * price(forest)
        try:
            self._search()
        except _Stalled:
            self._allowance = inf
            self._keep_mapping()
            self.forget()  # Some pairs were left half done.
            table = make_table(forest)
            if table:
                self._search_by(table)
            else:
                self._search()
        self._keep_mapping()
        return Answer(self._best, self._mapping, self.steps)

    def bound_by(self, answer: int) -> list[Step]:
        """Steps that need no table, for an answer that is known already."""
        self._best = answer
        self._search()
        return self.steps

    def _search(self) -> None:
        forest, size, label = self.forest, self.forest.size, self.forest.label
        if self._allowance < 0:
            raise _Stalled
        patterns = [forest.root] if forest.instance.mode == "root" else forest.pattern.example
        hosts = sorted(self._tops, key=lambda h: (size[h], forest.degree[h]), reverse=True)
        suiting = forest.pairing.lookup(hosts, label.__getitem__)
        for p in sorted(patterns, key=size.__getitem__, reverse=True):
            for h in suiting[forest.pairing.on_top(label[p])]:
                if size[p] <= self._best or size[h] <= self._best:
                    break
                self._try(p, h, self._best)

    def _search_by(self, table: Table) -> None:
        """Only the tops whose entries beat the best so far, the most promising first."""
        from treecheck.algorithms.fast.table.tops import Tops

        forest, tops = self.forest, Tops(table, self._tops)
        peaks = tops.peaks(self._best)
        if table.kept:
            self.guide(table.kept, table.columns.position)
        ranked = sorted(peaks, key=peaks.__getitem__, reverse=True)
        for p in ranked[:1]:
            promise, h = peaks[p]
            # With no rows to guide it, the search is quickest if it may assume the entry is right.
            self._try(p, h, self._best if table.kept else max(self._best, promise - 1))
        for p, row in tops.rows_of([p for p in ranked if peaks[p][0] > self._best]):
            for promise, h in tops.above(row, self._best):
                if promise > self._best:
                    self._try(p, h, self._best)
        if all(promise <= self._best for promise, _ in peaks.values()):
            self.steps.clear()
        children = forest.instance.pattern.children
        consulted = (
            {child for step in self.steps for child in children[step[1]]} if table.kept else ()
        )
        self.steps.insert(0, ["table", self._best, sorted(consulted)])

    def _try(self, p: int, h: int, limit: int) -> None:
        shared = self._tighten(p, h, limit)
        if shared > limit:
            self._best, self._top = shared, (self.forest.pattern.example[p], self._tops[h])

    def _keep_mapping(self) -> None:
        if self._top:
            self._mapping = unfold(self.forest, *self._top, self._flow, complete=False)
            self._top = None

    def _flow(self, p: int, h: int) -> Flow:
        return self.exact.get(p * self.stride + h, ())

    def _tighten(self, a: int, b: int, limit: int) -> int:
        """A bound for a pair whose labels suit: exact, or else no more than `limit`."""
        size, degree, clock = self.forest.size, self.forest.degree, self.forest.clock
        upper, exact, stride = self.upper, self.exact, self.stride
        cut = self.forest.cut
        stack: list[tuple[int, Refinement]] = []
        tabled = self._tabled
        clock.check()
        while True:
            key = a * stride + b
            known = upper.get(key)
            bound: int | None = (
                known or (tabled and tabled(key)) or (size[a] if size[a] < size[b] else size[b])
            )
            assert bound is not None
            if known is None and b in cut:
                bound = min(bound, upper.get(a * stride + cut[b][0], bound))
            if bound > limit and bound > 1 and a != b and key not in exact:
                refine = self.refine_narrow if min(degree[a], degree[b]) <= 2 else self.refine
                # A pair that comes up again is made exact, so none is opened more than twice.
                stack.append((key, refine(a, b, 0 if known else limit)))
                bound = None
                self._allowance -= 1 + (degree[a] * degree[b] >> 3)
                if self._allowance < 0:
                    raise _Stalled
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

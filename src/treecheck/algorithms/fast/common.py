"""Largest common subtree by branch and bound.

Every pair starts with the smaller size as its bound. The best assignment under the bounds is
refined, pair by pair, until it is exact or no longer beats what the caller already has. Most
pairs of children are never opened, and those that are make up the proof.
"""

from __future__ import annotations

from treecheck.algorithms.fast.refinements import Bounds, Refinement
from treecheck.algorithms.fast.witness import Flow, unfold
from treecheck.model import Answer, Pairs


class BranchAndBound(Bounds):
    def solve(self) -> Answer:
        forest, size, label = self.forest, self.forest.size, self.forest.label
        patterns = [forest.root] if forest.instance.mode == "root" else forest.pattern.example
        tops = forest.host_tops()
        hosts = sorted(tops, key=lambda h: (size[h], forest.degree[h]), reverse=True)
        suiting = forest.pairing.lookup(hosts, label.__getitem__)
        best, top = 0, None
        for p in sorted(patterns, key=size.__getitem__, reverse=True):
            for h in suiting[forest.pairing.on_top(label[p])]:
                if size[p] <= best or size[h] <= best:
                    break
                shared = self._tighten(p, h, best)
                if shared > best:
                    best, top = shared, (forest.pattern.example[p], tops[h])
        mapping: Pairs = unfold(forest, *top, self._flow, complete=False) if top else []
        return Answer(best, mapping, self.steps)

    def _flow(self, p: int, h: int) -> Flow:
        return self.exact.get(p * self.stride + h, ())

    def _tighten(self, a: int, b: int, limit: int) -> int:
        """A bound for a pair whose labels suit: exact, or else no more than `limit`."""
        size, degree, clock = self.forest.size, self.forest.degree, self.forest.clock
        upper, exact, stride = self.upper, self.exact, self.stride
        cut, subtrees = self.forest.cut, self.forest.subtrees
        stack: list[tuple[int, Refinement]] = []
        clock.check()
        while True:
            key = a * stride + b
            known = upper.get(key)
            bound: int | None = known or (size[a] if size[a] < size[b] else size[b])
            assert bound is not None
            if known is None and b in cut:
                bound = min(bound, upper.get(a * stride + cut[b][0], bound))
            if bound > limit and bound > 1 and a != b and key not in exact:
                if degree[a] == 2 == degree[b] and b < subtrees:
                    refine = self.refine_binary
                else:
                    refine = self.refine_narrow if min(degree[a], degree[b]) <= 2 else self.refine
                # A pair that comes up again is made exact, so none is opened more than twice.
                stack.append((key, refine(a, b, 0 if known else limit)))
                bound = None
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

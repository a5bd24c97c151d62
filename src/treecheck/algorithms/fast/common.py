"""Largest common subtree by branch and bound.

Every pair starts with the smaller size as its bound. The best assignment under the bounds is
refined, pair by pair, until it is exact or no longer beats what the caller already has. Most
pairs of children are never opened, and those that are make up the proof.
"""

from __future__ import annotations

from collections.abc import Generator

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.transport import Transport, transport, transport_to_two
from treecheck.algorithms.fast.witness import Flow, StepWriter, unfold
from treecheck.model import Answer, Pairs, Step

#: Yields (a, b, limit) to have that pair made exact or bounded by the limit, and gets its bound.
Refinement = Generator[tuple[int, int, int], int, None]

# A wide assignment that is still open after this many rounds has all its pairs made exact,
# rather than being solved again for every few of them.
LAZY_ROUNDS = 6


class BranchAndBound:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self._writer = StepWriter(forest)
        # A pair (a, b) is keyed a * stride + b.
        self._stride = len(forest.size)
        self._upper: dict[int, int] = {}
        self._exact: dict[int, Flow] = {}
        self._steps: list[Step] = []

    def solve(self) -> Answer:
        forest, size, label = self.forest, self.forest.size, self.forest.label
        patterns = [forest.root] if forest.instance.mode == "root" else forest.pattern.example
        tops = forest.host_tops()
        hosts = sorted(tops, key=lambda h: (size[h], forest.degree[h]), reverse=True)
        by_label: dict[str, list[int]] = {}
        for h in hosts:
            by_label.setdefault(label[h], []).append(h)
        best, top = 0, None
        for p in sorted(patterns, key=size.__getitem__, reverse=True):
            for h in hosts if label[p] == forest.joker else by_label.get(label[p], ()):
                if size[p] <= best or size[h] <= best:
                    break
                shared = self._tighten(p, h, best)
                if shared > best:
                    best, top = shared, (forest.pattern.example[p], tops[h])
        mapping: Pairs = unfold(forest, *top, self._flow, complete=False) if top else []
        return Answer(best, mapping, self._steps)

    def _flow(self, p: int, h: int) -> Flow:
        return self._exact.get(p * self._stride + h, ())

    def _tighten(self, a: int, b: int, limit: int) -> int:
        """A bound for a pair whose labels suit: exact, or else no more than `limit`."""
        size, degree, clock = self.forest.size, self.forest.degree, self.forest.clock
        upper, exact, stride = self._upper, self._exact, self._stride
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
                binary = degree[a] == 2 == degree[b] and b < subtrees
                # A pair that comes up again is made exact, so none is opened more than twice.
                refine = self._refine_binary if binary else self._refine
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

    def _refine(self, p: int, h: int, limit: int) -> Refinement:
        forest, upper, exact, stride = self.forest, self._upper, self._exact, self._stride
        size, needs, room = forest.size, forest.branches(p), forest.branches(h)
        weights = {
            a: {b: upper.get(a * stride + b) or min(size[a], size[b]) for b in forest.suited(a, h)}
            for a in needs
        }
        narrow = forest.degree[p] <= 2 or forest.degree[h] <= 2
        settled = None
        rounds = 0
        while True:
            best: Transport = (
                transport_to_two(weights, needs, room)
                if narrow
                else transport(weights, needs, room, forest.clock)
            )
            total = 1 + best.total
            if total <= limit:
                break
            rounds += 1
            if rounds == LAZY_ROUNDS and not narrow:
                for a, offers in weights.items():
                    for b in offers:
                        offers[b] = yield a, b, 0
                continue
            for a, b, count in sorted(best.flow, key=lambda part: -weights[part[0]][part[1]]):
                before = weights[a][b]
                if before > 1:
                    # What this pair would have to fall to, alone, to bring the total to the limit.
                    weights[a][b] = yield a, b, before + (limit - total) // count
                    total -= count * (before - weights[a][b])
                    if total <= limit:
                        break
            else:
                settled, limit = best.flow, total
                if total == 1 + best.total:
                    break
        upper[p * stride + h] = 1 + best.total
        if settled is not None:
            exact[p * stride + h] = settled
        if 1 + best.total < min(size[p], size[h]):
            self._steps.append(self._writer.bound(p, h, best.rows.items(), best.columns.items()))

    def _refine_binary(self, p: int, h: int, limit: int) -> Refinement:
        """The same for two children on each side, where there are only two assignments."""
        forest, upper, stride = self.forest, self._upper, self._stride
        size, label = forest.size, forest.label
        a1, a2 = forest.kids[p]
        b1, b2 = forest.kids[h]
        m1, m2, n1, n2 = size[a1], size[a2], size[b1], size[b2]
        w11 = upper.get(a1 * stride + b1) or (m1 if m1 < n1 else n1)
        w12 = upper.get(a1 * stride + b2) or (m1 if m1 < n2 else n2)
        w21 = upper.get(a2 * stride + b1) or (m2 if m2 < n1 else n1)
        w22 = upper.get(a2 * stride + b2) or (m2 if m2 < n2 else n2)
        if label[a1] != forest.joker:
            w11, w12 = w11 * (label[a1] == label[b1]), w12 * (label[a1] == label[b2])
        if label[a2] != forest.joker:
            w21, w22 = w21 * (label[a2] == label[b1]), w22 * (label[a2] == label[b2])
        if w11 + w22 < w12 + w21:
            b1, b2, w11, w12, w21, w22 = b2, b1, w12, w11, w22, w21

        limit -= 1
        for _ in range(2):
            if w11 + w22 > limit:
                if w11 < w22:
                    a1, a2, b1, b2, w11, w12, w21, w22 = a2, a1, b2, b1, w22, w21, w12, w11
                if w11 > 1:
                    w11 = yield a1, b1, limit - w22
                if w22 > 1 and w11 + w22 > limit:
                    w22 = yield a2, b2, limit - w11
                if w11 + w22 > limit:
                    limit = w11 + w22
                    parts = [(a1, b1, 1)] * (w11 > 0) + [(a2, b2, 1)] * (w22 > 0)
                    self._exact[p * stride + h] = parts
            if w11 + w22 >= w12 + w21:
                break
            b1, b2, w11, w12, w21, w22 = b2, b1, w12, w11, w22, w21

        total = upper[p * stride + h] = 1 + w11 + w22
        if total < size[p] and total < size[h]:
            # Move just enough potential to the columns to cover the two crossing pairs.
            c1 = w21 - w22 if w21 > w22 else 0
            c2 = w12 - w11 if w12 > w11 else 0
            rows = (a1, w11 - c1), (a2, w22 - c2)
            self._steps.append(self._writer.bound(p, h, rows, ((b1, c1), (b2, c2))))

"""Top-down embedding: Edmonds-Matula, memoised on pairs of shapes and evaluated lazily.

A pair is examined only when its parents' matching asks about it, and only if marks, sizes, degrees
and heights do not rule it out. At worst that is O(mn) pairs, each one bipartite matching.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.matching import Matching, match
from treecheck.algorithms.fast.witness import Flow, Hall, StepWriter
from treecheck.model import Step

#: A coroutine that yields the work done since its last yield, so that searches can take turns. It
#: returns the host shapes that the pattern fits in.
PausingSearch = Generator[int, None, list[int]]

WORK_PER_PAUSE = 256
# In unrooted mode, a host node of at least this degree is a hub. It is matched once with all its
# neighbours, instead of once for each neighbour that may be left out.
HUB_DEGREE = 6


class Descent:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        #: The matching of the children, for each pair that fits.
        self._flows: dict[tuple[int, int], Flow] = {}
        #: The Hall set of each refuted pair, in the order found. It is None for a cut shape that is
        #: refuted because the whole shape is.
        self._halls: dict[tuple[int, int], Hall | None] = {}
        #: For a pair at a hub: how many copies of each host branch its flow uses.
        self._loads: dict[tuple[int, int], dict[int, int]] = {}

    def fits(self, p: int, h: int) -> bool:
        search = self.search([h], False, p)
        while True:
            self.forest.clock.check()
            try:
                next(search)
            except StopIteration as finished:
                return bool(finished.value)

    def search(self, tops: Iterable[int], every: bool, p: int | None = None) -> PausingSearch:
        """Return the first of `tops` that shape p fits in, or all of them if `every` is set.

        p defaults to the whole pattern. The list is empty if it fits in none.
        """
        forest, flows, halls = self.forest, self._flows, self._halls
        size, degree, height = forest.size, forest.degree, forest.height
        label, wildcard, cut = forest.label, forest.wildcard, forest.cut
        plain, suits = forest.plain, forest.suits
        found: list[int] = []
        # The recursion, on an explicit stack of (pair, its suspended matching).
        stack = [((-1, -1), self._try_each(forest.root if p is None else p, tops, every, found))]
        reply: bool | None = None
        work = 0
        while True:
            try:
                a, b = pair = stack[-1][1].send(reply)  # type: ignore[arg-type]
            except StopIteration as finished:
                pair = stack.pop()[0]
                if not stack:
                    return found
                flow, hall = finished.value
                reply = flow is not None
                if reply:
                    flows[pair] = flow
                else:
                    halls[pair] = hall
                continue
            work += 1
            if work == WORK_PER_PAUSE:
                yield work
                work = 0
            clash = label[a] != label[b] and label[a] != wildcard and (plain or not suits(a, b))
            if clash or size[a] > size[b] or degree[a] > degree[b] or height[a] > height[b]:
                reply = False
            elif a == b or not degree[a] or pair in flows:
                reply = True
            elif pair in halls:
                reply = False
            else:
                at_hub = degree[b] >= HUB_DEGREE and b in cut
                stack.append((pair, self._match_at_hub(a, b) if at_hub else match(forest, a, b)))
                reply = None

    def flow(self, p: int, h: int) -> Flow:
        return self._flows.get((p, h), ())

    def steps(self, tops: Iterable[int]) -> list[Step]:
        """The `hall` steps that refute the pattern at `tops`, without any that are not needed."""
        forest, writer = self.forest, StepWriter(self.forest)
        needed = {(forest.root, h) for h in tops}
        steps = []
        for pair, hall in reversed(self._halls.items()):
            if pair not in needed:
                continue
            forest.clock.check()
            p, h = pair
            if hall is None:
                whole, _ = forest.cut[h]
                needed.add((p, whole))
                continue
            steps.append(writer.hall(forest.pattern.example[p], h, hall))
            children, places = hall
            room = set(places)
            needed.update([(a, b) for a in children for b in forest.suited(a, h) if b not in room])
        return steps[::-1]

    def _try_each(self, p: int, tops: Iterable[int], every: bool, found: list[int]) -> Matching:
        """The bottom frame of the stack: ask about each top, and add those that fit to `found`."""
        for h in tops:
            if (yield p, h):
                found.append(h)
                if not every:
                    break
        return None, None

    def _match_at_hub(self, p: int, h: int) -> Matching:
        """Match p with the cut shape h, starting from p's matching with the whole shape.

        That matching is reused if it can spare the removed branch, and is repaired otherwise.
        """
        whole, missing = self.forest.cut[h]
        if not (yield p, whole):
            return None, None
        flow = self.flow(p, whole)
        if p == whole:
            flow = [(a, a, count) for a, count in self.forest.branches(p).items()]
        if (p, whole) not in self._loads:
            loads = self._loads[p, whole] = {}
            for _, b, count in flow:
                loads[b] = loads.get(b, 0) + count
        if self._loads[p, whole].get(missing, 0) < self.forest.branches(whole)[missing]:
            return flow, None
        return (yield from match(self.forest, p, h, flow))

"""Embedding from the top down: only the pairs that a matching asks for are ever looked at."""

from __future__ import annotations

from collections.abc import Generator, Iterable

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.matching import Matching, match
from treecheck.algorithms.fast.witness import Flow, Hall, StepWriter
from treecheck.model import Step

#: A search that pauses now and then, saying how much it has done since the last pause.
PausingSearch = Generator[int, None, list[int]]

WORK_PER_PAUSE = 256
# From this degree, a node is matched once with all its neighbours, not once without each.
HUB_DEGREE = 6


class Descent:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self._flows: dict[tuple[int, int], Flow] = {}
        #: In the order found. None: refuted because it fails even with the cut branch put back.
        self._halls: dict[tuple[int, int], Hall | None] = {}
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
        """The first of `tops` that the pattern, or its shape p, fits in; or every one."""
        forest, flows, halls = self.forest, self._flows, self._halls
        size, degree, height = forest.size, forest.degree, forest.height
        label, joker, cut = forest.label, forest.joker, forest.cut
        plain, suits = forest.plain, forest.suits
        found: list[int] = []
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
            clash = label[a] != label[b] and label[a] != joker and (plain or not suits(a, b))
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
        """The refutations that those of the pattern at `tops` rest on, and no others."""
        forest, writer = self.forest, StepWriter(self.forest)
        needed = {(forest.root, h) for h in tops}
        steps = []
        for pair, hall in reversed(self._halls.items()):
            if pair not in needed:
                continue
            forest.clock.check()
            p, h = pair
            if hall is None:
                needed.add((p, forest.cut[h][0]))
                continue
            steps.append(writer.hall(forest.pattern.example[p], h, hall))
            room = set(hall[1])
            needed.update([(a, b) for a in hall[0] for b in forest.suited(a, h) if b not in room])
        return steps[::-1]

    def _try_each(self, p: int, tops: Iterable[int], every: bool, found: list[int]) -> Matching:
        for h in tops:
            if (yield p, h):
                found.append(h)
                if not every:
                    break
        return None, None

    def _match_at_hub(self, p: int, h: int) -> Matching:
        """Answer "without this neighbour" from the one matching that has all the neighbours."""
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

"""Embedding from the leaves up, a set of host shapes at a time. For the rooted modes.

A pattern shape can fit only above places where each of its branches fits, so intersecting sets
leaves few pairs to match. That wins where the top-down search meets many pairs that fail deep
down, as it does on the paper's reductions.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from itertools import chain

from treecheck.algorithms.fast.descent import PausingSearch
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.matching import match
from treecheck.algorithms.fast.witness import Flow, Hall, StepWriter
from treecheck.model import Step

# One matching takes about as long as this many elements of a set operation.
ELEMENTS_PER_WORK = 32


class Ascent:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self._writer = StepWriter(forest)
        self._by_depth = forest.instance.mode == "root"
        #: For a pattern shape: host shapes that it fits in, all of those on its levels among them.
        self._fits: dict[int, set[int]] = {}
        #: For each pattern node worked on: the shapes that it fits in, and the near misses.
        self._record: list[tuple[int, set[int], list[tuple[int, Hall]]]] = []

    def search(self, tops: Iterable[int], every: bool) -> PausingSearch:
        """Every one of `tops` that the pattern fits in."""
        forest = self.forest
        levels = yield from self._levels(set(tops))
        below: dict[int, set[int]] = {}
        for patterns, hosts in reversed(levels):
            above: dict[int, list[int]] = {}
            for h in hosts:
                for b in forest.branches(h):
                    above.setdefault(b, []).append(h)
            yield len(hosts)
            # With a single level, a shape's branches are on it too, and come first.
            here = {} if self._by_depth else below
            holders: dict[int, set[int]] = {}
            for p, u in sorted(patterns.items()):
                if not forest.degree[p] and forest.label[p] == forest.joker:
                    continue
                suspects, work = hosts, 0
                branches = [a for a in forest.branches(p) if a in below]
                for a in branches:
                    if a not in holders:
                        holders[a] = set(
                            chain.from_iterable(filter(None, map(above.get, below[a])))
                        )
                        work += len(below[a])
                    suspects = holders[a] if suspects is hosts else suspects & holders[a]
                yield 1 + (work + len(suspects)) // ELEMENTS_PER_WORK
                here[p] = yield from self._sift(p, u, suspects, branches)
            below = here
        fits = below.get(forest.root)
        return [h for h in tops if fits is None or h in fits]

    def flow(self, p: int, h: int) -> Flow:
        return self._match(p, h)[0] or ()

    def steps(self, tops: Iterable[int]) -> list[Step]:
        example = self.forest.host.example
        steps: list[Step] = []
        for u, fits, misses in self._record:
            self.forest.clock.check()
            steps += [self._writer.hall(u, h, hall) for h, hall in misses]
            steps.append(["only", u, list(map(example.__getitem__, fits))])
        return steps

    def _levels(
        self, tops: set[int]
    ) -> Generator[int, None, list[tuple[dict[int, int], set[int]]]]:
        """For each depth, the pattern's shapes (with a node of each) and the host's."""
        forest = self.forest
        if not self._by_depth:
            return [(forest.pattern.example, tops)]
        levels = []
        patterns, hosts = {forest.root: forest.instance.pattern.root}, tops
        while patterns:
            levels.append((patterns, hosts))
            yield len(patterns) + len(hosts) // ELEMENTS_PER_WORK
            children = map(self._writer.children.__getitem__, patterns.values())
            patterns = {a: child for group in children for a, child in group.items()}
            hosts = set(chain.from_iterable(map(forest.kids.__getitem__, hosts)))
        return levels

    def _sift(
        self, p: int, u: int, suspects: set[int], branches: list[int]
    ) -> Generator[int, None, set[int]]:
        forest = self.forest
        degree, label = forest.degree, forest.label
        fits = suspects
        if label[p] != forest.joker and forest.plain:
            fits = {h for h in fits if label[h] == label[p]}
        elif label[p] != forest.joker:
            fits = {h for h in fits if forest.suits(p, h)}
        if degree[p] > 1:
            fits = {h for h in fits if degree[h] >= degree[p]}
        elif degree[p] and not branches:
            fits = {h for h in fits if degree[h]}
        misses: list[tuple[int, Hall]] = []
        # A single branch that needs a particular place has one, or h would not be a suspect.
        if len(branches) > 1 or (branches and forest.branches(p)[branches[0]] > 1):
            unsettled: Iterable[int] = fits
            if degree[p] == 2:
                unsettled = self._sift_binary(p, fits, misses)
                yield len(fits) // 4
            for h in unsettled:
                hall = self._match(p, h)[1]
                if hall is not None:
                    misses.append((h, hall))
                yield degree[p]
            fits.difference_update([h for h, _ in misses])
        self._record.append((u, fits, misses))
        if p in self._fits:
            self._fits[p] |= fits
        else:
            self._fits[p] = fits.copy() if self._by_depth else fits
        return fits

    def _sift_binary(self, p: int, suspects: set[int], misses: list[tuple[int, Hall]]) -> list[int]:
        """Settle the suspects that have two children, as p has. Returns the others."""
        kids = self.forest.kids
        first, second = (self._fits[a] for a in kids[p])
        crowd, wider = list(self.forest.branches(p)), []
        for h in suspects:
            if len(kids[h]) > 2:
                wider.append(h)
                continue
            b, c = kids[h]
            if not ((b in first and c in second) or (c in first and b in second)):
                # Each has some place here, so it is the same one.
                misses.append((h, (crowd, [b if b in first else c])))
        return wider

    def _match(self, p: int, h: int) -> tuple[Flow | None, Hall | None]:
        matching = match(self.forest, p, h)
        try:
            a, b = next(matching)
            while True:
                a, b = matching.send(b in self._fits[a])
        except StopIteration as finished:
            flow, hall = finished.value
            return flow, hall

"""Bottom-up embedding by intersecting sets of host shapes. For the rooted modes only.

A pattern shape can fit in a host shape only if each of its branches fits in some branch of that
shape. Intersecting those sets leaves few pairs that need a bipartite matching, though O(mn) at
worst. This beats the top-down search when many pairs fail only deep down, as they do in the paper's
reductions.

A *level* is one depth in root mode, and the whole tree in anywhere mode.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from itertools import chain

from treecheck.algorithms.fast.descent import PausingSearch
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.matching import match
from treecheck.algorithms.fast.witness import Flow, Hall, StepWriter
from treecheck.model import Step

# The unit of work is one matching, which takes about as long as a set operation on this many
# elements.
ELEMENTS_PER_WORK = 32


class Ascent:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self._writer = StepWriter(forest)
        self._by_depth = forest.instance.mode == "root"
        #: For each pattern shape, host shapes that it fits in. Complete on the levels where it
        #: occurs.
        self._fits: dict[int, set[int]] = {}
        #: For the proof: (pattern node, the shapes that it fits in, the candidates whose matching
        #: failed, each with its Hall set).
        self._record: list[tuple[int, set[int], list[tuple[int, Hall]]]] = []

    def search(self, tops: Iterable[int], every: bool) -> PausingSearch:
        """Return all the `tops` that the pattern fits in, whether or not `every` is set."""
        forest = self.forest
        levels = yield from self._levels(set(tops))
        below: dict[int, set[int]] = {}
        for patterns, hosts in reversed(levels):
            above: dict[int, list[int]] = {}
            for h in hosts:
                for b in forest.branches(h):
                    above.setdefault(b, []).append(h)
            yield len(hosts)
            # With a single level, `here` and `below` are one dict. A shape's branches have lower
            # numbers, so they are done before it.
            here = {} if self._by_depth else below
            # For a pattern branch a: the host shapes that have a branch that a fits in.
            holders: dict[int, set[int]] = {}
            for p, u in sorted(patterns.items()):
                if not forest.degree[p] and forest.label[p] == forest.wildcard:
                    continue
                candidates, work = hosts, 0
                branches = [a for a in forest.branches(p) if a in below]
                for a in branches:
                    if a not in holders:
                        holders[a] = set(
                            chain.from_iterable(filter(None, map(above.get, below[a])))
                        )
                        work += len(below[a])
                    candidates = holders[a] if candidates is hosts else candidates & holders[a]
                yield 1 + (work + len(candidates)) // ELEMENTS_PER_WORK
                here[p] = yield from self._filter(p, u, candidates, branches)
            below = here
        fits = below.get(forest.root)
        return [h for h in tops if fits is None or h in fits]

    def flow(self, p: int, h: int) -> Flow:
        flow, _ = self._match(p, h)
        return flow or ()

    def steps(self, tops: Iterable[int]) -> list[Step]:
        """The `hall` and `only` steps of the whole search. They refute every top that failed."""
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

    def _filter(
        self, p: int, u: int, candidates: set[int], branches: list[int]
    ) -> Generator[int, None, set[int]]:
        """Return the candidates that p fits in, and record the failed matchings for the proof.

        u is a node of shape p. `branches` are p's branches, except leaves that fit anywhere. Each
        candidate is known to have a place for each of them, taken singly.
        """
        forest = self.forest
        degree, label = forest.degree, forest.label
        fits = candidates
        if label[p] != forest.wildcard and forest.plain:
            fits = {h for h in fits if label[h] == label[p]}
        elif label[p] != forest.wildcard:
            fits = {h for h in fits if forest.suits(p, h)}
        if degree[p] > 1:
            fits = {h for h in fits if degree[h] >= degree[p]}
        elif degree[p] and not branches:
            fits = {h for h in fits if degree[h]}
        misses: list[tuple[int, Hall]] = []
        # One such child alone needs no matching, since every candidate has a place for it.
        if len(branches) > 1 or (branches and forest.branches(p)[branches[0]] > 1):
            unsettled: Iterable[int] = fits
            if degree[p] == 2:
                unsettled = self._filter_binary(p, fits, misses)
                yield len(fits) // 4
            for h in unsettled:
                _, hall = self._match(p, h)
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

    def _filter_binary(
        self, p: int, candidates: set[int], misses: list[tuple[int, Hall]]
    ) -> list[int]:
        """For p with two children: test the candidates that also have two, without a matching.

        Those that fail are appended to `misses`. Returns the candidates with more children.
        """
        kids = self.forest.kids
        first, second = (self._fits[a] for a in kids[p])
        children, wider = list(self.forest.branches(p)), []
        for h in candidates:
            if len(kids[h]) > 2:
                wider.append(h)
                continue
            b, c = kids[h]
            if not ((b in first and c in second) or (c in first and b in second)):
                # Each child of p fits in b or c, so both must fit only in the same one.
                misses.append((h, (children, [b if b in first else c])))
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

"""The steps which prove that each part of the pattern fits only where `Placements` found it.

The checker sees for itself where a label, a size or a single child is at fault. With order, one
sweep of each part does the rest. Without, the other failures are taken from the top of the host
down, since the weights that refute a part at one node mostly refute it below that node too.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from time import monotonic

from treecheck.algorithms.fast.inclusion.pattern_subtrees import Part
from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.algorithms.fast.inclusion.weights import Cases, NoProof, Offers, Weigher
from treecheck.model import Answer, OutOfTime, Step
from treecheck.model.result import UNPROVED

#: A proof may take this much work, in visits to nodes, and so much more for each host node and for
#: each visit while solving.
FREE_WORK, WORK_PER_VISIT = 3_000_000, 30
#: The work of finding weights, besides that which grows with the host.
STEP_WORK = 100
#: The checker is allowed this many times as long as solving and proving. It mostly needs under 2.
CHECKING_FACTOR = 3
#: It may run this many seconds past a time limit.
GRACE = 0.1


def with_refutation(
    answer: Answer, placements: Placements, start: float, as_if_large: bool = False
) -> Answer:
    """Add the steps to the answer, or why there are none. Solving began at the time `start`.

    `as_if_large` keeps each step to one host subtree, so that fuzzing reaches that on small hosts.
    """
    try:
        steps = Refutation(placements, as_if_large).steps()
        # The checker does not poll the clock.
        remaining = placements.clock.remaining()
        if remaining is not None and CHECKING_FACTOR * (monotonic() - start) > remaining + GRACE:
            raise NoProof("checking its proof might pass the time limit")
        answer.steps = steps
    except OutOfTime:
        answer.stats[UNPROVED] = "the time limit left no time for its proof"
    except NoProof as reason:
        answer.stats[UNPROVED] = str(reason)
    return answer


class Refutation:
    def __init__(self, placements: Placements, as_if_large: bool) -> None:
        self._as_if_large = as_if_large
        self._placements, self._instance = placements, placements.instance
        self._host, self._clock = placements.instance.host, placements.clock
        self._work_left = FREE_WORK + WORK_PER_VISIT * (len(self._host) + placements.visits)
        self._sorted: dict[Part, list[int]] = {}

    def steps(self) -> list[Step]:
        pattern, part_of = self._instance.pattern, self._placements.part_of
        steps: list[Step] = []
        if len(pattern) > len(self._host):
            return steps
        for part, u in {part_of[u]: u for u in reversed(pattern.order)}.items():
            if len(part.children) > 1:
                steps += [["sweep", u]] if self._instance.ordered else self._room_steps(part, u)
            if not part.ways:
                break
        return steps

    def _room_steps(self, part: Part, u: int) -> Iterator[Step]:
        host, copies = self._host, Counter(part.children)
        named = {self._placements.part_of[c]: c for c in self._instance.pattern.children[u]}
        weigher = Weigher(host, list(copies.values()), self._spend)
        refuted: set[int] = set()
        split_shapes: set[int] = set()
        spent_on: Counter[tuple[int, ...]] = Counter()
        for v in self._failures(part, copies):
            if v in refuted or (split_shapes and self._shapes[v] in split_shapes):
                continue
            cases, top = weigher.cases(self._offers(list(copies), v)), v
            if isinstance(cases[0], int):
                split_shapes.add(self._shapes[v])
            elif not self._as_if_large:
                # Weights that keep coming up are worth one pass over the whole host.
                spent_on[tuple(cases[0])] += STEP_WORK + len(host.spans[v])
                top = host.root if 16 * spent_on[tuple(cases[0])] > len(host) else v
            refuted |= self._refuted_by(cases, copies, top)
            written = [
                case
                if isinstance(case, int)
                else [[named[kind], n] for kind, n in zip(copies, case, strict=True) if n]
                for case in cases
            ]
            yield ["room", u, top, written]

    def _failures(self, part: Part, copies: Counter[Part]) -> list[int]:
        """In preorder, the host nodes at which the part fails for a reason that needs a step."""
        host, spans = self._host, self._host.spans
        direct = [{host.parents[w] for w in kind.ways} for kind in copies if not kind.descends]
        distant = [kind for kind in copies if kind.descends]

        def settled(v: int) -> bool:
            """Whether the part fits at v, or is a descendant that fits below v."""
            return v in part.ways or (part.descends and self._fits_below(part, v))

        if direct:
            nodes = {v for v in set.intersection(*direct) if v >= 0 and not settled(v)}
        else:
            nodes = set()
            for w in min(distant, key=lambda kind: len(kind.ways)).ways:
                v = host.parents[w]
                while v >= 0 and v not in nodes and not (part.descends and settled(v)):
                    self._clock.check()
                    nodes.add(v)
                    v = host.parents[v]
        failures = []
        for v in nodes.difference(part.ways):
            self._clock.check()
            suits = len(spans[v]) >= part.size and self._placements.suits(part, v)
            if suits and all(self._fits_below(kind, v) for kind in distant):
                failures.append(v)
        return sorted(failures, key=lambda v: spans[v].start)

    def _fits_below(self, part: Part, v: int) -> bool:
        starts, span = self._starts(part), self._host.spans[v]
        return bisect_left(starts, span.start + 1) < bisect_left(starts, span.stop)

    def _places_below(self, part: Part, v: int) -> list[int]:
        starts, span = self._starts(part), self._host.spans[v]
        inside = starts[bisect_left(starts, span.start + 1) : bisect_left(starts, span.stop)]
        self._spend(len(inside) + 1)
        return [self._host.preorder[start] for start in inside]

    def _starts(self, part: Part) -> list[int]:
        """The preorder positions of the part's places; for a descendant, of the lowest."""
        if part not in self._sorted:
            spans, starts = self._host.spans, [len(self._host)]
            for w in sorted(part.ways, key=lambda w: -spans[w].start):
                if not part.descends or starts[-1] >= spans[w].stop:
                    starts.append(spans[w].start)
            self._sorted[part] = starts[:0:-1]
        return self._sorted[part]

    def _offers(self, kinds: list[Part], v: int) -> Offers:
        host, offers = self._host, defaultdict(list)
        for number, kind in enumerate(kinds):
            for w in self._places_below(kind, v):
                if kind.descends or host.parents[w] == v:
                    offers[w].append(number)
        return {w: offers[w] for w in sorted(offers, key=lambda w: host.spans[w].start)}

    def _refuted_by(self, cases: Cases, copies: Counter[Part], top: int) -> set[int]:
        """The nodes from `top` down that are short of room in every case."""
        short, waiting = list[set[int]](), [dict[int, bool]()]
        for case in cases:
            taken = waiting.pop()
            if isinstance(case, int):
                waiting += {**taken, case: True}, {**taken, case: False}
            else:
                short = [self._short(case, copies, top, taken).intersection(*short)]
        return short[0]

    def _short(
        self, weights: list[int], copies: Counter[Part], top: int, taken: dict[int, bool]
    ) -> set[int]:
        host, span = self._host, self._host.spans[top]
        self._spend(STEP_WORK + len(span))
        weighed = [(n, kind) for n, kind in zip(weights, copies, strict=True) if n]
        need = sum(n * copies[kind] for n, kind in weighed)
        # What each subtree can hold: as a child of the parent's image, and wherever that is above.
        near: dict[int, int] = {}
        far: dict[int, int] = {}
        for n, kind in sorted(weighed, key=lambda pair: pair[0]):
            places = (w for w in self._places_below(kind, top) if taken.get(w) is not False)
            (far if kind.descends else near).update(dict.fromkeys(places, n))
        short = set()
        for v in reversed(host.preorder[span.start : span.stop]):
            self._clock.check()
            deep = total = 0
            for w in host.children[v]:
                room = far.get(w, 0)
                deep += room
                total += max(room, near.get(w, 0))
            if deep > far.get(v, 0) and not taken.get(v):
                far[v] = deep
            if total < need:
                short.add(v)
        return short

    @cached_property
    def _shapes(self) -> list[int]:
        """Equal numbers for equal host subtrees, which share their steps."""
        host, haves = self._host, self._instance.pairing.haves
        shapes, numbers = [0] * len(host), dict[object, int]()
        for v in reversed(host.order):
            self._clock.check()
            key = haves[v], *sorted([shapes[w] for w in host.children[v]])
            shapes[v] = numbers.setdefault(key, len(numbers))
        return shapes

    def _spend(self, work: int) -> None:
        self._clock.check()
        self._work_left -= work
        if self._work_left < 0:
            raise NoProof("its proof would be too large")

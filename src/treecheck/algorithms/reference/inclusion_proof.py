"""The steps that prove a "no" with descendants, from what the match systems found.

With order, the checker sweeps each pattern node. Without, each pair that fails has a crowd of
children that cannot be placed together. We look for a part of it that outnumbers its places, and
failing that we split on a place with another below it. Once no place is below another, such a part
exists by Hall's theorem.
"""

from __future__ import annotations

from collections.abc import Container
from itertools import combinations
from time import monotonic
from typing import Any

from treecheck.model import Answer, Clock, Instance, OutOfTime, Step
from treecheck.model.result import UNPROVED

#: The most visits to host nodes for one proof, and the most splits that the checker lets nest.
MOST_WORK, MOST_NESTED_SPLITS = 2_000_000, 64
Pair = tuple[int, int]


class _TooLong(Exception):
    pass


def prove_no(
    answer: Answer,
    instance: Instance,
    fitting: Container[Pair],
    crowds: dict[Pair, list[int]],
    clock: Clock,
    seconds: float,
) -> None:
    """Give the answer its steps, or the reason why it has none. Solving took `seconds`."""
    pattern, start = instance.pattern, monotonic()
    try:
        steps: list[Step] = []
        if instance.ordered:
            steps = [["sweep", u] for u in pattern.order if len(pattern.children[u]) > 1]
        elif len(pattern) <= len(instance.host):
            splitter = _Splitter(instance, fitting, clock)
            steps = [["room", u, v, splitter.cases(v, crowd)] for (u, v), crowd in crowds.items()]
        # The checker does not poll the clock, and takes about as long as we did.
        remaining = clock.remaining()
        if remaining is not None and remaining < 2 * (seconds + monotonic() - start):
            raise OutOfTime
        answer.steps = steps
    except OutOfTime:
        answer.stats[UNPROVED] = "the time limit left no time for its proof"
    except _TooLong:
        answer.stats[UNPROVED] = "its proof by reference would be too large; try --engine fast"


class _Splitter:
    def __init__(self, instance: Instance, fitting: Container[Pair], clock: Clock) -> None:
        self._instance, self._fitting, self._clock = instance, fitting, clock
        self._host, self._descendants = instance.host, set(instance.pattern.descendants)
        self._work = 0

    def cases(self, v: int, crowd: list[int]) -> list[Any]:
        """The tree of cases, in preorder, that refutes the crowd below v."""
        cases: list[Any] = []
        waiting = [({child: self._places(child, v) for child in crowd}, 0)]
        while waiting:
            places, depth = waiting.pop()
            if depth > MOST_NESTED_SPLITS:
                raise _TooLong
            if part := self._outnumbering(v, places):
                cases.append([[child, 1] for child in part])
                continue
            anyone = set().union(*places.values())
            x = max(anyone, key=lambda w: len(anyone.intersection(self._below(w))))
            cases.append(x)
            for gone in (set(self._below(x)), {x}):
                waiting.append(({child: own - gone for child, own in places.items()}, depth + 1))
        return cases

    def _places(self, child: int, v: int) -> set[int]:
        """Where the child fits with its parent at v. For a descendant, the lowest are enough."""
        host, pairing, descends = self._host, self._instance.pairing, child in self._descendants
        places = {
            w
            for w in (self._below(v) if descends else host.children[v])
            if (child, w) in self._fitting and pairing.edges(child, host.parents[w], w)
        }
        return self._lowest(v, places) if descends else places

    def _outnumbering(self, v: int, places: dict[int, set[int]]) -> tuple[int, ...]:
        """Some children that are more than the most places of theirs with none above another."""
        for size in range(len(places), 0, -1):
            for part in combinations(places, size):
                if len(self._lowest(v, set().union(*(places[child] for child in part)))) < size:
                    return part
        return ()

    def _lowest(self, v: int, nodes: set[int]) -> set[int]:
        """Those of the nodes, all below v, that have none of the others below them."""
        above = set()
        for w in reversed(self._below(v)):
            if w in nodes or w in above:
                above.add(self._host.parents[w])
        return nodes - above

    def _below(self, v: int) -> list[int]:
        span = self._host.spans[v]
        self._clock.check()
        self._work += len(span)
        if self._work > MOST_WORK:
            raise _TooLong
        return list(self._host.preorder[span.start + 1 : span.stop])

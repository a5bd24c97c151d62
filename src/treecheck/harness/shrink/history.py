"""Failures that depend on earlier calls to the same solver process.

Those calls are the failure's history. `find_history` finds one that reproduces the failure, and
`HistoryShrinker` shrinks it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from time import monotonic

from treecheck.generators.bounds import Bounds
from treecheck.generators.cases import generate_case
from treecheck.generators.small_pairs import SCOPE
from treecheck.generators.space import Space
from treecheck.harness.shrink import Budget, shrink
from treecheck.harness.shrink.state import StopShrinking
from treecheck.harness.solvers.history import Call, history_of, length, with_history
from treecheck.model import Instance
from treecheck.solving.blame import Finding

#: Runs an instance after its history, in a new process. Gives the failure, if there is one.
Replay = Callable[[Instance], Finding | None]

# A history must reproduce the failure this many more times. A solver that fails at random half the
# time is then mistaken for a stateful one once in 2 ** _CONFIRMATIONS failures.
_CONFIRMATIONS = 5
# Each try starts a process, so there are few. This count, and not the clock, should end them.
_TRIES_PER_INSTANCE = 12
_SMALL_SIZES, _SMALL_CASES = (2, 4, 7), 150


def find_history(
    instance: Instance,
    latest_first: Iterator[Instance],
    replay: Replay,
    end: float,
    confirmations: int = _CONFIRMATIONS,
) -> Finding | None:
    """Reproduce a failure by replaying the last 1, 2, 4, ... calls that came before `instance`.

    Returns the failure with that history, after O(log k) replays if k calls are needed. None if no
    history reproduces it by the `monotonic` time `end`, or if it does not recur in `confirmations`
    more replays (one at most, if a replay takes a second or longer).
    """
    calls: list[Call] = []
    while monotonic() < end and (more := list(islice(latest_first, len(calls) or 1))):
        calls = [*map(Call, reversed(more)), *calls]
        start = monotonic()
        if found := replay(with_history(instance, calls)):
            repeats = confirmations if monotonic() - start < 1 else min(confirmations, 1)
            return found if all(replay(found.instance) for _ in range(repeats)) else None
    return None


class HistoryShrinker:
    """Shortens a finding's history and shrinks its last calls, until the `monotonic` time `end`."""

    def __init__(self, finding: Finding, replay: Replay, bounds: Bounds, end: float) -> None:
        self.best, self._replay, self._bounds, self._end = finding, replay, bounds, end

    def run(self) -> Finding:
        with suppress(StopShrinking):
            self._start_smaller()
            self._drop_calls()
            self._repeat_the_smallest()
            # The last call first: it is the one that the reader sees.
            for position in (-1, -2, -3):
                self._shrink_call(position)
        return self.best

    def _calls(self) -> list[Call]:
        instance = self.best.instance
        return [*history_of(instance), Call(with_history(instance, []))]

    def _fails(self, calls: list[Call]) -> bool:
        if monotonic() >= self._end:
            raise StopShrinking
        last = replace(calls[-1].instance, origin=self.best.instance.origin)
        found = self._replay(with_history(last, calls[:-1]))
        self.best = found or self.best
        return found is not None

    def _start_smaller(self) -> None:
        """Look for the same failure in a sequence of small generated cases, and continue from that.

        Calls often have to shrink together, as when they share a cache key, and this is quicker
        than shrinking them one at a time.
        """
        start = self.best
        instance = start.instance
        for nodes in _SMALL_SIZES:
            most = nodes + self._bounds.min_nodes
            if most >= instance.larger_size or not SCOPE.takes(instance):
                return
            space = Space(
                (instance.variant,), instance.features, replace(self._bounds, max_nodes=most)
            )
            cases = (generate_case(0, index, space) for index in range(_SMALL_CASES))
            if self._fails([Call(replace(case, expect=None)) for case in cases]):
                earlier = (call.instance for call in reversed(history_of(self.best.instance)))
                alone = with_history(self.best.instance, [])
                if not self._replay(alone) and (
                    again := find_history(alone, earlier, self._replay, self._end, 0)
                ):
                    self.best = again
                    return
                self.best = start

    def _drop_calls(self) -> None:
        """Try dropping chunks of earlier calls, halving the chunk length. The last call is kept.

        It gives up after 12 misses in a row, since a counter that wraps around needs every call.
        """
        width, misses = len(self._calls()) // 2, 0
        while width and misses < 12:
            start = 0
            while start < len(calls := self._calls()) - 1 and len(calls) > 2 and misses < 12:
                if self._fails([*calls[:start], *calls[:-1][start + width :], calls[-1]]):
                    misses = 0
                else:
                    start, misses = start + width, misses + 1
            width //= 2

    def _repeat_the_smallest(self) -> None:
        """Try replacing the earlier calls, or all but the first few, by repeats of the smallest.

        The number of calls is kept, for failures that depend only on that.
        """
        *earlier, last = self._calls()
        if len(earlier) > 8:
            least = min((call.instance for call in earlier), key=lambda case: case.larger_size)
            for kept in (0, 1, 4):
                if self._fails([*earlier[:kept], Call(least, length(earlier[kept:])), last]):
                    return

    def _shrink_call(self, position: int) -> None:
        calls = self._calls()
        if -position > len(calls):
            return

        def still_fails(candidate: Instance) -> bool:
            changed = list(calls)
            changed[position] = calls[position]._replace(instance=candidate)
            return self._fails(changed)

        budget = Budget(_TRIES_PER_INSTANCE, self._end - monotonic())
        shrink(calls[position].instance, still_fails, budget, self._bounds)

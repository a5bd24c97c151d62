"""Chooses which further failures to shrink, in search of a second, rarer bug.

findings.py shrinks the first few failures of each signature. Most later ones are the same bug
again, and even a rare bug's failure tends to shrink into the frequent bug. The two are told apart
by "cures": small edits that keep the answer (see shrink/cures.py), after which the solver is right.

The later failures are queued here, and `Minimiser.shrink_if_new_bug` examines them one at a time:

- If the failure depends on how its labels are spelt, and the simplest known finding does not, it is
  shrunk in a way that keeps that dependence.
- If it survives the edit that cures nearly all the others (or, without such an edit, every cure of
  the simplest finding), it is shrunk in a way that keeps it surviving.
- Otherwise it is dropped, unless it is the 1st, 2nd, 4th, 8th, ... failure with its symptom from
  its generator family. Those are shrunk as usual, if the nearly certain cure does not work on them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from treecheck.harness.solvers.history import history_of
from treecheck.solving.blame import HANG, Finding

MOST_WAITING = 400
# The budget in solver calls: CALLS, plus CALLS_PER_CASE for each case before the failure. Unlike a
# budget in seconds, it gives the same result on any machine.
CALLS, CALLS_PER_CASE = 20_000, 4
# A cure is "sure" if it has cured this share of the failures that it was tried on.
_SURE = 0.8
# That share counts this many imaginary misses, so that a few successes are not enough.
_PRIOR_MISSES = 3


class _Queued(NamedTuple):
    """The `turn`-th failure that was offered with its symptom from its generator family."""

    turn: int
    finding: Finding


class ExtraShrinking:
    def __init__(self) -> None:
        #: Counts failures under the key "SYMPTOM FAMILY", and edits under "SYMPTOM: CURE: HELPED".
        self._seen: Counter[str] = Counter()
        self._waiting: list[_Queued] = []
        self._calls = 0
        self.seconds = 0.0

    def offer(self, finding: Finding) -> None:
        """Queue a failure if there is room. Hangs and failures with a history cost too much.

        Half of the queue is reserved for failures whose turn is a power of two.
        """
        key = f"{finding.symptom} {finding.instance.origin.get('family')}"
        self._seen[key] += 1
        turn = self._seen[key]
        cheap = finding.kind != HANG and not history_of(finding.instance)
        room = MOST_WAITING if _is_power_of_two(turn) else MOST_WAITING // 2
        if cheap and len(self._waiting) < room:
            self._waiting.append(_Queued(turn, finding))

    def next(self, newest_kinds_first: bool) -> tuple[Finding, bool] | None:
        """The next failure to examine, and whether to shrink it even if nothing marks it as new.

        It stays queued until `done`. Failures beyond the budget of calls are dropped, except the
        first of each symptom and family. `newest_kinds_first` moves those first ones to the front.
        Without it the order is that of the cases, so the result is repeatable.
        """
        if newest_kinds_first:
            self._waiting.sort(key=lambda entry: entry.turn if _is_power_of_two(entry.turn) else 2)
        while self._waiting:
            turn, finding = self._waiting[0]
            index = finding.instance.origin.get("index", 0)
            if turn == 1 or self._calls < CALLS + CALLS_PER_CASE * index:
                return finding, _is_power_of_two(turn)
            self._waiting.pop(0)
        return None

    def surest(self, symptom: str, cures: list[str]) -> list[str]:
        """The best of `cures` for this symptom, as a list of one, or [] if none is sure.

        Mirroring is never chosen: it only reorders siblings, so it cures a failure only by luck.
        """

        def share(cure: str) -> float:
            cured, left = (self._seen[f"{symptom}: {cure}: {helped}"] for helped in (True, False))
            return cured / (cured + left + _PRIOR_MISSES)

        sure = [cure for cure in cures if "mirrored" not in cure and share(cure) >= _SURE]
        return sorted(sure, key=share)[-1:]

    def done(self, calls: int, seconds: float, cured: Mapping[str, bool]) -> None:
        """Dequeue the failure that `next` gave, and record its cost and which edits cured it."""
        symptom = self._waiting.pop(0).finding.symptom
        self._seen.update(f"{symptom}: {cure}: {helped}" for cure, helped in cured.items())
        self._calls, self.seconds = self._calls + calls, self.seconds + seconds

    def to_json(self) -> dict[str, Any]:
        waiting = [[turn, finding.to_json()] for turn, finding in self._waiting]
        return {"seen": self._seen, "waiting": waiting, "calls": self._calls}

    def restore(self, data: dict[str, Any]) -> None:
        self._seen, self._calls = Counter(data["seen"]), int(data["calls"])
        self._waiting = [
            _Queued(int(turn), Finding.from_json(found)) for turn, found in data["waiting"]
        ]


def _is_power_of_two(number: int) -> bool:
    return number.bit_count() == 1

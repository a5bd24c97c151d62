"""Failures beyond the first few of their signature, of which one may be a second, rarer bug.

They are looked into one at a time, by `Minimiser.if_new`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

from treecheck.harness.solvers.history import history_of
from treecheck.solving.blame import HANG, Finding

MOST_WAITING = 400
# Calls of the solver: this many, and a few more for each case. The same anywhere, unlike seconds.
CALLS, CALLS_PER_CASE = 20_000, 4
# A sure cure has cured this share of the failures, with so many more counted against it.
_SURE, _DOUBT = 0.8, 3


class ExtraShrinking:
    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()
        #: Each with how many of its symptom and family had come by then.
        self._waiting: list[tuple[int, Finding]] = []
        self._calls = 0
        self.seconds = 0.0

    def offer(self, finding: Finding) -> None:
        """The first, second, fourth, eighth and so on of each symptom in each family are shrunk.

        Any other is shrunk only if a few edits show it to be unlike the known forms.
        """
        key = f"{finding.symptom} {finding.instance.origin.get('family')}"
        self._seen[key] += 1
        turn = self._seen[key]
        cheap = finding.kind != HANG and not history_of(finding.instance)
        if cheap and len(self._waiting) < MOST_WAITING // (1 if turn.bit_count() == 1 else 2):
            self._waiting.append((turn, finding))

    def next(self, newest_kinds_first: bool) -> tuple[Finding, bool] | None:
        """A failure, and whether to shrink it whatever the edits show. It stays until `done`.

        In the order of the cases, the result is repeatable."""
        if newest_kinds_first:
            self._waiting.sort(key=lambda entry: entry[0] if entry[0].bit_count() == 1 else 2)
        while self._waiting:
            turn, finding = self._waiting[0]
            if turn == 1 or self._calls < CALLS + CALLS_PER_CASE * finding.instance.origin.get(
                "index", 0
            ):
                return finding, turn.bit_count() == 1
            self._waiting.pop(0)
        return None

    def surest(self, symptom: str, cures: list[str]) -> list[str]:
        """The edit that has cured nearly all failures, if any has. Another order is mere luck."""

        def share(cure: str) -> float:
            cured, left = (self._seen[f"{symptom}: {cure}: {helped}"] for helped in (True, False))
            return cured / (cured + left + _DOUBT)

        sure = [cure for cure in cures if "mirrored" not in cure and share(cure) >= _SURE]
        return sorted(sure, key=share)[-1:]

    def done(self, calls: int, seconds: float, cured: Mapping[str, bool]) -> None:
        symptom = self._waiting.pop(0)[1].symptom
        self._seen.update(f"{symptom}: {cure}: {helped}" for cure, helped in cured.items())
        self._calls, self.seconds = self._calls + calls, self.seconds + seconds

    def to_json(self) -> dict[str, Any]:
        waiting = [[turn, finding.to_json()] for turn, finding in self._waiting]
        return {"seen": self._seen, "waiting": waiting, "calls": self._calls}

    def restore(self, data: dict[str, Any]) -> None:
        self._seen, self._calls = Counter(data["seen"]), int(data["calls"])
        self._waiting = [(int(turn), Finding.from_json(found)) for turn, found in data["waiting"]]

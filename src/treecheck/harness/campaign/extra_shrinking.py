"""Failures beyond the first few of their signature, of which one may be a second, rarer bug.

Some from every family are shrunk, one at a time, and kept if they end in a form of their own.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from typing import Any

from treecheck.harness.solvers.history import history_of
from treecheck.solving.blame import HANG, Finding

MOST_WAITING = 200
# Calls of the solver: this many, and a few more for each case. The same anywhere, unlike seconds.
CALLS, CALLS_PER_CASE = 20_000, 4
# One bug has many local minima above this many nodes, so only their rough size tells bugs apart.
SMALL = 12
_ODD = (r"(?s)\A.{16}", r"[A-Z]", r"\A[-+.0-9]", r"\s", r"[^\x00-\x7f]", r"[!-/:-@\[-`{-~]")


class ExtraShrinking:
    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()
        #: Each with how many of its symptom and family had come by then.
        self._waiting: list[tuple[int, Finding]] = []
        self._calls = 0
        self.seconds = 0.0

    def offer(self, finding: Finding) -> None:
        """Take the first, second, fourth, eighth and so on of each symptom in each family.

        Any other with odd labels is taken too, but is shrunk only if their spelling matters.
        """
        key = f"{finding.symptom} {finding.instance.origin.get('family')}"
        self._seen[key] += 1
        turn = self._seen[key]
        cheap = finding.kind != HANG and not history_of(finding.instance)
        worth_it = turn.bit_count() == 1 or _oddities(finding)
        if worth_it and cheap and len(self._waiting) < MOST_WAITING:
            self._waiting.append((turn, finding))

    def next(self, newest_kinds_first: bool) -> tuple[Finding, bool] | None:
        """A failure, and whether only its spelling is in question. It stays until `done`.

        In the order of the cases, the result is repeatable."""
        if newest_kinds_first:
            self._waiting.sort(key=lambda entry: entry[0] if entry[0].bit_count() == 1 else 2)
        while self._waiting:
            turn, finding = self._waiting[0]
            if turn == 1 or self._calls < CALLS + CALLS_PER_CASE * finding.instance.origin.get(
                "index", 0
            ):
                return finding, turn.bit_count() > 1
            self._waiting.pop(0)
        return None

    def done(self, calls: int, seconds: float) -> None:
        self._waiting.pop(0)
        self._calls, self.seconds = self._calls + calls, self.seconds + seconds

    def to_json(self) -> dict[str, Any]:
        waiting = [[turn, finding.to_json()] for turn, finding in self._waiting]
        return {"seen": self._seen, "waiting": waiting, "calls": self._calls}

    def restore(self, data: dict[str, Any]) -> None:
        self._seen, self._calls = Counter(data["seen"]), int(data["calls"])
        self._waiting = [(int(turn), Finding.from_json(found)) for turn, found in data["waiting"]]


def is_distinct(finding: Finding, known: Collection[Finding]) -> bool:
    return all(_profile(finding) != _profile(other) for other in known)


def _profile(finding: Finding) -> tuple[object, ...]:
    instance = finding.instance
    trees = instance.pattern, instance.host
    numbered = all(isinstance(tree.order, range) for tree in trees)
    size = (
        tuple(map(len, trees))
        if finding.nodes() <= SMALL
        else (finding.nodes() // SMALL).bit_length()
    )
    return (
        finding.symptom,
        size,
        _oddities(finding),
        instance.features,
        numbered,
        bool(history_of(instance)),
    )


def _oddities(finding: Finding) -> list[str]:
    """The ways in which its labels are not short, plain words."""
    instance = finding.instance
    trees = () if instance.labels == "ignore" else (instance.pattern, instance.host)
    labels = {label for tree in trees for label in (*tree.labels, *(tree.edge_labels or ()))}
    return [odd for odd in _ODD if any(re.search(odd, label) for label in labels)]

"""Detects a solver that fails in the same way on every case, as one does if wrongly attached."""

from __future__ import annotations

from collections import Counter

from treecheck.harness.judging.tally import NOT_RUN
from treecheck.harness.judging.verdict import Facts
from treecheck.solving.blame import HANG, WRONG, Finding

# How many such failures stop a run. Each hang costs a whole time limit, and a few wrong answers in
# a row may be chance.
_ENOUGH = {HANG: 2, WRONG: 12}
_ENOUGH_OTHERWISE = 5


class UniformFailure:
    def __init__(self, facts: Facts, may_stop: bool) -> None:
        self._facts, self._may_stop = facts, may_stop
        self._failures: Counter[tuple[str, str]] = Counter()

    def note(self, findings: list[Finding]) -> None:
        self._failures.update((finding.culprit, finding.kind) for finding in findings)

    def is_hopeless(self) -> bool:
        """Whether to stop the run: every solver has failed all its cases alike, often enough."""
        kinds = self._only_failures()
        enough = all(n >= _ENOUGH.get(kind, _ENOUGH_OTHERWISE) for kind, n in kinds.values())
        return self._may_stop and enough and 0 < len(kinds) == len(self._facts.solvers)

    def never_worked(self) -> list[str]:
        """The solvers that failed all their cases alike. A few wrong answers are not enough."""
        kinds = self._only_failures().items()
        return [name for name, (kind, n) in kinds if kind != WRONG or n >= _ENOUGH[WRONG]]

    def _only_failures(self) -> dict[str, tuple[str, int]]:
        """(kind, number of failures) for each solver whose cases all failed with one kind."""
        facts = self._facts
        return {
            name: (kind, number)
            for (name, kind), number in self._failures.items()
            if name in facts.solvers and number == facts.cases - facts.columns[name][NOT_RUN]
        }

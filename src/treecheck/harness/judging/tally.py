"""Counts of what happened in a run. Their size does not grow with the number of cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from treecheck.harness.solvers.history import history_of, length
from treecheck.model import Instance, Result
from treecheck.solving.blame import Ruling

#: Each case ends in exactly one of these,
OUTCOMES = ("confirmed", "failed", "unconfirmed", "declined", "skipped")
#: and for each engine and solver, in exactly one of these.
COLUMNS = RIGHT, WRONG, DECLINED, TIMED_OUT, NOT_RUN = (
    "right",
    "wrong",
    "declined",
    "timed_out",
    "not_run",
)
STATUS_COLUMNS = ("decided", "timeout", "unsupported", "error", "wrong")
#: For `common`, "yes" means that the whole pattern is shared.
ANSWER_COLUMNS = ("yes", "no", "unknown")
Rows = list[list[str | int]]


def column_of(result: Result, ruling: Ruling) -> str:
    if result.status == "timeout":
        return TIMED_OUT
    if any(finding.culprit == result.engine for finding in ruling.findings):
        return WRONG
    if result.status == "unsupported" and result.stats.get("sent", True):
        return DECLINED
    # An answer that nothing could check is not known to be right: its test was not run.
    return RIGHT if result.status == "decided" and ruling.confirmed else NOT_RUN


def outcome_of(ruling: Ruling, solvers: Sequence[str], generated: bool) -> str:
    """With solvers under test, only their answers make a case confirmed."""
    own = {column_of(result, ruling) for result in ruling.results if result.engine in solvers}
    if ruling.findings:
        return "failed"
    if ruling.confirmed and (RIGHT in own or not solvers):
        return "confirmed"
    unasked = generated and all(result.status == "unsupported" for result in ruling.results)
    if own == {DECLINED}:
        return "declined"
    if TIMED_OUT in own or not (ruling.confirmed or unasked):
        return "unconfirmed"
    return "declined" if DECLINED in own else "skipped"


class Tally:
    """Counters keyed by (table, row, column)."""

    def __init__(self) -> None:
        self.counts: Counter[tuple[str, str, str]] = Counter()
        #: For (a solver, a measure): the most that it was in any case.
        self.peaks: Counter[tuple[str, str]] = Counter()

    def count(
        self, instance: Instance, ruling: Ruling, solvers: Sequence[str], generated: bool
    ) -> str:
        """Add one case, and return its outcome."""
        counts, variant = self.counts, " ".join(instance.variant)
        outcome = outcome_of(ruling, solvers, generated)
        counts["cases", "all", outcome] += 1
        for result in ruling.results:
            name, column = result.engine, column_of(result, ruling)
            counts["engines", name, result.status] += 1
            counts["columns", name, column] += 1
            if name in solvers and column != NOT_RUN:
                for what in ("sent", "decided")[: 1 + (result.status == "decided")]:
                    counts[f"variants of {name}", variant, what] += 1
                    self._reach(name, what, instance.larger_size)
            if name in solvers and result.status == "decided":
                self._reach(name, "degree", max(instance.pattern.degree, instance.host.degree))
                self._reach(name, "calls", length(history_of(instance)))
                for feature in instance.features:
                    self._reach(name, feature, 1)
        if any("kernel" in result.stats for result in ruling.results):
            confirmed = ruling.proof and ruling.proof.verified
            counts["kernel", "cases", "verified" if confirmed else "left_out"] += 1
        self.add_time(ruling)
        for culprit in {finding.culprit for finding in ruling.findings}:
            counts["engines", culprit, "wrong"] += 1
        answer = "unknown"
        if ruling.answer is not None:
            answer = "yes" if instance.mapped_by(ruling.answer) == len(instance.pattern) else "no"
        counts["variants", variant, answer] += 1
        family = instance.origin.get("family")
        if generated and isinstance(family, str):
            counts["families", family, answer] += 1
        return outcome

    def count_lost(self, names: Sequence[str]) -> None:
        """Add a case that no worker survived."""
        self.counts["cases", "all", "unconfirmed"] += 1
        self.counts.update(("columns", name, NOT_RUN) for name in names)

    def add_time(self, ruling: Ruling) -> None:
        for result in ruling.results:
            self.counts["engines", result.engine, "microseconds"] += round(result.seconds * 1e6)

    def row(self, table: str, row: str, columns: Sequence[str]) -> dict[str, int]:
        return {column: self.counts[table, row, column] for column in columns}

    def table(self, name: str, columns: Sequence[str]) -> dict[str, dict[str, int]]:
        rows = sorted({row for table, row, _ in self.counts if table == name})
        return {row: self.row(name, row, columns) for row in rows}

    def to_json(self) -> Rows:
        peaks: Rows = [["peaks", *key, most] for key, most in self.peaks.items()]
        counts: Rows = [[*key, count] for key, count in self.counts.items()]
        return counts + peaks

    def add_json(self, rows: Rows) -> None:
        for table, row, column, count in rows:
            if table == "peaks":
                self._reach(str(row), str(column), int(count))
            else:
                self.counts[str(table), str(row), str(column)] += int(count)

    def _reach(self, name: str, measure: str, value: int) -> None:
        self.peaks[name, measure] = max(self.peaks[name, measure], value)

"""Counts of what happened in a run. Their size does not grow with the number of cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from treecheck.harness.judging.slowness import LIKE_SLOW_ONES
from treecheck.harness.solvers.history import history_of, length
from treecheck.harness.support import saved_against
from treecheck.model import Instance, Result
from treecheck.solving.blame import Ruling

#: Each case has exactly one of these outcomes.
OUTCOMES = ("confirmed", "failed", "unconfirmed", "declined", "skipped")
#: For each engine and solver, each case is counted in exactly one of these columns.
COLUMNS = RIGHT, WRONG, DECLINED, TIMED_OUT, NOT_RUN = (
    "right",
    "wrong",
    "declined",
    "timed_out",
    "not_run",
)
STATUS_COLUMNS = ("decided", "timeout", "unsupported", "error", "wrong")
#: For `common`, "yes" means that the whole pattern is shared; for `distance`, that it is 0.
ANSWER_COLUMNS = ("yes", "no", "unknown")
_NOT_RUN = {"decided": "nothing could check its answer", "error": "it could not be started"}
Rows = list[list[str | int]]


class _Party(NamedTuple):
    """What one engine or solver did on one case."""

    name: str
    status: str
    column: str
    why_not_run: str
    #: Whether the case counts as sent to a solver under test.
    sent: bool
    under_test: bool


def column_of(result: Result, ruling: Ruling) -> str:
    if result.status == "timeout":
        return TIMED_OUT
    if ruling.findings and any(found.culprit == result.engine for found in ruling.findings):
        return WRONG
    if result.status == "unsupported" and result.stats.get("sent", True):
        return DECLINED
    # An answer that nothing could check is not known to be right: its test was not run.
    return RIGHT if result.status == "decided" and ruling.confirmed else NOT_RUN


def outcome_of(ruling: Ruling, solvers: Sequence[str], generated: bool) -> str:
    """Which of OUTCOMES a case has.

    If there are `solvers` under test, it is "confirmed" only when one of them got it right.
    """
    if ruling.findings:
        return "failed"
    own = {column_of(result, ruling) for result in ruling.results if result.engine in solvers}
    if ruling.confirmed and (RIGHT in own or not solvers):
        return "confirmed"
    unasked = generated and all(result.status == "unsupported" for result in ruling.results)
    if own == {DECLINED}:
        return "declined"
    if TIMED_OUT in own or not (ruling.confirmed or unasked):
        return "unconfirmed"
    return "declined" if DECLINED in own else "skipped"


class Tally:
    """The counts of a run, keyed by (table, row, column), and the peak sizes that solvers met."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[str, str, str]] = Counter()
        #: The number of cases with each summary. For speed, `count` adds to one entry here, and
        #: `counts` expands the entries into `_counts` when it is read.
        self._pending: Counter[tuple[Any, ...]] = Counter()
        #: For (solver, measure): the largest value in any case. The measures are "sent" and
        #: "decided" (sizes in nodes), "degree", "calls" (the length of a history), and each feature
        #: (1 if used).
        self.peaks: Counter[tuple[str, str]] = Counter()

    def count(
        self, instance: Instance, ruling: Ruling, solvers: Sequence[str], generated: bool
    ) -> str:
        """Add one case, and return its outcome."""
        outcome = outcome_of(ruling, solvers, generated)
        parties, size = [], instance.larger_size
        kernel_asked = False
        for result in ruling.results:
            name, column = result.engine, column_of(result, ruling)
            why = ""
            if column == NOT_RUN:
                why = result.detail if result.status == "unsupported" else _NOT_RUN[result.status]
            # A case that was skipped as slow counts as sent, so that a solver which skips most of
            # its cases does not pass as tested.
            sent = name in solvers and why in ("", LIKE_SLOW_ONES)
            # The fields of `_Party`. A bare tuple is quicker to make, and this runs for every case.
            parties.append((name, result.status, column, why, sent, name in solvers))
            if sent:
                self._note_peaks(name, instance, size, result.status == "decided")
            if result.seconds:
                self._counts["engines", name, "microseconds"] += round(result.seconds * 1e6)
            kernel_asked = kernel_asked or "kernel" in result.stats
        if not generated and solvers and "finding" in instance.origin:
            # It is owed to the solver that it was saved against, or else to any one.
            owed = {saved_against(instance)}.intersection(solvers) or solvers
            if not any(r.engine in owed and r.stats.get("sent", True) for r in ruling.results):
                self._counts["saved findings", "all", "unsent"] += 1
        if kernel_asked:
            confirmed = ruling.proof and ruling.proof.verified
            self._counts["kernel", "cases", "verified" if confirmed else "left_out"] += 1
        for culprit in {finding.culprit for finding in ruling.findings} if ruling.findings else ():
            self._counts["engines", culprit, "wrong"] += 1
        answer, value = "unknown", ruling.answer
        if value is not None:
            answer = "yes" if instance.is_perfect(value) else "no"
        family = instance.origin.get("family") if generated else None
        nodes = instance.origin.get("nodes") if generated else None
        self._pending[outcome, instance.variant, answer, family, nodes, *parties] += 1
        return outcome

    @property
    def counts(self) -> Counter[tuple[str, str, str]]:
        counts = self._counts
        while self._pending:
            (outcome, variant, answer, family, nodes, *packed), cases = self._pending.popitem()
            parties = list(map(_Party._make, packed))
            keys = [("cases", "all", outcome), ("variants", " ".join(variant), answer)]
            if isinstance(family, str):
                keys.append(("families", family, answer))
            for party in parties:
                keys += ("engines", party.name, party.status), ("columns", party.name, party.column)
                if party.column == NOT_RUN:
                    keys.append((f"{party.name} not run", party.why_not_run, "cases"))
                if party.sent:
                    keys.append((f"variants of {party.name}", " ".join(variant), "sent"))
                if party.sent and party.status == "decided":
                    keys.append((f"variants of {party.name}", " ".join(variant), "decided"))
            # Only small pairs have `nodes`. `complete_up_to` is worked out from these counts.
            judged = (party.column in (RIGHT, WRONG) for party in parties if party.under_test)
            if nodes and outcome in ("confirmed", "failed") and all(judged):
                keys.append((family, str(nodes), "tried"))
            for key in keys:
                counts[key] += cases
        return counts

    def _note_peaks(self, name: str, instance: Instance, size: int, decided: bool) -> None:
        self._raise_peak(name, "sent", size)
        if decided:
            self._raise_peak(name, "decided", size)
            if size > self.peaks[name, "degree"] + 1:
                self._raise_peak(name, "degree", max(instance.pattern.degree, instance.host.degree))
            if "history" in instance.origin:
                self._raise_peak(name, "calls", length(history_of(instance)))
            for feature in instance.features:
                self._raise_peak(name, feature, 1)

    def count_lost(self, names: Sequence[str]) -> None:
        """Add a case whose worker died on every attempt. It counts as unconfirmed."""
        self.counts["cases", "all", "unconfirmed"] += 1
        self.counts.update(("columns", name, NOT_RUN) for name in names)
        self.counts.update((f"{name} not run", "its worker was lost", "cases") for name in names)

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
                self._raise_peak(str(row), str(column), int(count))
            else:
                self.counts[str(table), str(row), str(column)] += int(count)

    def _raise_peak(self, name: str, measure: str, value: int) -> None:
        if value > self.peaks[name, measure]:
            self.peaks[name, measure] = value

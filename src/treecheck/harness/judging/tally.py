"""Counts of what happened in a run. Their size does not grow with the number of cases."""

from __future__ import annotations

from collections import Counter

from treecheck.model import Instance
from treecheck.solving.blame import Ruling

ENGINE_COLUMNS = ("decided", "timeout", "unsupported", "error", "wrong")
#: For `common`, "yes" means that the whole pattern is shared.
ANSWER_COLUMNS = ("yes", "no", "unknown")


class Tally:
    """Counters keyed by (table, row, column)."""

    def __init__(self) -> None:
        self.counts: Counter[tuple[str, str, str]] = Counter()

    def count(self, instance: Instance, ruling: Ruling, generated: bool) -> str:
        """Add one case, and return its outcome."""
        counts = self.counts
        if ruling.findings:
            outcome = "failed"
        elif ruling.confirmed:
            outcome = "confirmed"
        elif generated and all(result.status == "unsupported" for result in ruling.results):
            outcome = "skipped"
        else:
            outcome = "unconfirmed"
        counts["cases", "all", outcome] += 1
        for result in ruling.results:
            counts["engines", result.engine, result.status] += 1
        self.add_time(ruling)
        for culprit in {finding.culprit for finding in ruling.findings}:
            counts["engines", culprit, "wrong"] += 1
        answer = "unknown"
        if ruling.proof:
            whole = True if instance.problem == "embed" else len(instance.pattern)
            answer = "yes" if ruling.proof.answer == whole else "no"
        counts["variants", " ".join(instance.variant), answer] += 1
        family = instance.origin.get("family")
        if generated and isinstance(family, str):
            counts["families", family, answer] += 1
        return outcome

    def add_time(self, ruling: Ruling) -> None:
        for result in ruling.results:
            self.counts["engines", result.engine, "microseconds"] += round(result.seconds * 1e6)

    def table(self, name: str, columns: tuple[str, ...]) -> dict[str, dict[str, int]]:
        rows = sorted({row for table, row, _ in self.counts if table == name})
        return {row: {column: self.counts[name, row, column] for column in columns} for row in rows}

    def to_json(self) -> list[list[str | int]]:
        return [[*key, count] for key, count in self.counts.items()]

    def add_json(self, rows: list[list[str | int]]) -> None:
        for table, row, column, count in rows:
            self.counts[str(table), str(row), str(column)] += int(count)

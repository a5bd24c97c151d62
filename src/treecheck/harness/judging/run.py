"""What a run found: the value of `tc.check`, `tc.fuzz` and `tc.exhaust`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from treecheck.harness.judging.tally import ANSWER_COLUMNS, ENGINE_COLUMNS, Tally
from treecheck.model.words import count
from treecheck.solving.blame import Finding

OUTCOMES = ("confirmed", "failed", "unconfirmed", "skipped")


@dataclass
class Run:
    command: str
    seed: int
    #: The engines, then the solvers under test.
    names: list[str]
    solvers: list[str]
    tally: Tally = field(default_factory=Tally, repr=False)
    findings: list[Finding] = field(default_factory=list)
    #: For `check`, one for each case. Otherwise the first few cases that nothing could confirm.
    records: list[dict[str, Any]] = field(default_factory=list, repr=False)
    #: A message for each file or line that could not be read.
    errors: list[str] = field(default_factory=list)
    seconds: float = 0.0
    interrupted: bool = False
    #: Pairs that `exhaust` did not get to.
    unfinished: int = 0

    def __bool__(self) -> bool:
        return self.ok

    @property
    def outcomes(self) -> dict[str, int]:
        return {outcome: self.tally.counts["cases", "all", outcome] for outcome in OUTCOMES}

    @property
    def cases(self) -> int:
        return sum(self.outcomes.values())

    @property
    def engines(self) -> dict[str, dict[str, float]]:
        counts = self.tally.counts
        return {
            name: {column: counts["engines", name, column] for column in ENGINE_COLUMNS}
            | {"seconds": round(counts["engines", name, "microseconds"] / 1e6, 3)}
            for name in self.names
        }

    @property
    def mix(self) -> dict[str, dict[str, dict[str, int]]]:
        return {name: self.tally.table(name, ANSWER_COLUMNS) for name in ("families", "variants")}

    @property
    def related(self) -> dict[str, int]:
        """How many metamorphic checks of each kind were made."""
        return {k: row["checked"] for k, row in self.tally.table("related", ("checked",)).items()}

    @property
    def ok(self) -> bool:
        return self.exit_status == 0

    @property
    def exit_status(self) -> int:
        return self._conclusion()[0]

    @property
    def verdict(self) -> str:
        return self._conclusion()[1]

    def _conclusion(self) -> tuple[int, str]:
        outcomes, cases = self.outcomes, count(self.cases, "case")
        found = f"{count(len(self.findings), 'finding')}: {outcomes['failed']:,} of {cases} failed"
        if self.interrupted:
            return 130, f"INTERRUPTED with {found}"
        if self.findings or outcomes["failed"]:
            return 1, f"FAILED with {found}"
        if self.errors:
            unread = count(len(self.errors), "input")
            return (
                2,
                f"BAD INPUT: {unread} unreadable; {outcomes['confirmed']:,} of {cases} confirmed",
            )
        if outcomes["unconfirmed"]:
            return 3, f"UNDECIDED: nothing could confirm {outcomes['unconfirmed']:,} of {cases}"
        if self.unfinished:
            return 3, f"UNDECIDED: no failure in {cases}, but {self.unfinished:,} more remain"
        if not outcomes["confirmed"]:
            return 3, "UNDECIDED: no case was checked"
        engines = self.engines
        for name in self.solvers:
            if not engines[name]["decided"]:
                return 3, f"UNDECIDED: {name} decided none of {cases}"
        caveats = [
            f"{count(int(row['timeout']), 'time-out')} in {name}"
            for name, row in engines.items()
            if row["timeout"]
        ]
        for name in self.solvers:
            if engines[name]["unsupported"]:
                caveats.append(f"{engines[name]['unsupported']:,} that {name} declined")
        if outcomes["skipped"]:
            caveats.append(f"{outcomes['skipped']:,} more that no chosen engine supports")
        but = f" (not counted: {', '.join(caveats)})" if caveats else ""
        return 0, f"OK: all answers agree on {count(outcomes['confirmed'], 'case')}{but}"

    def to_json(self) -> dict[str, Any]:
        return {
            "format": "treecheck-report/1",
            "command": self.command,
            "verdict": self.verdict,
            "ok": self.ok,
            "exit_status": self.exit_status,
            "interrupted": self.interrupted,
            "seed": self.seed,
            "seconds": round(self.seconds, 3),
            "cases": self.cases,
            "outcomes": self.outcomes,
            "engines": self.engines,
            "mix": self.mix,
            "related": self.related,
            "findings": [finding.to_json() for finding in self.findings],
            "errors": self.errors,
            "records": self.records,
        }

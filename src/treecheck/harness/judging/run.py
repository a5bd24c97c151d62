"""The record of a run, as the reports and `tc.check`, `tc.fuzz` and `tc.exhaust` give it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from treecheck.harness.judging.tally import ANSWER_COLUMNS, STATUS_COLUMNS
from treecheck.harness.judging.verdict import OK, Facts, conclude


@dataclass
class Run(Facts):
    """The result of `check`, `fuzz` or `exhaust`. It is true if `ok`.

    - `ok`: whether `exit_status` is 0.
    - `exit_status`: 0 if all is well, 1 for a finding, 2 for bad input, 3 if the run is undecided,
      and 130 if it was interrupted.
    - `verdict`: the one-line summary that the command prints last.
    - `cases`: how many cases were run.
    - `left_out`: for `check`, how many more were read, and left out by the options.
    - `columns`: for each engine and solver, its number of cases under each of "right", "wrong",
      "declined", "timed_out" and "not_run".
    - `engines`: for each engine and solver, its number of cases under each of "decided", "timeout",
      "unsupported", "error" and "wrong", and its total "seconds".
    - `findings`: the failures, as `Finding` objects, the smallest instance first.
    - `errors`: a message for each file that could not be read or written, and for anything else
      that broke during the run.
    - `complete_up_to`: for `fuzz`, every pair of tree shapes with up to this many nodes was tested,
      except pairs whose sizes alone give the answer. 0 if there is no such size.
    - `to_json()`: the report that `--json` prints, as a dict.
    """

    command: str = "check"
    seed: int = 0
    #: For `check`, one for each case. Otherwise the first few cases that nothing could confirm.
    records: list[dict[str, Any]] = field(default_factory=list, repr=False)
    seconds: float = 0.0
    #: If the run is OK: descriptions of the kinds of input that the solver was never given.
    untried: list[str] = field(default_factory=list)
    #: The solvers that had the same kind of failure on every case that they were sent.
    never_worked: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.ok

    @property
    def ok(self) -> bool:
        return self.exit_status == OK

    @property
    def exit_status(self) -> int:
        return conclude(self).status

    @property
    def verdict(self) -> str:
        return conclude(self).line

    @property
    def engines(self) -> dict[str, dict[str, float]]:
        """For each engine and solver: its number of cases with each status, and its seconds."""
        return {
            name: self.tally.row("engines", name, STATUS_COLUMNS)
            | {"seconds": round(self.tally.counts["engines", name, "microseconds"] / 1e6, 3)}
            for name in self.names
        }

    @property
    def mix(self) -> dict[str, dict[str, dict[str, int]]]:
        """For each generator family and each variant: how many answers were yes, no and unknown."""
        return {name: self.tally.table(name, ANSWER_COLUMNS) for name in ("families", "variants")}

    @property
    def related(self) -> dict[str, int]:
        """How many metamorphic checks of each kind were made."""
        return {k: row["checked"] for k, row in self.tally.table("related", ("checked",)).items()}

    def add_error(self, message: str) -> None:
        if message not in self.errors:
            self.errors.append(message)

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
            "left_out": self.left_out,
            "findings_left_out": self.findings_left_out,
            "outcomes": self.outcomes,
            "engines": self.engines,
            "solvers": self.solvers,
            "columns": self.columns,
            "not_run": {name: self.not_run(name) for name in self.names},
            "complete_up_to": self.complete_up_to,
            "kernel": self.kernel,
            "mix": self.mix,
            "related": self.related,
            "findings": [finding.to_json() for finding in self.findings],
            "untried": self.untried,
            "errors": self.errors,
            "records": self.records,
        }

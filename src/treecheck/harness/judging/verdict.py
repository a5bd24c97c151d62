"""The verdict of a run: one pure function of what happened.

The terminal, JSON, JUnit, HTML, pytest and the exit status all read `conclude`, and decide nothing
themselves. A run is OK only when it was not interrupted, has no finding and no error, and
`_doubts` yields nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from treecheck.harness.judging.slowness import LIKE_SLOW_ONES
from treecheck.harness.judging.tally import COLUMNS, DECLINED, NOT_RUN, OUTCOMES, TIMED_OUT, Tally
from treecheck.harness.judging.titles import title
from treecheck.model.words import count
from treecheck.solving.blame import Finding

OK, FAILED, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130
#: A solver that decides any case of a variant must decide at least one in this many of those sent.
LEAST_SHARE = 10


@dataclass
class Facts:
    """Everything about a run that its verdict depends on."""

    #: The engines, then the solvers under test.
    names: list[str]
    solvers: list[str]
    require_all: bool = False
    tally: Tally = field(default_factory=Tally, repr=False)
    findings: list[Finding] = field(default_factory=list)
    #: A message for each input that could not be read, and for whatever broke in mid-run.
    errors: list[str] = field(default_factory=list)
    interrupted: bool = False
    #: Cases that were to be run and were not.
    unfinished: int = 0
    #: For a `check` with no solver attached: the solvers whose saved findings it ran.
    absent: list[str] = field(default_factory=list)
    #: For `fuzz`: every pair of shapes up to this size was tested, unless its sizes give the
    #: answer.
    complete_up_to: int = 0
    #: For `check`: how many cases were read but left out by the options, and the places of the
    #: saved findings among them.
    left_out: int = 0
    findings_left_out: list[str] = field(default_factory=list)
    #: As flags, whatever was asked for that no engine takes.
    unanswerable: list[str] = field(default_factory=list)

    @property
    def findings_not_retested(self) -> int:
        """The saved findings that were left out, or that their solver was not sent."""
        return len(self.findings_left_out) + self.tally.counts["saved findings", "all", "unsent"]

    @property
    def outcomes(self) -> dict[str, int]:
        return self.tally.row("cases", "all", OUTCOMES)

    @property
    def cases(self) -> int:
        return sum(self.outcomes.values())

    @property
    def columns(self) -> dict[str, dict[str, int]]:
        return {name: self.tally.row("columns", name, COLUMNS) for name in self.names}

    @property
    def kernel(self) -> dict[str, int]:
        """With --kernel: how many answers the kernel verified, and how many it left out."""
        return self.tally.row("kernel", "cases", ("verified", "left_out"))

    def title(self, name: str) -> str:
        return title(name, self.solvers)

    def not_run(self, name: str) -> dict[str, int]:
        """For each reason why this engine or solver was not run, the number of cases."""
        table = self.tally.table(f"{name} not run", ["cases"])
        return {why: row["cases"] for why, row in table.items()}

    def decided(self, name: str) -> int:
        return self.tally.counts["engines", name, "decided"]


class Verdict(NamedTuple):
    status: int
    line: str


def conclude(facts: Facts) -> Verdict:
    """The run's exit status, and its one-line summary."""
    status, head = _headline(facts)
    return Verdict(status, "; ".join([head, *_details(facts)]))


def _headline(facts: Facts) -> tuple[int, str]:
    """The exit status, and the first clause of the summary."""
    outcomes, cases = facts.outcomes, count(facts.cases, "case")
    kept = f" with {count(len(facts.findings), 'finding')}" if facts.findings else ""
    found = f"{kept}: {outcomes['failed']:,} of {cases} failed"
    if facts.interrupted:
        return INTERRUPTED, f"INTERRUPTED{found}"
    if facts.findings or outcomes["failed"]:
        return FAILED, f"FAILED{found}"
    if facts.errors:
        confirmed = f"{outcomes['confirmed']:,} of {cases} confirmed"
        return BAD_INPUT, f"BAD INPUT: {count(len(facts.errors), 'error')}; {confirmed}"
    if doubt := next(_doubts(facts), None):
        return UNDECIDED, f"UNDECIDED: {doubt}"
    return OK, f"OK: all answers agree on {count(outcomes['confirmed'], 'case')}"


def _doubts(facts: Facts) -> Iterator[str]:
    """Each reason why a run without a finding is still not OK."""
    outcomes, columns, cases = facts.outcomes, facts.columns, count(facts.cases, "case")
    if facts.unanswerable:
        yield f"no engine takes {', '.join(facts.unanswerable)}, so nothing can check it"
    if facts.findings_not_retested:
        yield (
            f"{count(facts.findings_not_retested, 'saved finding')} did not get tested again: ask "
            f"for each with the options in its origin.finding.replay, or leave its file out"
        )
    if not facts.cases:
        yield "no case was checked"
    for name in facts.solvers:
        advice, who = _narrowing_advice(facts, name), facts.title(name)
        if columns[name][TIMED_OUT]:
            yield f"{who} reported {count(columns[name][TIMED_OUT], 'time-out')}: {advice}"
        if not facts.decided(name):
            unsent = "ask for them with --problem, --labels or --features, or in `supports`"
            sent = columns[name][NOT_RUN] < facts.cases
            yield f"{who} decided none of {cases}: {advice if sent else unsent}"
        for variant, row in facts.tally.table(f"variants of {name}", ("sent", "decided")).items():
            if 0 < LEAST_SHARE * row["decided"] < row["sent"]:
                share = f"{row['decided']:,} of the {row['sent']:,} {variant} cases"
                yield f"{who} decided only {share}, under a tenth: {advice}"
    if outcomes["unconfirmed"]:
        yield f"nothing could confirm {outcomes['unconfirmed']:,} of {cases}"
    if facts.unfinished:
        yield f"no failure in {cases}, but {facts.unfinished:,} more remain"
    if not outcomes["confirmed"]:
        yield "no case was checked"
    for name, row in columns.items():
        if sum(row.values()) != facts.cases:
            yield f"the columns of {name} do not add up to {cases}"
        if facts.require_all and (left := row[DECLINED] + row[TIMED_OUT]):
            advice = _narrowing_advice(facts, name) if name in facts.solvers else "see --engines"
            who = facts.title(name)
            yield f"--require-all, and {who} left {count(left, 'case')} undecided: {advice}"


def _narrowing_advice(facts: Facts, name: str) -> str:
    largest = facts.tally.peaks[name, "decided"]
    if 0 < largest < facts.tally.peaks[name, "sent"]:
        return f"narrow what it is sent with --max-nodes {largest}, the most that it decided"
    return "narrow what it is sent with --problem, --mode, --labels or --max-nodes"


def _details(facts: Facts) -> Iterator[str]:
    """The later clauses of the summary: what each solver decided, time-outs, and coverage."""
    for name, row in facts.columns.items():
        if name in facts.solvers:
            rest = [key for key in (DECLINED, TIMED_OUT, NOT_RUN) if row[key]]
            but = ", ".join(f"{row[key]:,} {key.replace('_', ' ')}" for key in rest)
            decided = f"{facts.decided(name):,} of {count(facts.cases, 'case')}"
            yield f"{facts.title(name)} decided {decided}" + (f" ({but})" if but else "")
            if held := facts.not_run(name).get(LIKE_SLOW_ONES):
                yield f"it was spared {count(held, 'case')} like those that were slow"
        elif row[TIMED_OUT]:
            yield f"{count(row[TIMED_OUT], 'time-out')} in {name}"
    if facts.outcomes["skipped"] and not facts.solvers:
        yield f"no chosen engine supports {facts.outcomes['skipped']:,} more"
    if facts.left_out:
        saved = len(facts.findings_left_out)
        among = f", including {count(saved, 'saved finding')}" if saved else ""
        yield f"the options left out {count(facts.left_out, 'more case')}{among}"
    if facts.complete_up_to:
        nodes = count(facts.complete_up_to, "node")
        yield f"complete up to {nodes} (all pairs of shapes that size does not decide)"
    if any(facts.kernel.values()):
        verified, left_out = facts.kernel.values()
        yield f"the kernel verified {count(verified, 'case')} and left out {left_out:,}"
    if facts.absent:
        yield (
            f"only our engines ran: the solver that these were saved against, "
            f"{', '.join(facts.absent)}, was not run (add --solver or --solver-cmd)"
        )

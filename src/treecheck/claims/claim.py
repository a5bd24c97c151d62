"""A statement of the paper, the check that tests it, and how a verdict follows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from random import Random
from time import perf_counter
from typing import Any, NamedTuple

HOLDS, REPAIRED, FAILS, UNCHECKABLE = "holds", "holds after repair", "fails", "not checkable"
EXHAUSTIVE, EXACT, SAMPLED = "exhaustive", "exact arithmetic", "sampled"


class WrongAnswer(Exception):
    """A procedure, a strategy or an engine got an input wrong, or its evidence is malformed."""


class Effort(NamedTuple):
    """The options of an audit: whether to check the wider ranges, and the seed of the samples."""

    thorough: bool = False
    seed: int = 0

    def up_to(self, usual: int, thorough: int) -> int:
        return thorough if self.thorough else usual

    def random(self) -> Random:
        return Random(self.seed)


@dataclass
class Outcome:
    """What a check found. Checks try small cases first, so a counterexample is a smallest one."""

    #: The cases that were covered, in words.
    range: str
    #: A case that the statement as printed gets wrong.
    counterexample: str | None = None
    #: A case that the repaired statement gets wrong.
    despite_repair: str | None = None
    #: A remark for the report, whatever the verdict.
    found: str = ""
    data: dict[str, Any] = field(default_factory=dict)


class Claim(NamedTuple):
    name: str
    #: Where the paper states it, such as "Lemma 5".
    place: str
    statement: str
    #: How it is checked or, if `check` is None, why it cannot be.
    method: str
    #: None for what no program can check.
    check: Callable[[Effort], Outcome] | None = None
    repair: str = ""

    def run(self, effort: Effort) -> dict[str, Any]:
        """Run the check, and return the claim's row of the audit, ready for JSON."""
        row: dict[str, Any] = {"name": self.name, "place": self.place}
        row.update(statement=self.statement, method=self.method)
        if self.check is None:
            return row | {"verdict": UNCHECKABLE}
        start = perf_counter()
        try:
            outcome = self.check(effort)
        except WrongAnswer as error:
            outcome = Outcome("stopped at the first wrong answer", str(error), str(error))
        if outcome.despite_repair or (outcome.counterexample and not self.repair):
            verdict = FAILS
        else:
            verdict = REPAIRED if outcome.counterexample else HOLDS
        row.update(range=outcome.range, verdict=verdict)
        optional = {
            "counterexample": outcome.counterexample,
            "repair": self.repair if verdict != HOLDS else "",
            "despite_repair": outcome.despite_repair if self.repair else None,
            "found": outcome.found,
            "data": outcome.data,
        }
        row.update((key, value) for key, value in optional.items() if value)
        return row | {"seconds": round(perf_counter() - start, 3)}


def claim(
    place: str, statement: str, method: str, repair: str = ""
) -> Callable[[Callable[[Effort], Outcome]], Claim]:
    """A decorator that turns a check function into a Claim, named after the function."""
    return lambda check: Claim(
        check.__name__.replace("_", "-"), place, statement, method, check, repair
    )


def first(counterexamples: Iterable[str]) -> str | None:
    return next(iter(counterexamples), None)

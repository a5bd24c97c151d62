"""What an engine is told besides the instance."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from time import monotonic

from treecheck.model.declared import option
from treecheck.model.errors import InputError, OutOfTime, brief


def _positive(value: float) -> float:
    if not value > 0:
        raise InputError(f"must be a positive number, not {brief(value)}")
    return value


def _seconds(value: float) -> float:
    if not 0 < value < inf:
        raise InputError(f"must be a positive number of seconds, not {brief(value)}")
    return value


@dataclass(frozen=True)
class Options:
    """Settings of one solve. None of them may change a decided answer."""

    timeout: float | None = option(
        None,
        "for each engine (default: none; with --engine all, 4 s to 60 s by size)",
        "S",
        _seconds,
        float,
    )
    seed: int = option(0, "of all that is random", "N", kind=int)
    prune: bool = option(True, "turn off the oracles' pruning and symmetry breaking")
    #: False turns off CP-SAT's own presolve and symmetry detection.
    presolve: bool = True
    sat_solver: str = option("glucose4", "PySAT's solver, such as cadical195 or minisat22", "NAME")
    drat: bool = option(False, "sat: back unsatisfiability with a checked DRAT proof")
    table: bool = option(False, "fast: fill the table of bounds even for an easy input")
    kernel: bool = option(
        False, "also put each certificate before the kernel that is proved in Coq"
    )
    # SCIP, the hungriest, takes about 4 kB a variable, so this keeps a model to some 4 GB.
    max_variables: int = option(1_000_000, "refuse a larger model", "N", _positive, int)


class Clock:
    """A time limit that engines poll. `ticks` counts the polls, for a progress display."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = inf if seconds is None else monotonic() + seconds
        self.ticks = 0

    def check(self) -> None:
        """Raise OutOfTime if the limit has passed."""
        self.ticks += 1
        if monotonic() >= self._end:
            raise OutOfTime

    def remaining(self) -> float | None:
        """Seconds left, or None without a limit. Raises OutOfTime when none are."""
        self.check()
        return None if self._end == inf else max(self._end - monotonic(), 1e-3)

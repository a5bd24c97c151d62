"""What an engine is told besides the instance."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from time import monotonic

from treecheck.model.errors import OutOfTime

# SCIP, the hungriest, takes about 4 kB a variable, so this keeps a model to some 4 GB.
DEFAULT_MAX_VARIABLES = 1_000_000


@dataclass(frozen=True)
class Options:
    """Settings of one solve. None of them may change a decided answer."""

    timeout: float | None = None
    seed: int = 0
    #: False turns off the oracles' pruning and symmetry breaking.
    prune: bool = True
    #: False turns off CP-SAT's own presolve and symmetry detection.
    presolve: bool = True
    sat_solver: str = "glucose4"
    #: Back an unsatisfiable formula with a DRAT proof, and check it.
    drat: bool = False
    #: Have `fast` fill its table at once, not only when its search is slow.
    table: bool = False
    max_variables: int = DEFAULT_MAX_VARIABLES


class Clock:
    """A time limit that engines poll. `ticks` counts the polls, for a progress display."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = inf if seconds is None else monotonic() + seconds
        self.ticks = 0

    def check(self) -> None:
        self.ticks += 1
        if monotonic() >= self._end:
            raise OutOfTime

    def remaining(self) -> float | None:
        """Seconds left, or None without a limit. Raises OutOfTime when none are."""
        self.check()
        return None if self._end == inf else max(self._end - monotonic(), 1e-3)

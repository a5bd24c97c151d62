"""With --on-timeout decline: which cases to spare a solver, so that slow ones do not eat a run."""

from __future__ import annotations

from collections import Counter
from math import inf
from time import monotonic

from treecheck.model import Instance

LIKE_SLOW_ONES = "like cases that were slow"
#: A solver's limit in such a run, without --timeout. Nobody is blamed for reaching it.
SECONDS = 2.0
# Slow cases may take this share of the run.
_SHARE = 0.2
# A case is slow if it takes this share of the limit longer than the quickest did.
_SLOW = 0.1


class Slowness:
    """Cases are alike if they are of one family and about as large."""

    def __init__(self) -> None:
        self._began, self._lost, self._quickest = monotonic(), 0.0, inf
        #: By family: the largest case that was quick, and the smallest that was slow.
        self._quick: Counter[object] = Counter()
        self._slow: dict[object, int] = {}

    def note(self, case: Instance, seconds: float, limit: float) -> None:
        family, size = case.origin.get("family"), case.larger_size
        self._quickest = min(self._quickest, seconds, limit / 2)
        if seconds - self._quickest > _SLOW * limit:
            self._lost += seconds
            self._slow[family] = min(size, self._slow.get(family, size))
        else:
            self._quick[family] = max(size, self._quick[family])

    def spares(self, case: Instance) -> bool:
        """Once slow cases have had their share, each family only creeps up from what was quick."""
        if self._lost <= _SHARE * (monotonic() - self._began):
            return False
        family = case.origin.get("family")
        safe = max(self._quick[family] + 1, min(self._slow.values()) // 4)
        return case.larger_size > min(safe, self._slow.get(family, inf) * 2 / 3)

"""Under --on-timeout decline: which cases to skip, so that slow ones do not use up a run."""

from __future__ import annotations

from collections import Counter
from math import inf
from time import monotonic

from treecheck.model import Instance

#: The reason that reports give for a skipped case.
LIKE_SLOW_ONES = "like cases that were slow"
#: The solver's time limit in such a run, unless --timeout is given. Reaching it is not a finding.
SECONDS = 2.0
# Slow cases may take this share of the run.
_SHARE = 0.2
# A case is slow if it takes longer than the quickest case by more than this share of the limit.
_SLOW = 0.1


class Slowness:
    """Predicts which cases one solver will be slow on, from their generator family and size."""

    def __init__(self) -> None:
        self._began, self._slow_seconds, self._quickest = monotonic(), 0.0, inf
        #: By family: the largest case that was quick, and the smallest that was slow.
        self._quick: Counter[object] = Counter()
        self._slow: dict[object, int] = {}

    def note(self, case: Instance, seconds: float, limit: float) -> None:
        family, size = case.origin.get("family"), case.larger_size
        self._quickest = min(self._quickest, seconds, limit / 2)
        if seconds - self._quickest > _SLOW * limit:
            self._slow_seconds += seconds
            self._slow[family] = min(size, self._slow.get(family, size))
        else:
            self._quick[family] = max(size, self._quick[family])

    def spares(self, case: Instance) -> bool:
        """Whether to skip this case, because the solver would probably be slow on it.

        Nothing is skipped until slow cases have taken `_SHARE` of the run's time. After that, a
        case may be one node larger than its family's largest quick case, or a quarter of the size
        of the smallest slow case in any family. It may never exceed two thirds of its own family's
        smallest slow case.
        """
        if self._slow_seconds <= _SHARE * (monotonic() - self._began):
            return False
        family = case.origin.get("family")
        safe = max(self._quick[family] + 1, min(self._slow.values()) // 4)
        return case.larger_size > min(safe, self._slow.get(family, inf) * 2 / 3)

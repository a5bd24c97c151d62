"""A time limit that does not run while we are suspended, as by Ctrl-Z or a paused container."""

from __future__ import annotations

from math import inf
from time import monotonic

#: Whoever waits looks at the allowance at least this often.
GLANCE_SECONDS = 0.05
# A longer gap between two looks is time in which we did not run.
_LONGEST_GAP = 0.25


class Allowance:
    def __init__(self, seconds: float | None) -> None:
        self.left = inf if seconds is None else seconds
        self._seen = monotonic()

    def spent(self) -> bool:
        now = monotonic()
        self.left -= min(now - self._seen, _LONGEST_GAP)
        self._seen = now
        return self.left <= 0

    def next_wait(self) -> float | None:
        return None if self.left == inf else min(max(self.left, 0), GLANCE_SECONDS)

"""A time limit that does not run while we are suspended, as by Ctrl-Z or a paused container."""

from __future__ import annotations

from math import inf
from time import monotonic

#: Code that waits must call `Allowance.spent` at least this often.
POLL_SECONDS = 0.05
# A longer gap between two polls means that we were suspended, so only this much of it is counted.
_LONGEST_GAP = 0.25


class Allowance:
    def __init__(self, seconds: float | None) -> None:
        self.left = inf if seconds is None else seconds
        self._last_polled = monotonic()

    def spent(self) -> bool:
        """Deduct the time since the last poll, and return whether the limit has been reached."""
        now = monotonic()
        self.left -= min(now - self._last_polled, _LONGEST_GAP)
        self._last_polled = now
        return self.left <= 0

    def next_wait(self) -> float | None:
        """How many seconds to block before polling `spent` again. None if there is no limit."""
        return None if self.left == inf else min(max(self.left, 0), POLL_SECONDS)

"""The time and memory that a try at the corridor may take."""

from __future__ import annotations

from treecheck.model import Clock


class OverBudget(Exception):
    pass


class Budget:
    """Time is counted in estimated nanoseconds, so that the choice of method is repeatable."""

    def __init__(self, clock: Clock, most_time: float, most_bytes: int) -> None:
        self.clock, self.most_time, self._most_bytes = clock, most_time, most_bytes
        self._time = 0
        self._held: dict[str, int] = {}

    def spend(self, nanoseconds: int) -> None:
        """Call this before the work. It raises OverBudget if the work is too much."""
        self.clock.check()
        self._time += nanoseconds
        if self._time > self.most_time:
            raise OverBudget

    def hold(self, what: str, size: int) -> None:
        """Call this before `what` grows to `size` bytes."""
        self._held[what] = size
        if sum(self._held.values()) > self._most_bytes:
            raise OverBudget

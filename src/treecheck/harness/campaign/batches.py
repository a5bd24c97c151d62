"""Sends a quick solver several cases at once, as a round trip costs more than a small case."""

from __future__ import annotations

from collections.abc import Collection

from treecheck.harness.campaign.cases import Cases
from treecheck.harness.campaign.counter_wraparound import follows_many_calls
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Solver
from treecheck.model import Instance

_MOST_CASES, _MOST_NODES = 64, 200
# A case in a batch may overrun its time limit a little, so shorter limits turn batching off.
_LEAST_TIMEOUT = 1.0


class Batches:
    def __init__(self, plan: Plan, cases: Cases, solvers: Collection[Solver]) -> None:
        self._plan, self._cases, self._solvers = plan, cases, solvers
        self._made: dict[int, Instance] = {}
        self._length = 1
        self._wanted = any(solver.takes_batches for solver in solvers) and (
            (plan.options.timeout or _LEAST_TIMEOUT) >= _LEAST_TIMEOUT
        )

    @property
    def under_way(self) -> bool:
        """Whether any solver has been sent cases that have yet to be judged."""
        return any(solver.ahead for solver in self._solvers)

    def take(self, position: int, stop: int) -> Instance:
        """Return the case at this position.

        If no batch is under way, it may first send the solvers a new one, starting with this case
        and ending before `stop`.
        """
        if self._wanted and not self.under_way:
            self._send(range(position, min(stop, position + self._length)))
        return self._made.pop(position, None) or self._cases[position]

    def drop(self, failed: bool) -> None:
        """Discard the rest of the batch. Its cases are sent again by a later task.

        Cases are left over only after a failure. If `failed`, the batch length goes back to 1.
        """
        self._made.clear()
        if failed:
            self._length = 1
        for solver in self._solvers:
            if solver.calls:
                # Its process did get those cases, so extend its last [start, stop) range.
                solver.calls[-1][1] += solver.ahead
            solver.drop_batch()

    def _send(self, positions: range) -> None:
        batch, made = [], self._made
        for position in positions:
            if follows_many_calls(self._plan, self._cases.index(position)):
                break
            case = made[position] = made.get(position) or self._cases[position]
            if case.larger_size > _MOST_NODES:
                break
            batch.append(case)
        for solver in self._solvers:
            solver.send_ahead(batch)
        taken = max(solver.ahead for solver in self._solvers)
        # Double the length. If a slow solver ended the batch early, double only what it took.
        self._length = min(_MOST_CASES, 2 * (taken if 0 < taken < len(batch) else self._length))

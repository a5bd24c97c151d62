"""Sending a quick solver its next cases at once, as a round trip costs more than a small case."""

from __future__ import annotations

from collections.abc import Collection

from treecheck.harness.campaign.cases import Cases
from treecheck.harness.campaign.counter_wraparound import follows_many_calls
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Solver
from treecheck.model import Instance

_MOST_CASES, _MOST_NODES = 64, 200
# A case in a batch may get a little more than its limit, which a short one cannot spare.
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
        return any(solver.ahead for solver in self._solvers)

    def take(self, position: int, stop: int) -> Instance:
        """The case at this position. Those after it, up to `stop`, may be sent along with it."""
        if self._wanted and not self.under_way:
            self._send(range(position, min(stop, position + self._length)))
        return self._made.pop(position, None) or self._cases[position]

    def drop(self, failed: bool) -> None:
        """Only a failure leaves replies unjudged. Their cases are sent again."""
        self._made.clear()
        self._length = 1 if failed else self._length
        for solver in self._solvers:
            if solver.calls:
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
        # A slow solver ends a batch early, and the next is not made much longer than that.
        self._length = min(_MOST_CASES, 2 * (taken if 0 < taken < len(batch) else self._length))

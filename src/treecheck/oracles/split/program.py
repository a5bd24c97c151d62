"""The integer program of one pair of forests, over their distinct subtrees.

A variable counts the pairs of one pattern shape and one host shape. Each copy of a shape is either
used in such a pair or opened, and only an opened copy makes its children available.
"""

from __future__ import annotations

from math import floor
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as messages

from treecheck.model import Clock, OutOfTime
from treecheck.oracles.ilp import GLOP, SCIP, STOPPED, run_request
from treecheck.oracles.split.shapes import Shapes

#: (pattern shape, host shape, how many such pairs).
Choice = list[tuple[int, int, int]]
#: A tree's shapes, and the one whose children are the forest.
Side = tuple[Shapes, int]
# Room for rounding errors in a sum of prices.
_SLACK = 1e-6
# The programs are many and small, and their relaxations nearly tight, so these steps do not pay.
_GLOP = f"{GLOP} use_preprocessing: false"
_SCIP = f"{SCIP}\nseparating/maxrounds = 0\nseparating/maxroundsroot = 0"


class Program:
    def __init__(self, worth: Any, ours: Side, theirs: Side, clock: Clock) -> None:
        self._sides, self._clock, self.branched = (ours, theirs), clock, False
        self._inside = [shapes.inside(top) for shapes, top in self._sides]
        block = worth[np.ix_(*self._inside)]
        rows, columns = block.nonzero()
        self._weights = block[rows, columns]
        #: For each pair, its two constraints. Those of the pattern's shapes come first.
        self._ends = rows, columns + len(self._inside[0])
        #: For each constraint: the copies that are children of the top, and what opening one gives.
        self._supply: list[int] = []
        self._opens: list[dict[int, int]] = []
        for (shapes, top), inside in zip(self._sides, self._inside, strict=True):
            row = {shape: number for number, shape in enumerate(inside, len(self._supply))}
            self._supply += [shapes.children[top].get(shape, 0) for shape in inside]
            self._opens += [{row[a]: n for a, n in shapes.children[s].items()} for s in inside]

    def better_than(self, known: int) -> tuple[int, Choice] | None:
        """The optimum, if it is more than `known`."""
        every = np.arange(len(self._weights))
        if not len(every):
            return None
        relaxed = self._solve(every, whole=False)
        bound, losses = self._bound(relaxed.dual_value)
        target, found = floor(bound + _SLACK), None
        candidate = self._rounded(every, relaxed)
        while True:
            if candidate and candidate[0] > known:
                found, known = candidate, candidate[0]
            if known >= target:
                return found
            # First try for the bound itself, which leaves few pairs. Then for any gain at all.
            aim = known + 1 if self.branched else target
            pairs = np.flatnonzero(losses <= bound - aim + _SLACK)
            candidate, self.branched = self._rounded(pairs, self._solve(pairs, whole=True)), True
            if candidate is None:
                raise RuntimeError("SCIP's solution breaks a constraint")
            target = max(candidate[0], aim - 1)

    def _bound(self, duals: Any) -> tuple[float, Any]:
        """By weak duality: a bound, and how far each pair would keep a solution below it.

        The prices are first raised until they are feasible, so GLOP's tolerances do not matter.
        """
        prices = np.maximum(np.array(duals), 0)
        first, second = self._ends
        np.maximum.at(prices, first, self._weights - prices[second])
        raised = prices.tolist()
        for row, opens in enumerate(self._opens):
            raised[row] = max(raised[row], sum([raised[child] * n for child, n in opens.items()]))
        prices = np.array(raised)
        return float(prices @ self._supply), prices[first] + prices[second] - self._weights

    def _rounded(self, pairs: Any, response: Any) -> tuple[int, Choice] | None:
        """The solution in whole numbers, if that keeps to the constraints."""
        copies = np.rint(response.variable_value[: len(pairs)]).astype(int)
        chosen, copies = pairs[copies > 0], copies[copies > 0].tolist()
        ends = [end[chosen].tolist() for end in self._ends]
        spare = self._supply.copy()
        for row, number in zip(ends[0] + ends[1], copies * 2, strict=True):
            spare[row] -= number
        for row in reversed(range(len(spare))):
            if spare[row] < 0:
                return None
            for child, n in self._opens[row].items():
                spare[child] += spare[row] * n
        shapes = self._inside[0] + self._inside[1]
        choice = [(shapes[a], shapes[b], n) for a, b, n in zip(*ends, copies, strict=True)]
        return int(self._weights[chosen] @ copies), choice

    def _solve(self, pairs: Any, whole: bool) -> Any:
        request = messages.MPModelRequest()
        request.model.maximize = True
        add_variable = request.model.variable.add
        members: list[list[int]] = [[] for _ in self._supply]
        columns = (array[pairs].tolist() for array in (self._weights, *self._ends))
        for index, (weight, first, second) in enumerate(zip(*columns, strict=True)):
            add_variable(lower_bound=0, objective_coefficient=weight, is_integer=whole)
            members[first].append(index)
            members[second].append(index)
        factors = [[1] * len(row) for row in members]
        for row, opens in enumerate(self._opens):
            if opens:
                for other, factor in ((row, 1), *((child, -n) for child, n in opens.items())):
                    members[other].append(len(request.model.variable))
                    factors[other].append(factor)
                add_variable(lower_bound=0, is_integer=whole)
        for indexes, coefficients, supply in zip(members, factors, self._supply, strict=True):
            request.model.constraint.add(
                var_index=indexes, coefficient=coefficients, upper_bound=supply
            )
        solver = (
            request.SCIP_MIXED_INTEGER_PROGRAMMING if whole else request.GLOP_LINEAR_PROGRAMMING
        )
        response = run_request(request, solver, _SCIP if whole else _GLOP, self._clock)
        if response.status == messages.MPSOLVER_OPTIMAL:
            return response
        if response.status in STOPPED and self._clock.remaining() is not None:
            raise OutOfTime
        status = messages.MPSolverResponseStatus.Name(response.status)
        raise RuntimeError(f"the solver stopped with the status {status}")

"""The integer program that finds the best mapping between two forests.

A variable counts the pairs of one pattern shape and one host shape. Each copy of a shape is either
used in such a pair or opened: its root stays unmapped, and its children become available. Each
shape has one constraint, that no more copies are used or opened than are available.
"""

from __future__ import annotations

from math import floor
from typing import Any, NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as messages

from treecheck.model import Clock, OutOfTime
from treecheck.oracles.ilp import GLOP, SCIP, STOPPED, run_request
from treecheck.oracles.split.shapes import Shapes

#: (pattern shape, host shape, how many such pairs).
Choice = list[tuple[int, int, int]]
#: A tree's shapes, and the one whose children are the forest.
Forest = tuple[Shapes, int]
# Allows for rounding errors in a sum of dual values.
_SLACK = 1e-6
# The programs are many and small, and their relaxations nearly tight, so these steps do not pay.
_GLOP = f"{GLOP} use_preprocessing: false"
_SCIP = f"{SCIP}\nseparating/maxrounds = 0\nseparating/maxroundsroot = 0"


class Solution(NamedTuple):
    saving: int
    choice: Choice


class Program:
    """`worth[p, h]` is the saving for pairing pattern shape p with host shape h. A pair whose worth
    is 0 gets no variable.
    """

    def __init__(self, worth: Any, ours: Forest, theirs: Forest, clock: Clock) -> None:
        self._forests, self._clock, self.branched = (ours, theirs), clock, False
        self._inside = [shapes.inside(top) for shapes, top in self._forests]
        block = worth[np.ix_(*self._inside)]
        rows, columns = block.nonzero()
        self._weights = block[rows, columns]
        #: Two arrays: for each pair, the constraint of its pattern shape, and of its host shape.
        self._ends = rows, columns + len(self._inside[0])
        #: For each constraint: how many of the forest's trees have its shape.
        self._supply: list[int] = []
        #: For each constraint: the copies that opening one makes available, by their constraint.
        self._opens: list[dict[int, int]] = []
        for (shapes, top), inside in zip(self._forests, self._inside, strict=True):
            row = {shape: number for number, shape in enumerate(inside, len(self._supply))}
            self._supply += [shapes.children[top].get(shape, 0) for shape in inside]
            self._opens += [{row[a]: n for a, n in shapes.children[s].items()} for s in inside]

    def better_than(self, known: int) -> Solution | None:
        """(optimal saving, the pairs that give it), or None if that saving is at most `known`.

        The LP relaxation goes first. If it leaves a gap, SCIP gets only the pairs that their
        reduced costs do not rule out.
        """
        every = np.arange(len(self._weights))
        if not len(every):
            return None
        relaxed = self._solve(every, integer=False)
        bound, losses = self._dual_bound(relaxed.dual_value)
        target, found = floor(bound + _SLACK), None
        candidate = self._rounded(every, relaxed)
        while True:
            if candidate and candidate.saving > known:
                found, known = candidate, candidate.saving
            if known >= target:
                return found
            # Aim first at the LP bound, which rules out most pairs, and then at any improvement.
            aim = known + 1 if self.branched else target
            pairs = np.flatnonzero(losses <= bound - aim + _SLACK)
            candidate = self._rounded(pairs, self._solve(pairs, integer=True))
            self.branched = True
            if candidate is None:
                raise RuntimeError("SCIP's solution breaks a constraint")
            target = max(candidate.saving, aim - 1)

    def _dual_bound(self, duals: Any) -> tuple[float, Any]:
        """An upper bound by weak duality, and each pair's reduced cost: a solution that uses the
        pair is at least that far below the bound.

        The dual values are first raised until they are feasible, so GLOP's tolerances do not
        matter.
        """
        prices = np.maximum(np.array(duals), 0)
        first, second = self._ends
        np.maximum.at(prices, first, self._weights - prices[second])
        raised = prices.tolist()
        for row, opens in enumerate(self._opens):
            raised[row] = max(raised[row], sum([raised[child] * n for child, n in opens.items()]))
        prices = np.array(raised)
        return float(prices @ self._supply), prices[first] + prices[second] - self._weights

    def _rounded(self, pairs: Any, response: Any) -> Solution | None:
        """The solver's solution rounded to integers, or None if that breaks a constraint."""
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
        return Solution(int(self._weights[chosen] @ copies), choice)

    def _solve(self, pairs: Any, integer: bool) -> Any:
        """Solve with only these pairs: by SCIP if `integer`, else the LP relaxation by GLOP."""
        request = messages.MPModelRequest()
        request.model.maximize = True
        add_variable = request.model.variable.add
        members: list[list[int]] = [[] for _ in self._supply]
        columns = (array[pairs].tolist() for array in (self._weights, *self._ends))
        for index, (weight, first, second) in enumerate(zip(*columns, strict=True)):
            add_variable(lower_bound=0, objective_coefficient=weight, is_integer=integer)
            members[first].append(index)
            members[second].append(index)
        factors = [[1] * len(row) for row in members]
        for row, opens in enumerate(self._opens):
            if opens:
                for other, factor in ((row, 1), *((child, -n) for child, n in opens.items())):
                    members[other].append(len(request.model.variable))
                    factors[other].append(factor)
                add_variable(lower_bound=0, is_integer=integer)
        for indexes, coefficients, supply in zip(members, factors, self._supply, strict=True):
            request.model.constraint.add(
                var_index=indexes, coefficient=coefficients, upper_bound=supply
            )
        solver = (
            request.SCIP_MIXED_INTEGER_PROGRAMMING if integer else request.GLOP_LINEAR_PROGRAMMING
        )
        response = run_request(request, solver, _SCIP if integer else _GLOP, self._clock)
        if response.status == messages.MPSOLVER_OPTIMAL:
            return response
        if response.status in STOPPED and self._clock.remaining() is not None:
            raise OutOfTime
        status = messages.MPSolverResponseStatus.Name(response.status)
        raise RuntimeError(f"the solver stopped with the status {status}")

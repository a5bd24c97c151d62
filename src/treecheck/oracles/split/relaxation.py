"""The LP relaxation of a program that has too many pairs to list, and whose weights keep falling.

GLOP gets only the pairs that its prices have failed to cover so far (column generation), and starts
each time from its last basis. It only suggests: the bound is worked out in integers on all pairs.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as messages
from ortools.linear_solver import pywraplp

from treecheck.model import Clock
from treecheck.oracles.exact import SCALE, SUGGESTING, Ranges
from treecheck.oracles.split.program import FLOAT_BITS, Layout

# A table is read this many entries at a time, which keeps them in the processor's cache.
_CHUNK = 1 << 16
# A suggested value this near to a whole number is taken to mean it.
_NEAR = 1e-2
# GLOP may buy or sell this much of each shape at its central price. Of the many optimal prices, it
# then takes those nearest the centre, which leave far fewer pairs uncovered.
_PULL = 1e-6
# With no more pairs than this, GLOP gets them all at once.
_FEW_PAIRS = 150


class Relaxation:
    """`block` has a weight for each row, a pattern shape, and each column, a host shape.

    `centre` has twice a price for each constraint. Together they should cover every pair.
    """

    def __init__(self, block: Any, layout: Layout, centre: list[int], clock: Clock) -> None:
        self.block, self.layout, self._clock = block, layout, clock
        self._largest = int(block.max())
        self._shift = max(0, self._largest.bit_length() - FLOAT_BITS)
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString(SUGGESTING)
        self._objective = solver.Objective()
        self._objective.SetMaximization()
        self._rows = [solver.Constraint(-solver.infinity(), supply) for supply in layout.supply]
        #: For each constraint of an inner shape: the variable that counts its opened copies.
        self._opened: dict[int, Any] = {}
        for row, opens in enumerate(layout.opens):
            if opens:
                opened = self._opened[row] = solver.NumVar(0, np.inf, "")
                self._rows[row].SetCoefficient(opened, 1)
                for child, copies in opens.items():
                    self._rows[child].SetCoefficient(opened, -copies)
        for row, price in zip(self._rows, centre, strict=True):
            traded = solver.NumVar(-_PULL, _PULL, "")
            row.SetCoefficient(traded, 1)
            self._objective.SetCoefficient(traded, (price >> self._shift) / 2)
        self._first_pair = solver.NumVariables()
        self._ranges: Ranges = {}
        self._values: list[float] = []
        #: The variable of each (row, column) that GLOP has.
        self.pairs: dict[tuple[int, int], Any] = {}
        #: For each constraint, in units of 1 / SCALE.
        self.prices = [0] * len(self._rows)
        self._random = np.random.default_rng(0)
        if block.size <= _FEW_PAIRS:
            self.add(np.argwhere(block).tolist())

    def add(self, pairs: Iterable[Any]) -> bool:
        """Give GLOP these (row, column). Returns whether any was new."""
        before, height = len(self.pairs), len(self.block)
        for row, column in pairs:
            if (row, column) not in self.pairs and (weight := int(self.block[row, column])):
                self.pairs[row, column] = variable = self._solver.NumVar(0, np.inf, "")
                self._rows[row].SetCoefficient(variable, 1)
                self._rows[height + column].SetCoefficient(variable, 1)
                self._objective.SetCoefficient(variable, weight >> self._shift)
        return len(self.pairs) > before

    def lower(self, row: int, column: int, weight: int) -> None:
        self.block[row, column] = weight
        if (row, column) in self.pairs:
            self._objective.SetCoefficient(self.pairs[row, column], weight >> self._shift)

    def narrow(self, ranges: Ranges) -> None:
        """From now on, the opened copies of these constraints' shapes lie in these ranges."""
        for row in self._ranges.keys() | ranges.keys():
            self._opened[row].SetBounds(*ranges.get(row, (0, np.inf)))
        self._ranges = ranges

    def halves(self) -> list[Ranges]:
        """Split the range of a shape of which the last solution opens a fraction, if there is one.

        With whole openings, what is left is a bipartite matching, whose relaxation has no gap.
        """
        doubts = [
            (abs(value - round(value)) * ((self.prices[row] >> self._shift) + 1), row, int(value))
            for row, value in zip(self._opened, self._values, strict=False)
            if abs(value - round(value)) > _NEAR
        ]
        if not doubts:
            return []
        _, row, middle = max(doubts)
        least, most = self._ranges.get(row) or (0, (self.layout.copies({}) or [])[row])
        parts = (least, middle), (middle + 1, most)
        return [self._ranges | {row: part} for part in parts] if least <= middle < most else []

    def suggest(self) -> list[tuple[int, int, float]]:
        """GLOP's solution on the pairs that it has, as (row, column, copies). Sets `prices`."""
        if (remaining := self._clock.remaining()) is not None:
            self._solver.SetTimeLimit(int(min(remaining, 1e6) * 1000) + 1)
        if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
            self._clock.check()
            self._values = []
            return []
        response = messages.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        duals = np.fmin(np.fmax(np.array(response.dual_value), 0), 2.0 ** (FLOAT_BITS + 10))
        self.prices = [p << self._shift for p in np.rint(duals * SCALE).astype(np.int64).tolist()]
        self._values = response.variable_value[:]
        values = zip(self.pairs, self._values[self._first_pair :], strict=True)
        return [(*pair, _snapped(copies)) for pair, copies in values if copies > _NEAR]

    def price(self) -> tuple[int, bool]:
        """Raise `prices` until they cover every pair, and give GLOP the worst covered ones.

        Returns the bound by weak duality, in units of 1 / SCALE, and whether GLOP got a new pair.
        """
        ours, theirs = self._price_arrays()
        # Ties are many. Breaking them at random spreads the new pairs over the rows and columns.
        worst_in_row, short = self._worst(self.block, ours, theirs)
        noticeable = (SCALE >> 10) << self._shift
        rows = np.flatnonzero(short > noticeable)
        added = self.add(zip(rows.tolist(), worst_in_row[rows].tolist(), strict=True))
        if added:
            worst, missing = self._worst(self.block[rows].T, theirs, ours[rows])
            columns = np.flatnonzero(missing > noticeable)
            self.add(zip(rows[worst[columns]].tolist(), columns.tolist(), strict=True))
        for row in np.flatnonzero(short > 0).tolist():
            self.prices[row] += int(short[row])
        return self.layout.bound(self.prices, self._ranges), added

    def _price_arrays(self) -> tuple[Any, Any]:
        # No pair needs a higher price, and the limit prevents overflow.
        most = self._largest * SCALE
        prices = np.array([min(price, most) for price in self.prices], self.block.dtype)
        return prices[: len(self.block)], prices[len(self.block) :]

    def _worst(self, block: Any, ours: Any, theirs: Any) -> tuple[Any, Any]:
        """For each row: a column whose weight most exceeds its prices, and by how much."""
        columns, excess = np.zeros(len(block), np.intp), ours.copy()
        step = max(1, _CHUNK // block.shape[1])
        for start in range(0, len(block), step):
            self._clock.check()
            part = slice(start, start + step)
            table = block[part] * SCALE
            table -= theirs
            best = table.max(axis=1)
            excess[part] = best - ours[part]
            if len(short := np.flatnonzero(excess[part] > 0)):
                ties = table[short] == best[short, None]
                noise = self._random.integers(1, 256, ties.shape, np.uint8)
                columns[start + short] = (noise * ties).argmax(axis=1)
        return columns, excess


def _snapped(value: float) -> float:
    return round(value) if abs(value - round(value)) <= _NEAR else value

"""The integer program that finds the best mapping between two forests.

A variable counts the pairs of one pattern shape and one host shape. Each copy of a shape is either
used in such a pair or opened: its root stays unmapped, and its children become available. Each
shape has one constraint, that no more copies are used or opened than are available.
"""

from __future__ import annotations

from operator import mul
from typing import Any, NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as messages

from treecheck.model import Clock
from treecheck.oracles.exact import SCALE, SUGGESTING, Ranges, Row, Search, run_request
from treecheck.oracles.split.shapes import Choice, Roots, Shapes

#: A tree's shapes, and the roots of a forest in it.
Forest = tuple[Shapes, Roots]
#: GLOP gets only this many leading bits of the weights.
FLOAT_BITS = 30


def number_type(weight: int, nodes: int) -> Any:
    """The array type that holds any worth or price, given the largest weight and tree."""
    return np.int64 if weight * nodes * nodes * SCALE < 1 << 60 else object


class Solution(NamedTuple):
    saving: int
    choice: Choice


class Layout:
    """The constraints for two forests: one for each shape, the pattern's first, ascending."""

    def __init__(self, *forests: Forest) -> None:
        self.inside = [shapes.inside(roots) for shapes, roots in forests]
        #: For each constraint: how many of the forest's trees have its shape.
        self.supply: list[int] = []
        #: For each constraint: the copies that opening one makes available, by their constraint.
        self.opens: list[dict[int, int]] = []
        for (shapes, roots), inside in zip(forests, self.inside, strict=True):
            row = {shape: number for number, shape in enumerate(inside, len(self.supply))}
            copies = dict(roots)
            self.supply += [copies.get(shape, 0) for shape in inside]
            self.opens += [{row[a]: n for a, n in shapes.below[s]} for s in inside]

    def choice(self, used: list[tuple[int, int, int]]) -> Choice | None:
        """The shapes of these (constraint, constraint, copies), or None if they do not fit."""
        spare = self.supply.copy()
        for first, second, copies in used:
            spare[first] -= copies
            spare[second] -= copies
        for row in reversed(range(len(spare))):
            if spare[row] < 0:
                return None
            for child, n in self.opens[row].items():
                spare[child] += spare[row] * n
        shapes = self.inside[0] + self.inside[1]
        return [(shapes[first], shapes[second], copies) for first, second, copies in used]

    def copies(self, ranges: Ranges) -> list[int] | None:
        """The most copies of each shape that can be available, or None if the ranges, on how many
        are opened, contradict each other.
        """
        copies = self.supply.copy()
        for row in reversed(range(len(copies))):
            least, most = ranges.get(row, (0, copies[row]))
            if least > copies[row]:
                return None
            for child, n in self.opens[row].items():
                copies[child] += min(most, copies[row]) * n
        return copies

    def bound(self, prices: list[int], ranges: Ranges) -> int:
        """The price of the two forests, plus the most that opening copies can add to it.

        Unless a shape has a range, its price is raised in place to the sum of its children's.
        """
        gained = 0
        for row, opens in enumerate(self.opens):
            if opens:
                gain = sum([prices[child] * n for child, n in opens.items()]) - prices[row]
                if row in ranges:
                    gained += max(gain * opened for opened in ranges[row])
                elif gain > 0:
                    prices[row] += gain
        return gained + int(sum(map(mul, prices, self.supply)))

    def rows(self, pairs: list[tuple[int, int]]) -> list[Row]:
        """The constraints on these pairs of them, and then on each inner shape's opened copies."""
        members: list[list[int]] = [[] for _ in self.supply]
        for index, (first, second) in enumerate(pairs):
            members[first].append(index)
            members[second].append(index)
        factors, index = [[1] * len(row) for row in members], len(pairs)
        for row, opens in enumerate(self.opens):
            if opens:
                for other, factor in ((row, 1), *((child, -n) for child, n in opens.items())):
                    members[other].append(index)
                    factors[other].append(factor)
                index += 1
        return list(map(Row, members, factors, self.supply))

    def search(
        self, pairs: list[tuple[int, int]], weights: list[int], known: int, clock: Clock
    ) -> Search:
        """The finished exact search on these pairs of constraints, for a saving above `known`."""
        copies = self.copies({}) or []
        most = [min(copies[first], copies[second]) for first, second in pairs]
        most += [copies[row] for row, opens in enumerate(self.opens) if opens]
        weights = weights + [0] * (len(most) - len(pairs))
        search = Search(weights, most, self.rows(pairs), known, clock)
        search.run()
        return search


class Program:
    """`block` has the saving for pairing each of the layout's pattern shapes with each of its host
    shapes. A pair that saves 0 gets no variable.
    """

    def __init__(self, block: Any, layout: Layout, clock: Clock) -> None:
        self._layout, self._clock = layout, clock
        #: For each constraint, in units of 1 / SCALE. The pattern's shapes come first, ascending.
        self.prices: list[int] = []
        self.branched = False
        rows, columns = block.nonzero()
        self._weights = block[rows, columns]
        #: Two arrays: for each pair, the constraint of its pattern shape, and of its host shape.
        self._ends = rows, columns + len(layout.inside[0])
        self._supply, self._opens = layout.supply, layout.opens

    def relaxed(self) -> int:
        """The bound from the LP relaxation alone. Sets `prices`."""
        every = np.arange(len(self._weights))
        if not len(every):
            self.prices = [0] * len(self._supply)
            return 0
        return self._dual_bound(self._relax(every)[1])[0] // SCALE

    def better_than(self, known: int) -> Solution | None:
        """(optimal saving, the pairs that give it), or None if that saving is at most `known`.

        The LP relaxation goes first. If it leaves a gap, the exact search gets only the pairs that
        their reduced costs do not rule out.
        """
        every = np.arange(len(self._weights))
        if not len(every):
            return None
        values, prices = self._relax(every)
        bound, losses = self._dual_bound(prices)
        found = self._rounded(every, values)
        if found and found.saving > known:
            known = found.saving
        else:
            found = None
        # Aim first at the LP bound, which rules out most pairs, and then at any improvement.
        aim = bound // SCALE
        while aim > known:
            kept, self.branched = np.flatnonzero(losses <= bound - aim * SCALE), True
            weights = self._weights[kept].tolist()
            search = self._layout.search(self._ends_of(kept), weights, known, self._clock)
            if search.best:
                found, known = self._rounded(kept, search.best), search.value
            if known >= aim - 1:
                break
            aim = known + 1
        return found

    def _dual_bound(self, prices: Any) -> tuple[int, Any]:
        """An upper bound by weak duality, and each pair's reduced cost: a solution that uses the
        pair is at least that far below the bound. Both are in units of 1 / SCALE.

        The prices are first raised until they are feasible, so GLOP's tolerances do not matter.
        """
        (first, second), weights = self._ends, self._weights * SCALE
        np.maximum.at(prices, first, weights - prices[second])
        self.prices = prices.tolist()
        bound = self._layout.bound(self.prices, {})
        prices = np.array(self.prices, weights.dtype)
        return bound, prices[first] + prices[second] - weights

    def _rounded(self, pairs: Any, values: Any) -> Solution | None:
        """A solution rounded to integers, or None if that breaks a constraint."""
        copies = np.rint(values[: len(pairs)]).astype(int)
        chosen, copies = pairs[copies > 0], copies[copies > 0].tolist()
        ends = [end[chosen].tolist() for end in self._ends]
        choice = self._layout.choice(list(zip(*ends, copies, strict=True)))
        if choice is None:
            return None
        return Solution(sum(map(mul, self._weights[chosen].tolist(), copies)), choice)

    def _relax(self, pairs: Any) -> tuple[Any, Any]:
        """GLOP's suggestions from the LP relaxation: a solution, and prices. Zeros if it fails."""
        largest = int(self._weights.max())
        shift = max(0, largest.bit_length() - FLOAT_BITS)
        request = messages.MPModelRequest()
        request.model.maximize = True
        add_variable, add_row = request.model.variable.add, request.model.constraint.add
        for weight in (self._weights >> shift).tolist() + [0] * sum(map(bool, self._opens)):
            add_variable(lower_bound=0, objective_coefficient=weight)
        for members, factors, supply, _ in self._layout.rows(self._ends_of(pairs)):
            add_row(var_index=members, coefficient=factors, upper_bound=supply)
        response = run_request(request, request.GLOP_LINEAR_PROGRAMMING, SUGGESTING, self._clock)
        if response.status != messages.MPSOLVER_OPTIMAL:
            return np.zeros(len(pairs)), np.zeros(len(self._supply), self._weights.dtype)
        # No pair needs a higher price than the largest weight, and the limit prevents overflow.
        duals = np.fmin(np.fmax(np.array(response.dual_value), 0), largest >> shift)
        prices = np.rint(duals * SCALE).astype(np.int64).astype(self._weights.dtype) << shift
        return response.variable_value, prices

    def _ends_of(self, pairs: Any) -> list[tuple[int, int]]:
        return list(zip(*(end[pairs].tolist() for end in self._ends), strict=True))

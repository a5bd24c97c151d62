"""Branch and bound whose answer does not rest on floating point, for weights of any size.

GLOP only suggests: solutions, which are checked in integers, and prices for the rows. By weak
duality any prices give an upper bound, and that is computed in integers too. So a poor suggestion
costs time, and never changes the answer. Where the weights have more digits than a float, the
prices are refined: GLOP solves again for their error, magnified.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import floor, isfinite
from operator import mul
from typing import Any, NamedTuple

from ortools.linear_solver import linear_solver_pb2 as messages
from ortools.linear_solver import pywraplp

from treecheck.model import Clock

#: Prices and bounds are whole numbers of 1 / SCALE of a weight.
SCALE = 1 << 20
# No scaling, as the coefficients are small, and no initial basis, as the empty mapping is a good
# start. This is the primal simplex; the dual one is slower here.
GLOP = "use_scaling: false initial_basis: NONE"
#: For GLOP when its solution is only a suggestion. Preprocessing does not pay on small programs.
SUGGESTING = f"{GLOP} use_preprocessing: false change_status_to_imprecise: false"
# A suggested value this near to another is taken to mean it.
_NEAR = 1e-6
# In a refinement, no cost is given as more than this many times the error.
_MAGNIFIED = 1 << 16


class Row(NamedTuple):
    """The members, times their factors, sum to at most `limit`, or to exactly that if `exact`."""

    members: list[int]
    factors: list[int]
    limit: int
    exact: bool = False

    def slack(self, values: Sequence[Any]) -> Any:
        return self.limit - sum(map(mul, self.factors, [values[i] for i in self.members]))


#: The variables that branching has narrowed, with the least and the most that each may be.
Ranges = dict[int, tuple[int, int]]


class Case(NamedTuple):
    """A leaf of the branching, and the prices that show that it has no better solution.

    If `empty`, they bound an objective of 0 by a negative number, so it has no solution at all.
    """

    ranges: Ranges
    prices: list[int]
    empty: bool = False


class Branch(NamedTuple):
    """A variable is either above `at_most`, or not."""

    variable: Any
    at_most: int

    @classmethod
    def between(cls, lower: Ranges, upper: Ranges) -> Branch:
        return next(cls(i, limits[1]) for i, limits in lower.items() if limits != upper[i])


def run_request(request: Any, solver: int, parameters: str, clock: Clock) -> Any:
    clock.check()
    request.solver_type, request.solver_specific_parameters = solver, parameters
    remaining = clock.remaining()
    if remaining is not None:
        request.solver_time_limit_seconds = min(remaining, 1e9) + 0.001
    response = messages.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    return response


class Search:
    """Maximises the weighted sum of whole numbers, each from 0 to its `most`, under the rows.

    After `run`, no solution is worth more than `value`, and `tree` proves it. `best` is a solution
    of that value, or None if none is worth more than `known`.
    """

    def __init__(
        self, weights: list[int], most: list[int], rows: list[Row], known: int, clock: Clock
    ) -> None:
        self.weights, self.most, self.rows, self._clock = weights, most, rows, clock
        self.value = known
        self.best: list[int] | None = None
        #: In preorder, the upper half of a branch first. The cases cover every solution.
        self.tree: list[Branch | Case] = []
        self._scaled = [weight * SCALE for weight in weights]
        self._largest = max(self._scaled, default=0) or SCALE
        self._model = messages.MPModelProto(maximize=True)
        for weight, limit in zip(self._scaled, most, strict=True):
            cost = weight / self._largest
            self._model.variable.add(lower_bound=0, upper_bound=limit, objective_coefficient=cost)
        for members, factors, limit, exact in rows:
            clock.check()
            least = limit if exact else float("-inf")
            self._model.constraint.add(
                var_index=members, coefficient=factors, lower_bound=least, upper_bound=limit
            )

    def run(self) -> None:
        waiting: list[Ranges] = [{}]
        while waiting:
            ranges = waiting.pop()
            outcome = self._relax(ranges)
            if isinstance(outcome, Case):
                self.tree.append(outcome)
            else:
                waiting += self._halves(ranges, outcome)
                self.tree.append(Branch.between(*waiting[-2:]))

    def _relax(self, ranges: Ranges) -> Case | list[float]:
        """The settled case, or else the relaxation's solution to branch on."""
        limits = [ranges.get(i, (0, most)) for i, most in enumerate(self.most)]
        if all(least == most for least, most in limits):
            return self._single(ranges, [least for least, _ in limits])
        prices, reduced, unit = [0] * len(self.rows), self._scaled, self._largest
        values = [float(least) for least, _ in limits]
        # A round gains well over 8 bits, unless GLOP is in trouble.
        for _ in range(self._largest.bit_length() // 8):
            request = self._request(ranges)
            if unit != self._largest or any(prices):
                _magnify(request.model, reduced, prices, unit, self.rows)
            response = self._suggest(request)
            if response.status == messages.MPSOLVER_INFEASIBLE:
                return self._refute(ranges, limits) or values
            if response.status != messages.MPSOLVER_OPTIMAL:
                break
            values = response.variable_value[: len(limits)]
            self._offer([round(value) for value in values])
            prices = self._moved(prices, response.dual_value, unit)
            bound, reduced = self._bound(self._scaled, prices, limits)
            excess = bound - (self.value + 1) * SCALE
            if excess < 0:
                return Case(ranges, prices)
            errors = self._errors(values, prices, reduced, limits)
            if sum(errors) <= max(excess, SCALE >> 6):
                break  # The gap is the relaxation's own.
            unit = max(errors)
        return values

    def _single(self, ranges: Ranges, values: list[int]) -> Case:
        """Settle a case in which every variable is fixed, without GLOP."""
        prices = [0] * len(self.rows)
        for number, row in enumerate(self.rows):
            slack = row.slack(values)
            if slack < 0 or (slack and row.exact):
                prices[number] = 1 if slack < 0 else -1
                return Case(ranges, prices, empty=True)
        self._offer(values)
        return Case(ranges, prices)

    def _refute(self, ranges: Ranges, limits: list[tuple[int, int]]) -> Case | None:
        """Prove that a case is empty, by the prices of breaking its rows as little as possible."""
        request = self._request(ranges)
        model = request.model
        for variable in model.variable:
            variable.objective_coefficient = 0
        for row, constraint in zip(self.rows, model.constraint, strict=True):
            for factor in (-1, 1) if row.exact else (-1,):
                _add_slack(model, constraint, factor, -1)
        response = self._suggest(request)
        if response.status != messages.MPSOLVER_OPTIMAL:
            return None
        prices = self._moved([0] * len(self.rows), response.dual_value, SCALE)
        bound, _ = self._bound([0] * len(limits), prices, limits)
        return Case(ranges, prices, empty=True) if bound < 0 else None

    def _bound(
        self, weights: list[int], prices: list[int], limits: list[tuple[int, int]]
    ) -> tuple[int, list[int]]:
        """The upper bound that these prices give, and each variable's reduced cost."""
        bound, reduced = 0, weights.copy()
        for (members, factors, limit, _), price in zip(self.rows, prices, strict=True):
            if price:
                bound += price * limit
                for member, factor in zip(members, factors, strict=True):
                    reduced[member] -= price * factor
        for cost, (least, most) in zip(reduced, limits, strict=True):
            bound += cost * (most if cost > 0 else least)
        return bound, reduced

    def _errors(
        self,
        values: list[float],
        prices: list[int],
        reduced: list[int],
        limits: list[tuple[int, int]],
    ) -> list[int]:
        """The terms by which the bound exceeds the worth of `values`. At an optimum all are 0."""
        gaps = [
            (abs(cost), most - value if cost > 0 else value - least)
            for cost, value, (least, most) in zip(reduced, values, limits, strict=True)
        ]
        priced = zip(self.rows, prices, strict=True)
        gaps += [(price, row.slack(values)) for row, price in priced if price > 0]
        return [cost * (floor(gap) + 1) for cost, gap in gaps if gap > _NEAR]

    def _moved(self, prices: list[int], duals: Sequence[float], unit: int) -> list[int]:
        """The prices plus `unit` times GLOP's dual values. Only an equation's may be negative."""
        moved = prices.copy()
        for number, dual in enumerate(duals):
            if dual and isfinite(dual):
                above, below = dual.as_integer_ratio()
                price = prices[number] + (2 * above * unit + below) // (2 * below)
                moved[number] = price if self.rows[number].exact else max(price, 0)
        return moved

    def _offer(self, values: list[int]) -> None:
        """Keep these values if they are a solution, and the best so far."""
        worth = sum(map(mul, self.weights, values))
        if worth <= self.value:
            return
        for row in self.rows:
            slack = row.slack(values)
            if slack < 0 or (slack and row.exact):
                return
        if all(0 <= value <= most for value, most in zip(values, self.most, strict=True)):
            self.value, self.best = worth, values

    def _halves(self, ranges: Ranges, values: list[float]) -> list[Ranges]:
        """Split the range of the variable with the most weight in doubt. The upper half is last."""

        def doubt(i: int) -> tuple[bool, float]:
            fraction = abs(values[i] - round(values[i]))
            return fraction > _NEAR, fraction * (self._scaled[i] / self._largest)

        limits = [ranges.get(i, (0, most)) for i, most in enumerate(self.most)]
        chosen = max((i for i, (least, most) in enumerate(limits) if least < most), key=doubt)
        least, most = limits[chosen]
        middle = min(max(floor(values[chosen]), least), most - 1)
        return [ranges | {chosen: half} for half in ((least, middle), (middle + 1, most))]

    def _request(self, ranges: Ranges) -> Any:
        request = messages.MPModelRequest(model=self._model)
        for index, (least, most) in ranges.items():
            variable = request.model.variable[index]
            variable.lower_bound, variable.upper_bound = least, most
        return request

    def _suggest(self, request: Any) -> Any:
        return run_request(request, request.GLOP_LINEAR_PROGRAMMING, SUGGESTING, self._clock)


def _magnify(model: Any, reduced: list[int], prices: list[int], unit: int, rows: list[Row]) -> None:
    """Restate the objective as what the prices leave of it, in multiples of `unit`.

    A priced row's slack costs its price, so the new dual values are corrections to the prices.
    """
    largest = unit * _MAGNIFIED
    for variable, cost in zip(model.variable, reduced, strict=True):
        variable.objective_coefficient = max(-largest, min(cost, largest)) / unit
    for row, constraint, price in zip(rows, model.constraint, prices, strict=True):
        if price and not row.exact:
            constraint.lower_bound = row.limit
            _add_slack(model, constraint, 1, -min(price, largest) / unit)


def _add_slack(model: Any, constraint: Any, factor: int, cost: float) -> None:
    constraint.var_index.append(len(model.variable))
    constraint.coefficient.append(factor)
    model.variable.add(lower_bound=0, objective_coefficient=cost)

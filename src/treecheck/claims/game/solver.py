"""Solves the game for one price of a no, by column generation in floating point."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from treecheck.claims.game.states import Array, States

# The game counts as solved when no tree beats the mix by more: the LP solver's own tolerance.
GAP = 1e-7


class Solution(NamedTuple):
    no_cost: float
    base: float
    #: Weights and policies.
    mix: list[tuple[float, Array]]
    #: The LP's dual: weights on the classes of graphs, against which no tree does better.
    adversary: Array


class Game:
    """Keeps the trees found so far, so that a nearby price is quick to solve."""

    def __init__(self, degree: int) -> None:
        self.states = States(degree)
        self._policies: list[Array] = []
        self._counts: list[Array] = []
        self._add(self.states.best_reply(np.ones(len(self.states.graphs)), 1.0)[1])

    def solve(self, no_cost: float) -> Solution:
        while True:
            solution = self._best_mix(no_cost)
            cost, policy = self.states.best_reply(solution.adversary, no_cost)
            if cost >= solution.base - GAP or not self._add(policy):
                return solution

    def floor(self, adversary: Array, no_cost: float) -> float:
        """The base that no strategy goes below at this price, by this adversary's evidence."""
        allowed = float(adversary @ self._allowance(no_cost))
        return self.states.best_reply(adversary, no_cost)[0] / allowed if allowed else np.inf

    def _allowance(self, no_cost: float) -> Array:
        """What each class of graphs may cost, per unit of the base."""
        return np.where(self.states.graph_matched, 1.0, no_cost)

    def _add(self, policy: Array) -> bool:
        """False for a known tree, which only rounding can bring up again."""
        counts = self.states.answer_counts(policy)
        if any(np.array_equal(counts, known) for known in self._counts):
            return False
        self._policies.append(policy)
        self._counts.append(counts)
        return True

    def _best_mix(self, no_cost: float) -> Solution:
        allowance = self._allowance(no_cost)
        costs = np.array([yes + no_cost * no for yes, no in self._counts]) / allowance
        lp = pywraplp.Solver.CreateSolver("GLOP")
        base = lp.NumVar(-lp.infinity(), lp.infinity(), "")
        weights = [lp.NumVar(0, lp.infinity(), "") for _ in costs]
        lp.Add(lp.Sum(weights) == 1)
        rows = []
        for row_costs in costs.T.tolist():
            rows.append(lp.Constraint(-lp.infinity(), 0))
            rows[-1].SetCoefficient(base, -1)
            for weight, cost in zip(weights, row_costs, strict=True):
                rows[-1].SetCoefficient(weight, cost)
        lp.Minimize(base)
        if lp.Solve() != lp.OPTIMAL:
            raise ArithmeticError("the LP solver gave up on the query game")
        mix = zip((weight.solution_value() for weight in weights), self._policies, strict=True)
        dual = np.abs([row.dual_value() for row in rows]) / allowance
        return Solution(no_cost, base.solution_value(), [m for m in mix if m[0] > GAP], dual)

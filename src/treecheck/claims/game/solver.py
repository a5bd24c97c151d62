"""Solves the game for one price of a no, by column generation in floating point.

An LP finds the best mix of the trees known so far, and its dual is an adversary. The cheapest tree
against that adversary is added, until no tree beats the mix.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from treecheck.claims.game.states import Array, States

# The game is solved when no tree beats the mix by more than this, the LP solver's own tolerance.
GAP = 1e-7


class WeightedTree(NamedTuple):
    weight: float
    #: The decision tree, as the cell that it asks about in each state.
    policy: Array


class Solution(NamedTuple):
    no_cost: float
    base: float
    mix: list[WeightedTree]
    #: The LP's dual: weights on the classes of graphs, against which no tree does better.
    adversary: Array


class Game:
    """The game for one degree. It keeps the trees found, so a nearby price is quick to solve."""

    def __init__(self, degree: int) -> None:
        self.states = States(degree)
        self._policies: list[Array] = []
        self._counts: list[Array] = []
        _, policy = self.states.best_reply(np.ones(len(self.states.graphs)), 1.0)
        self._add(policy)

    def solve(self, no_cost: float) -> Solution:
        while True:
            solution = self._best_mix(no_cost)
            cost, policy = self.states.best_reply(solution.adversary, no_cost)
            if cost >= solution.base - GAP or not self._add(policy):
                return solution

    def floor(self, adversary: Array, no_cost: float) -> float:
        """The lower bound that this adversary gives on every strategy's base at this price."""
        allowed = float(adversary @ self._allowance(no_cost))
        return self.states.best_reply(adversary, no_cost)[0] / allowed if allowed else np.inf

    def _allowance(self, no_cost: float) -> Array:
        """What each class of graphs may cost, per unit of the base."""
        return np.where(self.states.graph_matched, 1.0, no_cost)

    def _add(self, policy: Array) -> bool:
        """Add a tree to the LP. False if its counts are known already, as rounding can cause."""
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
        pairs = zip((weight.solution_value() for weight in weights), self._policies, strict=True)
        mix = [WeightedTree(weight, policy) for weight, policy in pairs if weight > GAP]
        dual = np.abs([row.dual_value() for row in rows]) / allowance
        return Solution(no_cost, base.solution_value(), mix, dual)

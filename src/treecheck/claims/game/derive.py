"""Searches for the best strategy of a degree, and writes it down in rational numbers.

Nothing here is trusted: exact.py recomputes the bounds from the record.
"""

from __future__ import annotations

from fractions import Fraction
from math import sqrt
from typing import Any

from treecheck.claims.game.exact import MOST_DEGREE_FOR_LOWER_BOUND
from treecheck.claims.game.solver import Game, Solution

# Weights and prices are rounded to multiples of 1 / GRID.
GRID = 10**6
# The lower bound may be this far below the base found. Trees of no more weight are dropped too.
SLACK = 1e-5
# The range searched for the best price. The lower bound still covers every price.
PRICES = (1.0, 1.5)
# Stands in for a price so high that a yes is free.
HIGHEST_PRICE = 1e9


def derive(degree: int) -> dict[str, Any]:
    """The JSON record of the best strategy found: its trees, their weights and its price.

    For degrees whose lower bound can be verified, the record also has the adversaries that prove
    it.
    """
    game = Game(degree)
    best = _best_price(game)
    mix = [entry for entry in best.mix if entry.weight > SLACK]
    mix.sort(key=lambda entry: -entry.weight)
    weights = [_rounded(weight) for weight, _ in mix]
    weights[0] += 1 - sum(weights)
    return {
        "degree": degree,
        "no_cost": str(_rounded(best.no_cost)),
        "mix": [
            {"weight": str(weight), "tree": game.states.tree(policy)}
            for weight, (_, policy) in zip(weights, mix, strict=True)
        ],
        "adversaries": _cover(game, best) if degree <= MOST_DEGREE_FOR_LOWER_BOUND else [],
    }


def _best_price(game: Game) -> Solution:
    """The game's solution at the price with the lowest base, found by golden-section search."""
    low, high = PRICES
    step = (sqrt(5) - 1) / 2
    left, right = game.solve(high - step * (high - low)), game.solve(low + step * (high - low))
    while high - low > 1 / GRID:
        if left.base < right.base:
            high, right = right.no_cost, left
            left = game.solve(high - step * (high - low))
        else:
            low, left = left.no_cost, right
            right = game.solve(low + step * (high - low))
    return left


def _cover(game: Game, best: Solution) -> list[dict[str, Any]]:
    """The adversaries for the lower bound: ranges of prices, each with one adversary.

    A range is given by t = r / (1 + r), so that 0 to 1 covers every price r. It is halved until its
    adversary forces nearly the best base at both its ends, or it is at most 1/1000 wide.
    """
    middle = _rounded(best.no_cost / (1 + best.no_cost))
    ranges = [(middle, Fraction(1)), (Fraction(0), middle)]
    pieces = []
    while ranges:
        low, high = ranges.pop()
        # The adversary from the end that is nearer the best price tends to serve the whole range.
        near = low + (high - low) * Fraction(1 if low >= middle else 999, 1000)
        adversary = game.solve(_price(near)).adversary
        floor = min(game.floor(adversary, _price(end)) for end in (low, high))
        if floor < best.base - SLACK and high - low > Fraction(1, 1000):
            ranges += [((low + high) / 2, high), (low, (low + high) / 2)]
            continue
        weights = zip(game.states.graphs, (round(w * GRID) for w in adversary), strict=True)
        graphs = [[graph, weight] for graph, weight in weights if weight]
        pieces.append({"from": str(low), "to": str(high), "graphs": graphs})
    return pieces


def _price(share: Fraction) -> float:
    return float(share / (1 - share)) if share < 1 else HIGHEST_PRICE


def _rounded(value: float) -> Fraction:
    return Fraction(round(value * GRID), GRID)

"""Checks of the derived strategies. The ternary one replaces the paper's decision tree, whose
figures our copy lacks.
"""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from treecheck.algorithms.randomized.strategy import ternary_record
from treecheck.claims.claim import EXACT, Effort, Outcome, claim
from treecheck.claims.game.exact import lower_bound, upper_bound
from treecheck.claims.recurrences import BINARY_BASE, TERNARY_BASE

OURS = "beyond the paper"


def rounded_up(bound: Fraction) -> str:
    return f"{ceil(bound * 10**4) / 10**4:.4f}"


def rounded_down(bound: Fraction) -> str:
    return f"{floor(bound * 10**4) / 10**4:.4f}"


def general_bound(degree: int) -> Fraction:
    """The paper's base for any degree: d^2 - d/3 + 2/3."""
    return degree**2 - Fraction(degree - 2, 3)


def papers_base(degree: int) -> Fraction:
    return {2: BINARY_BASE, 3: TERNARY_BASE}.get(degree, general_bound(degree))


def check_bounds(scope: str, lower: Fraction, upper: Fraction, goal: Fraction) -> Outcome:
    """Check that the bounds on the best base are at most 0.0001 apart, and do not exceed `goal`."""
    found = f"the best base is between {rounded_down(lower)} and {rounded_up(upper)}"
    close = 0 <= upper - lower <= Fraction(1, 10**4) and upper <= goal
    data = {"lower": str(lower), "upper": str(upper)}
    return Outcome(scope, None if close else found, found=found, data=data)


@claim("Theorem 3", "Some ternary strategy has a growth base of at most 6.107.", EXACT)
def ternary_strategy(effort: Effort) -> Outcome:
    base = upper_bound(ternary_record())
    found = f"the strategy of rand-ternary is right on every graph, with base {rounded_up(base)}"
    wrong = None if base <= TERNARY_BASE else found
    return Outcome("all 512 graphs", wrong, found=found, data={"base": str(base)})


@claim(OURS, "No ternary strategy has a base 0.0001 below that of rand-ternary.", EXACT)
def ternary_optimal(effort: Effort) -> Outcome:
    record = ternary_record()
    scope = "all decision trees and all prices of a no, by the LP's duals"
    return check_bounds(scope, lower_bound(record), upper_bound(record), TERNARY_BASE)


@claim(OURS, "Deriving the ternary strategy afresh gives the same base.", EXACT)
def ternary_derivation(effort: Effort) -> Outcome:
    from treecheck.claims.game.derive import derive

    record, shipped = derive(3), Fraction(rounded_up(upper_bound(ternary_record())))
    return check_bounds("all 512 graphs", lower_bound(record), upper_bound(record), shipped)


@claim(OURS, "The same derivation gives 2.8431 for d = 2, and no strategy does better.", EXACT)
def binary_optimal(effort: Effort) -> Outcome:
    from treecheck.claims.game.derive import derive

    record = derive(2)
    scope = "all 16 graphs, all decision trees and all prices of a no"
    return check_bounds(scope, lower_bound(record), upper_bound(record), BINARY_BASE)

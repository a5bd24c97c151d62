"""What the linear models share: 0/1 variables, and rows that bound a sum by one variable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from treecheck.model import Answer, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge

#: The constants 1 and 0, where a variable's index is expected. Real indexes are never negative.
ONE, ZERO = -1, -2


class Constraint(NamedTuple):
    """The `members` sum to at most `gate`, or to exactly `gate` if `exact`.

    Members are indexes of variables. The gate is one too, or ONE or ZERO.
    """

    members: list[int]
    gate: int
    exact: bool


class ZeroOneModel:
    def __init__(self, instance: Instance, options: Options) -> None:
        self.instance, self._options = instance, options
        self._whole, self._pairing = instance.asks.whole_pattern, instance.pairing
        self.rows: list[Constraint] = []
        #: For each variable, the pair that it maps; None if it only sums others.
        self.pairs: list[tuple[int, int] | None] = []
        #: For each variable, what it adds to the objective, which is maximised.
        self.weights: list[int] = []

    def answer(self, values: Sequence[int] | None) -> Answer:
        """Decode a solution, given as each variable's value; None if there is no solution."""
        stats = {"variables": len(self.pairs), "constraints": len(self.rows)}
        if values is None:
            if not self._whole:
                raise RuntimeError("reported infeasible, though the empty mapping is a solution")
            return Answer(False, stats=stats)
        chosen = (pair for pair, value in zip(self.pairs, values, strict=True) if pair and value)
        return Answer(*self._outcome(sorted(chosen)), stats=stats)

    def _outcome(self, chosen: Pairs) -> tuple[bool | int, Pairs]:
        """(answer, mapping) for the pairs that a solution chose."""
        return (True if self._whole else len(chosen)), chosen

    def _variable(self, pair: tuple[int, int] | None, weight: int) -> int:
        if len(self.pairs) >= self._options.max_variables:
            raise ModelTooLarge(self._options)
        self.pairs.append(pair)
        self.weights.append(weight)
        return len(self.pairs) - 1

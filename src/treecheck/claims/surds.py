"""Exact numbers a + b sqrt(n), and 2 x 2 matrices of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt


@dataclass(frozen=True)
class Surd:
    """a + b sqrt(n), where n is not a square. The operands of an operation must have the same n."""

    a: Fraction
    b: Fraction
    n: int

    def __add__(self, other: Surd) -> Surd:
        return Surd(self.a + other.a, self.b + other.b, self.n)

    def __sub__(self, other: Surd) -> Surd:
        return Surd(self.a - other.a, self.b - other.b, self.n)

    def __mul__(self, other: Surd) -> Surd:
        a = self.a * other.a + self.b * other.b * self.n
        return Surd(a, self.a * other.b + self.b * other.a, self.n)

    def __float__(self) -> float:
        return float(self.a) + float(self.b) * sqrt(self.n)

    def at_most(self, bound: Fraction) -> bool:
        room = bound - self.a
        # Test b sqrt(n) <= room through x -> x |x|, which keeps the order and removes the root.
        return self.b * abs(self.b) * self.n <= room * abs(room)


Matrix = Sequence[Sequence[Surd]]


def times(left: Matrix, right: Matrix) -> Matrix:
    return [[row[0] * right[0][j] + row[1] * right[1][j] for j in (0, 1)] for row in left]


def determinant(matrix: Matrix) -> Surd:
    return matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0]


def spell_matrix(matrix: Matrix) -> str:
    return "(" + "; ".join(" ".join(f"{float(x):.3f}" for x in row) for row in matrix) + ")"

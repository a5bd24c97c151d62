"""A strategy is a probability distribution over decision trees for perfect matching.

To run one, draw a tree by its weight, and apply a random symmetry of the rows and columns to it.
"""

from __future__ import annotations

import json
from bisect import bisect
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, permutations, product
from math import lcm
from pathlib import Path
from random import Random
from typing import Any

from treecheck.algorithms.randomized.procedures import Matching, Procedure

#: True, False or {"ask": [row, column], "yes": Node, "no": Node}.
Node = Any
#: A permutation of the cells, which are numbered row * degree + column.
Symmetry = tuple[int, ...]

#: Written by `treecheck claims --derive 3 --out FILE`.
TERNARY_FILE = Path(__file__).with_name("ternary.json")


class Strategy:
    def __init__(self, record: dict[str, Any]) -> None:
        self.degree: int = record["degree"]
        self.trees: list[Node] = [entry["tree"] for entry in record["mix"]]
        self.weights = [Fraction(entry["weight"]) for entry in record["mix"]]
        # Scale the weights to integers, so that the draw has no rounding error.
        scale = lcm(*(weight.denominator for weight in self.weights))
        self._tickets = list(accumulate(int(weight * scale) for weight in self.weights))

    def draw(self, random: Random) -> Procedure:
        tree = self.trees[bisect(self._tickets, random.randrange(self._tickets[-1]))]
        return follow(self.degree, tree, random.choice(symmetries(self.degree)))


def follow(degree: int, node: Node, symmetry: Symmetry) -> Procedure:
    """The procedure that walks the decision tree `node`, with its cells permuted by `symmetry`."""
    matching = Matching(degree)
    while isinstance(node, dict):
        row, column = node["ask"]
        row, column = divmod(symmetry[row * degree + column], degree)
        if (yield row, column):
            matching.edges[row] |= 1 << column
            node = node["yes"]
        else:
            node = node["no"]
    if not node:
        return None
    for _ in range(degree):
        if not matching.grow():
            raise ValueError("the strategy says yes before it has seen a perfect matching")
    return matching.columns


@cache
def symmetries(degree: int) -> Sequence[Symmetry]:
    """Every permutation of the rows and of the columns, with and without transposition."""
    orders = list(permutations(range(degree)))
    return [
        tuple(c * degree + r if transposed else r * degree + c for r in rows for c in columns)
        for transposed, rows, columns in product((False, True), orders, orders)
    ]


def ternary_record() -> dict[str, Any]:
    record: dict[str, Any] = json.loads(TERNARY_FILE.read_text(encoding="utf-8"))
    return record


@cache
def ternary_strategy() -> Strategy:
    return Strategy(ternary_record())

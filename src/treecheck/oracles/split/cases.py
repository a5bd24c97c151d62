"""Why a program's optimum is no higher: a tree of branches, with prices for each of its cases."""

from __future__ import annotations

from typing import Any

import numpy as np

from treecheck.model import Clock
from treecheck.oracles.exact import SCALE, Branch
from treecheck.oracles.split.program import Layout

#: In preorder, the upper half of a branch first. A branch is on the opened copies of a constraint's
#: shape, or on the pairs of a (row, column). A case has a price for each constraint, in units of
#: 1 / SCALE, or none at all if its ranges contradict each other.
Cases = list[Branch | list[int]]


def searched(
    block: Any, layout: Layout, pairs: list[tuple[int, int]], known: int, clock: Clock
) -> tuple[int, list[tuple[int, int, int]], Cases]:
    """The exact search, for weights that are too long for floats.

    It starts on these (row, column), and gets more until the prices of every case cover the rest.
    Returns a bound, the (row, column, copies) that reach it if it is above `known`, and its cases.
    """
    height, block = len(block), block.astype(object)
    ample = int(block.sum()) * sum(layout.copies({}) or []) * SCALE + 1
    used: list[tuple[int, int, int]] = []
    while True:
        weights = [block[pair] for pair in pairs]
        search = layout.search(
            [(row, height + column) for row, column in pairs], weights, known, clock
        )
        if search.best:
            known = search.value
        counted = [*pairs, *(row for row, opens in enumerate(layout.opens) if opens)]
        cases: Cases = []
        missing: set[tuple[int, int]] = set()
        for each in search.tree:
            if isinstance(each, Branch):
                cases.append(Branch(counted[each.variable], each.at_most))
                continue
            # Prices that show a case to be empty outweigh any savings, once they are large enough.
            cases.append([price * ample for price in each.prices] if each.empty else each.prices)
            if not each.empty:
                clock.check()
                prices = np.array(each.prices, object)
                uncovered = block * SCALE > prices[:height, None] + prices[height:]
                missing.update((row, column) for row, column in np.argwhere(uncovered).tolist())
        if search.best:
            used = [(*pair, n) for pair, n in zip(pairs, search.best, strict=False) if n]
        if missing.issubset(pairs):
            return known, used, cases
        pairs = sorted(missing.union(pairs))

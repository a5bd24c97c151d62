"""The string edit distance of the two postorders, in the cells where it is within a limit.

A mapping of ordered trees is an alignment of their postorders, at the same cost. So the string
distance is a lower bound under any costs, and a mapping within the limit passes only through cells
whose best alignment is within it. Cell (i, j) lies after i pattern nodes and j host nodes.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from treecheck.algorithms.fast.distance.budget import Budget
from treecheck.algorithms.fast.distance.savings import Savings, bytes_each

_ROWS_IN_A_BLOCK = 64
_ROW_NANOSECONDS, _CELL_NANOSECONDS = 4_000, 12


class Block(NamedTuple):
    """A rectangle of cells from (row, column). Its last row is the next block's first."""

    row: int
    column: int
    #: The least cost up to each cell, and from it on. Either is exact if their sum is in the limit.
    before: Any
    after: Any


class Strings:
    def __init__(self, savings: Savings, budget: Budget) -> None:
        self._savings, self._budget = savings, budget
        #: The cost of leaving out each prefix.
        self.deleted, self.inserted = _sums(savings.deletes), _sums(savings.inserts)
        cheapest_inserts, cheapest_deletes = map(np.sort, (savings.inserts, savings.deletes))
        self._gaps = np.concatenate([_sums(cheapest_inserts)[:0:-1], _sums(cheapest_deletes)])
        self.blocks: list[Block] = []
        #: The blocks have every cell of every alignment that costs at most `limit`.
        self.limit = -1
        #: No alignment costs less. It is the string distance once there are blocks.
        self.lower_bound = 0

    def gap(self, surplus: Any) -> Any:
        """The least cost of aligning any nodes, of which the pattern has `surplus` more."""
        return self._gaps.take(surplus + len(self._savings.inserts), mode="clip")

    def widen(self, limit: int) -> bool:
        """Fill the cells within `limit`. False if the string distance is above it."""
        self.blocks, self.limit = [], -1
        if not (blocks := self._forwards(limit)):
            self.lower_bound = max(self.lower_bound, limit + 1)
            return False
        self.lower_bound = int(blocks[-1].before[-1, -1])
        self.blocks, self.limit = self._backwards(blocks, limit), limit
        return True

    def _forwards(self, limit: int) -> list[Block]:
        m, n = len(self.deleted) - 1, len(self.inserted) - 1
        blocks, cells = list[Block](), 0
        row, left, saved, margin = 0, 0, np.zeros(1, self._savings.dtype), 16
        while row < m:
            end = min(row + _ROWS_IN_A_BLOCK, m)
            right = min(left + len(saved) + end - row + margin, n)
            size = (end - row + 1) * (right - left + 1)
            self._budget.spend((end - row) * _ROW_NANOSECONDS + size * _CELL_NANOSECONDS)
            each = bytes_each(4 * self._savings.total)
            self._budget.hold("strings", (3 * cells + 8 * size) * each)
            table = _aligned(saved, self._savings.block(range(row, end), range(left, right)))
            before = self.deleted[row : end + 1, None] + self.inserted[left : right + 1] - table
            if right < n:
                surplus = (m - np.arange(row, end + 1)) - (n - right)
                if (before[:, -1] + self.gap(surplus) <= limit).any():
                    margin *= 4  # An alignment within the limit may leave by the right edge.
                    continue
            surplus = (m - end) - (n - np.arange(left, right + 1))
            (alive,) = np.nonzero(before[-1] + self.gap(surplus) <= limit)
            if not len(alive):
                return []
            blocks.append(Block(row, left, before, None))
            row, left, saved = end, left + int(alive[0]), table[-1, alive[0] : alive[-1] + 1]
            cells, margin = cells + size, max(16, margin // 2)
        if left + len(saved) <= n:
            return []
        return blocks

    def _backwards(self, forwards: list[Block], limit: int) -> list[Block]:
        """Add the costs from each cell on, and crop each block to the cells within the limit."""
        blocks, right = [], len(self.inserted) - 1
        saved = np.zeros(1, self._savings.dtype)
        while forwards:
            row, left, before, _ = forwards.pop()
            end, before = row + len(before) - 1, before[:, : right - left + 1]
            self._budget.clock.check()
            savings = self._savings.block(range(row, end), range(left, right))
            table = _aligned(saved, savings[::-1, ::-1])[::-1, ::-1]
            passed = self.deleted[row : end + 1, None] + self.inserted[left : right + 1]
            after = self._savings.total - passed - table
            within = before + after <= limit
            (top,) = np.nonzero(within[0])
            kept = np.s_[:, top[0] :]
            blocks.append(Block(row, left + int(top[0]), before[kept].copy(), after[kept].copy()))
            right, saved = left + int(top[-1]), table[0, top[0] : top[-1] + 1][::-1]
        return blocks[::-1]


def _sums(costs: Any) -> Any:
    sums = np.zeros(len(costs) + 1, costs.dtype)
    np.cumsum(costs, out=sums[1:])
    return sums


def _aligned(first_row: Any, savings: Any) -> Any:
    """The best saving up to each cell of a block, given the start of its first row."""
    table = np.zeros((savings.shape[0] + 1, savings.shape[1] + 1), savings.dtype)
    table[0], table[:, 0] = first_row[-1], first_row[0]
    table[0, : len(first_row)] = first_row
    add, maximum, running = np.add, np.maximum, np.maximum.accumulate
    for diagonal, above, row, saved in zip(
        table[:, :-1], table[:, 1:], table[1:, 1:], savings, strict=False
    ):
        add(diagonal, saved, row)
        maximum(row, above, out=row)
        running(row, out=row)
    return table

"""Finds the best independent set of pairs, and proves it best by potentials and case splits.

These are the rules of proof/Independent.v for unordered trees. Rows are pattern nodes and columns
are host nodes. Each is given by its span of positions in preorder, and they come in that order. No
chosen row may be inside another, nor any chosen column.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from treecheck.algorithms.reference.assignment import best_assignment
from treecheck.kernel.statement import pairs
from treecheck.model import Clock, Unsupported
from treecheck.oracles.exact import SCALE, Case, Row, Search

#: The most cases for one independent set.
MOST_CASES = 5_000
#: For the rows and for the columns, something of each.
Both = tuple[list[int], list[int]]


class Potentials(NamedTuple):
    """For each tree, a potential at some positions, in units of 1 / `scale`."""

    scale: int
    rows: dict[int, int]
    columns: dict[int, int]

    def numbers(self) -> tuple[int, ...]:
        sides = (pairs([p for p in side.items() if p[1]]) for side in (self.rows, self.columns))
        return 0, self.scale, *next(sides), *next(sides)


class Split(NamedTuple):
    """The case that a row (side 0) or a column (side 1) is used follows, and then the other."""

    side: int
    span: range

    def numbers(self) -> tuple[int, ...]:
        return 1 + self.side, self.span.start, self.span.stop


class _Relaxation(Search):
    def outcome(self) -> Case | list[float]:
        """Exact prices that leave no better solution, or else a solution that has fractions."""
        return self._relax({})


class Cases:
    """`proof` shows, in preorder, that no independent set gains more than `value`.

    `value` is the optimum, or `known` if that is more. The search stops with no proof when it
    reaches `enough`.
    """

    def __init__(
        self,
        gains: Any,
        spans: tuple[Sequence[range], Sequence[range]],
        clock: Clock,
        known: int = 0,
        enough: int | None = None,
    ) -> None:
        self._gains, self._spans, self._clock = gains, spans, clock
        self.value = known
        self.proof: list[Potentials | Split] = []
        waiting: list[Both] = [(list(range(len(spans[0]))), list(range(len(spans[1]))))]
        while waiting and self.value != enough:
            clock.check()
            if len(self.proof) > MOST_CASES:
                raise Unsupported("the proof needs too many cases for the kernel")
            case = waiting.pop()
            self.proof.append(step := self._settle(case))
            if isinstance(step, Split):
                waiting += self._halves(case, step)

    def _settle(self, case: Both) -> Potentials | Split:
        ours, theirs = ([self._spans[side][i] for i in case[side]] for side in (0, 1))
        block = self._gains[np.ix_(*case)]
        # Whatever covers a pair also covers those above it that gain no more.
        needed = (block > _best_below(block, ours)) & (block > _best_below(block.T, theirs).T)
        rows, columns = needed.nonzero()
        if not len(rows):
            return Potentials(1, {}, {})
        gains = block[rows, columns].tolist()
        ends = [ours[i] for i in rows.tolist()], [theirs[j] for j in columns.tolist()]
        leaves = _leaves(ends[0]), _leaves(ends[1])
        for side in (0, 1):
            if len(leaves[side]) == 1:  # On one path, only one pair can be chosen.
                self.value = max(self.value, *gains)
                paid = {leaves[side][0]: max(gains)}
                return Potentials(1, {} if side else paid, paid if side else {})
        if not (_inner(ours) or _inner(theirs)):
            return self._assign(block.tolist(), ours, theirs)
        outcome = self._relax(gains, ends, leaves)
        if isinstance(outcome, Potentials):
            return outcome
        return _most_in_doubt((ours, theirs), ends, outcome)

    def _assign(self, gains: list[list[int]], ours: list[range], theirs: list[range]) -> Potentials:
        _, rows, columns = best_assignment(gains, self._clock)
        self.value = max(self.value, sum(rows) + sum(columns))
        return Potentials(
            1,
            {span.start: value for span, value in zip(ours, rows, strict=True)},
            {span.start: value for span, value in zip(theirs, columns, strict=True)},
        )

    def _relax(
        self, gains: list[int], ends: tuple[list[range], list[range]], leaves: Both
    ) -> Potentials | list[float]:
        """The linear program: at most one pair on the path to each leaf."""
        paths: list[list[int]] = [[] for _ in (*leaves[0], *leaves[1])]
        under: list[list[int]] = [[] for _ in gains]
        for spans, starts, offset in zip(ends, leaves, (0, len(leaves[0])), strict=True):
            for pair, span in enumerate(spans):
                for leaf in range(bisect_left(starts, span.start), bisect_left(starts, span.stop)):
                    paths[offset + leaf].append(pair)
                    under[pair].append(offset + leaf)
        rows = [Row(path, [1] * len(path), 1) for path in paths]
        # An upper limit of 2 never binds, so all of the dual solution is on the leaves.
        search = _Relaxation(gains, [2] * len(gains), rows, self.value, self._clock)
        outcome = search.outcome()
        self.value = search.value
        if not isinstance(outcome, Case):
            return outcome
        prices = outcome.prices
        for gain, own in zip(gains, under, strict=True):
            prices[own[0]] += max(0, gain * SCALE - sum([prices[leaf] for leaf in own]))
        return Potentials(
            SCALE,
            dict(zip(leaves[0], prices, strict=False)),
            dict(zip(leaves[1], prices[len(leaves[0]) :], strict=True)),
        )

    def _halves(self, case: Both, split: Split) -> list[Both]:
        """What is left if the span is unused, and if it is used."""
        side, own = split
        spans = self._spans[side]
        unused = [i for i in case[side] if spans[i] != own]
        used = [
            i
            for i in case[side]
            if spans[i] == own or spans[i].stop <= own.start or own.stop <= spans[i].start
        ]
        return [(case[0], half) if side else (half, case[1]) for half in (unused, used)]


def _best_below(block: Any, spans: list[range]) -> Any:
    """For each row and column: the most that a row inside this one gains with that column."""
    best = np.zeros_like(block)
    roots: list[int] = []
    for row in reversed(range(len(spans))):
        children = []
        while roots and spans[roots[-1]].start < spans[row].stop:
            children.append(roots.pop())
        if children:
            best[row] = np.maximum(best[children], block[children]).max(axis=0)
        roots.append(row)
    return best


def _inner(spans: list[range]) -> list[range]:
    """Of spans in preorder, those that have another inside."""
    return [span for span, later in pairwise(spans) if later.start < span.stop]


def _leaves(spans: list[range]) -> list[int]:
    """The starts, ascending, of the spans that have no other inside."""
    distinct = sorted(set(spans), key=lambda span: span.start)
    return sorted(span.start for span in set(distinct).difference(_inner(distinct)))


def _most_in_doubt(
    spans: tuple[list[range], list[range]],
    ends: tuple[list[range], list[range]],
    values: list[float],
) -> Split:
    """A split on the inner node that is nearest to half used, preferring a large one."""
    doubts = {}
    for side in (0, 1):
        use = dict.fromkeys(spans[side], 0.0)
        for span, value in zip(ends[side], values, strict=True):
            use[span] += value
        for span in _inner(spans[side]):
            doubt = round(use[span] * (1 - use[span]), 4)
            doubts[Split(side, span)] = doubt * len(span), use[span]
    return max(doubts, key=doubts.__getitem__)

"""Writes the reasons for top-down's bounds as the steps of a certificate.

Bottom-up keeps no reasons. But it knows what every pair saves, so `justify` can supply them for
just those pairs that a proof needs.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd
from typing import Any

import numpy as np

from treecheck.model import Clock, Step
from treecheck.oracles.exact import SCALE, Branch, Ranges
from treecheck.oracles.split.cases import Cases, searched
from treecheck.oracles.split.program import Layout, Program, number_type
from treecheck.oracles.split.relaxation import Relaxation
from treecheck.oracles.split.shapes import Roots, Shapes
from treecheck.oracles.split.subproblems import Subproblems
from treecheck.oracles.split.top_down import Cancelled, Forests, Priced, Split, TopDown


def justify(known: TopDown, bottom_up: Subproblems, saved: int, clock: Clock) -> None:
    """Bring the bound of the whole trees down to what the best mapping has `saved`.

    A program's prices cover what its pairs really save. If a pair's bags allow more than the
    prices, it needs a program of its own to bring its bound down to them. The largest go first.
    """
    if known.top.upper <= saved:
        return
    ours, theirs = known.ours, known.theirs
    exact = bottom_up.savings(known.own).astype(
        number_type(known.kinds.largest, known.nodes(known.top))
    )
    by_bags = known.bags.of_pairs(range(len(ours)), range(len(theirs)))
    needed = by_bags.copy()

    def bound(forests: Forests, target: int) -> None:
        clock.check()
        if forests.upper <= target:
            return
        layout = known.layout(forests)
        inside = np.ix_(*layout.inside)
        block = exact[inside]
        program = Program(np.where(bottom_up.worth[inside] > 0, block, 0), layout, clock)
        upper = program.relaxed()
        cases: Cases = [program.prices]
        if upper > target:
            upper, cases = _branched(
                Relaxation(block, layout, known.centre(forests, layout), clock), target, clock
            )
        forests.bound(upper, Priced(cases))
        needed[inside] = np.minimum(needed[inside], np.maximum(block, _covered(block, cases)))

    bound(known.top, saved)
    for p in reversed(range(len(ours))):
        for h in np.flatnonzero(needed[p] < by_bags[p]).tolist():
            bound(known.under(p, h), int(needed[p, h]) - known.own(p, h))


def _branched(relaxation: Relaxation, target: int, clock: Clock) -> tuple[int, Cases]:
    """Cases that bound a program by `target`, which no solution exceeds."""
    block, layout = relaxation.block, relaxation.layout
    waiting: list[Ranges] = [{}]
    cases: Cases = []
    while waiting:
        if layout.copies(ranges := waiting.pop()) is None:
            cases.append([])
            continue
        relaxation.narrow(ranges)
        relaxation.suggest()
        bound, incomplete = relaxation.price()
        if bound // SCALE <= target:
            cases.append(relaxation.prices.copy())
        elif incomplete:
            waiting.append(ranges)
        elif halves := relaxation.halves():
            cases.append(Branch.between(*halves))
            waiting += halves
        else:
            upper, _, cases = searched(block, layout, list(relaxation.pairs), target, clock)
            return upper, cases
    return target, cases


def _covered(block: Any, cases: Cases) -> Any:
    """For each pair, a saving up to which its weight could rise and change no case's bound."""
    height, covered = len(block), None
    ample = 2 * SCALE * int(block.max() + 1) * (height + block.shape[1])
    for case in cases:
        if case and not isinstance(case, Branch):
            prices = np.array([min(price, ample) for price in case], block.dtype)
            paid = (prices[:height, None] + prices[height:]) // SCALE
            covered = paid if covered is None else np.minimum(covered, paid)
    assert covered is not None  # The empty mapping is in some case.
    for case in cases:
        if isinstance(case, Branch) and isinstance(case.variable, tuple):
            covered[case.variable] = 0
    return covered


class Writer:
    """`steps` prove the bound of the whole trees."""

    def __init__(self, known: TopDown, clock: Clock) -> None:
        self._known = known
        #: How many numbers the steps have, and about how many seconds they take to check.
        self.size, self.seconds = 0, 0.0
        steps: dict[Forests, Step] = {}
        waiting = [known.top]
        while waiting:
            clock.check()
            forests = waiting.pop()
            if forests.reason and forests not in steps:
                steps[forests], premises = self._step(forests, forests.reason)
                waiting += premises
        kinds = [list(dict.fromkeys(each)) for each in (known.kinds.ours, known.kinds.theirs)]
        self.steps: list[Step] = [
            ["tariff", tariff.ours[kinds[0]].tolist(), tariff.theirs[kinds[1]].tolist()]
            for tariff in known.bags.tariffs
        ]
        self.seconds += 2e-5 * known.nodes(known.top) + 1e-8 * len(kinds[0]) * len(kinds[1])
        # A step rests only on forests with fewer nodes.
        self.steps += [steps[forests] for forests in sorted(steps, key=known.nodes)]

    def _step(
        self, forests: Forests, reason: Cancelled | Split | Priced
    ) -> tuple[Step, list[Forests]]:
        """The step, and the forests on whose bounds it rests."""
        ours, theirs = self._known.ours, self._known.theirs
        names = _named(ours, forests.ours), _named(theirs, forests.theirs)
        roots = len(forests.ours) + len(forests.theirs)
        self.size += roots
        self.seconds += 1e-4 + 2e-5 * roots
        if isinstance(reason, Cancelled):
            nodes = [ours.example[p] for p, _, copies in reason.equal for _ in range(copies)]
            return ["cancel", *names, nodes], [reason.rest]
        if isinstance(reason, Split):
            p, h = reason.roots
            return [
                "split",
                *names,
                ours.example[p],
                theirs.example[h],
                reason.side,
            ], reason.premises
        layout = self._known.layout(forests)
        nodes = [ours.example[p] for p in layout.inside[0]]
        nodes += [theirs.example[h] for h in layout.inside[1]]
        cases = [self._case(case, layout, nodes) for case in reason.cases]
        return ["prices", *names, cases], list(self._uncovered(reason.cases, layout))

    def _case(self, case: Branch | list[int], layout: Layout, nodes: list[int]) -> list[Any]:
        height = len(layout.inside[0])
        if isinstance(case, Branch):
            if isinstance(row := case.variable, tuple):
                return ["branch", nodes[row[0]], nodes[height + row[1]], case.at_most]
            ends = (nodes[row], None) if row < height else (None, nodes[row])
            return ["branch", *ends, case.at_most]
        unit = gcd(SCALE, *case)
        listed: tuple[list[int], list[int]] = [], []
        for row, (price, opens) in enumerate(zip(case, layout.opens, strict=False)):
            if price != sum([case[child] * copies for child, copies in opens.items()]):
                listed[row >= height].extend((nodes[row], price // unit))
        self.size += len(listed[0]) + len(listed[1])
        self.seconds += 1e-4 + 1e-5 * len(nodes) + 3e-8 * height * (len(nodes) - height)
        return [SCALE // unit, *listed]

    def _uncovered(self, cases: Cases, layout: Layout) -> Iterator[Forests]:
        """The forests below each pair for which the bound from the bags would not do."""
        known, (ours, theirs) = self._known, layout.inside
        branches = {case.variable for case in cases if isinstance(case, Branch)}
        priced = [case for case in cases if case and not isinstance(case, Branch)]
        columns = {h: column for column, h in enumerate(theirs)}
        for row, p in enumerate(ours):
            for h in known.below[p].keys() & columns.keys():
                if (below := known.below[p][h]).reason:
                    most, column = (known.own(p, h) + below.by_bags) * SCALE, columns[h]
                    paid = min([prices[row] + prices[len(ours) + column] for prices in priced])
                    if most > paid or (row, column) in branches:
                        yield below


def _named(shapes: Shapes, roots: Roots) -> int | list[int]:
    """A node whose children are the forest, if there is one, or else a node for each tree."""
    if roots in shapes.above:
        return shapes.above[roots]
    return [shapes.example[shape] for shape, copies in roots for _ in range(copies)]

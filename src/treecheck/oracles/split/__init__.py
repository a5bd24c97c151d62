"""Unordered edit distance for `ilp`: a small integer program for each pair of subtrees.

The best mapping with u at v consists of that pair and a set of pairs below it, none above another,
each with its own best mapping. An integer program chooses the set. Equal subtrees, called a shape,
are solved once. So trees with P and H shapes take O(PH) programs of O(PH) variables each, though
bounds let most be skipped. Each program takes exponential time at worst.

There are two methods. subproblems.py solves the programs bottom-up, which is best for unrelated
trees. top_down.py solves only those that its bounds leave open, which is best for similar ones.
proof.py turns the bounds of either into a certificate.

The answer must stay exact: skip a program, or accept a solution from the LP relaxation, only when
an upper bound proves that nothing is better.

E. Hong, Y. Kobayashi and A. Yamamoto, "Improved methods for computing distances between unordered
trees using integer programming", COCOA 2017.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Any

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime
from treecheck.model.result import UNPROVED
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.savings import priced
from treecheck.oracles.split.proof import Writer, justify
from treecheck.oracles.split.shapes import equal_mapping
from treecheck.oracles.split.subproblems import Subproblems, fits
from treecheck.oracles.split.top_down import OverBudget, TopDown

#: Up to this product of the two sizes, bottom-up takes a tenth of a second at most.
SMALL = 2_500
# What bottom-up takes for a pair of shapes, in the units of TopDown's work.
_WORK_PER_PAIR = 150
# The share of that work that top-down gets before it must show that the trees are similar.
_TRIAL = 0.02
# They count as similar if the empty mapping costs this many times the gap between the bounds.
_SIMILAR = 3
# To build, price and check the mapping of a time-out, in seconds for each node.
_WINDING_UP = 1e-5
# Finding a proof may take this long, or this many times as long as solving did.
_PROVING_SECONDS, _PROVING_TIMES = 5.0, 4
# The size of a proof, for each of --max-variables.
_NUMBERS_PER_VARIABLE = 20
# The checker may run this many seconds past the time limit.
_GRACE = 0.2


class _Earlier(Clock):
    """Runs out `seconds` before another clock, or at half of its time, or after `at_most`."""

    def __init__(self, clock: Clock, seconds: float, at_most: float | None = None) -> None:
        if (remaining := clock.remaining()) is not None:
            at_most = min(max(remaining - seconds, remaining / 2), at_most or inf)
        super().__init__(at_most)
        self._outer = clock

    def check(self) -> None:
        self._outer.check()
        super().check()


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if options.prune and (mapping := equal_mapping(instance)):
        return Answer(*priced(instance, mapping), stats={"programs": 0, "branched": 0})
    start, sizes = monotonic(), (len(instance.pattern), len(instance.host))
    large = sizes[0] * sizes[1] > SMALL
    top_down = bottom_up = None
    try:
        if large:
            clock = _Earlier(clock, _WINDING_UP * sum(sizes))
        if options.prune and (large or options.table or not fits(*sizes, options)):
            top_down = TopDown(instance, options, clock)
        if not (top_down and _settles(top_down, instance, options)):
            bottom_up = Subproblems(instance, options, clock)
            if clock.remaining() is not None and bottom_up.may_take_long:
                bottom_up.fill(exactly=False)  # A quick, good mapping to report on a time-out.
            if not (top_down and priced(instance, bottom_up.mapping())[0] == top_down.lower_bound):
                bottom_up.fill(exactly=True)
    except (OutOfTime, ModelTooLarge) as stop:
        answer = _best_of(instance, top_down, bottom_up)
        if not top_down or answer.value > top_down.lower_bound:
            stop.mapping, stop.lower_bound = answer.mapping, top_down.lower_bound if top_down else 0
            raise
    answer = _best_of(instance, top_down, bottom_up)
    if answer.value:
        allowed = max(_PROVING_SECONDS, _PROVING_TIMES * (monotonic() - start))
        try:
            own = _Earlier(clock, 0, allowed)
            proof = _proof(instance, options, own, answer.value, top_down, bottom_up)
            if proof.size > _NUMBERS_PER_VARIABLE * options.max_variables + 1_000:
                answer.stats[UNPROVED] = "its proof is too large; raise --max-variables"
            elif proof.seconds > (clock.remaining() or inf) + _GRACE:
                answer.stats[UNPROVED] = "its proof could not be checked within the time limit"
            else:
                answer.steps = proof.steps
        except OutOfTime:
            answer.stats[UNPROVED] = "its proof would take too long to find"
    return answer


def _proof(
    instance: Instance,
    options: Options,
    clock: Clock,
    distance: int,
    top_down: TopDown | None,
    bottom_up: Subproblems | None,
) -> Writer:
    """The proof of a distance, from the methods that found it."""
    top_down = top_down or TopDown(instance, options, clock)
    if distance > top_down.lower_bound:
        if not (options.prune and bottom_up):  # A proof speaks of equal subtrees as one.
            bottom_up = Subproblems(instance, replace(options, prune=True), clock)
            bottom_up.fill(exactly=True)
        justify(top_down, bottom_up, top_down.total - distance, clock)
    return Writer(top_down, clock)


def _best_of(instance: Instance, *methods: TopDown | Subproblems | None) -> Answer:
    """The cheapest mapping that the methods have found, and the statistics of the last."""
    used = [method for method in methods if method]
    found = [priced(instance, method.mapping()) for method in used] or [priced(instance, [])]
    stats: dict[str, Any] = dict(used[-1].stats) if used else {}
    return Answer(*min(found), stats=stats)


def _settles(top_down: TopDown, instance: Instance, options: Options) -> bool:
    """Run the top-down method for as long as it looks the better one."""
    shapes = len(top_down.ours), len(top_down.theirs)
    if options.table or not fits(*shapes, options):
        top_down.run()
        return True
    work = _WORK_PER_PAIR * shapes[0] * shapes[1]
    for budget in (_TRIAL * work, work):
        with suppress(OverBudget):
            top_down.run(budget)
            return True
        cost, _ = priced(instance, top_down.mapping())
        if (cost - top_down.lower_bound) * _SIMILAR > top_down.total:
            break
    return False

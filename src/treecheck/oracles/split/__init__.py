"""Unordered edit distance for `ilp`: a small integer program for each pair of subtrees.

The best mapping with u at v consists of that pair and a set of pairs below it, none above another,
each with its own best mapping. An integer program chooses the set. Equal subtrees, called a shape,
are solved once. So trees with P and H shapes take O(PH) programs of O(PH) variables each, though
bounds let most be skipped. Each program takes exponential time at worst.

There are two methods. subproblems.py solves the programs bottom-up, which is best for unrelated
trees. top_down.py solves only those that its bounds leave open, which is best for similar ones.
The answer must stay exact: skip a program, or accept a solution from the LP relaxation, only when
an upper bound proves that nothing is better.

E. Hong, Y. Kobayashi and A. Yamamoto, "Improved methods for computing distances between unordered
trees using integer programming", COCOA 2017.
"""

from __future__ import annotations

from contextlib import suppress

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime, Pairs
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.savings import priced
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


class _Earlier(Clock):
    """Runs out some seconds before another clock, but leaves at least half of its time."""

    def __init__(self, clock: Clock, seconds: float) -> None:
        remaining = clock.remaining()
        super().__init__(remaining and max(remaining - seconds, remaining / 2))
        self._outer = clock

    def check(self) -> None:
        self._outer.check()
        super().check()


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if options.prune and (mapping := equal_mapping(instance)):
        return Answer(*priced(instance, mapping), stats={"programs": 0, "branched": 0})
    methods: list[TopDown | Subproblems] = []
    lower_bound = 0
    try:
        sizes = len(instance.pattern), len(instance.host)
        if sizes[0] * sizes[1] > SMALL:
            clock = _Earlier(clock, _WINDING_UP * sum(sizes))
        if options.prune and (sizes[0] * sizes[1] > SMALL or not fits(*sizes, options)):
            methods.append(top_down := TopDown(instance, options, clock))
            try:
                if _settles(top_down, instance, options):
                    return Answer(*priced(instance, top_down.mapping()), stats=top_down.stats)
            finally:
                lower_bound = top_down.lower_bound
        methods.append(bottom_up := Subproblems(instance, options, clock))
        if clock.remaining() is not None and bottom_up.may_take_long:
            bottom_up.fill(exactly=False)  # A quick, good mapping to report on a time-out.
            if priced(instance, bottom_up.mapping())[0] == lower_bound:
                return Answer(*priced(instance, bottom_up.mapping()), stats=bottom_up.stats)
        bottom_up.fill(exactly=True)
    except (OutOfTime, ModelTooLarge) as stop:
        found: list[tuple[int, Pairs]] = [priced(instance, each.mapping()) for each in methods]
        cost, best = min(found, default=(None, []))
        if cost == lower_bound:
            return Answer(lower_bound, best, stats=methods[-1].stats)
        stop.mapping, stop.lower_bound = best, lower_bound
        raise
    return Answer(*priced(instance, bottom_up.mapping()), stats=bottom_up.stats)


def _settles(top_down: TopDown, instance: Instance, options: Options) -> bool:
    """Run the top-down method for as long as it looks the better one."""
    shapes = len(top_down.ours), len(top_down.theirs)
    if not fits(*shapes, options):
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

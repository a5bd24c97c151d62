"""Unordered edit distance for `ilp`: a small integer program for each pair of subtrees.

The best mapping with u at v consists of that pair and a set of pairs below it, none above another,
each with its own best mapping. An integer program chooses the set. Equal subtrees, called a shape,
are solved once. So trees with P and H shapes take O(PH) programs of O(PH) variables each, though
bounds let most be skipped. Each program takes exponential time at worst.

Start with subproblems.py. The answer must stay exact: skip a program, or accept a solution from the
LP relaxation, only when an upper bound proves that nothing is better.

E. Hong, Y. Kobayashi and A. Yamamoto, "Improved methods for computing distances between unordered
trees using integer programming", COCOA 2017.
"""

from __future__ import annotations

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime
from treecheck.oracles.savings import priced
from treecheck.oracles.split.shapes import equal_mapping
from treecheck.oracles.split.subproblems import Subproblems


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if options.prune and (mapping := equal_mapping(instance)):
        return Answer(*priced(instance, mapping), stats={"programs": 0, "branched": 0})
    subproblems = Subproblems(instance, options, clock)
    try:
        if clock.remaining() is not None and subproblems.may_take_long:
            subproblems.fill(exactly=False)  # A quick, good mapping to report on a time-out.
        subproblems.fill(exactly=True)
    except OutOfTime:
        _, best = priced(instance, subproblems.mapping())
        raise OutOfTime(best) from None
    return Answer(*priced(instance, subproblems.mapping()), stats=subproblems.stats)

"""Unordered edit distance for `ilp`: a small integer program for each pair of subtrees.

With u at v, the best mapping is that pair, and pairs below the two of which no path meets more than
one, each with its own best mapping. Equal subtrees are solved once, and most programs are skipped.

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
            subproblems.fill(exactly=False)  # So that there is a good mapping to show.
        subproblems.fill(exactly=True)
    except OutOfTime:
        raise OutOfTime(priced(instance, subproblems.mapping())[1]) from None
    return Answer(*priced(instance, subproblems.mapping()), stats=subproblems.stats)

"""Tree inclusion (patterns with descendant edges), and the counts and lists of ordered mappings.

The method is bottom-up dynamic programming over the pattern's distinct subtrees. Read placements.py
first. It places a node's children with in_order.py or any_order.py, both of which must keep
siblings in disjoint host subtrees: no sibling's image may be above another's. refutation.py
then proves a "no".
"""

from __future__ import annotations

from time import monotonic

from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.algorithms.fast.inclusion.refutation import with_refutation
from treecheck.model import Answer, Clock, Instance, Options


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    # Decide first, since that is far cheaper than counting and a no needs no count.
    start = monotonic()
    placements = Placements(instance, clock)
    if not placements.tops:
        answer = Answer(0 if instance.asks.counts else False)
        return with_refutation(answer, placements, start, as_if_large=options.table)
    mapping = placements.mapping(min(placements.tops))
    if not instance.asks.counts:
        return Answer(True, mapping)
    counted = Placements(instance, clock, counting=True).tops
    return Answer(sum(counted.values()), mapping)

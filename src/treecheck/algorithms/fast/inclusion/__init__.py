"""Tree inclusion (patterns with descendant edges), and the counts and lists of ordered mappings.

The method is bottom-up dynamic programming over the pattern's distinct subtrees. Read placements.py
first. It places a node's children with in_order.py or any_order.py, both of which must keep
siblings in disjoint host subtrees: no sibling's image may be above another's.
"""

from __future__ import annotations

from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.model import Answer, Clock, Instance, Options


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    # Decide first, since that is far cheaper than counting and a no needs no count.
    placements = Placements(instance, clock)
    mapping = placements.mapping(min(placements.tops)) if placements.tops else None
    if not instance.asks.counts:
        return Answer(mapping is not None, mapping)
    counted = Placements(instance, clock, counting=True).tops if mapping else {}
    return Answer(sum(counted.values()), mapping)

"""Tree inclusion, and the counts and lists of ordered mappings. Start with placements.py."""

from __future__ import annotations

from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.model import Answer, Clock, Instance, Options


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    # Deciding is far cheaper than counting, so it goes first.
    placements = Placements(instance, clock)
    mapping = placements.mapping(min(placements.tops)) if placements.tops else None
    if not instance.asks.counts:
        return Answer(mapping is not None, mapping)
    counted = Placements(instance, clock, counting=True).tops if mapping else {}
    return Answer(sum(counted.values()), mapping)

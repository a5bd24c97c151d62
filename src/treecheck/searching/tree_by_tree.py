"""Searches one tree for a pattern that is ordered or has descendants.

It uses the inclusion algorithms of the engine `fast`, so no work is shared between trees.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from treecheck.algorithms.fast.inclusion.listing import Listing
from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.model import Clock, Instance


class TreeOccurrences:
    """The occurrences of one pattern in one host, with the interface of `Occurrences`."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance, self._clock = instance, clock
        self._placements = Placements(instance, clock)
        self.places = self.highest = sorted(self._placements.tops)

    @cached_property
    def mappings(self) -> int:
        return sum(Placements(self._instance, self._clock, counting=True).tops.values())

    @property
    def sets(self) -> int:
        """The number of distinct sets of matched host nodes.

        An ordered pattern has one mapping for each set. Otherwise the sets are listed, which can
        take exponential time.
        """
        if self._instance.ordered:
            return self.mappings
        return sum(1 for v in self.places for _ in self.matches(v))

    def mapping(self, place: int) -> list[int]:
        return [v for _, v in sorted(self._placements.mapping(place))]

    def matches(self, v: int) -> Iterator[list[int]]:
        seen: set[frozenset[int]] = set()
        for image in self._listing.images(v, sets_only=True):
            if (nodes := frozenset(image)) not in seen:
                seen.add(nodes)
                yield list(image)

    @cached_property
    def _listing(self) -> Listing:
        return Listing(self._instance, self._clock)

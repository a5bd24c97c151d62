"""An ordered or descending pattern in one tree. Equal subtrees of the hosts are not shared."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from treecheck.algorithms.fast.inclusion.listing import Listing
from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.model import Clock, Instance


class OwnOccurrences:
    """It answers what `Occurrences` answers."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance, self._clock = instance, clock
        self._placements = Placements(instance, clock)
        self.places = self.highest = sorted(self._placements.tops)

    @cached_property
    def mappings(self) -> int:
        return sum(Placements(self._instance, self._clock, counting=True).tops.values())

    @property
    def sets(self) -> int:
        """In order, a set of host nodes has only one mapping. Otherwise they must be listed."""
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

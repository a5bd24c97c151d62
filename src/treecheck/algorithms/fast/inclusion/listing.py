"""Lists every mapping of a pattern that is ordered or has descendant edges, lazily.

It backtracks over the places that `Placements` found. For ordered trees no choice is a dead end.
For unordered trees a choice can be, so the delay between mappings is exponential at worst.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache

from treecheck.algorithms.fast.inclusion.in_order import PlacesByParent
from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.model import Clock, Instance, Pairs


def mappings(instance: Instance, clock: Clock) -> Iterator[Pairs]:
    if not instance.sizes_rule_out:
        listing = Listing(instance, clock)
        for top in sorted(listing.placements.tops):
            yield from (list(enumerate(image)) for image in listing.images(top))


class Listing:
    """Enumerates the mappings. Siblings are placed from right to left.

    If ordered, each leaves room for the leftmost placement of the siblings before it.
    """

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.placements = Placements(instance, clock, every=True)
        self._pattern, self._spans = instance.pattern, instance.host.spans
        self._places = cache(lambda part: PlacesByParent(part, instance.host))
        self._leftmost = lru_cache(len(instance.pattern))(self._leftmost_places)

    def images(self, top: int, sets_only: bool = False) -> Iterator[list[int]]:
        """Yield each mapping with the root at `top`, as the host node of each pattern node.

        The same list is yielded each time, changed in place. With `sets_only`, mappings that differ
        only by permuting equal siblings are yielded once.
        """
        pattern, image = self._pattern, [top] * len(self._pattern)
        turns = [(u, rank) for u in pattern.order for rank in range(len(pattern.children[u]))[::-1]]
        stack: list[Iterator[int]] = []
        while True:
            if len(stack) == len(turns):
                yield image
            else:
                stack.append(self._options(*turns[len(stack)], image, sets_only))
            self.placements.clock.check()
            while stack and (w := next(stack[-1], -1)) < 0:
                stack.pop()
            if not stack:
                return
            u, rank = turns[len(stack) - 1]
            image[pattern.children[u][rank]] = w

    def _options(self, u: int, rank: int, image: list[int], sets_only: bool) -> Iterator[int]:
        """The host nodes open to u's child number `rank`, once u and the later children are
        placed."""
        spans, siblings, part_of = self._spans, self._pattern.children[u], self.placements.part_of
        part, v = part_of[siblings[rank]], image[u]
        start, stop, taken = spans[v].start + 1, spans[v].stop, []
        if self.placements.instance.ordered:
            if rank:
                start = spans[self._leftmost(u, v)[rank - 1]].stop
            if rank + 1 < len(siblings):
                stop = spans[image[siblings[rank + 1]]].start
        else:
            later = siblings[rank + 1 :]
            taken = [spans[image[other]] for other in later]
            twins = [other for other in later if sets_only and part_of[other] is part]
            stop = spans[image[twins[0]]].start if twins else stop
        # Reverse preorder tries a node before its ancestors, which would leave less room.
        for w in reversed(self._places(part).under(v).starting_in(start, stop)):
            span = spans[w]
            if span.stop <= stop and not any(span.start in t or t.start in span for t in taken):
                yield w

    def _leftmost_places(self, u: int, v: int) -> list[int]:
        part = self.placements.part_of[u]
        return self.placements.placers[part].places(v, part.children)

"""Places the children of one pattern subtree from left to right, by greedy interval scheduling.

A host subtree is an interval of preorder positions, and each child takes the place that ends first.
That is one binary search for each child at each host node, so O(mn log n) in all. Counting visits
every place below the node, which can multiply the time by the host's height.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate

from treecheck.algorithms.fast.inclusion.pattern_subtrees import Part
from treecheck.model import Clock, Tree


class SortedPlaces:
    """Host nodes sorted in preorder, for binary search by preorder position."""

    def __init__(self, nodes: list[int], host: Tree) -> None:
        spans = host.spans
        self._nodes = sorted(nodes, key=lambda w: spans[w].start)
        self._starts = [spans[w].start for w in self._nodes]
        self._soonest = self._nodes.copy()
        for index in reversed(range(len(nodes) - 1)):
            if spans[self._soonest[index + 1]].stop < spans[self._soonest[index]].stop:
                self._soonest[index] = self._soonest[index + 1]

    def starting_in(self, start: int, stop: int) -> list[int]:
        return self._nodes[bisect_left(self._starts, start) : bisect_left(self._starts, stop)]

    def soonest_from(self, start: int) -> int | None:
        """Of the nodes at position `start` or later, one whose subtree ends first; None if none."""
        index = bisect_left(self._starts, start)
        return self._soonest[index] if index < len(self._soonest) else None


class PlacesByParent:
    """The host nodes where a part fits, looked up by the image of the part's parent."""

    def __init__(self, part: Part, host: Tree) -> None:
        groups: defaultdict[int, list[int]] = defaultdict(list)
        for w in part.ways:
            groups[-1 if part.descends else host.parents[w]].append(w)
        self._groups, self._host, self._descends = groups, host, part.descends
        self._places: dict[int, SortedPlaces] = {}

    def under(self, v: int) -> SortedPlaces:
        """The part's places among v's children. For a part on a descendant edge it is all its
        places, and the caller must keep to those below v."""
        key = -1 if self._descends else v
        if key not in self._places:
            self._places[key] = SortedPlaces(self._groups[key], self._host)
        return self._places[key]


class InOrder:
    def __init__(self, part: Part, host: Tree, counting: bool, clock: Clock) -> None:
        self._children, self._spans = part.children, host.spans
        self._counting, self._clock = counting, clock
        self._places = {child: PlacesByParent(child, host) for child in set(part.children)}

    def ways(self, v: int) -> int:
        """The number of ways to place all the children with their parent at v; 0 or 1 if
        deciding."""
        if not self.places(v, self._children):
            return 0
        return self._count(v) if self._counting else 1

    def record_below(self, v: int) -> None:
        """Does nothing: unlike `AnyOrder`, this keeps no state between host nodes."""

    def places(self, v: int, children: list[Part]) -> list[int]:
        """The earliest-ending place below v for each child in turn, or [] if they do not all
        fit."""
        places, start = [], self._spans[v].start + 1
        for child in children:
            w = self._places[child].under(v).soonest_from(start)
            if w is None or self._spans[w].stop > self._spans[v].stop:
                return []
            places.append(w)
            start = self._spans[w].stop
        return places

    def _count(self, v: int) -> int:
        """The number of ways to place the children below v, in order. There must be at least
        one."""
        spans = self._spans
        # totals[i] counts the ways to place the children so far that end by position ends[i].
        ends, totals = [spans[v].start + 1], [1]
        for placed, child in enumerate(self._children, 1):
            self._clock.check()
            stop = spans[v].stop - (len(self._children) - placed)  # The others need room too.
            ways = sorted(
                (spans[w].stop, child.ways[w] * totals[bisect_right(ends, spans[w].start) - 1])
                for w in self._places[child].under(v).starting_in(ends[0], stop)
            )
            ends, totals = [end for end, _ in ways], list(accumulate(n for _, n in ways))
        return totals[-1]

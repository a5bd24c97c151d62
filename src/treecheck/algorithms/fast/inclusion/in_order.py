"""Placing the children of one part from left to right. Each takes the place that ends soonest."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate

from treecheck.algorithms.fast.inclusion.parts import Part
from treecheck.model import Clock, Tree


class Row:
    """Some host nodes, in preorder."""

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
        """Of those that start here or later, one whose subtree ends first."""
        index = bisect_left(self._starts, start)
        return self._soonest[index] if index < len(self._soonest) else None


class Rows:
    """The places of a part, for each host node that its parent may be at."""

    def __init__(self, part: Part, host: Tree) -> None:
        groups: defaultdict[int, list[int]] = defaultdict(list)
        for w in part.ways:
            groups[-1 if part.descends else host.parents[w]].append(w)
        self._groups, self._host, self._descends = groups, host, part.descends
        self._rows: dict[int, Row] = {}

    def under(self, v: int) -> Row:
        """For a descendant it also holds places that are not below v."""
        key = -1 if self._descends else v
        if key not in self._rows:
            self._rows[key] = Row(self._groups[key], self._host)
        return self._rows[key]


class InOrder:
    def __init__(self, part: Part, host: Tree, counting: bool, clock: Clock) -> None:
        self._children, self._spans = part.children, host.spans
        self._counting, self._clock = counting, clock
        self._rows = {child: Rows(child, host) for child in set(part.children)}

    def ways(self, v: int) -> int:
        if not self.places(v, self._children):
            return 0
        return self._count(v) if self._counting else 1

    def hand_up(self, v: int) -> None:
        """Nothing is kept from one host node to the next."""

    def places(self, v: int, children: list[Part]) -> list[int]:
        """The leftmost place of each child, or nothing if they do not all fit."""
        places, start = [], self._spans[v].start + 1
        for child in children:
            w = self._rows[child].under(v).soonest_from(start)
            if w is None or self._spans[w].stop > self._spans[v].stop:
                return []
            places.append(w)
            start = self._spans[w].stop
        return places

    def _count(self, v: int) -> int:
        """`totals[i]` counts the ways to place the children so far that end by `ends[i]`."""
        spans = self._spans
        ends, totals = [spans[v].start + 1], [1]
        for placed, child in enumerate(self._children, 1):
            self._clock.check()
            stop = spans[v].stop - (len(self._children) - placed)  # The others need room too.
            ways = sorted(
                (spans[w].stop, child.ways[w] * totals[bisect_right(ends, spans[w].start) - 1])
                for w in self._rows[child].under(v).starting_in(ends[0], stop)
            )
            ends, totals = [end for end, _ in ways], list(accumulate(n for _, n in ways))
        return totals[-1]

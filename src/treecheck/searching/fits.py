"""Which parts of one pattern fit which shapes of an index, and in how many ways.

One pass goes down the pattern and keeps the shapes that could fit, by their marks and those of
their children. One goes up, and decides each by a matching or counts it by a permanent.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from itertools import islice

from treecheck.algorithms.fast.permanent import permanent
from treecheck.algorithms.fast.transport import transport
from treecheck.model import Clock
from treecheck.searching.index import BELOW, Index
from treecheck.searching.pattern_subtrees import PatternSubtrees

#: (arm, shape, how many copies of the arm go to children of that shape).
Flow = list[tuple[int, int, int]]
Offers = dict[int, dict[int, int]]

# For a part of fewer nodes, measuring the shapes costs more than it saves.
_MEASURED_FROM = 24


class Fits:
    def __init__(
        self, subtrees: PatternSubtrees, index: Index, counting: bool, clock: Clock
    ) -> None:
        self.subtrees, self.index, self.clock = subtrees, index, clock
        self._offers: dict[tuple[int, int], tuple[Offers, dict[int, int]]] = {}
        #: For each part, the shapes that it fits: in how many ways, or 1 if we are not counting.
        self.ways: list[dict[int, int]] = []
        for number, shapes in enumerate(self._candidates()):
            if not subtrees.distinct[number].arms:
                self.ways.append(dict.fromkeys(shapes, 1))
                continue
            ways = ((shape, self._ways(number, shape, counting)) for shape in shapes)
            self.ways.append({shape: found for shape, found in ways if found})
        #: The mappings of the whole pattern, by the shape of their highest node.
        self.whole: Counter[int] = Counter()
        for top, nodes in subtrees.tops.items():
            self.whole.update({shape: n * len(nodes) for shape, n in self.ways[top].items()})

    def flow(self, part: int, shape: int, pinned: int | None = None) -> Flow | None:
        """A child for each arm. The arm toward the root is given a child of the shape `pinned`."""
        needs = dict(self.subtrees.distinct[part].arms)
        if (part, shape) not in self._offers:
            room = Counter(self.index.shapes[shape][BELOW:])
            # More choices than there are arms cannot all be taken, so a hub is looked at once.
            enough = sum(needs.values()) + 1
            offers = {
                arm: dict.fromkeys(islice(_common(self.ways[arm], room), enough), 1)
                for arm in needs
            }
            self._offers[part, shape] = offers, {s: room[s] for o in offers.values() for s in o}
        offers, free = self._offers[part, shape]
        if pinned is not None:
            needs.pop(self.subtrees.distinct[part].toward or 0)
            free = free | {pinned: free.get(pinned, 1) - 1}
        return place_all(needs, offers, free, self.clock)

    def _candidates(self) -> list[Collection[int]]:
        subtrees, index, shapes = self.subtrees, self.index, self.index.shapes
        unrooted = subtrees.mode == "unrooted"
        asked: list[set[int]] = [set() for _ in subtrees.distinct]
        for top in subtrees.tops:
            part = subtrees.distinct[top]
            if subtrees.mode == "root":
                asked[top].update(index.suiting(part, index.roots, unrooted))
            else:
                labelled = index.labelled(part.label)
                asked[top].update(index.suiting(part._replace(label=None), labelled, unrooted))
        kept: list[Collection[int]] = [()] * len(asked)
        for number in reversed(range(len(asked))):
            arms, size = subtrees.distinct[number].arms, subtrees.sizes[number]
            length = BELOW + sum(copies for _, copies in arms)
            alive = [shape for shape in asked[number] if len(shapes[shape]) >= length]
            if size >= _MEASURED_FROM:
                alive = [shape for shape in alive if index.sizes[shape] >= size]
            suiting, below = {}, index.children(alive if arms else ())
            for arm, _ in arms:
                suiting[arm] = good = set(index.suiting(subtrees.distinct[arm], below, unrooted))
                # A shape's two labels are not numbers, so they are in no such set.
                left = [shape for shape in alive if not good.isdisjoint(shapes[shape])]
                alive, below = left, below if len(left) == len(alive) else index.children(left)
            for arm, good in suiting.items():
                asked[arm] |= good & below
            kept[number] = alive
        return kept

    def _ways(self, part: int, shape: int, counting: bool) -> int:
        arms, below = self.subtrees.distinct[part].arms, self.index.shapes[shape][BELOW:]
        if len(arms) <= 3:
            # The common case: no two arms want the same child.
            taken: list[int] = []
            product = 1
            for arm, copies in arms:
                ways = self.ways[arm]
                fitting = [child for child in below if child in ways]
                if len(fitting) < copies:
                    return 0
                product *= sum([ways[child] for child in fitting]) * (copies == 1)
                taken += set(fitting)
            if product and len(set(taken)) == len(taken):
                return product if counting else 1
        # Far cheaper than a permanent that turns out to be 0.
        if (not counting or len(arms) > 3) and self.flow(part, shape) is None:
            return 0
        if not counting:
            return 1
        room = Counter(below)
        rows = [
            (copies, {child: self.ways[arm][child] for child in _common(self.ways[arm], room)})
            for arm, copies in arms
        ]
        return permanent(rows, room, self.clock)


def _common(first: dict[int, int], second: dict[int, int]) -> list[int]:
    """The keys of both. In order, so that a mapping does not depend on which was the smaller."""
    return sorted(first.keys() & second.keys(), reverse=True)


def place_all(
    needs: dict[int, int], offers: Offers, room: dict[int, int], clock: Clock
) -> Flow | None:
    """Room for all copies of each arm among what it is offered. First come, first served, if that
    is enough."""
    flow, free = [], dict(room)
    for arm, left in needs.items():
        for shape in offers[arm]:
            if taken := min(left, free[shape]):
                flow.append((arm, shape, taken))
                free[shape] -= taken
                left -= taken
        if left:
            usable = {a: {shape: 1 for shape in offers[a] if room[shape]} for a in needs}
            best = transport(usable, needs, room, clock)
            return best.flow if best.total == sum(needs.values()) else None
    return flow

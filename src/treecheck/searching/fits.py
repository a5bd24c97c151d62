"""Which subtrees of one pattern (parts) embed in which subtrees of the hosts (shapes).

This is the dynamic program for subtree isomorphism, in two passes. The first goes down the pattern
and keeps each part's candidate shapes, judged by labels, degrees and sizes. The second goes up, and
decides each candidate by a bipartite matching of children, or counts its mappings by a permanent.

At worst that is one matching for each pair of a part and a shape. A permanent takes, at worst, time
exponential in the number of distinct children of a pattern node.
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
#: For each arm, the shapes that it may go to, each with the weight 1, as `transport` takes them.
Offers = dict[int, dict[int, int]]

# Candidates are filtered by size only for parts this large. For smaller ones it does not pay.
_MEASURED_FROM = 24


class Fits:
    """The table for one pattern and one index. A part fits a shape if it embeds root to root."""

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
        #: The number of mappings of the whole pattern, by the shape of their highest host node.
        #: If we are not counting, only the keys have a meaning.
        self.whole: Counter[int] = Counter()
        for top, nodes in subtrees.tops.items():
            self.whole.update({shape: n * len(nodes) for shape, n in self.ways[top].items()})

    def flow(self, part: int, shape: int, pinned: int | None = None) -> Flow | None:
        """Match the children of `part` to those of `shape`; None if they cannot all be matched.

        With `pinned`, one child of that shape is reserved for the arm that holds the pattern's
        root, and that arm is left out of the result.
        """
        needs = dict(self.subtrees.distinct[part].arms)
        if (part, shape) not in self._offers:
            room = Counter(self.index.shapes[shape][BELOW:])
            # An arm never needs more choices than there are arms, plus one for `pinned`. Caching
            # only that many keeps repeated calls cheap at a host node of high degree.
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
        """The top-down pass: for each part, the shapes that the bottom-up pass must decide."""
        subtrees, index, shapes = self.subtrees, self.index, self.index.shapes
        unrooted = subtrees.mode == "unrooted"
        asked: list[set[int]] = [set() for _ in subtrees.distinct]
        for top in subtrees.tops:
            part = subtrees.distinct[top]
            if subtrees.mode == "root":
                asked[top].update(index.compatible(part, index.roots, unrooted))
            else:
                labelled = index.labelled(part.label)
                asked[top].update(index.compatible(part._replace(label=None), labelled, unrooted))
        kept: list[Collection[int]] = [()] * len(asked)
        for number in reversed(range(len(asked))):
            arms, size = subtrees.distinct[number].arms, subtrees.sizes[number]
            length = BELOW + sum(copies for _, copies in arms)
            alive = [shape for shape in asked[number] if len(shapes[shape]) >= length]
            if size >= _MEASURED_FROM:
                alive = [shape for shape in alive if index.sizes[shape] >= size]
            compatible, below = {}, index.children(alive if arms else ())
            for arm, _ in arms:
                compatible[arm] = good = set(
                    index.compatible(subtrees.distinct[arm], below, unrooted)
                )
                # No need to slice off a shape's two labels: they never equal a shape number.
                left = [shape for shape in alive if not good.isdisjoint(shapes[shape])]
                alive, below = left, below if len(left) == len(alive) else index.children(left)
            for arm, good in compatible.items():
                asked[arm] |= good & below
            kept[number] = alive
        return kept

    def _ways(self, part: int, shape: int, counting: bool) -> int:
        """The number of mappings of `part` onto `shape`, root to root; at most 1 unless
        counting."""
        arms, below = self.subtrees.distinct[part].arms, self.index.shapes[shape][BELOW:]
        if len(arms) <= 3:
            # Fast path: if no arm has copies and no child fits two arms, the count is a product.
            taken: list[int] = []
            product = 1
            for arm, copies in arms:
                ways = self.ways[arm]
                fitting = [child for child in below if child in ways]
                if len(fitting) < copies:
                    return 0
                product *= sum([ways[child] for child in fitting]) if copies == 1 else 0
                taken += set(fitting)
            if product and len(set(taken)) == len(taken):
                return product if counting else 1
        # Try a matching first: it is far cheaper than a permanent that turns out to be 0.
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
    """The keys in both, sorted so that the mapping found does not depend on the order of a set."""
    return sorted(first.keys() & second.keys(), reverse=True)


def place_all(
    needs: dict[int, int], offers: Offers, room: dict[int, int], clock: Clock
) -> Flow | None:
    """Assign `needs[arm]` copies of each arm to its `offers`, using each at most `room` times.

    None if that is impossible. It tries a greedy assignment first, and then a maximum matching.
    """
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

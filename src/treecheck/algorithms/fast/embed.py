"""Embedding: the top-down search, joined by the bottom-up one if it takes long."""

from __future__ import annotations

from treecheck.algorithms.fast.ascent import Ascent
from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.witness import unfold
from treecheck.model import Pairs, Step

# Top-down usually asks about fewer pairs than this many for each shape.
HEAD_START_PER_SHAPE = 2
# One that has used up its head start is seldom near its end, so from then on it gets a quarter.
TOP_DOWN_HANDICAP = 3


class Embedding:
    """Where the pattern's root can go. `found` holds host shapes: one at least, or `every` one."""

    def __init__(self, forest: Forest, every: bool = False) -> None:
        self.forest, self.tops = forest, forest.host_tops()
        methods: list[Descent | Ascent] = [Descent(forest)]
        if not forest.unrooted:
            methods.append(Ascent(forest))
        searches = [method.search(self.tops, every) for method in methods]
        # They take turns by work done, so the two cost at most a few times the better one.
        prices = TOP_DOWN_HANDICAP, 1
        work = [-HEAD_START_PER_SHAPE * forest.subtrees * prices[0], 0][: len(methods)]
        while True:
            forest.clock.check()
            turn = work.index(min(work))
            try:
                work[turn] += prices[turn] * next(searches[turn])
            except StopIteration as finished:
                self.found: list[int] = finished.value
                self.method = methods[turn]
                return

    def mapping(self, v: int) -> Pairs:
        root = self.forest.instance.pattern.root
        return unfold(self.forest, root, v, self.method.flow, complete=True)

    def refutation(self) -> list[Step]:
        """Steps that refute the pattern at every top that was not found."""
        return self.method.steps(self.tops.keys() - self.found)

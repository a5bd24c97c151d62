"""Embedding: the top-down search, joined by the bottom-up one if it takes long."""

from __future__ import annotations

from treecheck.algorithms.fast.ascent import Ascent
from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.witness import unfold
from treecheck.model import Pairs, Step

# Top-down usually asks about fewer pairs than this many for each shape.
HEAD_START_PER_SHAPE = 2


class Embedding:
    """Where the pattern's root can go. `found` holds host shapes: one at least, or `every` one."""

    def __init__(self, forest: Forest, every: bool = False) -> None:
        self.forest, self.tops = forest, forest.host_tops()
        methods: list[Descent | Ascent] = [Descent(forest)]
        if not forest.unrooted:
            methods.append(Ascent(forest))
        searches = [method.search(self.tops, every) for method in methods]
        # Whichever has done less goes on, so the two cost about twice the better one at most.
        work = [-HEAD_START_PER_SHAPE * forest.subtrees, 0][: len(methods)]
        while True:
            forest.clock.check()
            turn = work.index(min(work))
            try:
                work[turn] += next(searches[turn])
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

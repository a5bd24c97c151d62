"""Embedding: the top-down search, joined in time by the bottom-up one and the table."""

from __future__ import annotations

from math import inf

from treecheck.algorithms.fast.ascent import Ascent
from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.table import make_table, price
from treecheck.algorithms.fast.witness import unfold
from treecheck.model import Pairs, Step

# Top-down usually asks about fewer pairs than this many for each shape.
HEAD_START_PER_SHAPE = 2
# One that has used up its head start is seldom near its end, so from then on it gets a quarter.
TOP_DOWN_HANDICAP = 3
# The table is priced in opened pairs, and one of those takes as long as this many steps here.
STEPS_PER_PAIR = 2


class Embedding:
    """Where the pattern's root can go. `found` holds host shapes: one at least, or `every` one.

    When the searches have taken as long as `patience` tables would, the table rules tops out; or
    with `give_up`, nothing is found.
    """

    def __init__(
        self, forest: Forest, every: bool = False, patience: float = 1.5, give_up: bool = False
    ) -> None:
        self.forest, self.tops = forest, forest.host_tops()
        self.found: list[int] = []
        #: Those of the tops that the table leaves open, once it has been asked.
        self._open: list[int] | None = None
        descent = Descent(forest)
        methods: list[Descent | Ascent] = (
            [descent] if forest.unrooted else [descent, Ascent(forest)]
        )
        searches = [method.search(self.tops, every) for method in methods]
        # They take turns by work done, so the two cost at most a few times the better one.
        prices = TOP_DOWN_HANDICAP, 1
        head_start = HEAD_START_PER_SHAPE * forest.subtrees
        work = [-head_start * prices[0], 0][: len(methods)]
        allowance = patience * STEPS_PER_PAIR * price(forest)
        if patience and not give_up:
            allowance += 2 * head_start
        while True:
            forest.clock.check()
            if allowance <= 0:
                if give_up:
                    return
                allowance = inf
                if self._consult_table():
                    searches[0] = descent.search(self._open or (), every)
                    work[0] = max(work) - head_start * prices[0] - 1
            turn = work.index(min(work))
            try:
                done = next(searches[turn])
            except StopIteration as finished:
                self.found, self.method = finished.value, methods[turn]
                return
            work[turn] += prices[turn] * done
            allowance -= done

    def mapping(self, v: int) -> Pairs:
        root = self.forest.instance.pattern.root
        return unfold(self.forest, root, v, self.method.flow, complete=True)

    def refutation(self) -> list[Step]:
        """Steps that refute the pattern at every top that was not found."""
        forest, method = self.forest, self.method
        if self._open is None or isinstance(method, Ascent):
            return method.steps(self.tops.keys() - self.found)
        # The likeliest top is refuted by steps too, as they explain the answer to a reader.
        failing = {h for h in self._likeliest if not method.fits(forest.root, h)}
        failing |= set(self._open).difference(self.found)
        return [["table", forest.size[forest.root] - 1, []], *method.steps(failing)]

    def _consult_table(self) -> bool:
        from treecheck.algorithms.fast.table.tops import Tops

        table = make_table(self.forest, keep=False)
        if table is None:
            return False
        tops, whole = Tops(table, self.tops), self.forest.size[self.forest.root]
        ((_, row),) = tops.rows_of([self.forest.root])
        ranked = tops.above(row, 0)
        self._open = [h for promise, h in ranked if promise == whole]
        self._likeliest = [h for _, h in ranked[:1]]
        return True

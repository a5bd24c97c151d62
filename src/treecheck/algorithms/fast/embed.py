"""Decides embedding by interleaving two searches, with the table of bounds as a last resort.

The top-down search (descent.py) runs alone at first. If it does not finish soon, then in the rooted
modes it takes turns with the bottom-up search (ascent.py), and the first to finish answers. At
worst either one solves O(mn) bipartite matchings.
"""

from __future__ import annotations

from math import inf

from treecheck.algorithms.fast.ascent import Ascent
from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.table import make_table, table_cost
from treecheck.algorithms.fast.witness import unfold
from treecheck.model import Pairs, Step

# The top-down search runs alone for this many steps per shape, which is usually enough to finish. A
# step is one pair asked about.
SOLO_STEPS_PER_SHAPE = 2
# If it needs more, it is seldom near its end. From then on each of its steps is charged this many
# times over, which leaves it a quarter of the work.
TOP_DOWN_HANDICAP = 3
# `table_cost` counts pairs opened by branch and bound. One takes as long as this many steps here.
STEPS_PER_PAIR = 2


class Embedding:
    """Searches, on construction, for the host shapes that the whole pattern fits in.

    `found` is empty if there are none. Otherwise it holds at least one, or all if `every` is set.

    The searches have a budget of about `table_after` times the cost of the table. When it is spent,
    the table is filled to rule tops out. With `give_up`, the search stops instead and leaves
    `found` empty, which then proves nothing.
    """

    def __init__(
        self, forest: Forest, every: bool = False, table_after: float = 1.5, give_up: bool = False
    ) -> None:
        self.forest, self.tops = forest, forest.host_tops()
        self.found: list[int] = []
        #: The tops that the table does not rule out, or None if it has not been filled.
        self._open: list[int] | None = None
        descent = Descent(forest)
        methods: list[Descent | Ascent] = (
            [descent] if forest.unrooted else [descent, Ascent(forest)]
        )
        searches = [method.search(self.tops, every) for method in methods]
        # The search that has been charged less goes next, so the two together cost at most a few
        # times as much as the better one.
        charges = TOP_DOWN_HANDICAP, 1
        solo_steps = SOLO_STEPS_PER_SHAPE * forest.subtrees
        work = [0] * len(methods)
        work[0] = -solo_steps * TOP_DOWN_HANDICAP
        budget = table_after * STEPS_PER_PAIR * table_cost(forest)
        if table_after and not give_up:
            budget += 2 * solo_steps
        while True:
            forest.clock.check()
            if budget <= 0:
                if give_up:
                    return
                budget = inf
                if self._consult_table():
                    # Restart the top-down search on the remaining tops, again alone at first.
                    searches[0] = descent.search(self._open or (), every)
                    work[0] = max(work) - solo_steps * TOP_DOWN_HANDICAP - 1
            turn = work.index(min(work))
            try:
                done = next(searches[turn])
            except StopIteration as finished:
                self.found, self.method = finished.value, methods[turn]
                return
            work[turn] += charges[turn] * done
            budget -= done

    def mapping(self, v: int) -> Pairs:
        """A mapping with the pattern's root at host node v. It must be known to fit there."""
        root = self.forest.instance.pattern.root
        return unfold(self.forest, root, v, self.method.flow, complete=True)

    def refutation(self) -> list[Step]:
        """Steps that refute the pattern at every top that was not found."""
        forest, method = self.forest, self.method
        if self._open is None or isinstance(method, Ascent):
            return method.steps(self.tops.keys() - self.found)
        # The top with the highest entry also gets `hall` steps, which the explanation is made from.
        failing = {h for h in self._likeliest if not method.fits(forest.root, h)}
        failing |= set(self._open).difference(self.found)
        return [["table", forest.size[forest.root] - 1, []], *method.steps(failing)]

    def _consult_table(self) -> bool:
        """Fill the table and set `_open` and `_likeliest`. False if it needs too much memory."""
        from treecheck.algorithms.fast.table.tops import Tops

        table = make_table(self.forest, keep=False)
        if table is None:
            return False
        tops, whole = Tops(table, self.tops), self.forest.size[self.forest.root]
        ((_, row),) = tops.rows_of([self.forest.root])
        ranked = tops.above(row, 0)
        self._open = [h for entry, h in ranked if entry == whole]
        self._likeliest = [h for _, h in ranked[:1]]
        return True

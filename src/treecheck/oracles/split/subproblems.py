"""Dynamic programming over pairs of shapes: the best mapping of each pair, from smaller pairs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.savings import ENTRIES_PER_VARIABLE, Weights
from treecheck.oracles.split.kinds import numbered
from treecheck.oracles.split.program import Layout, Program, number_type
from treecheck.oracles.split.shapes import Choice, Shapes, mapping_of

# Fewer pairs of shapes than this take about a second.
_QUICK_UP_TO = 2_500


def fits(ours: int, theirs: int, options: Options) -> bool:
    """Whether the tables for these numbers of shapes are within the limit of size."""
    return ours * theirs <= ENTRIES_PER_VARIABLE * options.max_variables


class Subproblems:
    """All values are savings, in `Weights`. p is a shape of the pattern, and h one of the host.

    The bounds and the pruning hold for any weights from 0 up. Shapes are equal only if their nodes
    are of the same kinds, so labels that the rule ignores still count if the costs name them.
    """

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self._instance, self._clock, self._prune = instance, clock, options.prune
        pattern, host = instance.pattern, instance.host
        weights = self._weights = Weights(instance, options, clock)
        kinds = numbered(instance)
        ours = self._ours = Shapes(pattern, kinds[0] if self._prune else range(len(pattern)))
        theirs = self._theirs = Shapes(host, kinds[1] if self._prune else range(len(host)))
        if not fits(len(ours), len(theirs), options):
            raise ModelTooLarge(options)
        self.may_take_long = len(ours) * len(theirs) > _QUICK_UP_TO
        self.stats = {"programs": 0, "branched": 0}
        #: [p][h]: the best saving between the forests below the two roots, and its pairs of shapes.
        self._forests = [[0] * len(theirs) for _ in range(len(ours))]
        self._choices: dict[tuple[int, int], Choice] = {}
        #: [p][h]: the best saving between the whole subtrees, and the shapes at that mapping's top.
        self._trees = [[0] * len(theirs) for _ in range(len(ours))]
        self._tops: list[list[tuple[int, int] | None]] = [[None] * len(theirs) for _ in self._trees]
        #: [p, h]: the best saving with the two roots paired. With pruning it is 0 if pairs further
        #: down save as much, so that the programs leave this pair out.
        self.worth = np.zeros(
            (len(ours), len(theirs)), number_type(weights.largest, instance.larger_size)
        )

    def fill(self, exactly: bool) -> None:
        """Fill the tables, smallest shapes first.

        Unless `exactly`, children are matched greedily and no program is solved, which gives lower
        bounds. A later exact pass starts from those.
        """
        ours, theirs, trees = self._ours, self._theirs, self._trees
        weight_of = self._weights.of
        for p, children in enumerate(ours.children):
            for h, places in enumerate(theirs.children):
                self._clock.check()
                if children and places:
                    self._solve_forests(p, h, exactly)
                own = weight_of(ours.example[p], theirs.example[h])
                # (saving, pattern shape, host shape), with one subtree cut down to a child.
                lower = [(trees[a][h], a, h) for a in children]
                lower += [(trees[p][b], p, b) for b in places]
                best, a, b = max(lower, default=(0, p, h))
                together = own + self._forests[p][h]
                self.worth[p, h] = together if (own and together > best) or not self._prune else 0
                trees[p][h] = max(best, together)
                self._tops[p][h] = (p, h) if together > best or not lower else self._tops[a][b]

    def mapping(self) -> Pairs:
        """The best mapping of the two whole trees that is known so far, as pairs of nodes."""
        top = [(*self._tops[-1][-1], 1)] if self._tops[-1][-1] else []
        return mapping_of(
            self._instance, self._ours, self._theirs, top, lambda *pair: self._choices.get(pair, [])
        )

    def savings(self, own: Callable[[int, int], int]) -> Any:
        """[p][h]: the best saving with the two roots paired, in the units of `own`, their saving.

        It is 0 where the roots save nothing.
        """
        table = [[own(p, h) for h in range(len(self._theirs))] for p in range(len(self._ours))]
        useless = [[not saved for saved in row] for row in table]
        for (p, h), choice in sorted(self._choices.items()):
            table[p][h] += sum([table[a][b] * copies for a, b, copies in choice])
        return np.where(useless, 0, np.array(table, object))

    def program(self, p: int, h: int) -> Program:
        """The program for the forests below p and h. The smaller pairs must have been filled."""
        layout = Layout((self._ours, self._ours.below[p]), (self._theirs, self._theirs.below[h]))
        return Program(self.worth[np.ix_(*layout.inside)], layout, self._clock)

    def _solve_forests(self, p: int, h: int, exactly: bool) -> None:
        """Improve the entry for the forests below p and h: greedily, then by a program."""
        value, choice = self._by_matching(p, h) if self._prune else (0, [])
        if value > self._forests[p][h]:
            self._forests[p][h], self._choices[p, h] = value, choice
        value = self._forests[p][h]
        if not exactly or (self._prune and value == self._upper_bound(p, h)):
            return
        program = self.program(p, h)
        if better := program.better_than(value):
            self._forests[p][h], self._choices[p, h] = better
        self.stats["programs"] += 1
        self.stats["branched"] += program.branched

    def _by_matching(self, p: int, h: int) -> tuple[int, Choice]:
        """A quick solution for the forests below p and h, and so a lower bound on their saving.

        It is the better of a greedy matching of the children, and of mapping one forest to the
        forest below a single child in the other.
        """
        trees, forests = self._trees, self._forests
        left, free = dict(self._ours.children[p]), dict(self._theirs.children[h])
        total, choice = 0, []
        for value, a, b in sorted([(trees[a][b], a, b) for a in left for b in free], reverse=True):
            if value and (copies := min(left[a], free[b])):
                left[a] -= copies
                free[b] -= copies
                total += copies * value
                choice.append((*self._tops[a][b], copies))  # type: ignore[misc]
        inside = [(forests[a][h], a, h) for a in left] + [(forests[p][b], p, b) for b in free]
        value, a, b = max(inside)
        return (value, self._choices[a, b]) if value > total else (total, choice)

    def _upper_bound(self, p: int, h: int) -> int:
        """An upper bound on the saving between the forests below p and h.

        It lets each child use the whole of the other forest, as if the children did not compete.
        """
        trees, forests = self._trees, self._forests
        children, places = self._ours.children[p], self._theirs.children[h]
        ours = [n * max(forests[a][h], *[trees[a][b] for b in places]) for a, n in children.items()]
        theirs = [
            n * max(forests[p][b], *[trees[a][b] for a in children]) for b, n in places.items()
        ]
        return min(sum(ours), sum(theirs))

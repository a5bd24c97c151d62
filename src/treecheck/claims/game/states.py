"""What a decision tree can know of a d x d graph, up to symmetry.

A state gives each cell a base-3 digit: unknown, edge or no edge. Those digits, as one number, are
its code. For d = 4 there are 3^16 states, but under the 1,152 symmetries they form few enough
classes to hold in memory. A policy is a decision tree, given as the cell to ask in each class.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treecheck.algorithms.randomized.strategy import Node, symmetries

Array = NDArray[Any]
UNKNOWN, EDGE, NO_EDGE = 0, 1, 2
# How many states are permuted at once. Each takes one integer of memory for every symmetry.
BATCH = 256


class States:
    """The classes of states, numbered by how many cells are known. Class 0 knows nothing."""

    def __init__(self, degree: int) -> None:
        self.degree, self.cells = degree, degree * degree
        self._symmetries = np.array(symmetries(degree))
        #: The classes with 0, 1, ... known cells.
        self.levels: list[slice] = []
        self._enumerate()
        matchings = [np.arange(degree) * degree + order for order in permutations(range(degree))]
        #: For each class: whether it shows a perfect matching, and whether that is undecided.
        self.matched = (self.digits[:, matchings] == EDGE).all(axis=2).any(axis=1)
        self.open = ~self.matched & (self.digits[:, matchings] != NO_EDGE).all(axis=2).any(axis=1)

        graphs = self.levels[-1]
        #: For each class of graphs: whether it has a perfect matching, and one of its members.
        self.graph_matched = self.matched[graphs]
        self.graphs = [int(mask) for mask in (self.digits[graphs] == EDGE) @ self._powers(2)]
        #: share[state, class of graphs] is the fraction of those graphs that agree with the state.
        self.share = self._completions()
        self.share /= self.share[0].copy()
        self._open = [level.start + np.flatnonzero(self.open[level]) for level in self.levels]

    def best_reply(self, weights: Array, no_cost: float) -> tuple[float, Array]:
        """(cost, policy) of the cheapest decision tree against weights on the classes of graphs.

        Dynamic programming over the classes of states, from the most known cells to the fewest.
        """
        mass = self.share @ weights
        value = np.zeros(len(mass))
        policy = np.zeros(len(mass), dtype=np.int8)
        after_yes, after_no = mass.copy(), no_cost * mass
        for states in reversed(self._open):
            costs = after_yes[self.after[0, states]] + after_no[self.after[1, states]]
            costs[self.digits[states] != UNKNOWN] = np.inf
            policy[states], value[states] = costs.argmin(axis=1), costs.min(axis=1)
            after_yes[states] += value[states]
            after_no[states] += value[states]
        return float(value[0]), policy

    def answer_counts(self, policy: Array) -> Array:
        """The expected yes answers (row 0) and no answers (row 1) on each class of graphs."""
        reached = np.zeros((2, len(policy)))
        for states in self._open:
            visits = reached[:, states].sum(axis=0) + (states == 0)
            for answer in (0, 1):
                np.add.at(reached[answer], self.after[answer, states, policy[states]], visits)
        used = np.flatnonzero(reached.any(axis=0))
        return reached[:, used] @ self.share[used]

    def tree(self, policy: Array) -> Node:
        """A policy written out as a decision tree."""
        permuted_cells = self._symmetries.tolist()

        def grow(state: int, real: Sequence[int]) -> Node:
            # `real` says which cell of the graph each cell of the class's representative is.
            if not self.open[state]:
                return bool(self.matched[state])
            cell = policy[state]
            node: Node = {"ask": list(divmod(real[cell], self.degree))}
            for answer, key in enumerate(("yes", "no")):
                moved = [0] * self.cells
                symmetry = permuted_cells[self._symmetry_after[answer, state, cell]]
                for source, target in enumerate(symmetry):
                    moved[target] = real[source]
                node[key] = grow(self.after[answer, state, cell], moved)
            return node

        return grow(0, range(self.cells))

    def _powers(self, base: int) -> Array:
        return base ** np.arange(self.cells, dtype=np.int32)

    def _enumerate(self) -> None:
        """Find the classes level by level. A class is represented by its member of least code."""
        codes = np.zeros(1, dtype=np.int32)
        digits, afters, symmetries_after = [], [], []
        start = 0
        for _ in range(self.cells + 1):
            self.levels.append(slice(start, start + len(codes)))
            start += len(codes)
            level = (codes[:, None] // self._powers(3) % 3).astype(np.int8)
            after, symmetry = self._successors(level)
            codes = np.unique(after[:, level == UNKNOWN])
            digits.append(level)
            afters.append(np.where(level == UNKNOWN, start + np.searchsorted(codes, after), 0))
            symmetries_after.append(symmetry)
        self.digits = np.concatenate(digits)
        #: after[0 for yes or 1 for no, state, cell] is the next state.
        self.after = np.concatenate(afters, axis=1)
        self._symmetry_after = np.concatenate(symmetries_after, axis=1)

    def _successors(self, digits: Array) -> tuple[Array, Array]:
        """Two arrays indexed by [answer, state, unknown cell]: the least code in the class of the
        next state, and the index of the symmetry that gives that code.
        """
        place_values = np.ascontiguousarray(self._powers(3)[self._symmetries].T)
        after, symmetry = np.zeros((2, 2, *digits.shape), dtype=np.int32)
        for first in range(0, len(digits), BATCH):
            batch = digits[first : first + BATCH]
            permuted = batch @ place_values
            for cell in range(self.cells):
                free = np.flatnonzero(batch[:, cell] == UNKNOWN)
                for answer, digit in enumerate((EDGE, NO_EDGE)):
                    codes = permuted[free] + digit * place_values[cell]
                    symmetry[answer, first + free, cell] = codes.argmin(axis=1)
                    after[answer, first + free, cell] = codes.min(axis=1)
        return after, symmetry

    def _completions(self) -> Array:
        """[state, class of graphs]: how many ways to fill in the unknown cells give that class."""
        counts = np.zeros((len(self.digits), len(self.graphs)))
        counts[self.levels[-1]] = np.eye(len(self.graphs))
        for level in reversed(self.levels[:-1]):
            states = np.arange(level.start, level.stop)
            cells = (self.digits[level] == UNKNOWN).argmax(axis=1)
            counts[level] = counts[self.after[:, states, cells]].sum(axis=0)
        return counts

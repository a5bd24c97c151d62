"""Largest common subtree by the paper's LLCS: O(mn) questions, each one weighted matching.

The paper's version compares labels only when it recurses, and so never at the roots. Here
each question compares its own.
"""

from __future__ import annotations

from collections.abc import Generator

from treecheck.algorithms.reference.assignment import best_assignment
from treecheck.algorithms.reference.recursion import Question, Recursion
from treecheck.model import Answer


class LargestCommonSubtree(Recursion[int]):
    def solve(self) -> Answer:
        # A connected part of the pattern has one topmost node, whatever the mode.
        pattern_tops = [self.pattern.root] if self.mode == "root" else self.pattern.order
        best, best_top = 0, None
        for u in pattern_tops:
            for v in self.host_tops():
                if self.pattern_size[u] <= best:
                    break
                self.clock.check()
                if self.room(v, -1) > best and self.ask((u, v, -1)) > best:
                    best, best_top = self.ask((u, v, -1)), (u, v, -1)
        return Answer(best, self.mapping(best_top) if best_top else [], self.steps)

    def answer(self, u: int, v: int, came_from: int) -> Generator[Question, int, int]:
        """How many nodes of u's subtree can be mapped with u at v?"""
        if not self.pairing.nodes(u, v):
            return 0
        children, places = self.pattern.children[u], self.places(v, came_from)
        if not children or not places:
            return 1

        weights = []
        for child in children:
            row = []
            for place in places:
                along = self.pairing.edges(child, v, place)
                row.append((yield self.below(child, place, v)) if along else 0)
            weights.append(row)

        # The potentials sum to the best weight and cover every pair: the proof of optimality.
        best = best_assignment(weights, self.clock)
        self.choices[u, v, came_from] = [(children[i], places[j]) for i, j in best.pairs]
        left = [[children[i], value] for i, value in enumerate(best.row_potential) if value]
        right = [[places[j], value] for j, value in enumerate(best.column_potential) if value]
        self.steps.append(["bound", u, v, came_from, left, right])
        return 1 + sum(weights[i][j] for i, j in best.pairs)

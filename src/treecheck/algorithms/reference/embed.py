"""Subtree isomorphism by Edmonds and Matula: O(mn) questions, each one bipartite matching."""

from __future__ import annotations

from collections.abc import Generator

from treecheck.algorithms.reference.matching import HallSet, match_every_row
from treecheck.algorithms.reference.recursion import Question, Recursion
from treecheck.model import Answer


class EdmondsMatula(Recursion[bool]):
    def solve(self) -> Answer:
        for v in self.host_tops():
            top = (self.pattern.root, v, -1)
            if self.ask(top):
                return Answer(True, self.mapping(top))
        return Answer(False, steps=self.steps)

    def answer(self, u: int, v: int, came_from: int) -> Generator[Question, bool, bool]:
        """Does the subtree of u fit with u at v?"""
        if not self.pairing.nodes(u, v) or self.pattern_size[u] > self.room(v, came_from):
            return False  # The checker knows both of these reasons without a step.

        fits: dict[int, list[int]] = {}
        places = self.places(v, came_from)
        children = sorted(self.pattern.children[u], key=lambda child: -self.pattern_size[child])
        for child in children:
            fits[child] = []
            for place in places:
                if self.pairing.edges(child, v, place) and (yield self.below(child, place, v)):
                    fits[child].append(place)
            if not fits[child]:
                break  # That settles it. Large children go first, as they fail most often.

        # u fits exactly when each child gets a place of its own. By Hall's theorem, when that
        # cannot be done some children outnumber all the places that they fit: the proof of "no".
        outcome = match_every_row(fits, self.clock)
        if isinstance(outcome, HallSet):
            self.steps.append(["hall", u, v, came_from, outcome.rows, outcome.columns])
            return False
        if outcome:
            self.choices[u, v, came_from] = outcome
        return True

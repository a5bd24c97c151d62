"""Ordered trees: the children of two nodes are aligned like two strings. O(mn) in all.

P. Kilpeläinen and H. Mannila, "Retrieval from hierarchical texts by partial patterns", SIGIR 1993.
W. Yang, "Identifying syntactic differences between two programs", Softw. Pract. Exper. 21 (1991).
"""

from __future__ import annotations

from collections.abc import Generator

from treecheck.algorithms.reference.common import LargestCommonSubtree
from treecheck.algorithms.reference.inclusion import Inclusion
from treecheck.algorithms.reference.recursion import Question
from treecheck.model import Answer, Clock, Instance, Options, Pairs


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if instance.sizes_rule_out:
        return Answer(False)
    aligning = Aligning(instance, options, clock)
    if not instance.asks.whole_pattern:
        return aligning.solve()
    for v in aligning.host_tops():
        top = (instance.pattern.root, v, -1)
        if aligning.ask(top) == len(instance.pattern):
            if instance.asks.counts:
                return Inclusion(instance, options, clock).solve()
            return Answer(True, aligning.mapping(top))
    return Answer(0 if instance.asks.counts else False, steps=aligning.steps)


class Aligning(LargestCommonSubtree):
    def answer(self, u: int, v: int, came_from: int) -> Generator[Question, int, int]:
        """How many nodes of u's subtree can be mapped, in order, with u at v?"""
        if not self.pairing.nodes(u, v):
            return 0
        children, places = self.pattern.children[u], self.host.children[v]

        # best[i][j]: the most that the first i children share with the first j places.
        best = [[0] * (len(places) + 1) for _ in range(len(children) + 1)]
        for i, child in enumerate(children):
            for j, place in enumerate(places):
                along = self.pairing.edges(child, v, place)
                shared = (yield child, place, -1) if along else 0
                best[i + 1][j + 1] = max(best[i][j + 1], best[i + 1][j], best[i][j] + shared)

        chosen: Pairs = []
        i, j = len(children), len(places)
        while best[i][j]:
            if best[i][j] == best[i - 1][j]:
                i -= 1
            elif best[i][j] == best[i][j - 1]:
                j -= 1
            else:
                i, j = i - 1, j - 1
                chosen.append((children[i], places[j]))
        self.choices[u, v, came_from] = chosen
        if 1 + best[-1][-1] < self.pattern_size[u]:
            self.steps.append(["order", u, v])
        return 1 + best[-1][-1]

"""Edit distance, by recursion on forests: one root is deleted, inserted, or mapped.

For ordered trees this is Zhang and Shasha's algorithm, in O(mn min(height, leaves)^2). For
unordered trees a root may go to any node, so the recursion can meet 2^leaves forests of the host.

K. Zhang and D. Shasha, "Simple fast algorithms for the editing distance between trees and related
problems", SIAM J. Comput. 18 (1989).
D. Shasha, J. T.-L. Wang, K. Zhang and F. Y. Shih, "Exact and approximate algorithms for unordered
tree matching", IEEE Trans. Syst. Man Cybern. 24 (1994).
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import accumulate
from math import comb, inf

from treecheck.algorithms.reference.recursion import ANSWERS_PER_VARIABLE, Question, Recursion
from treecheck.model import Answer, Clock, Instance, Options, Pairs, Step, Tree, Unsupported

_TINY_PAIRS = 400


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if len(instance.pattern) * len(instance.host) > options.max_variables * ANSWERS_PER_VARIABLE:
        raise Unsupported("too many pairs of nodes to remember; raise --max-variables")
    if instance.ordered:
        return ZhangShasha(instance, clock).solve()
    return UnorderedDistance(instance, options, clock).solve()


class Postorder:
    """A tree's nodes by their position in postorder."""

    def __init__(self, tree: Tree) -> None:
        spans = tree.spans
        self.node = tree.postorder
        #: The subtree at position i is the positions from leftmost[i] to i.
        self.leftmost = [i + 1 - len(spans[node]) for i, node in enumerate(self.node)]
        #: For each leaf, the highest node that has it as its leftmost leaf.
        self.keyroots = sorted({leaf: i for i, leaf in enumerate(self.leftmost)}.values())


class ZhangShasha:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self.clock = instance, clock
        self.ours, self.theirs = Postorder(instance.pattern), Postorder(instance.host)
        #: What it costs to leave out the node at each position.
        self.delete = list(map(instance.delete_cost, self.ours.node))
        self.insert = list(map(instance.insert_cost, self.theirs.node))
        #: The distance between the subtrees at two positions.
        self.between = [[0] * len(instance.host) for _ in instance.pattern.parents]

    def solve(self) -> Answer:
        for i in self.ours.keyroots:
            for j in self.theirs.keyroots:
                self._forests(i, j)
        # A proof only names a table for the checker to fill. The first is quicker on tiny trees.
        tiny = len(self.delete) * len(self.insert) <= _TINY_PAIRS
        step: Step = ["forests"] if tiny else ["corridor", False, False]
        return Answer(self.between[-1][-1], self._mapping(), [step])

    def _forests(self, top: int, host_top: int) -> list[list[int]]:
        """The distances between all postorder prefixes of two subtrees, indexed by their lengths.

        Where both prefixes are whole trees, it also records the distance in `between`.
        """
        delete, insert = self.delete, self.insert
        start, host_start = self.ours.leftmost[top], self.theirs.leftmost[host_top]
        table = [list(accumulate(insert[host_start : host_top + 1], initial=0))]
        for a, i in enumerate(range(start, top + 1), 1):
            self.clock.check()
            table.append([table[a - 1][0] + delete[i]])
            for b, j in enumerate(range(host_start, host_top + 1), 1):
                cost = min(table[a - 1][b] + delete[i], table[a][b - 1] + insert[j])
                before = self.ours.leftmost[i] - start
                host_before = self.theirs.leftmost[j] - host_start
                if before or host_before:
                    cost = min(cost, table[before][host_before] + self.between[i][j])
                else:  # Both prefixes are whole trees.
                    rename = self.instance.rename_cost(self.ours.node[i], self.theirs.node[j])
                    if rename != inf:
                        cost = min(cost, table[a - 1][b - 1] + rename)
                    self.between[i][j] = cost
                table[a].append(cost)
        return table

    def _mapping(self) -> Pairs:
        """An optimal mapping, traced back through the roots' table and the subtrees' tables."""
        delete, insert = self.delete, self.insert
        mapping, waiting = [], [(len(self.ours.node) - 1, len(self.theirs.node) - 1)]
        for top, host_top in waiting:
            table = self._forests(top, host_top)
            start, host_start = self.ours.leftmost[top], self.theirs.leftmost[host_top]
            a, b = len(table) - 1, len(table[0]) - 1
            while a and b:
                i, j = start + a - 1, host_start + b - 1
                before = self.ours.leftmost[i] - start, self.theirs.leftmost[j] - host_start
                if table[a][b] == table[a - 1][b] + delete[i]:
                    a -= 1
                elif table[a][b] == table[a][b - 1] + insert[j]:
                    b -= 1
                elif any(before):
                    waiting.append((i, j))
                    a, b = before
                else:
                    mapping.append((self.ours.node[i], self.theirs.node[j]))
                    a, b = a - 1, b - 1
        return sorted(mapping)


class UnorderedDistance(Recursion[int]):
    """Unordered edit distance, memoised on pairs of forests.

    A question is (start, stop, forest): a range of the pattern's preorder, and a bit set of host
    nodes.
    """

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        super().__init__(instance, options, clock)
        self.instance, host = instance, instance.host
        chosen = range(min(instance.pattern.leaves, 64) + 1)
        if sum(comb(host.leaves, leaves) for leaves in chosen) > self._most_answers:
            raise Unsupported("too many forests to remember; raise --max-variables, or use ilp")
        self.descendants, self.ancestors = [0] * len(host), [0] * len(host)
        for v in host.order[1:]:
            self.ancestors[v] = self.ancestors[host.parents[v]] | 1 << host.parents[v]
        for v in reversed(host.order[1:]):
            self.descendants[host.parents[v]] |= self.descendants[v] | 1 << v
        #: For each question: the pair that its best mapping starts with, and what is left to ask.
        self.best: dict[Question, tuple[Pairs, list[Question]]] = {}
        self._insertions: dict[int, int] = {}

    def solve(self) -> Answer:
        whole = 0, len(self.pattern), (1 << len(self.host)) - 1
        distance, mapping, questions = self.ask(whole), [], [whole]
        for question in questions:
            pairs, rest = self.best.get(question, ([], []))
            mapping += pairs
            questions += rest
        return Answer(distance, sorted(mapping))

    def answer(self, start: int, stop: int, forest: int) -> Generator[Question, int, int]:
        if start == stop or not forest:
            deleted: int = sum(map(self.instance.delete_cost, self.pattern.preorder[start:stop]))
            return deleted + self._inserting(forest)
        u = self.pattern.preorder[start]
        end, without_u = self.pattern.spans[u].stop, (start + 1, stop, forest)
        least: int = self.instance.delete_cost(u) + (yield without_u)
        self.best[start, stop, forest] = [], [without_u]
        for v in (v for v in self.host.order if forest >> v & 1):
            if (rename := self.instance.rename_cost(u, v)) == inf:
                continue
            # No ancestor of u is mapped here, so with u at v, v's ancestors must be inserted.
            above = forest & self.ancestors[v]
            inside = start + 1, end, self.descendants[v]
            outside = end, stop, forest - above - self.descendants[v] - (1 << v)
            cost = rename + self._inserting(above)
            cost += (yield inside) + (yield outside)
            if cost < least:
                least, self.best[start, stop, forest] = cost, ([(u, v)], [inside, outside])
        return least

    def _inserting(self, forest: int) -> int:
        if forest not in self._insertions:
            nodes = (v for v in self.host.order if forest >> v & 1)
            self._insertions[forest] = sum(map(self.instance.insert_cost, nodes))
        return self._insertions[forest]

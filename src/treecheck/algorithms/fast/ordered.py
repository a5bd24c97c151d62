"""Ordered trees without descendant edges, by memoised recursion on pairs of shapes.

To embed, each child greedily takes the leftmost place that it fits: O(n) in root mode and O(mn) in
anywhere mode. For `common`, the children of a pair are aligned like two strings: O(mn) in all.
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import accumulate
from operator import add

from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Answer, Clock, Instance, Options, Pairs, Step

#: A coroutine. It yields pairs of children and is sent how many nodes each pair shares. It returns
#: how many its own pair shares.
Sharing = Generator[tuple[int, int], int, int]


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if instance.sizes_rule_out:
        return Answer(False)
    forest = Forest(instance, clock)
    embedding = OrderedEmbedding(forest)
    top = next((v for h, v in forest.host_tops().items() if embedding.fits(h)), None)
    if top is None and not instance.asks.whole_pattern:
        return _Alignment(forest).largest()
    if top is None:
        return Answer(0 if instance.asks.counts else False, steps=embedding.steps)
    mapping = embedding.mapping(instance.pattern.root, top)
    if instance.asks.counts:
        from treecheck.algorithms.fast.inclusion.placements import Placements

        return Answer(sum(Placements(instance, clock, counting=True).tops.values()), mapping)
    return Answer(True if instance.asks.whole_pattern else len(mapping), mapping)


class _PairRecursion:
    """Memoised recursion over pairs of shapes, on an explicit stack."""

    def __init__(self, forest: Forest) -> None:
        self.forest, self.steps = forest, list[Step]()
        self._known: dict[tuple[int, int], int] = {}

    def shared(self, p: int, h: int) -> int:
        """How many nodes are mapped with p at h. The caller checks that their marks suit."""
        stack: list[tuple[tuple[int, int], Sharing]] = []
        pair, reply = (p, h), self._immediate(p, h)
        while True:
            if reply is None:
                self.forest.clock.check()
                stack.append((pair, self._open(*pair)))
            elif not stack:
                return reply
            try:
                pair = stack[-1][1].send(reply)  # type: ignore[arg-type]
                reply = self._immediate(*pair) if self.forest.suits(*pair) else 0
            except StopIteration as finished:
                pair, _ = stack.pop()
                reply = self._known[pair] = finished.value

    def mapping(self, u: int, v: int) -> Pairs:
        forest, mapping = self.forest, [(u, v)]
        pattern, host = forest.instance.pattern, forest.instance.host
        for u, v in mapping:
            if pattern.children[u]:
                chosen = self._choices(forest.pattern.shape[u], forest.host.shape[v])
                mapping += [(pattern.children[u][i], host.children[v][j]) for i, j in chosen]
        return mapping

    def _as_child(self, a: int, b: int) -> int:
        return self.shared(a, b) if self.forest.suits(a, b) else 0

    def _write_step(self, p: int, h: int) -> None:
        self.steps.append(["order", self.forest.pattern.example[p], self.forest.host.example[h]])

    def _immediate(self, p: int, h: int) -> int | None:
        """The pair's value if it is trivial or memoised, and otherwise None."""
        raise NotImplementedError

    def _open(self, p: int, h: int) -> Sharing:
        """Compute the pair's value from its children's, and write its step if one is needed."""
        raise NotImplementedError

    def _choices(self, p: int, h: int) -> Pairs:
        """The matched children, as (position among p's children, position among h's)."""
        raise NotImplementedError


class OrderedEmbedding(_PairRecursion):
    """Decides ordered embedding. A pair's value is the pattern shape's size if it fits, else 0."""

    def fits(self, h: int) -> bool:
        forest = self.forest
        suits = forest.pairing.suits(forest.label[forest.root], forest.label[h])
        return suits and self.shared(forest.root, h) > 0

    def _immediate(self, p: int, h: int) -> int | None:
        size = self.forest.size
        if size[p] > size[h]:
            return 0
        return size[p] if p == h or size[p] == 1 else self._known.get((p, h))

    def _open(self, p: int, h: int) -> Sharing:
        children, placed = self.forest.kids[p], 0
        for b in self.forest.kids[h] if len(children) <= self.forest.degree[h] else ():
            if (yield children[placed], b):
                placed += 1
                if placed == len(children):
                    return self.forest.size[p]
        self._write_step(p, h)
        return 0

    def _choices(self, p: int, h: int) -> Pairs:
        places = enumerate(self.forest.kids[h])
        return [
            (i, next(j for j, b in places if self._as_child(a, b)))
            for i, a in enumerate(self.forest.kids[p])
        ]


class _Alignment(_PairRecursion):
    """Finds the largest common ordered subtree."""

    def largest(self) -> Answer:
        forest, size, label = self.forest, self.forest.size, self.forest.label
        tops, best, top = forest.host_tops(), 0, None
        hosts = sorted(tops, key=size.__getitem__, reverse=True)
        suiting = forest.pairing.lookup(hosts, lambda h: forest.pairing.on_top(label[h]))
        patterns = [forest.root] if forest.instance.mode == "root" else forest.pattern.example
        for p in sorted(patterns, key=size.__getitem__, reverse=True):
            for h in suiting[forest.pairing.on_top(label[p])]:
                if min(size[p], size[h]) <= best:
                    break
                if self.shared(p, h) > best:
                    best, top = self.shared(p, h), (forest.pattern.example[p], tops[h])
        return Answer(best, self.mapping(*top) if top else [], self.steps)

    def _immediate(self, p: int, h: int) -> int | None:
        size = self.forest.size
        if size[p] == 1 or size[h] == 1:
            return 1
        return size[p] if p == h else self._known.get((p, h))

    def _open(self, p: int, h: int) -> Sharing:
        forest, weights = self.forest, {}
        for a in set(forest.kids[p]):
            weights[a] = dict.fromkeys(forest.kids[h], 0)
            for b in weights[a]:
                weights[a][b] = yield a, b
        row = [0] * (forest.degree[h] + 1)
        for a in forest.kids[p]:
            row = self._next_row(row, [weights[a][b] for b in forest.kids[h]])
        if 1 + row[-1] < min(forest.size[p], forest.size[h]):
            self._write_step(p, h)
        return 1 + row[-1]

    def _choices(self, p: int, h: int) -> Pairs:
        children, places = self.forest.kids[p], self.forest.kids[h]
        if p == h:
            return [(i, i) for i in range(len(children))]
        rows = [[0] * (len(places) + 1)]
        for a in children:
            weights = {b: self._as_child(a, b) for b in set(places)}
            rows.append(self._next_row(rows[-1], [weights[b] for b in places]))
        chosen, j = [], len(places)
        for i in reversed(range(len(children))):
            if rows[i + 1][j] > rows[i][j]:
                j = rows[i + 1].index(rows[i + 1][j]) - 1
                chosen.append((i, j))
        return chosen

    def _next_row(self, row: list[int], weights: list[int]) -> list[int]:
        """The next row of the alignment table, for one more child with these weights at the places.

        `row[j]` is the best total of the children so far in the first j places.
        """
        self.forest.clock.check()
        return list(accumulate(map(max, row[1:], map(add, row, weights)), max, initial=0))

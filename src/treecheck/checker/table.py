"""Upper bounds for every pair of shapes, from the definition in docs/certificates.md.

An entry is 1 for the two tops, plus a bound on the best assignment of the pattern's children to the
host's, each pair counting its own entry, or 0 if it may not go together. That bound is the best
assignment itself if both sides are narrow. Otherwise it is the lesser of two relaxations: every
child takes its best place, or every place takes its best child. Where every node suits every
other, leaves do not count towards being narrow: each adds 1, while there are places left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from treecheck.checker.places import FEW, PerHostShape, Places
from treecheck.checker.shapes import Shapes

#: The row of each distinct child, and how many copies of it there are.
Children = list[tuple[PerHostShape, int]]


class Table:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes, self.places = shapes, Places(shapes)
        marks = [shapes.facts[h][0] for h in self.places.hosts]
        numbers = {mark: number for number, mark in enumerate(dict.fromkeys(marks))}
        self._mark_of = np.array([numbers[mark] for mark in marks])
        self._marks = shapes.pairing.lookup(numbers.values(), list(numbers).__getitem__)
        self._all_suit = shapes.pairing.plain and not shapes.instance.rule.compares
        self.suiting = lru_cache(128)(self._suiting)

    def rows(self) -> Iterator[tuple[int, PerHostShape]]:
        """Each pattern shape's row, whatever its own mark. It is dropped after its last parent."""
        shapes, order = self._shapes, self._children_first()
        parents_left = Counter(a for p in order for a in shapes.branches(p))
        weights: dict[int, PerHostShape] = {}
        for p in order:
            children = [(weights[a], n) for a, n in shapes.branches(p).items()]
            inner = [(weights[a], n) for a, n in shapes.branches(p).items() if shapes.facts[a][2]]
            row = self._row(children, inner if self._all_suit else children)
            mark = shapes.facts[p][0]
            weights[p] = row if mark == shapes.pairing.joker else row * self.suiting(mark)
            for a in shapes.branches(p):
                parents_left[a] -= 1
                if not parents_left[a]:
                    del weights[a]
            yield p, row

    def among(self, hosts: Iterable[int]) -> PerHostShape:
        return np.isin(self.places.hosts, list(hosts))

    def _row(self, children: Children, assigned: Children) -> PerHostShape:
        places = self.places
        row = np.zeros(len(places.hosts), places.dtype)
        degree, taken = sum([n for _, n in children]), sum([n for _, n in assigned])
        exact = taken <= FEW
        if assigned and exact:
            places.assign([weights for weights, n in assigned for _ in range(n)], row)
        if exact and taken < degree:
            row[places.columns] += np.minimum(places.degrees, degree) - np.minimum(
                places.degrees, taken
            )
        for part in (places.hubs,) if exact else (places, places.hubs):
            if children and part.columns.stop > part.columns.start:
                greedy = sum(part.best(weights) * n for weights, n in children)
                offers = reduce(np.maximum, [weights for weights, _ in children])
                row[part.columns] = np.minimum(greedy, part.total(offers))
        row += 1
        return row

    def _suiting(self, want: Any) -> PerHostShape:
        return np.isin(self._mark_of, self._marks[want]).astype(self.places.dtype)

    def _children_first(self) -> list[int]:
        """Large branches before small ones, so that few rows wait for their parent."""
        shapes, order = self._shapes, dict[int, None]()
        stack = [(shapes.pattern[shapes.instance.pattern.root], False)]
        while stack:
            p, opened = stack.pop()
            if opened:
                order[p] = None
            elif p not in order:
                below = sorted(shapes.branches(p), key=lambda a: shapes.facts[a][1])
                stack += [(p, True), *((a, False) for a in below)]
        return list(order)

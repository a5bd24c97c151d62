"""Upper bounds for every pair of shapes, from the definition in docs/certificates.md.

An entry is 1 for the two tops, plus a bound on the best assignment of the pattern's children to the
host's, each pair counting its own entry, or 0 if it may not go together. That bound is the best
assignment itself if both sides are narrow. Otherwise it is the lesser of two relaxations: every
child takes its best place, or every place takes its best child. Where every node suits every
other, leaves do not count towards being narrow: each adds 1, while there are places left.

This is dynamic programming, a pattern shape at a time, in O(mn) at worst.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from treecheck.checker.places import FEW, PerHostShape, Places
from treecheck.checker.shapes import DEGREE, MARK, SIZE, Shapes

#: The row of each distinct child, and how many copies of it there are.
Children = list[tuple[PerHostShape, int]]


class Table:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes, self.places = shapes, Places(shapes)
        marks = [shapes.facts[h][MARK] for h in self.places.hosts]
        numbers = {mark: number for number, mark in enumerate(dict.fromkeys(marks))}
        self._mark_of = np.array([numbers[mark] for mark in marks])
        self._marks = shapes.pairing.lookup(numbers.values(), list(numbers).__getitem__)
        self._all_suit = shapes.pairing.plain and not shapes.instance.rule.compares
        self.suiting = lru_cache(128)(self._suiting)

    def rows(self) -> Iterator[tuple[int, PerHostShape]]:
        """Yield (pattern shape, its row), children first. A row ignores the shape's own mark.

        The table keeps a row only until the shape's last parent is done.
        """
        shapes, order = self._shapes, self._children_first()
        parents_left = Counter(a for p in order for a in shapes.branches(p))
        weights: dict[int, PerHostShape] = {}
        for p in order:
            branches = shapes.branches(p).items()
            children = [(weights[a], n) for a, n in branches]
            inner = [(weights[a], n) for a, n in branches if shapes.facts[a][DEGREE]]
            row = self._row(children, inner if self._all_suit else children)
            mark = shapes.facts[p][MARK]
            weights[p] = row if mark == shapes.pairing.wildcard else row * self.suiting(mark)
            for a in shapes.branches(p):
                parents_left[a] -= 1
                if not parents_left[a]:
                    del weights[a]
            yield p, row

    def among(self, hosts: Iterable[int]) -> PerHostShape:
        """A row that is True in the columns of these host shapes."""
        return np.isin(self.places.hosts, list(hosts))

    def _row(self, children: Children, assigned: Children) -> PerHostShape:
        """The row of a pattern shape with these children.

        `assigned` is those that need an assignment. The rest are leaves that fit at any place.
        """
        places = self.places
        row = np.zeros(len(places.hosts), places.dtype)
        degree, taken = sum([n for _, n in children]), sum([n for _, n in assigned])
        exact = taken <= FEW
        if assigned and exact:
            places.assign([weights for weights, n in assigned for _ in range(n)], row)
        if exact and taken < degree:
            leaves_placed = np.minimum(places.degrees, degree) - np.minimum(places.degrees, taken)
            row[places.columns] += leaves_placed
        for part in (places.hubs,) if exact else (places, places.hubs):
            if children and part.columns.stop > part.columns.start:
                greedy = sum(part.best(weights) * n for weights, n in children)
                offers = reduce(np.maximum, [weights for weights, _ in children])
                row[part.columns] = np.minimum(greedy, part.total(offers))
        row += 1
        return row

    def _suiting(self, want: Any) -> PerHostShape:
        """A row with 1 in each column whose mark suits `want`, and 0 elsewhere."""
        return np.isin(self._mark_of, self._marks[want]).astype(self.places.dtype)

    def _children_first(self) -> list[int]:
        """The pattern's shapes in postorder, large branches first, so few rows are held at once."""
        shapes, order = self._shapes, dict[int, None]()
        stack = [(shapes.pattern[shapes.instance.pattern.root], False)]
        while stack:
            p, opened = stack.pop()
            if opened:
                order[p] = None
            elif p not in order:
                below = sorted(shapes.branches(p), key=lambda a: shapes.facts[a][SIZE])
                stack += [(p, True), *((a, False) for a in below)]
        return list(order)

"""From statements about shapes to statements about nodes: the mapping and the proof steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Pairs, Step

#: How the children of a pair are matched: (pattern shape, host shape, how many).
Flow = Sequence[tuple[int, int, int]]
#: Pattern shapes, and the host shapes that are too few for them.
Hall = tuple[Sequence[int], Sequence[int]]


def unfold(
    forest: Forest, u: int, v: int, flow_of: Callable[[int, int], Flow], complete: bool
) -> Pairs:
    """The mapping that puts u at v. If `complete`, children that no flow names take any place."""
    shape, children = forest.pattern.shape, forest.pattern.children
    places_at, degree, unrooted = forest.places, forest.degree, forest.unrooted
    mapping = [(u, v)]
    pending = [(u, v, -1, forest.top_shape(v))]
    while pending:
        if not len(pending) & 63:
            forest.clock.check()
        u, v, without, h = pending.pop()
        places = places_at(v, without)
        came_from = v if unrooted else -1
        targets: dict[int, list[int]] = {}
        if shape[u] != h:
            for a, b, count in flow_of(shape[u], h):
                targets.setdefault(a, []).extend([b] * count)
        spare = []
        for child in children(u):
            a = b = shape[child]
            if shape[u] != h:
                if not targets.get(a):
                    spare.append(child)
                    continue
                b = targets[a].pop()
            w = places[b].pop()
            mapping.append((child, w))
            if degree[a]:
                pending.append((child, w, came_from, b))
        if spare and complete:
            mapping += zip(spare, [w for rest in places.values() for w in rest], strict=False)
    return mapping


class StepWriter:
    """Names an example node for each shape that a step speaks of."""

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._children: dict[int, dict[int, int]] = {}
        self._hosts: dict[int, tuple[int, int, dict[int, list[int]]]] = {}

    def hall(self, u: int, h: int, hall: Hall) -> Step:
        children, (v, without, places) = self.children(u), self._host(h)
        crowd, room = hall
        return ["hall", u, v, without, [children[a] for a in crowd], [places[b][0] for b in room]]

    def bound(
        self, p: int, h: int, left: Iterable[tuple[int, int]], right: Iterable[tuple[int, int]]
    ) -> Step:
        u = self._forest.pattern.example[p]
        children, (v, without, places) = self.children(u), self._host(h)
        rows = [[children[a], value] for a, value in left if value]
        return [
            "bound",
            u,
            v,
            without,
            rows,
            [[places[b][0], value] for b, value in right if value],
        ]

    def children(self, u: int) -> dict[int, int]:
        """One child of u for each shape."""
        if u not in self._children:
            pattern = self._forest.pattern
            self._children[u] = {pattern.shape[child]: child for child in pattern.children(u)}
        return self._children[u]

    def _host(self, h: int) -> tuple[int, int, dict[int, list[int]]]:
        if h not in self._hosts:
            v, without = self._forest.locate(h)
            self._hosts[h] = v, without, self._forest.places(v, without)
        return self._hosts[h]

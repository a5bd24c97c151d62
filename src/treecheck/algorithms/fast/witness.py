"""Turns results about shapes into the mapping and the proof steps, which name nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import TypeVar

from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Pairs, Step

#: How the children of a pair are matched: (pattern shape, host shape, how many).
Flow = Sequence[tuple[int, int, int]]
#: A violation of Hall's condition: (some pattern branches, the only host branches that any of them
#: fits in). Counting copies, the first outnumber the second.
Hall = tuple[Sequence[int], Sequence[int]]
Entry = TypeVar("Entry")


def unfold(
    forest: Forest, u: int, v: int, flow_of: Callable[[int, int], Flow], complete: bool
) -> Pairs:
    """Build the mapping that puts u at v, by following the flow of each pair of shapes downwards.

    Children that a flow leaves out are unmapped, unless `complete` is set. Then they are leaves
    that fit anywhere, and take the places that are left.
    """
    shape, children = forest.pattern.shape, forest.instance.pattern.children
    places_at, degree, unrooted = forest.places, forest.degree, forest.unrooted
    host_shape, host_children = forest.host.shape, forest.instance.host.children
    mapping, checked = [(u, v)], 0
    # (pattern node, its image, the image's neighbour to leave out, the image's shape).
    pending = [(u, v, -1, forest.top_shape(v))]
    while pending:
        if len(mapping) > checked + 1000:
            checked = len(mapping)
            forest.clock.check()
        u, v, without, h = pending.pop()
        p, below, came_from = shape[u], children[u], v if unrooted else -1
        if degree[h] == 1 == degree[p] and not unrooted:
            # A shortcut for one child on each side, as at most nodes of a deep tree.
            if complete or p == h or flow_of(p, h):
                child, w = below[0], host_children[v][0]
                mapping.append((child, w))
                pending.append((child, w, -1, host_shape[w]))
            continue
        places = places_at(v, without)
        targets: dict[int, list[int]] = {}
        for a, b, count in flow_of(p, h) if p != h else ():
            targets.setdefault(a, []).extend([b] * count)
        spare = []
        for child in below:
            a = b = shape[child]
            if p != h:
                if not targets.get(a):
                    spare.append(child)
                    continue
                b = targets[a].pop()
            w = places[b].pop()
            mapping.append((child, w))
            if degree[a]:
                pending.append((child, w, came_from, b))
        if spare and complete:
            mapping += zip(spare, chain.from_iterable(places.values()), strict=False)
    return mapping


class _LazyDict(dict[int, Entry]):
    """A dict that fills itself in, and is quicker to read than a cached method is to call."""

    def __init__(self, make: Callable[[int], Entry]) -> None:
        self._make = make

    def __missing__(self, key: int) -> Entry:
        entry = self[key] = self._make(key)
        return entry


class StepWriter:
    """Writes `hall` and `bound` steps, replacing each shape by a node that has it."""

    def __init__(self, forest: Forest) -> None:
        shape, self._example = forest.pattern.shape, forest.pattern.example
        pattern = forest.instance.pattern

        def surroundings(h: int) -> tuple[int, int, dict[int, list[int]]]:
            v, without = forest.locate(h)
            return v, without, forest.places(v, without)

        #: For a pattern node, one child of each shape.
        self.children = _LazyDict(lambda u: {shape[child]: child for child in pattern.children[u]})
        self._hosts = _LazyDict(surroundings)

    def hall(self, u: int, h: int, hall: Hall) -> Step:
        children, (v, without, places) = self.children[u], self._hosts[h]
        crowded, room = hall
        return ["hall", u, v, without, [children[a] for a in crowded], [places[b][0] for b in room]]

    def bound(
        self, p: int, h: int, left: Iterable[tuple[int, int]], right: Iterable[tuple[int, int]]
    ) -> Step:
        """The `bound` step for (p, h). `left` and `right` are their (branch, potential) pairs."""
        u = self._example[p]
        children, (v, without, places) = self.children[u], self._hosts[h]
        rows, columns = [], []
        for a, value in left:
            if value:
                rows.append([children[a], value])
        for b, value in right:
            if value:
                columns.append([places[b][0], value])
        return ["bound", u, v, without, rows, columns]

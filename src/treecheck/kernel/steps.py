"""A certificate's steps as the kernel's one rule: potentials that bound a pair of shapes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from treecheck.checker.shapes import Shapes
from treecheck.model import Clock, Step


class Potentials(NamedTuple):
    """For the pattern shape p at the host shape h, by the shapes of their branches."""

    p: int
    h: int
    rows: dict[int, int]
    columns: dict[int, int]


class _HallSet(NamedTuple):
    """The branches of p in `crowd` fit only in those of h in `room`, which are fewer."""

    p: int
    h: int
    crowd: set[int]
    room: set[int]


class Steps:
    """Nothing is checked here. A wrong step is passed on, for the kernel to reject."""

    def __init__(self, shapes: Shapes, clock: Clock) -> None:
        self._shapes, self._clock = shapes, clock
        self._size = [size for _, size, _, _ in shapes.facts]
        self._bounds: dict[tuple[int, int], int] = {}
        self.written: list[Potentials] = []

    def translate(self, step: Step) -> None:
        """A `hall` or a `bound` step."""
        kind, u, v, without, children, places = step
        shape_of, side = self._shapes.pattern, self._shapes.side
        p, h = shape_of[u], side(v, without)
        if kind == "hall":
            crowd, room = {shape_of[c] for c in children}, {side(w, v) for w in places}
            self._refute([_HallSet(p, h, crowd, room)])
        else:
            rows = {shape_of[child]: value for child, value in children}
            self._write(Potentials(p, h, rows, {side(w, v): value for w, value in places}))

    def refute_tops(self, p: int, tops: Iterable[int]) -> None:
        for h in tops:
            self._refute(self._evident([(p, h)]))

    def _refute(self, waiting: list[_HallSet]) -> None:
        """Each Hall set after the evident ones that it leans on.

        As potentials, a branch in the crowd counts one node short of its size, and each place in
        the room makes up for one of those. The total then falls short of the size of p.
        """
        shapes, opened = self._shapes, set()
        while waiting:
            p, h, crowd, room = waiting[-1]
            if (p, h) not in opened:
                opened.add((p, h))
                rivals = ((a, b) for a in crowd for b in shapes.rivals(a, h) if b not in room)
                waiting += self._evident(rivals)
                continue
            waiting.pop()
            rows = {a: self._size[a] - (a in crowd) for a in shapes.branches(p)}
            self._write(Potentials(p, h, rows, dict.fromkeys(room, 1)))

    def _evident(self, pairs: Iterable[tuple[int, int]]) -> list[_HallSet]:
        """The checker needs no step to refute a pair by degree or height. The kernel does."""
        shapes, found = self._shapes, []
        for p, h in pairs:
            if self._bound(p, h) < self._size[p] or shapes.clash(p, h):
                continue
            # One step about the uncut shape serves every neighbour of a hub.
            whole = shapes.cut[h][0] if h in shapes.cut else h
            _, _, degree, height = shapes.facts[p]
            if crowded := [side for side in (whole, h) if degree > shapes.facts[side][2]]:
                places = set(shapes.branches(crowded[0]))
                found.append(_HallSet(p, crowded[0], set(shapes.branches(p)), places))
            elif height > shapes.facts[whole][3]:
                tallest = max(shapes.branches(p), key=lambda a: shapes.facts[a][3])
                found.append(_HallSet(p, whole, {tallest}, set()))
        return found

    def _bound(self, p: int, h: int) -> int:
        """What the kernel knows so far."""
        bound = self._bounds.get((p, h)) or min(self._size[p], self._size[h])
        if h in self._shapes.cut:
            return min(bound, self._bounds.get((p, self._shapes.cut[h][0]), bound))
        return bound

    def _write(self, step: Potentials) -> None:
        self._clock.check()
        total = 1
        for shape, potentials in ((step.p, step.rows), (step.h, step.columns)):
            copies = self._shapes.branches(shape)
            total += sum([value * copies.get(branch, 0) for branch, value in potentials.items()])
        # The kernel keeps the latest bound of a pair, so a weaker one must not follow.
        if total < self._bound(step.p, step.h):
            self._bounds[step.p, step.h] = total
            self.written.append(step)

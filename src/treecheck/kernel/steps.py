"""Rewrites a certificate's steps in terms of the one rule of proof/Bounds.v.

A shape is a class of equal subtrees (checker/shapes.py), and its branches are the shapes of its
children. The rule bounds how many nodes a pattern shape p and a host shape h can share, by weak
duality for the assignment problem. Each branch of p and of h gets a potential. If, for each branch
of p and each of h, the two potentials add up to at least the bound on that pair, then 1 plus the
sum over all children bounds (p, h).

Translating a Hall set looks at up to (branches of p) x (branches of h) pairs, and may add a step
for each of them, and so on downwards.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from treecheck.checker.shapes import Shapes
from treecheck.model import Clock, Step


class Potentials(NamedTuple):
    """One kernel step: potentials for the branches of p (`rows`) and of h (`columns`)."""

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
    """Collects kernel steps in `written`. It checks none: the kernel will reject a wrong one."""

    def __init__(self, shapes: Shapes, clock: Clock) -> None:
        self._shapes, self._clock = shapes, clock
        self._size = [size for _, size, _, _ in shapes.facts]
        self._degree = [degree for _, _, degree, _ in shapes.facts]
        self._height = [height for _, _, _, height in shapes.facts]
        self._bounds: dict[tuple[int, int], int] = {}
        self.written: list[Potentials] = []

    def translate(self, step: Step) -> None:
        """Write the kernel steps for one `hall` or `bound` step of a certificate."""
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
        """Write steps for the host shapes in `tops` at which p fails by degree or height alone."""
        for h in tops:
            self._refute(self._implicit_hall_sets([(p, h)]))

    def _refute(self, waiting: list[_HallSet]) -> None:
        """Write each Hall set as potentials, after the implicit Hall sets that it depends on.

        A branch of p gets its size as its potential, less 1 if it is in `crowd`. A branch of h gets
        1 if it is in `room`. As `room` has fewer children than `crowd`, the total is below the size
        of p, so p does not fit.
        """
        shapes, opened = self._shapes, set()
        while waiting:
            p, h, crowd, room = waiting[-1]
            if (p, h) not in opened:
                opened.add((p, h))
                rivals = ((a, b) for a in crowd for b in shapes.rivals(a, h) if b not in room)
                waiting += self._implicit_hall_sets(rivals)
                continue
            waiting.pop()
            rows = {a: self._size[a] - (a in crowd) for a in shapes.branches(p)}
            self._write(Potentials(p, h, rows, dict.fromkeys(room, 1)))

    def _implicit_hall_sets(self, pairs: Iterable[tuple[int, int]]) -> list[_HallSet]:
        """Hall sets for those of the (p, h) pairs where p's degree or height is too large for h.

        The checker needs no step for such a pair, so a certificate has none, but the kernel does.
        """
        shapes, found = self._shapes, []
        for p, h in pairs:
            if self._bound(p, h) < self._size[p] or shapes.clash(p, h):
                continue
            # Prefer the uncut shape. A step about it covers every shape cut from it, and a node of
            # high degree has many.
            whole = shapes.cut[h][0] if h in shapes.cut else h
            if crowded := [side for side in (whole, h) if self._degree[p] > self._degree[side]]:
                places = set(shapes.branches(crowded[0]))
                found.append(_HallSet(p, crowded[0], set(shapes.branches(p)), places))
            elif self._height[p] > self._height[whole]:
                tallest = max(shapes.branches(p), key=self._height.__getitem__)
                found.append(_HallSet(p, whole, {tallest}, set()))
        return found

    def _bound(self, p: int, h: int) -> int:
        """The kernel's upper bound on the nodes that p and h share, from the steps so far."""
        bound = self._bounds.get((p, h)) or min(self._size[p], self._size[h])
        if h in self._shapes.cut:
            return min(bound, self._bounds.get((p, self._shapes.cut[h][0]), bound))
        return bound

    def _write(self, step: Potentials) -> None:
        """Append the step, if it improves the bound on its pair of shapes."""
        self._clock.check()
        total = 1
        for shape, potentials in ((step.p, step.rows), (step.h, step.columns)):
            copies = self._shapes.branches(shape)
            total += sum([value * copies.get(branch, 0) for branch, value in potentials.items()])
        # The kernel keeps the latest bound of a pair, so a weaker one must not follow.
        if total < self._bound(step.p, step.h):
            self._bounds[step.p, step.h] = total
            self.written.append(step)

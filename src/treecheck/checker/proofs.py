"""Replays the steps that prove a "no" or an upper bound for unordered trees.

Each step may use only the steps before it, which rules out circular reasoning. Below, p is the
shape (shapes.py) of a pattern subtree and h that of a host subtree, and p's root goes to h's root.

A `hall` or `bound` step takes at worst the product of the two degrees. An `only` step takes O(n)
for each distinct child, and the `table` step O(mn).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import Any

from treecheck.checker.rejection import Rejected, node_of, require, require_within
from treecheck.checker.shapes import SIZE, Shapes
from treecheck.model import UNORDERED, Instance
from treecheck.model.errors import brief

#: The questions for which equal subtrees may share a step, and sizes rule a mapping out.
SCOPE = UNORDERED
#: The questions for which each kind of step is sound.
STEPS = {
    "hall": SCOPE,
    "only": SCOPE.but(mode=("root", "anywhere")),
    "bound": SCOPE,
    "table": SCOPE,
}


def too_large_for_every_top(instance: Instance) -> bool:
    """Whether size, height or root degree alone shows that the pattern embeds nowhere.

    These are the tests that `Proof.refuted` makes without a step, applied to the whole trees so
    that no shapes need numbering.
    """
    require_within(SCOPE, instance, "comparing sizes")
    pattern, host, mode = instance.pattern, instance.host, instance.mode
    if len(pattern) > len(host) or (mode != "unrooted" and pattern.height > host.height):
        return True
    return mode == "root" and pattern.parents.count(pattern.root) > host.parents.count(host.root)


class Proof:
    """What the steps have established. Building one checks every step."""

    def __init__(self, instance: Instance, steps: Any) -> None:
        require_within(SCOPE, instance, "sharing equal subtrees")
        self.instance, self.shapes = instance, Shapes(instance)
        #: The pairs that `hall` steps refuted, each with the children's shapes that had too few
        #: places.
        self.hall_sets: dict[tuple[int, int], set[int]] = {}
        #: From `only` steps: for (p, level), the only host shapes on that level that p may fit in.
        self._only: dict[tuple[int, int], set[int]] = {}
        self._bounds: dict[tuple[int, int], int] = {}
        rules: dict[str, Any] = {"hall": self._hall, "only": self._confine, "bound": self._bound}
        rules["table"] = self._table
        sound = {kind for kind, scope in STEPS.items() if scope.takes(instance)}
        require(isinstance(steps, list), "the steps are not a list")
        #: After a `table` step: no pair of tops shares more than `_limit`, except those in
        #: `_beyond`.
        self._limit, self._beyond = inf, set[tuple[int, int]]()
        self._rows: dict[int, memoryview] = {}
        self._most_beyond = len(steps) + len(instance.host)
        for number, step in enumerate(steps):
            try:
                if step[0] not in sound:
                    require_within(STEPS[step[0]], instance, "this step")
                rules[step[0]](*step[1:])
            except Rejected as error:
                raise Rejected(f"step {number} {brief(step)}: {error}") from None
            except (TypeError, ValueError, LookupError):
                raise Rejected(f"step {number} is malformed: {brief(step)}") from None

    def refuted(self, p: int, h: int, level: int) -> bool:
        """Whether p is known not to fit in h. `level` says which "only" steps to consult."""
        _, size, degree, height = self.shapes.facts[p]
        _, host_size, host_degree, host_height = self.shapes.facts[h]
        if size > host_size or degree > host_degree or height > host_height:
            return True
        if (p, h) in self.hall_sets:
            return True
        if h in self.shapes.cut:
            whole, _ = self.shapes.cut[h]
            if (p, whole) in self.hall_sets:
                return True
        if size > self._limit and self._is_top(p, h) and (p, h) not in self._beyond:
            return True
        only = self._only.get((p, level))
        confined = only is not None and h not in only and h in self._levels.get(level, ())
        return confined or self.shapes.clash(p, h)

    def at_most(self, p: int, h: int) -> int:
        """The best known bound on the nodes that p and h share, if their labels do not clash."""
        facts, cut = self.shapes.facts, self.shapes.cut
        bound = self._bounds.get((p, h)) or min(facts[p][SIZE], facts[h][SIZE])
        if p in self._rows:
            bound = min(bound, self._rows[p][self._column[h]])
        if h in cut:
            whole, _ = cut[h]
            bound = min(bound, self._bounds.get((p, whole), bound))
        return bound

    def level(self, u: int, below: int = 0) -> int:
        """The level of the nodes `below` edges under u: their depth in root mode, and otherwise
        0."""
        return self.instance.pattern.depths[u] + below if self.instance.mode == "root" else 0

    def conclude_no_embedding(self) -> None:
        """Raise Rejected unless the pattern's root is refuted at every host node where it may
        go."""
        p = self.shapes.pattern[self.instance.pattern.root]
        for h, v in self._host_tops.items():
            if not self.refuted(p, h, 0):
                raise Rejected(f"nothing refutes the pattern's root at host node {v}")

    def conclude_at_most(self, answer: int) -> None:
        """Raise Rejected unless every pair of tops is shown to share at most `answer` nodes."""
        for p, h in self._beyond if self._limit <= answer else self._large_tops(answer):
            if self.at_most(p, h) > answer:
                pair = (
                    f"pattern node {self.shapes.pattern.index(p)} at host node {self._host_tops[h]}"
                )
                raise Rejected(f"nothing bounds {pair} by {answer}")

    def _large_tops(self, answer: int) -> Iterator[tuple[int, int]]:
        """The pairs of tops whose marks suit, and whose sizes both exceed `answer`."""
        shapes, pattern = self.shapes, self.instance.pattern
        suiting = shapes.lookup(h for h in self._host_tops if shapes.facts[h][SIZE] > answer)
        root_only = self.instance.mode == "root"
        for p in {shapes.pattern[pattern.root]} if root_only else set(shapes.pattern):
            mark, size, _, _ = shapes.facts[p]
            if size > answer:
                yield from ((p, h) for h in suiting[shapes.pairing.on_top(mark)])

    def _hall(self, u: Any, v: Any, without: Any, children: Any, places: Any) -> None:
        """Check a `hall` step: `children` of u outnumber `places`, and fit nowhere else at v."""
        shapes = self.shapes
        p, h = self._pair(u, v, without)
        crowd = {self._child(u, child) for child in children}
        allowed = {self._place(v, without, place) for place in places}
        need = sum([shapes.branches(p)[child] for child in crowd])
        room = sum([shapes.branches(h)[place] for place in allowed])
        require(need > room, f"{need} children do not outnumber {room} places")
        level = self.level(u, 1)
        for child in crowd:
            for other in shapes.rivals(child, h):
                if other not in allowed and not self.refuted(child, other, level):
                    raise Rejected("a child may fit in a place that is not listed")
        self.hall_sets[p, h] = crowd

    def _confine(self, u: Any, hosts: Any) -> None:
        """Check an `only` step: on its level, u fits nowhere except perhaps at `hosts`."""
        shapes = self.shapes
        p, level = shapes.pattern[node_of(self.instance.pattern, u)], self.level(u)
        listed = {shapes.down[node_of(self.instance.host, v)] for v in hosts}
        candidates = self._levels.get(level, set())
        for child in shapes.branches(p):
            places = self._only.get((child, self.level(u, 1)))
            if places is not None:
                candidates = candidates & {
                    h for place in places for h in self._above.get(place, ())
                }
        for h in candidates - listed:
            require(self.refuted(p, h, level), "the node may fit in a place that is not listed")
        self._only[p, level] = listed

    def _bound(self, u: Any, v: Any, without: Any, children: Any, places: Any) -> None:
        """Check a `bound` step: dual potentials bound the best assignment of u's children at v."""
        shapes = self.shapes
        p, h = self._pair(u, v, without)
        left = {self._child(u, child): value for child, value in children}
        right = {self._place(v, without, place): value for place, value in places}
        needs, total = shapes.branches(p), 1
        for potentials, counts in ((left, needs), (right, shapes.branches(h))):
            for shape, value in potentials.items():
                if type(value) is not int or value < 0:
                    raise Rejected("a potential is not a natural number")
                total += value * counts[shape]
        for child in needs:
            own = left.get(child, 0)
            for place in shapes.rivals(child, h) if own < shapes.facts[child][SIZE] else ():
                cover = own + right.get(place, 0)
                if cover < shapes.facts[place][SIZE] and cover < self.at_most(child, place):
                    raise Rejected("two potentials sum to less than their pair may share")
        self._bounds[p, h] = min(total, self.at_most(p, h))

    def _table(self, limit: Any, kept: Any) -> None:
        """Check a `table` step: fill the table, and note the pairs of tops that exceed `limit`.

        The rows of the pattern nodes in `kept` are saved for later steps.
        """
        from treecheck.checker.table import Table

        require(self._limit == inf, "one table is enough")
        require(type(limit) is int and limit >= 0, "the limit is not a natural number")
        shapes, pattern = self.shapes, self.instance.pattern
        wanted = {shapes.pattern[node_of(pattern, u)] for u in kept}
        table, root = Table(shapes), shapes.pattern[pattern.root]
        self._column, hosts = table.places.column, table.places.hosts
        is_top = table.among(self._host_tops)
        for p, row in table.rows():
            if p in wanted:
                self._rows[p] = row.data
            mark, size, _, _ = shapes.facts[p]
            may_be_top = p == root or self.instance.mode != "root"
            if may_be_top and size > limit and row.max() > limit:
                open_ = (row > limit) * is_top * table.suiting(shapes.pairing.on_top(mark))
                self._beyond.update((p, hosts[column]) for column in open_.nonzero()[0].tolist())
                require(len(self._beyond) <= self._most_beyond, f"too many tops exceed {limit}")
        self._limit = limit

    def _pair(self, u: Any, v: Any, without: Any) -> tuple[int, int]:
        """Validate a step's nodes, and return its pattern shape and host shape."""
        p = self.shapes.pattern[node_of(self.instance.pattern, u)]
        node_of(self.instance.host, v)
        if without != -1 or type(without) is not int:
            require(self.instance.mode == "unrooted", "only unrooted steps leave a neighbour out")
            self._place(v, -1, without)
        return p, self.shapes.side(v, without)

    def _child(self, u: int, child: Any) -> int:
        """The shape of `child`, which must be a child of u."""
        node = node_of(self.instance.pattern, child)
        if self.instance.pattern.parents[node] != u:
            raise Rejected(f"pattern node {child} is not a child of {u}")
        return self.shapes.pattern[node]

    def _place(self, v: int, without: int, place: Any) -> int:
        """The shape of `place` as entered from v. It must be one of v's places, and not
        `without`."""
        parents = self.instance.host.parents
        node_of(self.instance.host, place)
        upward = self.instance.mode == "unrooted" and parents[v] == place
        if place == without or not (upward or parents[place] == v):
            raise Rejected(f"host node {place} is not a place below {v}")
        return self.shapes.side(place, v)

    def _is_top(self, p: int, h: int) -> bool:
        return p == self.shapes.pattern[self.instance.pattern.root] and h in self._host_tops

    @cached_property
    def _host_tops(self) -> dict[int, int]:
        host = self.instance.host
        tops = [host.root] if self.instance.mode == "root" else host.order
        return {self.shapes.whole[v]: v for v in tops}

    @cached_property
    def _levels(self) -> dict[int, set[int]]:
        if self.instance.mode != "root":
            return {0: set(self.shapes.down)}
        levels: dict[int, set[int]] = {}
        for depth, h in set(zip(self.instance.host.depths, self.shapes.down, strict=True)):
            levels.setdefault(depth, set()).add(h)
        return levels

    @cached_property
    def _above(self) -> dict[int, list[int]]:
        """For each host shape, the shapes that have it as a child."""
        above: dict[int, list[int]] = {}
        for h in set().union(*self._levels.values()):
            for child in self.shapes.branches(h):
                above.setdefault(child, []).append(h)
        return above

"""Numbers for subtrees, called shapes, such that equal numbers mean equal subtrees.

A step about two nodes then holds for every pair with the same two shapes. The checker numbers the
subtrees itself, by hash-consing in O((m + n) log(m + n)), so a certificate has no way to claim a
false equality.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Final

from treecheck.model import Instance, Tree
from treecheck.model.pairing import Lookup, Mark

#: A shape's (mark, size, degree, height). The mark is its root's label and whatever else
#: model/pairing.py compares. The height is only an upper bound for the shapes of unrooted mode.
#: It is a plain tuple with named positions, because a NamedTuple is measurably slower to build.
Facts = tuple[Mark, int, int, int]
MARK: Final = 0
SIZE: Final = 1
DEGREE: Final = 2
HEIGHT: Final = 3


class Shapes:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.pairing = instance, instance.pairing
        self._numbers: dict[tuple[Any, ...], int] = {}
        self._keys: list[tuple[Any, ...]] = []  # a mark, then the children's shapes
        self._branches: dict[int, dict[int, int]] = {}
        self._lookups: dict[int, Lookup] = {}
        self.facts: list[Facts] = []
        #: The shape of each pattern node's subtree, and (`down`) of each host node's.
        self.pattern = self._number(instance.pattern, self.pairing.wants)
        self.down = self._number(instance.host, self.pairing.haves)
        #: In unrooted mode, `whole[v]` is the host rerooted at v, and `up[v]` the host rerooted at
        #: v's parent without v's subtree. In the other modes they are `down[v]` and -1.
        self.whole, self.up = list(self.down), [-1] * len(self.down)
        #: For an `up` shape: the `whole` shape that it was cut from, and the branch that was cut.
        self.cut: dict[int, tuple[int, int]] = {}
        self._upwards: dict[int, tuple[int, int]] = {}
        if instance.mode == "unrooted":
            self._number_upwards(instance.host)

    def _number(self, tree: Tree, marks: Sequence[Mark]) -> list[int]:
        shapes, numbers, parents = [0] * len(tree), self._numbers, tree.parents
        waiting: defaultdict[int, list[int]] = defaultdict(list)
        for node in reversed(tree.order):
            key = (marks[node], *sorted(waiting.pop(node))) if node in waiting else (marks[node],)
            shape = numbers.get(key)
            shape = shapes[node] = self._shape(key) if shape is None else shape
            waiting[parents[node]].append(shape)
        return shapes

    def _shape(self, key: tuple[Any, ...]) -> int:
        shape = self._numbers.get(key)
        if shape is None:
            size, height, facts = 1, 0, self.facts
            for child in key[1:]:
                size += facts[child][SIZE]
                height = max(height, facts[child][HEIGHT] + 1)
            shape = self._numbers[key] = len(facts)
            facts.append((key[0], size, len(key) - 1, height))
            self._keys.append(key)
        return shape

    def _number_upwards(self, host: Tree) -> None:
        """Number the `up` and `whole` shapes. Edges to equal branches of one shape share them."""
        seen: dict[tuple[int, int], int] = {}
        for node in host.order[1:]:
            around, own = key = self.whole[host.parents[node]], self.down[node]
            if key not in seen:
                up = seen[key] = len(self.facts)
                mark, _, degree, reach = self.facts[around]
                own_mark, size, children, height = self.facts[own]
                mark, top = self.pairing.from_below(mark, own_mark), self.pairing.on_top(own_mark)
                self.facts.append((mark, len(host) - size, degree - 1, reach))
                self.facts.append((top, len(host), children + 1, max(height, reach + 1)))
                self.cut[up], self._upwards[up + 1] = key, (own, up)
            self.up[node], self.whole[node] = seen[key], seen[key] + 1

    def side(self, v: int, without: int) -> int:
        """The shape of the host hanging from v, less the branch of neighbour `without` (or -1)."""
        if without == -1:
            return self.whole[v]
        return self.down[v] if without == self.instance.host.parents[v] else self.up[without]

    def children(self, shape: int) -> Sequence[int]:
        if shape in self.cut:
            around, own = self.cut[shape]
            rest = list(self.children(around))
            rest.remove(own)
            return rest
        if shape in self._upwards:
            own, up = self._upwards[shape]
            return [*self._keys[own][1:], up]
        return self._keys[shape][1:]

    def branches(self, shape: int) -> dict[int, int]:
        """How many children of each shape a shape has."""
        counts = self._branches.get(shape)
        if counts is None:
            counts = self._branches[shape] = {}
            for child in self.children(shape):
                counts[child] = counts.get(child, 0) + 1
        return counts

    def clash(self, p: int, h: int) -> bool:
        """Whether the marks of p and h (label, closed degree, edge above) forbid putting p at h."""
        want, have = self.facts[p][MARK], self.facts[h][MARK]
        return want != have and not self.pairing.suits(want, have)

    def lookup(self, shapes: Iterable[int]) -> Lookup:
        """An index that gives, for a pattern mark, those of these host shapes that suit it."""
        return self.pairing.lookup(shapes, lambda shape: self.facts[shape][MARK])

    def rivals(self, p: int, h: int) -> Collection[int]:
        """The branches of h that do not clash with p."""
        if self.facts[p][MARK] == self.pairing.wildcard:
            return self.branches(h)
        if h not in self._lookups:
            self._lookups[h] = self.lookup(self.branches(h))
        return self._lookups[h][self.facts[p][MARK]]

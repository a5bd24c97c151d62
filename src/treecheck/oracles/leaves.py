"""Children that the linear model counts, where a variable for each pair would say no more.

With u at v, the children of u that ask the same of a place, and the places that offer it, form a
block in which any child suits any place. If no place lies in two blocks, then however some children
are placed, the others can follow until their block runs out of children or of places. So the number
of mapped children is given by degrees, and only a child that takes its own children along needs a
variable.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from treecheck.model import Instance, Pairs
from treecheck.model.pairing import Lookup, Mark

#: Children of one pattern node, and the neighbours of a host node that suit each of them.
Block = tuple[list[int], Sequence[int]]


class Leaves:
    def __init__(self, instance: Instance) -> None:
        self._pairing, self._unrooted = instance.pairing, instance.mode == "unrooted"
        self._around: dict[int, Lookup] = {}
        self._alike: list[dict[Mark, list[int]]] = [{} for _ in instance.pattern.parents]
        for child in instance.pattern.order[1:]:
            family = self._alike[instance.pattern.parents[child]]
            family.setdefault(self._pairing.wants[child], []).append(child)

    def around(self, v: int) -> Lookup:
        if v not in self._around:
            self._around[v] = self._pairing.around(v)
        return self._around[v]

    def blocks(self, u: int, v: int) -> list[Block] | None:
        """None if two blocks share a place, as counting is then not enough."""
        around = self.around(v)
        blocks = [(children, around[want]) for want, children in self._alike[u].items()]
        if len(blocks) > 1:
            places = list(chain.from_iterable(places for _, places in blocks))
            if len(set(places)) < len(places):
                return None
        return blocks

    def fitting(self, blocks: list[Block], v: int, source: int) -> int:
        """How many children find a place beside v, if their grandparent is at `source`."""
        behind, total = self._unrooted and source >= 0, 0
        for children, places in blocks:
            room = len(places)
            if behind and room <= len(children):
                room -= source in places
            total += min(len(children), room)
        return total

    def completed(self, chosen: Pairs) -> Pairs:
        """The chosen pairs, and the counted children in the places that are left."""
        image, taken = dict(chosen), {v for _, v in chosen}
        for u, v in chosen:
            for children, places in self.blocks(u, v) or ():
                waiting = [child for child in children if child not in image]
                image.update(zip(waiting, (w for w in places if w not in taken), strict=False))
        return sorted(image.items())

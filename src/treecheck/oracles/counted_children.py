"""Shrinks the linear model by counting the children that can be mapped, without their variables.

With pattern node u at host node v, the children of u that ask for the same label, degree and edge
label form a block with the neighbours of v that suit them. Any child of a block suits any of its
places. Suppose that no place is in two blocks, as always holds for plain `ignore` and `exact`
labels. Then a partial assignment extends until each block runs out of children or of places. So the
smaller of those two numbers, summed over the blocks, is how many children are mapped.

The model adds that sum to the weight of u at v. A child then needs a variable only where the
mapping can go on below it, and that variable scores only the nodes below. The sum reads labels and
degrees around u and v, and nothing about what fits further down.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from treecheck.model import Instance, Pairs
from treecheck.model.pairing import Lookup, Mark

#: Children of one pattern node, and the neighbours of a host node that suit each of them.
Block = tuple[list[int], Sequence[int]]


class CountedChildren:
    def __init__(self, instance: Instance) -> None:
        self._pairing, self._unrooted = instance.pairing, instance.mode == "unrooted"
        self._around: dict[int, Lookup] = {}
        self._alike: list[dict[Mark, list[int]]] = [{} for _ in instance.pattern.parents]
        for child in instance.pattern.order[1:]:
            siblings = self._alike[instance.pattern.parents[child]]
            siblings.setdefault(self._pairing.wants[child], []).append(child)

    def around(self, v: int) -> Lookup:
        """Memoised: for each pattern node's mark, the host nodes next to v that suit it."""
        if v not in self._around:
            self._around[v] = self._pairing.around(v)
        return self._around[v]

    def blocks(self, u: int, v: int) -> list[Block] | None:
        """The blocks with u at v. None if two share a place, as counting is then not enough."""
        around = self.around(v)
        blocks = [(children, around[want]) for want, children in self._alike[u].items()]
        if len(blocks) > 1:
            places = list(chain.from_iterable(places for _, places in blocks))
            if len(set(places)) < len(places):
                return None
        return blocks

    def fitting(self, blocks: list[Block], v: int, source: int) -> int:
        """How many of the blocks' children can be mapped when their parent is at v.

        `source` is the host node that holds their grandparent, and so is not free; or -1 if none.
        """
        source_may_be_place = self._unrooted and source >= 0
        total = 0
        for children, places in blocks:
            room = len(places)
            if source_may_be_place and room <= len(children) and source in places:
                room -= 1
            total += min(len(children), room)
        return total

    def completed(self, chosen: Pairs) -> Pairs:
        """The whole mapping: the solver's chosen pairs, and the counted children in free places."""
        image, taken = dict(chosen), {v for _, v in chosen}
        for u, v in chosen:
            for children, places in self.blocks(u, v) or ():
                waiting = [child for child in children if child not in image]
                image.update(zip(waiting, (w for w in places if w not in taken), strict=False))
        return sorted(image.items())

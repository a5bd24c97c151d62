"""Where each distinct subtree of the pattern fits, worked out from the leaves up.

A subtree can fit only above the places of its own children, so only those host nodes are visited:
O(mn) visits at worst. Unless every mapping is wanted, a subtree on a descendant edge keeps only its
lowest places. A higher one would take more room from its siblings, for no gain.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import pairwise

from treecheck.algorithms.fast.inclusion.any_order import AnyOrder
from treecheck.algorithms.fast.inclusion.in_order import InOrder
from treecheck.algorithms.fast.inclusion.pattern_subtrees import Part, distinct_parts
from treecheck.model import Clock, Instance, Pairs


class Placements:
    """Finds, on construction, the host nodes where each part of the pattern fits.

    `counting` also counts the mappings at each. `every` keeps all the places of a part on a
    descendant edge, not only the lowest, as a list of all mappings needs.
    """

    def __init__(
        self, instance: Instance, clock: Clock, counting: bool = False, every: bool = False
    ) -> None:
        self.instance, self.clock, self._counting = instance, clock, counting
        self._every = every or counting
        host, pairing = instance.host, instance.pairing
        self._suiting = pairing.lookup(host.order[1:], pairing.haves.__getitem__)
        self._levels: defaultdict[int, list[int]] = defaultdict(list)
        for v in host.order if instance.mode == "root" else ():
            self._levels[host.depths[v]].append(v)
        #: For each pattern node, the part that is its subtree.
        self.part_of, parts = distinct_parts(instance)
        #: For each part with children, the object that placed those children.
        self.placers: dict[Part, AnyOrder | InOrder] = {}
        #: How many times a part was tried at a host node.
        self.visits = 0
        for part in parts:
            clock.check()
            if part.children:
                self._climb(part)
            else:
                part.ways = dict.fromkeys(self._leaf_places(part), 1)
            if not part.ways:
                break
        #: The host nodes that the root can go to. If counting, each with its number of mappings.
        self.tops = self.part_of[instance.pattern.root].ways

    def mapping(self, top: int) -> Pairs:
        """One mapping with the root at `top`, which must be in `tops`. Not for use with
        `counting`."""
        pattern = self.instance.pattern
        mapping = [(pattern.root, top)]
        for u, v in mapping:
            if pattern.children[u]:
                parts = [self.part_of[child] for child in pattern.children[u]]
                places = self.placers[self.part_of[u]].places(v, parts)
                mapping += zip(pattern.children[u], places, strict=True)
        return mapping

    def _leaf_places(self, part: Part) -> Iterable[int]:
        if part.descends and not self._every:
            spans = self.instance.host.spans
            places = sorted(self._suiting[part.want], key=lambda w: spans[w].start)
            # Keep the lowest. If any place is below w, then the next one in preorder is.
            return [w for w, x in pairwise(places) if spans[x].start not in spans[w]] + places[-1:]
        if part.depth is None and len(self.instance.pattern) > 1:
            return self._suiting[part.want]
        among = self.instance.host.order if part.depth is None else self._levels[part.depth]
        return (v for v in among if self.suits(part, v))

    def suits(self, part: Part, v: int) -> bool:
        host, pairing = self.instance.host, self.instance.pairing
        at_depth = part.depth is None or part.depth == host.depths[v]
        return at_depth and pairing.suits(part.want, pairing.haves[v])

    def _climb(self, part: Part) -> None:
        """Fill `part.ways`, visiting host nodes upwards from the places of the part's children."""
        host, spans = self.instance.host, self.instance.host.spans
        in_order = self.instance.ordered and len(part.children) > 1
        placer = (InOrder if in_order else AnyOrder)(part, host, self._counting, self.clock)
        self.placers[part] = placer
        climbing = any(child.descends for child in part.children)
        rarest = min(part.children, key=lambda child: len(child.ways))
        sources = set(part.children) if climbing else [rarest]
        seen = {host.parents[w] for child in sources for w in child.ways} | {-1}
        # A heap in reverse preorder, so that a node comes after all its descendants.
        waiting = sorted(-spans[v].start for v in seen if v >= 0)
        while waiting:
            self.clock.check()
            self.visits += 1
            v = host.preorder[-heappop(waiting)]
            if len(spans[v]) >= part.size and self.suits(part, v) and (ways := placer.ways(v)):
                part.ways[v] = ways
                if part.descends and not self._every:
                    continue
            if climbing and (above := host.parents[v]) >= 0:
                placer.record_below(v)
                if above not in seen:
                    seen.add(above)
                    heappush(waiting, -spans[above].start)

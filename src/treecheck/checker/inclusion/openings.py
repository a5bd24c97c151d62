"""What the rules for descendants work on: the host nodes left open to each pattern subtree."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise

from treecheck.checker.rejection import Unchecked
from treecheck.model import Instance, Tree

#: Visits to host nodes. This many take about a minute.
MOST_WORK = 50_000_000


class Budget:
    def __init__(self) -> None:
        self._left = MOST_WORK

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise Unchecked(f"checking its proof takes more than {MOST_WORK:,} operations")


class Openings:
    """The host nodes that are left open to one pattern subtree, in preorder.

    A subtree on a descendant edge keeps only the lowest. Wherever it really goes, one of these is
    at or below its image. That one is still below the parent's image, apart from the siblings'
    images, and in the same order with them. So if siblings have places, they have openings too.
    """

    def __init__(self, host: Tree, nodes: list[int], descends: bool) -> None:
        self._spans = spans = host.spans
        self.descends, self.nodes = descends, sorted(nodes, key=lambda w: spans[w].start)
        self._by_parent: dict[int, list[int]] = {}
        if descends:
            lowest = [w for w, after in pairwise(self.nodes) if spans[after].start >= spans[w].stop]
            self.nodes = lowest + self.nodes[-1:]
        else:
            for w in self.nodes:
                self._by_parent.setdefault(host.parents[w], []).append(w)

    def first_below(self, v: int, start: int) -> int | None:
        """With the parent at v, the first opening from preorder position `start` on, if any."""
        nodes = self.nodes if self.descends else self._by_parent.get(v, [])
        span = self._spans[v]
        index = bisect_left(nodes, max(start, span.start + 1), key=self._start)
        return nodes[index] if index < len(nodes) and self._start(nodes[index]) in span else None

    def within(self, span: range) -> list[int]:
        first, last = (bisect_left(self.nodes, n, key=self._start) for n in (span.start, span.stop))
        return self.nodes[first:last]

    def _start(self, w: int) -> int:
        return self._spans[w].start


def fixed_depths(instance: Instance) -> dict[int, int]:
    """Root to root, a node with no descendant edge on the way down to it keeps its depth."""
    pattern, descendants = instance.pattern, set(instance.pattern.descendants)
    depths = {pattern.root: 0} if instance.mode == "root" else {}
    for u in pattern.order:
        if u in depths:
            depths.update((c, depths[u] + 1) for c in pattern.children[u] if c not in descendants)
    return depths

"""The pairs that the SAT encoding can leave out, by label, degree and height, and the equal
siblings whose symmetry it can break. No subproblem is solved here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treecheck.model import Instance, Tree
from treecheck.model.pairing import Lookup, Mark


class Pruning:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._whole = instance.asks.whole_pattern
        self._rooted = instance.mode != "unrooted"
        self._pattern_heights = _heights(instance.pattern)
        self._host_heights = _heights(instance.host)
        self._pairing = instance.pairing
        self._around: dict[int, Lookup] = {}
        # A count must include mappings that swap equal siblings, so there no two nodes are equal.
        marks = range(len(instance.pattern)) if instance.asks.counts else self._pairing.wants
        self._forms = equal_subtrees(instance.pattern, marks)

    def twins(self, u: int) -> list[list[int]]:
        """The children of u, grouped by equal subtrees."""
        groups: dict[int, list[int]] = {}
        for child in self.instance.pattern.children[u]:
            groups.setdefault(self._forms[child], []).append(child)
        return list(groups.values())

    def tops(self, u: int, hosts: Iterable[int]) -> list[int]:
        """The `hosts` that u may take as the top of a mapping."""
        return self._large_enough(u, [v for v in hosts if self._pairing.nodes(u, v)])

    def beside(self, u: int, v: int) -> list[int]:
        """The nodes that u may take when its parent is at v, always in the same order."""
        if v not in self._around:
            self._around[v] = self._pairing.around(v)
        return self._large_enough(u, self._around[v][self._pairing.wants[u]])

    def _large_enough(self, u: int, hosts: Sequence[int]) -> list[int]:
        """The `hosts` with enough degree and height for u. For `common`, all of them."""
        pattern, host = self.instance.pattern, self.instance.host
        degree = len(pattern.children[u])
        if not self._whole or not degree:
            return list(hosts)
        if self._rooted:
            height = self._pattern_heights[u]
            children, heights = host.children, self._host_heights
            return [v for v in hosts if len(children[v]) >= degree and heights[v] >= height]
        if u != pattern.root:
            degree += 1
        return [v for v in hosts if len(host.children[v]) + (v != host.root) >= degree]


def _heights(tree: Tree) -> list[int]:
    heights = [0] * len(tree)
    for node in reversed(tree.order):
        heights[node] = max([heights[child] + 1 for child in tree.children[node]], default=0)
    return heights


def equal_subtrees(tree: Tree, marks: Sequence[Mark]) -> list[int]:
    """A number for each node. Equal numbers mean equal subtrees, in any order of siblings."""
    forms = [0] * len(tree)
    known: dict[tuple[Mark, tuple[int, ...]], int] = {}
    for node in reversed(tree.order):
        below = tuple(sorted([forms[child] for child in tree.children[node]]))
        forms[node] = known.setdefault((marks[node], below), len(known))
    return forms

"""Proves where a pattern with descendant edges does not fit.

From the leaves of the pattern up, each distinct subtree gets the host nodes that are left open to
it (openings.py). A node is closed to it by its label, size or depth, because some child has no
opening below that node, or by a step (rules.py). A step reads only the openings of children, so no
reasoning is circular. A "no" is proved when some subtree has no opening.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from heapq import heapify, heappop, heappush
from typing import Any

from treecheck.checker.inclusion import rules
from treecheck.checker.inclusion.openings import Budget, Openings, fixed_depths
from treecheck.checker.rejection import Rejected, node_of, require, require_within
from treecheck.checker.subtrees import numbered
from treecheck.model import INCLUSION, Instance, Step
from treecheck.model.errors import brief

#: The modes in which a mapping only goes down the host.
SCOPE = INCLUSION.but(mode=("root", "anywhere"))


def check(instance: Instance, steps: list[Step], answer: int) -> None:
    """Raise Rejected unless the steps show that there is no mapping."""
    require(not answer, "these steps can only show that there is no mapping")
    if tops := InclusionProof(instance, steps).tops:
        raise Rejected(f"nothing refutes the pattern's root at host node {min(tops)}")


class InclusionProof:
    """What the steps establish. Building one checks them."""

    def __init__(self, instance: Instance, steps: Any) -> None:
        require_within(SCOPE, instance, "placing descendants")
        require(isinstance(steps, list), "the steps are not a list")
        self._instance, self._budget = instance, Budget()
        pattern, host, pairing = instance.pattern, instance.host, instance.pairing
        self._descendants, self._depths = set(pattern.descendants), fixed_depths(instance)
        marks = [
            (want, u in self._descendants, self._depths.get(u))
            for u, want in enumerate(pairing.wants)
        ]
        self._shapes = numbered(pattern, marks, instance.ordered)
        self._suiting = pairing.lookup(host.order, pairing.haves.__getitem__)
        self._openings: dict[int, Openings] = {}
        self._swept: set[int] = set()
        self._crowded: defaultdict[int, list[tuple[int, list[rules.Case]]]] = defaultdict(list)
        for number, step in enumerate(steps):
            try:
                self._read(step)
            except Rejected as error:
                raise type(error)(f"step {number} {brief(step)}: {error}") from None
        #: The host nodes that are left open to the pattern's root. It fits nowhere else.
        self.tops: list[int] = []
        #: If there are none: a pattern node that has no opening.
        self.homeless = pattern.root
        if len(pattern) <= len(host):
            self._open_all()

    def _read(self, step: Any) -> None:
        pattern, host = self._instance.pattern, self._instance.host
        match step, self._instance.ordered:
            case ["sweep", u], True:
                self._swept.add(self._shapes[node_of(pattern, u)])
            case ["room", u, top, cases], False:
                shape = self._shapes[node_of(pattern, u)]
                read = rules.read_cases(self._instance, u, cases, self._budget)
                self._crowded[shape].append((node_of(host, top), read))
            case _, True:
                raise Rejected('with order and descendants, a step is ["sweep", u]')
            case _:
                raise Rejected('with descendants and no order, a step is ["room", u, v, cases]')

    def _open_all(self) -> None:
        pattern, host = self._instance.pattern, self._instance.host
        for u in reversed(pattern.order):
            if self._shapes[u] not in self._openings:
                nodes = self._left_open(u)
                if not nodes:
                    self.homeless = u
                    return
                self._openings[self._shapes[u]] = Openings(host, nodes, u in self._descendants)
        self.tops = self._opened(pattern.root).nodes

    def _left_open(self, u: int) -> list[int]:
        """The host nodes at which nothing refutes u. For a descendant, the lowest are enough."""
        pattern, host = self._instance.pattern, self._instance.host
        children = [self._opened(child) for child in pattern.children[u]]
        kinds = list(dict.fromkeys(children))
        may_fit = partial(self._may_fit, u, kinds, self._refuted_by_steps(u, children))
        if not kinds:
            return list(filter(may_fit, self._for_a_leaf(u)))
        # Each child has an opening below u's image, so any one child leads to all the candidates.
        guide = min(kinds, key=lambda kind: (kind.descends, len(kind.nodes)))
        parents = {host.parents[w] for w in guide.nodes}
        if not guide.descends:
            return list(filter(may_fit, parents))
        return list(self._climb(parents, may_fit, lowest_only=u in self._descendants))

    def _for_a_leaf(self, u: int) -> Sequence[int]:
        if u in self._depths:
            return self._levels[self._depths[u]]
        return self._suiting[self._instance.pairing.wants[u]]

    def _climb(
        self, nodes: set[int], may_fit: Callable[[int], bool], lowest_only: bool
    ) -> Iterator[int]:
        """Those that pass `may_fit` of the nodes and their ancestors, in reverse preorder."""
        host, seen = self._instance.host, nodes | {-1}
        waiting = [-host.spans[v].start for v in nodes]
        heapify(waiting)
        latest = -1  # If any node found so far is below v, then the latest one is.
        while waiting:
            v = host.preorder[-heappop(waiting)]
            if may_fit(v):
                latest = host.spans[v].start
                yield v
            above = host.parents[v]
            if above not in seen and not (lowest_only and latest in host.spans[v]):
                seen.add(above)
                heappush(waiting, -host.spans[above].start)

    def _may_fit(
        self, u: int, kinds: list[Openings], refuted: Callable[[int], bool], v: int
    ) -> bool:
        instance = self._instance
        pairing, span = instance.pairing, instance.host.spans[v]
        self._budget.spend(1)
        if len(instance.pattern.spans[u]) > len(span) or not self._on_level(u, v):
            return False
        if not pairing.suits(pairing.wants[u], pairing.haves[v]):
            return False
        for kind in kinds:
            self._budget.spend(1)
            if kind.first_below(v, span.start) is None:
                return False
        return not refuted(v)

    def _on_level(self, u: int, v: int) -> bool:
        """Whether v is as deep as u's image must be."""
        host = self._instance.host
        if u in self._depths:
            return self._depths[u] == host.depths[v]
        return v != host.root or u == self._instance.pattern.root

    def _refuted_by_steps(self, u: int, children: list[Openings]) -> Callable[[int], bool]:
        """A test of whether the steps about u, or about its copies, refute it at a host node."""
        host, shape, budget = self._instance.host, self._shapes[u], self._budget
        if shape in self._swept:
            return lambda v: rules.sweep_fails(host, children, v, budget)
        if shape not in self._crowded:
            return lambda v: False
        # Equal host subtrees share a refutation. Off u's level there is none to share: the children
        # have no openings there, whether or not they fit.
        copies, refuted = Counter(children), set[int]()
        for top, cases in self._crowded[shape]:
            short = set(host.preorder[host.spans[top].start : host.spans[top].stop])
            for case in cases:
                weights = {self._opened(child): weight for child, weight in case.weights}
                short &= rules.short_of_room(host, top, copies, weights, case.taken, budget)
            refuted.update(self._host_shapes[v] for v in short if self._on_level(u, v))
        return lambda v: self._host_shapes[v] in refuted

    def _opened(self, u: int) -> Openings:
        return self._openings[self._shapes[u]]

    @cached_property
    def _host_shapes(self) -> list[int]:
        return numbered(self._instance.host, self._instance.pairing.haves, ordered=False)

    @cached_property
    def _levels(self) -> defaultdict[int, list[int]]:
        levels = defaultdict(list)
        for v, depth in enumerate(self._instance.host.depths):
            levels[depth].append(v)
        return levels

"""Tree inclusion by match systems, extended to count the mappings.

For a pattern node u, the match system of a host node holds the sets of u's children that can be
placed together in its subtree, none above another. Systems are joined from the leaves up. That
takes O(mn 4^d) for degree d. For ordered trees each set is a run of consecutive siblings, so the
time is polynomial. inclusion_proof.py proves a "no".

P. Kilpeläinen and H. Mannila, "Ordered and unordered tree inclusion", SIAM J. Comput. 24 (1995).
"""

from __future__ import annotations

from time import monotonic
from typing import NamedTuple

from treecheck.algorithms.reference.inclusion_proof import prove_no
from treecheck.model import Answer, Clock, Instance, Options, Unsupported


class Ways(NamedTuple):
    number: int
    #: One of them: where each of the children goes.
    example: tuple[tuple[int, int], ...]


#: For each set of children, given by their positions among their siblings: the ways to place it.
System = dict[frozenset[int], Ways]
NOTHING_PLACED: System = {frozenset(): Ways(1, ())}


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    return Inclusion(instance, options, clock).solve()


class Inclusion:
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self.instance, self.clock, self._most = instance, clock, options.max_variables
        self._descendants = set(instance.pattern.descendants)
        #: For u and v, if there are any: the mappings of u's subtree that put u at v.
        self.ways: dict[tuple[int, int], Ways] = {}
        #: Where an unordered u suits v but fails: some children that cannot be placed together.
        self.crowds: dict[tuple[int, int], list[int]] = {}

    def solve(self) -> Answer:
        instance, pattern, host = self.instance, self.instance.pattern, self.instance.host
        start = monotonic()
        for u in reversed(pattern.order):
            self._place(u)
        tops = [host.root] if instance.mode == "root" else host.order
        found = [(pattern.root, v) for v in tops if (pattern.root, v) in self.ways]
        mapping = found[:1]
        for pair in mapping:
            mapping += self.ways[pair].example
        total = sum(self.ways[top].number for top in found)
        answer = Answer(total if instance.asks.counts else total > 0, sorted(mapping) or None)
        if not total:
            prove_no(answer, instance, self.ways, self.crowds, self.clock, monotonic() - start)
        return answer

    def _place(self, u: int) -> None:
        """Find every host node where u's subtree fits."""
        host = self.instance.host
        everyone = frozenset(range(len(self.instance.pattern.children[u])))
        # What can be placed strictly below each host node, when u is further up.
        below: dict[int, System] = {}
        for v in reversed(host.order):
            with_u_here = with_u_above = NOTHING_PLACED
            for w in host.children[v]:
                deeper = below.pop(w)
                with_u_here = self._joined(with_u_here, self._with_top(u, w, deeper, True))
                with_u_above = self._joined(with_u_above, self._with_top(u, w, deeper, False))
            below[v] = with_u_above
            if not self.instance.pairing.nodes(u, v):
                continue
            if everyone in with_u_here:
                self.ways[u, v] = with_u_here[everyone]
            elif not self.instance.ordered:
                self._note_crowd(u, v, with_u_here)

    def _note_crowd(self, u: int, v: int, system: System) -> None:
        """Note a least set of children that is not in the system, unless one alone is not."""
        children = self.instance.pattern.children[u]
        crowd = frozenset(range(len(children)))
        if all(frozenset([position]) in system for position in crowd):
            for position in range(len(children)):
                if crowd - {position} not in system:
                    crowd -= {position}
            self.crowds[u, v] = [children[position] for position in sorted(crowd)]

    def _with_top(self, u: int, w: int, deeper: System, next_to_u: bool) -> System:
        """The match system of w's subtree: `deeper`, the system below w, plus each child of u alone
        at w itself. `next_to_u` means that u is at w's parent, so any child can reach w."""
        system, above = dict(deeper), self.instance.host.parents[w]
        for position, child in enumerate(self.instance.pattern.children[u]):
            reaches = next_to_u or child in self._descendants
            if reaches and (child, w) in self.ways and self.instance.pairing.edges(child, above, w):
                _add(system, frozenset([position]), Ways(self.ways[child, w].number, ((child, w),)))
        return system

    def _joined(self, left: System, right: System) -> System:
        """The system of two forests that stand side by side."""
        system: System = {}
        for first, one in left.items():
            self.clock.check()
            for second, other in right.items():
                if self._can_combine(first, second):
                    both = Ways(one.number * other.number, one.example + other.example)
                    _add(system, first | second, both)
            if max(len(system), (len(self.ways) + len(self.crowds)) // 10) > self._most:
                raise Unsupported("too much to remember; raise --max-variables, or use fast")
        return system

    def _can_combine(self, first: frozenset[int], second: frozenset[int]) -> bool:
        if self.instance.ordered and first and second:
            return max(first) + 1 == min(second)
        return first.isdisjoint(second)


def _add(system: System, children: frozenset[int], ways: Ways) -> None:
    known = system.get(children)
    system[children] = Ways(known.number + ways.number, known.example) if known else ways

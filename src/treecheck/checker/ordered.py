"""The one rule for ordered trees: the children of two nodes are aligned like two strings.

Equal ordered subtrees get one number, so a step about two nodes holds for all their copies. A step
takes at worst the product of the two degrees.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from treecheck.checker.rejection import Rejected, node_of, require, require_within
from treecheck.checker.subtrees import numbered
from treecheck.model import ORDERED, Instance
from treecheck.model.errors import brief


class OrderedProof:
    """Upper bounds on the nodes that two subtrees share. Building one checks every step."""

    def __init__(self, instance: Instance, steps: Any) -> None:
        require_within(ORDERED, instance, "aligning children")
        require(isinstance(steps, list), "the steps are not a list")
        self._instance, self._pairing = instance, instance.pairing
        self._ours = numbered(instance.pattern, self._pairing.wants, ordered=True)
        self._theirs = numbered(instance.host, self._pairing.haves, ordered=True)
        self._bounds: dict[tuple[int, int], int] = {}
        for number, step in enumerate(steps):
            if not isinstance(step, list) or len(step) != 3 or step[0] != "order":
                raise Rejected(f'step {number} is not ["order", u, v]: {brief(step)}')
            u, v = node_of(instance.pattern, step[1]), node_of(instance.host, step[2])
            if not instance.asks.whole_pattern:
                self._bounds[self._ours[u], self._theirs[v]] = 1 + self._best_alignment(u, v)
            elif self.first_unplaced(u, v):
                self._bounds[self._ours[u], self._theirs[v]] = len(instance.pattern.spans[u]) - 1
            else:
                raise Rejected(f"step {number} {step}: every child may fit, in order")

    def at_most(self, u: int, v: int, as_top: bool = False) -> int:
        """The best known bound on the nodes that are mapped with u at v; 0 if their marks clash.

        Unless `as_top` is set, the edges above u and v must suit as well.
        """
        pairing, want = self._pairing, self._pairing.wants[u]
        if not pairing.suits(pairing.on_top(want) if as_top else want, pairing.haves[v]):
            return 0
        smaller = min(len(self._instance.pattern.spans[u]), len(self._instance.host.spans[v]))
        return min(smaller, self._bounds.get((self._ours[u], self._theirs[v]), smaller))

    def first_unplaced(self, u: int, v: int) -> tuple[int, int] | None:
        """The first child of u that gets no place under v, or None if every child may fit.

        Each child in turn takes the leftmost place that is not refuted; no other choice leaves more
        room. The result is (that child, the previous child's place or -1).
        """
        pattern, places = self._instance.pattern, iter(self._instance.host.children[v])
        previous = -1
        for child in pattern.children[u]:
            whole = len(pattern.spans[child])
            place = next((w for w in places if self.at_most(child, w) == whole), None)
            if place is None:
                return child, previous
            previous = place
        return None

    def conclude_no_embedding(self) -> None:
        pattern = self._instance.pattern
        self._bound_tops([pattern.root], len(pattern) - 1)

    def conclude_at_most(self, answer: int) -> None:
        pattern = self._instance.pattern
        self._bound_tops([pattern.root] if self._instance.mode == "root" else pattern.order, answer)

    def _bound_tops(self, tops: Sequence[int], most: int) -> None:
        """Raise Rejected unless each of these pattern tops is bounded by `most` at every host
        top."""
        pattern, host, pairing = self._instance.pattern, self._instance.host, self._pairing
        hosts = [host.root] if self._instance.mode == "root" else host.order
        large = {self._theirs[v]: v for v in hosts if len(host.spans[v]) > most}
        suiting = pairing.lookup(large.values(), lambda v: pairing.on_top(pairing.haves[v]))
        for u in {self._ours[u]: u for u in tops if len(pattern.spans[u]) > most}.values():
            for v in suiting[pairing.on_top(pairing.wants[u])]:
                if self.at_most(u, v, as_top=True) > most:
                    raise Rejected(f"nothing bounds pattern node {u} at host node {v} by {most}")

    def _best_alignment(self, u: int, v: int) -> int:
        """An upper bound on the nodes that the children of u share, in order, with those of v."""
        places = self._instance.host.children[v]
        # best[j] bounds what the children so far share with the first j places.
        best = [0] * (len(places) + 1)
        for child in self._instance.pattern.children[u]:
            before, best = best, [0]
            for j, place in enumerate(places):
                best.append(max(best[j], before[j + 1], before[j] + self.at_most(child, place)))
        return best[-1]

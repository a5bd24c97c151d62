"""Upper bounds on what two forests save, from their bags of labels. They hold for any costs.

Under a tariff, a mapping saves at most the amounts of all the nodes, plus the shared amount for
each pair of one kind. There are no more such pairs than the poorer forest has nodes of that kind.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from treecheck.model import Clock, Instance, Tree
from treecheck.oracles.split.kinds import Kinds
from treecheck.oracles.split.shapes import Roots, Shapes

# Each tree keeps the bags of its latest forests, with this many counts in all.
_COUNTS_KEPT = 1 << 21


class _Side:
    """One tree's kinds in preorder, so that each subtree's bag is a slice."""

    def __init__(self, tree: Tree, kinds: list[int], shapes: Shapes, amounts: Any) -> None:
        self._shapes, self._kinds = shapes, np.array(kinds)[tree.preorder]
        self._rates = amounts
        starts = np.array([tree.spans[node].start for node in shapes.example])
        sums = np.cumsum(amounts[:, self._kinds], axis=1)
        #: [shape]: the kind of its root. [tariff, shape]: the amounts of the nodes below its root.
        self.tops = self._kinds[starts]
        self.amounts = sums[:, starts + np.array(shapes.sizes) - 1] - sums[:, starts]
        self.below = cache(self._below)
        self.bag = lru_cache(_COUNTS_KEPT // (amounts.shape[1] + 50))(self._bag)

    def _bag(self, roots: Roots) -> tuple[Any, Any]:
        """How many nodes of a forest have each kind, and their amounts under each tariff."""
        spans = [self._shapes.span(shape) for shape, copies in roots for _ in range(copies)]
        kinds = np.concatenate([self._kinds[span.start : span.stop] for span in spans])
        counts = np.bincount(kinds, minlength=self._rates.shape[1])
        return counts, self._rates @ counts

    def _below(self, shape: int) -> tuple[Any, Any]:
        """The kinds below a shape's root, and how many nodes have each."""
        span = self._shapes.span(shape)
        counts = np.bincount(self._kinds[span.start + 1 : span.stop])
        kinds = counts.nonzero()[0]
        return kinds, counts[kinds].astype(np.int32)


class Bags:
    def __init__(
        self, instance: Instance, kinds: Kinds, ours: Shapes, theirs: Shapes, clock: Clock
    ) -> None:
        self._kinds, self._clock = kinds, clock
        self.tariffs = kinds.tariffs()
        #: Three arrays, each by [tariff, kind].
        self._amounts = [np.array(each, kinds.number) for each in zip(*self.tariffs, strict=True)]
        self._ours = _Side(instance.pattern, kinds.ours, ours, self._amounts[0])
        self._theirs = _Side(instance.host, kinds.theirs, theirs, self._amounts[1])
        shared = self._amounts[2]
        self._shared = shared[:1] if (shared == shared[0]).all() else shared

    def of_forests(self, ours: Roots, theirs: Roots) -> int:
        return min(self._by_tariff(ours, theirs)) if ours and theirs else 0

    def _by_tariff(self, ours: Roots, theirs: Roots) -> list[int]:
        (one, first), (other, second) = self._ours.bag(ours), self._theirs.bag(theirs)
        bounds: list[int] = (first + second + self._shared @ np.minimum(one, other)).tolist()
        return bounds

    def prices(self, ours: Roots, theirs: Roots) -> tuple[Any, Any]:
        """That bound as a price for each kind of node, in each forest. The prices are doubled."""
        bounds = self._by_tariff(ours, theirs)
        first, second, shared = self.tariffs[bounds.index(min(bounds))]
        poorer = np.sign(self._theirs.bag(theirs)[0] - self._ours.bag(ours)[0])
        return (
            2 * first + shared * (1 + poorer),
            2 * second + shared * (1 - poorer),
        )

    def of_pairs(self, ours: Sequence[int], theirs: Sequence[int]) -> Any:
        """A table of bounds on what two shapes save with their roots paired. It has 0 where the
        roots save nothing, as such a pair can be left out of any mapping.
        """
        table = self._kinds.savings(self._ours.tops[ours], self._theirs.tops[theirs])
        bags = [self._theirs.below(shape) for shape in theirs]
        lengths = np.array([len(kinds) for kinds, _ in bags])
        if not lengths.any():
            return table
        kinds, places = np.unique(np.concatenate([kinds for kinds, _ in bags]), return_inverse=True)
        # The last row is for the kinds that the host's shapes lack.
        counts = np.zeros((len(kinds) + 1, len(theirs)), np.int32)
        columns = np.repeat(np.arange(len(theirs)), lengths)
        counts[places, columns] = np.concatenate([numbers for _, numbers in bags])
        row_of = np.full(len(self._kinds), -1)
        row_of[kinds] = range(len(kinds))
        amounts, inner = self._theirs.amounts[:, theirs], lengths > 0
        for row, shape in zip(table, ours, strict=True):
            kinds, numbers = self._ours.below(shape)
            if len(kinds):
                self._clock.check()
                common = np.minimum(counts[row_of[kinds]], numbers[:, None])
                shared = np.einsum("tk,kh->th", self._shared[:, kinds], common)
                below = (amounts + shared + self._ours.amounts[:, shape, None]).min(axis=0)
                row += below * (inner & (row > 0))
        return table

"""What pairs of nodes save, for whole arrays of positions at once."""

from __future__ import annotations

from typing import Any

import numpy as np

from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.algorithms.fast.distance.tariff import Tariff

# With more pairs of distinct labels, a rename is found by binary search and not in a matrix.
_MOST_IN_A_MATRIX = 1 << 22


def exact_type(most: int) -> Any:
    """The narrowest type that holds every integer from -most to most."""
    return np.int32 if most < 1 << 31 else np.int64 if most < 1 << 63 else object


def bytes_each(most: int) -> int:
    """The size of an entry of `exact_type(most)`, with the integer that it may point to."""
    return 4 if most < 1 << 31 else 8 if most < 1 << 63 else 8 + most.__sizeof__()


class Savings:
    def __init__(self, tariff: Tariff, ours: Postorder, theirs: Postorder) -> None:
        self.ours, self.theirs, self.total = ours, theirs, tariff.total
        dearest = max(tariff.ours.cost) + max(tariff.theirs.cost)
        #: More than any mapping saves.
        self.ceiling = min(self.total, dearest * min(len(ours.node), len(theirs.node))) + 1
        #: Holds a sum of a few costs of mappings.
        self.dtype = exact_type(4 * self.total)
        #: By position: the number of the node's label, and the cost of leaving the node out.
        self.our_labels = np.array(tariff.ours.of_node)[ours.node]
        self.their_labels = np.array(tariff.theirs.of_node)[theirs.node]
        self.deletes = np.array(tariff.ours.cost, self.dtype)[self.our_labels]
        self.inserts = np.array(tariff.theirs.cost, self.dtype)[self.their_labels]

        # A rename at `dearest` saves nothing, so that stands for all dearer and forbidden ones.
        width = self._width = len(tariff.theirs.cost)
        usual = [0 if len(some) == width else min(tariff.usual, dearest) for some in tariff.suiting]
        special = {a * width + b: min(cost, dearest) for (a, b), cost in tariff.listed.items()}
        for a, some in enumerate(tariff.suiting):
            if len(some) < width:
                special.update((a * width + b, 0) for b in some)
        keys = sorted(special)
        self._usual = np.array(usual, self.dtype)
        self._keys = np.array([*keys, len(usual) * width])
        self._special = np.array([*map(special.get, keys), 0], self.dtype)
        self._matrix = None
        if len(usual) * width <= _MOST_IN_A_MATRIX:
            self._matrix = np.repeat(self._usual, width)
            self._matrix[self._keys[:-1]] = self._special[:-1]

    def of(self, i: Any, j: Any) -> Any:
        """What mapping pattern positions i to host positions j saves. The two are broadcast."""
        labels = self.our_labels[i]
        keys = labels * self._width + self.their_labels[j]
        if self._matrix is not None:
            renames = self._matrix.take(keys)
        else:
            at = self._keys.searchsorted(keys)
            renames = np.where(self._keys[at] == keys, self._special[at], self._usual[labels])
        return np.maximum(self.deletes[i] + self.inserts[j] - renames, 0)

    def block(self, rows: range, columns: range) -> Any:
        """The same for each of a range of pattern positions with each of a range of the host's."""
        return self.of(np.s_[rows.start : rows.stop, None], np.s_[columns.start : columns.stop])

"""The costs as NumPy arrays of exact integers, with one tree along the rows of a table."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np

from treecheck.checker.ordered_distance.sides import Side
from treecheck.model import Instance


def integers_up_to(most: int) -> tuple[Any, int]:
    """A type that holds every integer from -most to most, and about how many bytes each takes."""
    for dtype in (np.int32, np.int64):
        if most <= np.iinfo(dtype).max:
            return dtype, np.dtype(dtype).itemsize
    return object, 40 + most.bit_length() // 7


class Prices:
    """The pattern lies along the rows and the host along the columns, unless `swapped`."""

    def __init__(self, instance: Instance, pattern: Side, host: Side, swapped: bool) -> None:
        self.rows, self.columns = (host, pattern) if swapped else (pattern, host)
        #: The cost of leaving out every node. No mapping saves more.
        self.total = sum(pattern.costs) + sum(host.costs)
        self.dtype, self.bytes = integers_up_to(4 * self.total)
        self.row_costs = np.array(self.rows.costs, self.dtype)
        self.column_costs = np.array(self.columns.costs, self.dtype)

        (our_labels, ours), (their_labels, theirs) = _numbered(pattern), _numbered(host)
        self._row_labels = their_labels if swapped else our_labels
        self._column_labels = np.array(our_labels if swapped else their_labels)
        usual, special = _renames(instance, ours, theirs, self.total)
        by_row = defaultdict[int, dict[int, int]](dict)
        for (a, b), cost in special.items():
            by_row[b if swapped else a][a if swapped else b] = cost
        usual_costs = np.array(usual, self.dtype)

        @lru_cache(maxsize=256)
        def renames(label: int) -> Any:
            row = usual_costs.copy() if swapped else np.full(len(theirs), usual[label], self.dtype)
            row[list(by_row[label])] = np.array(list(by_row[label].values()), self.dtype)
            return row

        self._renames = renames

    def saved(self, i: int, start: int, stop: int) -> Any:
        """What pairing row position i with each column position in a range saves, if anything."""
        renames = self._renames(self._row_labels[i]).take(self._column_labels[start:stop])
        return np.maximum(self.column_costs[start:stop] + self.rows.costs[i] - renames, 0)


def _numbered(side: Side) -> tuple[list[int], list[int]]:
    """A number for the label at each position, and a node with each of those labels."""
    labels = side.tree.labels
    examples = {label: node for node, label in enumerate(labels)}
    numbers = {label: number for number, label in enumerate(examples)}
    return [numbers[labels[node]] for node in side.nodes], list(examples.values())


def _renames(
    instance: Instance, ours: list[int], theirs: list[int], most: int
) -> tuple[list[int], dict[tuple[int, int], int]]:
    """The usual cost of renaming each pattern label, and the exceptions. None is above `most`.

    A host label is an exception only if it suits the pattern's, or the costs list the two.
    """
    pairing, labels = instance.pairing, range(len(theirs))
    suiting = pairing.lookup(labels, lambda b: pairing.haves[theirs[b]])
    numbers = {instance.host.labels[v]: b for b, v in enumerate(theirs)}
    usual, special = [], {}
    for a, u in enumerate(ours):
        if len(suiting[pairing.wants[u]]) == len(theirs):
            usual.append(0)
            continue
        listed = instance.costs.renames.get(instance.pattern.labels[u], ())
        exceptions = {*suiting[pairing.wants[u]], *(numbers[to] for to in listed if to in numbers)}
        for b in exceptions:
            special[a, b] = min(instance.rename_cost(u, theirs[b]), most)
        other = next((b for b in labels if b not in exceptions), 0)
        usual.append(min(instance.rename_cost(u, theirs[other]), most))
    return usual, special

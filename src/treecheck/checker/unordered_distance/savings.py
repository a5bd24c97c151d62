"""What a pair of nodes saves. Nodes of one *kind*, in either tree, have the same costs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from itertools import count
from typing import Any

import numpy as np

from treecheck.model import Instance

#: Prices are whole multiples of a fraction of the unit, which is no finer than this.
FINEST = 1 << 20
#: How many entries a cache of arrays may hold.
CACHED = 1 << 24


class Savings:
    def __init__(self, instance: Instance, spend: Callable[[int], None]) -> None:
        self._instance, self._spend = instance, spend
        self._numbers: dict[str | None, int] = {}
        #: The kind of each node, and one node of each kind in order of first appearance.
        self.ours = list(map(self._kind, instance.pattern.labels))
        self.theirs = list(map(self._kind, instance.host.labels))
        self.our_nodes = dict(zip(self.ours, count()))
        self.their_nodes = dict(zip(self.theirs, count()))
        self.kinds = len(self._numbers)
        self._deletes: dict[int, int] = {
            kind: instance.delete_cost(u) for kind, u in self.our_nodes.items()
        }
        inserts = {kind: instance.insert_cost(v) for kind, v in self.their_nodes.items()}
        #: No pair saves more than this, and so no mapping more than `most`.
        self.largest: int = max(self._deletes.values()) + max(inserts.values())
        self.most: int = self.largest * instance.larger_size
        #: No bound exceeds 4 * most. Where that could overflow, arrays hold Python's integers.
        self.number: Any = np.int64 if 16 * self.most * FINEST < 1 << 63 else object
        self._inserts = np.array([inserts.get(k, 0) for k in range(self.kinds)], self.number)
        self._usual = min(instance.costs.rename, self.largest) if instance.rule.compares else 0
        haves = instance.pairing.haves
        self._suiting = instance.pairing.lookup(inserts, lambda k: haves[self.their_nodes[k]])
        self.of, self._unusual = cache(self._of), cache(self._unusual_renames)
        self.row = lru_cache(CACHED // self.kinds)(self._row)
        self._pays: dict[Any, bool] = {}

    def _kind(self, label: str) -> int:
        matters = self._instance.rule.compares or label in self._instance.costs.named
        return self._numbers.setdefault(label if matters else None, len(self._numbers))

    def _rename(self, ours: int, theirs: int) -> int:
        cost = self._instance.rename_cost(self.our_nodes[ours], self.their_nodes[theirs])
        return int(min(cost, self.largest))

    def _of(self, ours: int, theirs: int) -> int:
        return max(0, self._deletes[ours] + int(self._inserts[theirs]) - self._rename(ours, theirs))

    def _unusual_renames(self, kind: int) -> dict[int, int]:
        """By the host's kind. Only labels that suit, or that the costs list, can have one."""
        instance, u = self._instance, self.our_nodes[kind]
        listed = map(self._numbers.get, instance.costs.renames.get(instance.pattern.labels[u], ()))
        others = [*self._suiting[instance.pairing.wants[u]], *listed] if self._usual else listed
        costs = {other: self._rename(kind, other) for other in others if other in self.their_nodes}
        return {other: cost for other, cost in costs.items() if cost != self._usual}

    def _row(self, kind: int) -> Any:
        """What a kind of the pattern saves with each kind that the host has."""
        self._spend(self.kinds)
        renames, unusual = np.full(self.kinds, self._usual, self.number), self._unusual(kind)
        renames[list(unusual)] = list(unusual.values())
        return np.maximum(self._inserts + self._deletes[kind] - renames, 0)

    def detour_pays(self, x: int) -> bool:
        """Whether mapping some f to x and x to some g can save more than f to g and x to x.

        Either f or g may be nothing, which saves 0. This is the triangle inequality at x.
        """
        sort = self._sorts[x]
        if sort not in self._pays:
            ours, theirs, table = self._sample
            self._spend(table.size)
            x = next(kind for kind in ours if self._sorts[kind] == sort)
            row, column = ours.index(x), theirs.index(x)
            detours = table[:, column, None] + table[row]
            self._pays[sort] = bool((detours > table + table[row, column]).any())
        return self._pays[sort]

    @cached_property
    def _sorts(self) -> list[Any]:
        """Two kinds of one sort can swap names, and no saving changes."""
        sorts: list[Any] = [
            (self._deletes.get(kind), self._inserts[kind] if kind in self.their_nodes else None)
            for kind in range(self.kinds)
        ]
        for kind in self.our_nodes:
            sorts[kind] += (self._unusual(kind).get(kind),)
        for kind in self.our_nodes:
            for other in self._unusual(kind).keys() - {kind}:
                sorts[kind], sorts[other] = kind, other
        return sorts

    @cached_property
    def _sample(self) -> tuple[list[int], list[int], Any]:
        """Three kinds of each sort, which can stand for any f, x and g, and their savings.

        The table's last row and column are for nothing.
        """
        seen: Counter[Any] = Counter()
        sample = []
        for kind, sort in enumerate(self._sorts):
            seen[sort] += 1
            if seen[sort] <= 3:
                sample.append(kind)
        ours = [kind for kind in sample if kind in self.our_nodes]
        theirs = [kind for kind in sample if kind in self.their_nodes]
        self._spend(len(ours) * len(theirs) * len(sample))
        table = np.zeros((len(ours) + 1, len(theirs) + 1), self.number)
        table[:-1, :-1] = [self.row(kind)[theirs] for kind in ours]
        return ours, theirs, table

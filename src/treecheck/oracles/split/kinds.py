"""What each pair of labels saves, in space that follows the costs and not the square of the labels.

Nodes of one *kind* cost the same in every edit. The two trees share one numbering of the kinds.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np

from treecheck.model import Clock, Instance
from treecheck.oracles.exact import SCALE

# The test for cancelling is cubic in the labels that have costs of their own.
_MOST_TESTED = 400


class Tariff(NamedTuple):
    """Amounts from 0 up for each kind. No pair of nodes saves more than `ours` of the one plus
    `theirs` of the other, plus `shared` if they are of the same kind.
    """

    ours: Any
    theirs: Any
    shared: Any


def numbered(instance: Instance) -> tuple[list[int], list[int], dict[str | None, int]]:
    """The kind of each node of the pattern and of the host, and the kind of each label.

    If the rule ignores labels, all those that the costs do not name are one kind, that of None.
    """
    numbers: dict[str | None, int] = {}
    named, compares = instance.costs.named, instance.rule.compares
    ours, theirs = (
        [numbers.setdefault(x if compares or x in named else None, len(numbers)) for x in labels]
        for labels in (instance.pattern.labels, instance.host.labels)
    )
    return ours, theirs, numbers


class Kinds:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance, self._clock = instance, clock
        self.ours, self.theirs, self._numbers = numbered(instance)
        #: One node of each kind that the tree has.
        self._us = dict(zip(self.ours, count()))
        self._vs = dict(zip(self.theirs, count()))
        deletes = {kind: instance.delete_cost(u) for kind, u in self._us.items()}
        inserts = {kind: instance.insert_cost(v) for kind, v in self._vs.items()}
        #: No pair saves more, so a dearer rename, or a forbidden one, counts as this.
        self.largest: int = max(deletes.values()) + max(inserts.values())
        #: Holds any saving of a mapping, times SCALE.
        self.number: Any = (
            np.int64 if self.largest * instance.larger_size * SCALE < 1 << 58 else object
        )
        self._least = min(deletes.values()), min(inserts.values())
        self.deletes, self.inserts = (
            np.array([costs.get(kind, self.largest) for kind in range(len(self))], self.number)
            for costs in (deletes, inserts)
        )
        renames = {pair: self._rename(*pair) for pair in self._special_pairs()}
        others = (pair for pair in product(self._us, self._vs) if pair not in renames)
        self._usual = next((self._rename(*pair) for pair in others), self.largest)
        #: The renames that may not cost the usual: their two kinds, and their costs.
        self._from, self._to = np.array(list(renames), np.intp).reshape(-1, 2).T
        self._renames = np.array(list(renames.values()), self.number)

    def __len__(self) -> int:
        return len(self._numbers)

    def saving(self, ours: int, theirs: int) -> int:
        return max(0, int(self.deletes[ours] + self.inserts[theirs]) - self._rename(ours, theirs))

    def savings(self, ours: Any, theirs: Any) -> Any:
        """The table of what these kinds of the pattern save with these of the host."""
        (rows, row_of), (columns, column_of) = (
            np.unique(kinds, return_inverse=True) for kinds in (ours, theirs)
        )
        places = np.full((2, len(self)), -1)
        places[0, rows], places[1, columns] = range(len(rows)), range(len(columns))
        row, column = places[0, self._from], places[1, self._to]
        wanted = (row >= 0) & (column >= 0)
        table = np.full((len(rows), len(columns)), -self._usual, self.number)
        table[row[wanted], column[wanted]] = -self._renames[wanted]
        table += self.deletes[rows, None]
        table += self.inserts[columns]
        return np.maximum(table, 0, out=table)[:, column_of][row_of]

    def tariffs(self) -> list[Tariff]:
        """A few tariffs. If each edit has one cost, no bound from bags of labels beats them."""
        delete, insert = self._least
        ways = [(delete, False), (-insert, True)]
        if self._instance.costs.named or not self._instance.pairing.plain:
            ways += [(delete, True), (-insert, False)]
        return [self._tariff(*way) for way in ways]

    def cancelling(self) -> list[bool]:
        """For each kind x: whether a detour through x never pays. That is, for all kinds f and g,
        w(f, x) + w(x, g) <= w(f, g) + w(x, x), and neither term on the left exceeds w(x, x).

        This is the triangle inequality at x. Kinds that differ only in name are tested through
        three of them, as the inequality speaks of three kinds.
        """
        apart = (self._from != self._to) & (self._renames != self._usual)
        special = {*self._from[apart].tolist(), *self._to[apart].tolist()}
        sorts = [
            (kind,)
            if kind in special
            else (kind in self._us, kind in self._vs, *costs, self._own_rename(kind))
            for kind, costs in enumerate(zip(self.deletes, self.inserts, strict=True))
        ]
        seen: Counter[tuple[Any, ...]] = Counter()
        tested = []
        for kind, sort in enumerate(sorts):
            seen[sort] += 1
            if seen[sort] <= 3:
                tested.append(kind)
        if len(tested) > _MOST_TESTED:
            return [False] * len(self)
        ours, theirs = ([kind for kind in tested if kind in has] for has in (self._us, self._vs))
        table, holds = self.savings(ours, theirs), {}
        for kind in set(ours).intersection(theirs):
            self._clock.check()
            row, column = ours.index(kind), theirs.index(kind)
            into, out_of, own = table[:, column], table[row], table[row, column]
            direct = (into[:, None] + out_of <= table + own).all()
            holds[sorts[kind]] = bool(direct and max(into.max(), out_of.max()) <= own)
        return [holds.get(sort, False) for sort in sorts]

    def _own_rename(self, kind: int) -> int | None:
        return self._rename(kind, kind) if kind in self._us and kind in self._vs else None

    def _rename(self, ours: int, theirs: int) -> int:
        cost: int = min(self._instance.rename_cost(self._us[ours], self._vs[theirs]), self.largest)
        return cost

    def _special_pairs(self) -> Iterator[tuple[int, int]]:
        """The pairs of kinds whose labels suit or have a rename of their own."""
        instance, pairing = self._instance, self._instance.pairing
        if not instance.rule.compares:
            return  # Every rename is free.
        suiting = pairing.lookup(self._vs, lambda kind: pairing.haves[self._vs[kind]])
        for kind, u in self._us.items():
            self._clock.check()
            targets = instance.costs.renames.get(instance.pattern.labels[u], ())
            for other in (*suiting[pairing.wants[u]], *map(self._numbers.get, targets)):
                if other in self._vs:
                    yield kind, other

    def _tariff(self, shift: int, pattern_first: bool) -> Tariff:
        """Charge each node that is not paired with its own kind, as much as any edit of it costs.

        A rename's cost is shared between its two nodes, and one tree takes its share first. `shift`
        moves some of each delete's cost to each insert, which prices the difference in size.
        """
        apart = self._from != self._to
        renames = self._renames[apart]
        room = [self.deletes - shift, self.inserts + shift]
        ends, present = [self._from[apart], self._to[apart]], [list(self._us), list(self._vs)]
        first, second = (0, 1) if pattern_first else (1, 0)
        charges = room.copy()
        charges[first] = np.minimum(room[first], self._usual)
        np.minimum.at(charges[first], ends[first], renames)
        left = self._usual - charges[first][present[first]].max()
        charges[second] = np.minimum(room[second], left)
        np.minimum.at(charges[second], ends[second], renames - charges[first][ends[first]])
        return Tariff(room[0] - charges[0], room[1] - charges[1], charges[0] + charges[1])

"""Placing the children of one part in any order. Exponential only in how many they are.

A table says, for a forest of the host, how many children of each kind can be placed in it together.
To decide, it is enough to keep the maximal entries, each with an example. To count, all are kept.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import reduce
from itertools import groupby
from math import factorial, prod
from operator import add, ge, le, sub
from typing import Any

from treecheck.algorithms.fast.inclusion.parts import Part
from treecheck.model import Clock, Tree, Unsupported

#: How many children of each kind are placed.
Placed = tuple[int, ...]
#: To count, a value is the number of ways. Else it is one way: (kind, host node), or a list of
#: two ways side by side.
Table = dict[Placed, Any]

# Some 2 GB.
MAX_ENTRIES = 8_000_000


class AnyOrder:
    def __init__(self, part: Part, host: Tree, counting: bool, clock: Clock) -> None:
        self._host, self._counting, self._clock = host, counting, clock
        copies = Counter(part.children)
        self._kinds, self._everyone = list(copies), tuple(copies.values())
        self._alone = {kind: tuple(int(k is kind) for k in copies) for kind in copies}
        #: For a host node: what can be placed strictly below it. The empty entry is left out.
        self._below: dict[int, Table] = {}
        self._examples: dict[int, Any] = {}

    def ways(self, v: int) -> int:
        found = self._among_children(v, next_to_parent=True).get(self._everyone)
        if found is None:
            return 0
        if self._counting:
            # The tables do not tell equal children apart.
            return int(found) * prod(map(factorial, self._everyone))
        self._examples[v] = found
        return 1

    def hand_up(self, v: int) -> None:
        """Keep what can be placed below v, for the host nodes above it."""
        self._below[v] = self._among_children(v, next_to_parent=False)
        for w in self._host.children[v]:
            self._below.pop(w, None)

    def places(self, v: int, children: list[Part]) -> list[int]:
        spare: defaultdict[Part, list[int]] = defaultdict(list)
        waiting = [self._examples[v]]
        while waiting:
            example = waiting.pop()
            if isinstance(example, list):
                waiting += example
            else:
                spare[example[0]].append(example[1])
        return [spare[child].pop() for child in children]

    def _among_children(self, v: int, next_to_parent: bool) -> Table:
        kinds = [kind for kind in self._kinds if next_to_parent or kind.descends]
        tables = []
        for w in self._host.children[v]:
            table = dict(self._below.get(w, ()))
            for kind in (kind for kind in kinds if w in kind.ways):
                alone = self._alone[kind]
                table[alone] = table.get(alone, 0) + kind.ways[w] if self._counting else (kind, w)
            if table:
                tables.append(table)
        if not tables:
            return {}
        if self._counting and next_to_parent:
            return self._complete(tables)
        return reduce(self._join_counts if self._counting else self._join_examples, tables)

    def _complete(self, tables: list[Table]) -> Table:
        """Their join, without the entries that the tables still to come cannot complete."""
        lacking = [self._everyone]
        for table in reversed(tables[1:]):
            most = map(max, zip(*table, strict=True))
            lacking.append(tuple(map(sub, lacking[-1], most)))
        joined: Table = {}
        for table, least in zip(tables, reversed(lacking), strict=True):
            entries = self._join_counts(joined, table).items()
            joined = {placed: ways for placed, ways in entries if all(map(ge, placed, least))}
        return joined

    def _join_counts(self, left: Table, right: Table) -> Table:
        table = Counter(left)
        table.update(right)
        for one, ways in left.items():
            self._check(table)
            for other, more in right.items():
                both = tuple(map(add, one, other))
                if all(map(le, both, self._everyone)):
                    table[both] += ways * more
        return table

    def _join_examples(self, left: Table, right: Table) -> Table:
        if self._everyone in left or self._everyone in right:
            return left if self._everyone in left else right
        table: Table = {}
        for one, example in left.items():
            self._check(table)
            for other, more in right.items():
                table[tuple(map(min, map(add, one, other), self._everyone))] = [example, more]
        maximal: Table = {}
        for _, entries in groupby(sorted(table, key=sum, reverse=True), sum):
            larger = list(maximal)
            for placed in entries:
                self._clock.check()
                if not any(all(map(le, placed, other)) for other in larger):
                    maximal[placed] = table[placed]
        return maximal

    def _check(self, table: Table) -> None:
        self._clock.check()
        if len(table) > MAX_ENTRIES:
            raise Unsupported(f"placing these children needs more than {MAX_ENTRIES:,} states")

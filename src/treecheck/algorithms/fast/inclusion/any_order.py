"""Places the children of one pattern subtree in any order, by dynamic programming up the host.

Equal children are of one *kind*. A table belongs to a forest of the host, and its keys say how many
children of each kind can be placed in that forest together. To decide, it is enough to keep the
maximal keys, each with an example. To count, all are kept. For d children a table has at most 2^d
keys, so joining two takes O(4^d) pairs of keys.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import reduce
from itertools import groupby
from math import factorial, prod
from operator import add, ge, le, sub
from typing import Any

from treecheck.algorithms.fast.inclusion.pattern_subtrees import Part
from treecheck.model import Clock, Tree, Unsupported

#: How many children of each kind are placed.
Placed = tuple[int, ...]
#: When counting, a value is the number of ways. Otherwise it is one example: either a tuple (kind,
#: host node), or a list of two examples that combine.
Table = dict[Placed, Any]

# This many entries take about 2 GB.
MAX_ENTRIES = 8_000_000


class AnyOrder:
    def __init__(self, part: Part, host: Tree, counting: bool, clock: Clock) -> None:
        self._host, self._counting, self._clock = host, counting, clock
        copies = Counter(part.children)
        self._kinds, self._all_placed = list(copies), tuple(copies.values())
        self._alone = {kind: tuple(int(k is kind) for k in copies) for kind in copies}
        #: For a host node: what can be placed strictly below it. The empty entry is left out.
        self._below: dict[int, Table] = {}
        self._examples: dict[int, Any] = {}

    def ways(self, v: int) -> int:
        """The number of ways to place all the children with their parent at v; 0 or 1 if
        deciding."""
        found = self._among_children(v, next_to_parent=True).get(self._all_placed)
        if found is None:
            return 0
        if self._counting:
            # The tables do not tell equal children apart.
            return int(found) * prod(map(factorial, self._all_placed))
        self._examples[v] = found
        return 1

    def record_below(self, v: int) -> None:
        """Store which sets of the pattern's children fit together strictly below host node v.

        The tables of v's own children are then no longer needed, and are dropped.
        """
        self._below[v] = self._among_children(v, next_to_parent=False)
        for w in self._host.children[v]:
            self._below.pop(w, None)

    def places(self, v: int, children: list[Part]) -> list[int]:
        """A host node for each of `children`, from the example that `ways(v)` found."""
        spare: defaultdict[Part, list[int]] = defaultdict(list)
        waiting = [self._examples[v]]
        while waiting:
            example = waiting.pop()
            if isinstance(example, list):
                waiting += example
            else:
                kind, w = example
                spare[kind].append(w)
        return [spare[child].pop() for child in children]

    def _among_children(self, v: int, next_to_parent: bool) -> Table:
        """The table of the forest below v.

        `next_to_parent` means that the parent is at v. Otherwise the parent is higher up, and only
        children on descendant edges can reach this forest.
        """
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
            return self._join_completable(tables)
        return reduce(self._join_counts if self._counting else self._join_examples, tables)

    def _join_completable(self, tables: list[Table]) -> Table:
        """Join tables of counts, dropping keys that the later tables cannot bring to
        `_all_placed`."""
        lacking = [self._all_placed]
        for table in reversed(tables[1:]):
            most = map(max, zip(*table, strict=True))
            lacking.append(tuple(map(sub, lacking[-1], most)))
        joined: Table = {}
        for table, least in zip(tables, reversed(lacking), strict=True):
            entries = self._join_counts(joined, table).items()
            joined = {placed: ways for placed, ways in entries if all(map(ge, placed, least))}
        return joined

    def _join_counts(self, left: Table, right: Table) -> Table:
        """The table of counts for two disjoint forests together."""
        table = Counter(left)
        table.update(right)
        for one, ways in left.items():
            self._check(table)
            for other, more in right.items():
                both = tuple(map(add, one, other))
                if all(map(le, both, self._all_placed)):
                    table[both] += ways * more
        return table

    def _join_examples(self, left: Table, right: Table) -> Table:
        """The table of examples for two disjoint forests together, with only its maximal keys."""
        if self._all_placed in left or self._all_placed in right:
            return left if self._all_placed in left else right
        table: Table = {}
        for one, example in left.items():
            self._check(table)
            for other, more in right.items():
                table[tuple(map(min, map(add, one, other), self._all_placed))] = [example, more]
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

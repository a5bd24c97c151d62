"""Ordered edit distance by Zhang and Shasha's algorithm, vectorised with NumPy.

The tables for all the host's keyroots lie side by side, so one array operation fills a row of each.
An entry is what the best mapping *saves* over deleting and inserting every node. An unmapped node
then adds nothing, so a row is a running maximum of values from earlier rows.

The time is the product of the two trees' sums of keyroot subtree sizes, which is at worst O(mn)
times the product of the heights. Both trees are mirrored if that is cheaper. Memory is O(mn).
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from treecheck.algorithms.fast.estimate import common_costs, estimate
from treecheck.model import Answer, Clock, Instance, Options, Pairs, Tree, Unsupported

# An entry takes 4 bytes in each of two tables, so the default limit is some 3 GB.
PAIRS_PER_VARIABLE = 400
# Above this many pairs of nodes, first see whether the quick bounds of `estimate` meet.
_ESTIMATED_FROM = 250_000


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    pairs = len(instance.pattern) * len(instance.host)
    if pairs > _ESTIMATED_FROM and (guess := estimate(instance)).cost == guess.lower_bound:
        return Answer(guess.cost, guess.mapping)
    if pairs > PAIRS_PER_VARIABLE * options.max_variables:
        raise Unsupported(f"the table needs {pairs:,} entries; raise --max-variables")
    directions = [
        (_Postorder(instance.pattern, mirrored), _Postorder(instance.host, mirrored))
        for mirrored in (False, True)
    ]
    ours, theirs = min(directions, key=lambda pair: pair[0].work * pair[1].work)
    saved, mapping = _Tables(instance, ours, theirs, clock).best_mapping()
    delete, insert, _ = common_costs(instance)
    return Answer(len(instance.pattern) * delete + len(instance.host) * insert - saved, mapping)


class _Postorder:
    """A tree's nodes by their position in postorder, from right to left if `mirrored`."""

    def __init__(self, tree: Tree, mirrored: bool) -> None:
        spans = tree.spans
        self.node = list(reversed(tree.preorder))
        if not mirrored:
            self.node.sort(key=lambda node: spans[node].stop)
        #: The subtree at position i is the positions from first[i] to i.
        self.first = [i + 1 - len(spans[node]) for i, node in enumerate(self.node)]
        #: For each leaf, its keyroot: the highest node whose subtree starts with that leaf.
        self.keyroot = {leaf: i for i, leaf in enumerate(self.first)}
        #: This tree's factor in the running time.
        self.work = 1 + sum(top - leaf for leaf, top in self.keyroot.items())


class _Tables:
    """The filled tables. `ours` is the pattern, along the rows, and `theirs` is the host."""

    def __init__(
        self, instance: Instance, ours: _Postorder, theirs: _Postorder, clock: Clock
    ) -> None:
        self._ours, self._theirs, self._clock = ours, theirs, clock
        self._costs = common_costs(instance)
        pairing, (delete, insert, _) = instance.pairing, self._costs
        self._wants = [pairing.wants[u] for u in ours.node]
        haves = [pairing.haves[v] for v in theirs.node]
        self._suiting = pairing.lookup(range(len(haves)), haves.__getitem__)
        #: More than any mapping saves.
        self._step = (delete + insert) * min(len(ours.node), len(theirs.node)) + 1
        most = self._step * (len(theirs.keyroot) + 1)
        self._dtype: Any = np.int32 if most < 1 << 31 else np.int64 if most < 1 << 63 else object
        #: What two subtrees save if their roots map to each other. The extra column stays 0.
        self._paired = np.zeros((len(ours.node), len(theirs.node) + 1), self._dtype)
        self._fill()

    def best_mapping(self) -> tuple[int, Pairs]:
        """The saving of an optimal mapping, and its pairs.

        It traces back through the tables, recomputing one for each pair of forests that it enters.
        """
        ours, theirs, mapping, savings = self._ours, self._theirs, [], []
        forests = [(range(len(ours.node)), range(len(theirs.node)))]
        for rows, columns in forests:
            table = self._table(rows, columns)
            a, b = len(rows), len(columns)
            savings.append(int(table[a, b]))
            while here := table[a, b]:
                if here == table[a - 1, b]:
                    a -= 1
                    continue
                if here == table[a, b - 1]:
                    b -= 1
                    continue
                i, j = rows[a - 1], columns[b - 1]
                mapping.append((ours.node[i], theirs.node[j]))
                below_i, below_j = range(ours.first[i], i), range(theirs.first[j], j)
                if (below_i.start, below_j.start) == (rows.start, columns.start):
                    a, b = a - 1, b - 1  # The forests below i and j are prefixes in this table.
                    continue
                if below_i and below_j:
                    forests.append((below_i, below_j))
                a, b = below_i.start - rows.start, below_j.start - columns.start
        return savings[0], sorted(mapping)

    def _fill(self) -> None:
        """Compute `_paired` for every pair of nodes.

        A row has a segment for each keyroot of the host, with a column for each proper prefix of
        that keyroot's subtree. Each segment's values are offset by `_step` more than the previous
        segment's, so that a running maximum never carries from one segment into the next.
        """
        ours, first = self._ours, np.array(self._theirs.first)
        leaves, tops = np.array(list(self._theirs.keyroot.items())).T
        lengths = tops - leaves + 1
        starts, segment = np.cumsum(lengths) - lengths, np.repeat(np.arange(len(tops)), lengths)
        # The column of the prefix that ends just before position j is shift + j.
        shift = starts - leaves
        # For each column: its prefix's last node, and the column of the prefix before that node's
        # subtree.
        last = np.arange(len(segment)) - shift[segment] - 1
        before = shift[segment] + first[last]
        last[starts], before[starts] = len(first), starts
        # `empty` is the row of the empty pattern forest. `children[j]` is the column of the forest
        # below host node j.
        empty = segment.astype(self._dtype) * self._step
        children = shift[np.searchsorted(leaves, first)] + np.arange(len(first))
        savings = lru_cache(64)(lambda want: self._savings(want) - empty[children])

        for top in sorted(ours.keyroot.values()):
            row, rows_before = empty, dict[int, Any]()
            for i in range(ours.first[top], top + 1):
                self._clock.check()
                leaf, paired = ours.first[i], self._paired[i]
                if leaf == ours.first[top]:
                    np.add(row.take(children), savings(self._wants[i]), out=paired[:-1])
                if i == top:
                    break
                rows_before.setdefault(leaf, row)
                earlier = rows_before.pop(leaf) if ours.keyroot[leaf] == i else rows_before[leaf]
                offers = earlier.take(before) + paired.take(last)
                row = np.maximum.accumulate(np.maximum(offers, row, out=offers))

    def _savings(self, want: object) -> Any:
        """For each host node, what mapping a pattern node with the mark `want` to it saves."""
        delete, insert, rename = self._costs
        row = np.full(len(self._theirs.node), max(0, delete + insert - rename), self._dtype)
        row[list(self._suiting[want])] = delete + insert
        return row

    def _table(self, rows: range, columns: range) -> Any:
        """The best saving for each prefix of the pattern forest `rows` and host forest
        `columns`."""
        table = np.zeros((len(rows) + 1, len(columns) + 1), self._dtype)
        before = np.array(self._theirs.first[columns.start : columns.stop]) - columns.start
        paired = self._paired[:, columns.start : columns.stop]
        for a, i in enumerate(rows):
            self._clock.check()
            offers = table[self._ours.first[i] - rows.start].take(before) + paired[i]
            np.maximum.accumulate(np.maximum(offers, table[a, 1:]), out=table[a + 1, 1:])
        return table

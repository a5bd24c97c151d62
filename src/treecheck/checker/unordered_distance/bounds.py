"""The bounds that are known so far: those that steps have given, and those from bags of labels.

A *tariff* gives each kind an amount in the pattern and one in the host, such that no pair of
different kinds saves more than its two amounts. A pair of one kind may save a *bonus* on top. So a
mapping saves at most the amounts of all the nodes, plus the bonus of each kind times the number of
its nodes in the forest that has fewer.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from treecheck.checker.rejection import Unchecked, require
from treecheck.checker.unordered_distance.forests import Forest, Subtrees
from treecheck.checker.unordered_distance.savings import CACHED, Savings
from treecheck.model import Instance

# Work is counted in entries of an array. This many take a minute or two.
_MOST_WORK = 30_000_000_000
#: What a turn of a loop in Python counts as.
TURN = 500
_MOST_TARIFFS = 8


class Bounds:
    def __init__(self, instance: Instance) -> None:
        self._work, self._slowness = 0, 1
        self.savings: Savings = Savings(instance, self.spend)
        savings = self.savings
        if savings.number is object:
            self._slowness = 10 + savings.most.bit_length() // 100
        numbers: dict[Any, int] = {}
        self.ours = Subtrees(instance.pattern, savings.ours, numbers)
        self.theirs = Subtrees(instance.host, savings.theirs, numbers)
        #: Each by [tariff, kind].
        self._our_amounts = self._their_amounts = self._bonus = np.zeros(
            (0, savings.kinds), savings.number
        )
        #: [pattern's forest][host's forest].
        self._recorded: defaultdict[Forest, dict[Forest, int]] = defaultdict(dict)
        self._rows: dict[Forest, Any] = {}
        self._stepped = False
        self._by_bags = lru_cache(
            CACHED // (100 + max(instance.pattern.degree, instance.host.degree))
        )(self.by_bags)
        self._bag = lru_cache(CACHED // (100 + savings.kinds))(self._bag_of)
        self._holders = lru_cache(CACHED // len(self.theirs.kind))(self._holders_of)

    def spend(self, work: int) -> None:
        self._work += TURN + work * self._slowness
        if self._work > _MOST_WORK:
            raise Unchecked("the proof would take too long to check")

    def add_tariff(self, ours: list[Any], theirs: list[Any]) -> None:
        """The lists have an amount for each kind of their tree, in order of first appearance."""
        savings = self.savings
        require(not self._stepped, "tariffs come before the other steps")
        require(len(self._bonus) < _MOST_TARIFFS, f"there are over {_MOST_TARIFFS} tariffs")
        first, second, bonus = np.zeros((3, savings.kinds), savings.number)
        our_kinds, their_kinds = list(savings.our_nodes), list(savings.their_nodes)
        for amounts, kinds, given in ((first, our_kinds, ours), (second, their_kinds, theirs)):
            require(len(given) == len(kinds), "a tariff has one amount for each label")
            in_range = all(type(x) is int and 0 <= x <= savings.largest for x in given)
            require(in_range, "an amount is a whole number from 0 to the most that a pair saves")
            amounts[kinds] = given
        # No pair has a kind that the host lacks, so nothing is left to cover there.
        covered = np.full(savings.kinds, savings.largest, savings.number)
        covered[their_kinds] = theirs
        for kind in our_kinds:
            excess = savings.row(kind) - covered - first[kind]
            bonus[kind], excess[kind] = max(0, excess[kind]), 0
            require(covers(excess), "a pair saves more than the tariff allows")
        self._our_amounts = np.vstack([self._our_amounts, first])
        self._their_amounts = np.vstack([self._their_amounts, second])
        self._bonus = np.vstack([self._bonus, bonus])

    def record(self, ours: Forest, theirs: Forest, saved: int) -> None:
        self._stepped = True
        saved = self._recorded[ours][theirs] = min(saved, self.known(ours, theirs))
        if ours in self._rows and theirs in self.columns:
            self._rows[ours][self.columns[theirs]] = saved

    def known(self, ours: Forest, theirs: Forest) -> int:
        """The most that a mapping between two forests can save."""
        self.spend(50 * (len(ours) + len(theirs)))
        if theirs in (recorded := self._recorded.get(ours, {})):
            return recorded[theirs]
        return self._by_bags(ours, theirs) if ours and theirs else 0

    def by_bags(self, ours: Forest, theirs: Forest) -> int:
        one, other = self._bag(self.ours, ours), self._bag(self.theirs, theirs)
        self.spend(self._bonus.size * 3)
        amounts = self._our_amounts @ one + self._their_amounts @ other
        totals: list[int] = (amounts + self._bonus @ np.minimum(one, other)).tolist()
        return min([self.savings.most, *totals])

    def _bag_of(self, tree: Subtrees, forest: Forest) -> Any:
        kinds = tree.kinds_in(*forest)
        self.spend(len(kinds) + TURN * len(forest))
        return np.bincount(kinds, minlength=self.savings.kinds)

    # The rest is `known` again, for many forests of the host at once.

    @cached_property
    def columns(self) -> dict[Forest, int]:
        """A number for each forest that is below a node of the host."""
        return {below: n for n, below in enumerate(dict.fromkeys(self.theirs.below.values()))}

    def row(self, ours: Forest) -> Any:
        """`known` for this forest and each of the `columns`."""
        if ours not in self._rows:
            if len(self._rows) * len(self.columns) > 2 * CACHED:
                self._rows.clear()
            row = self._rows[ours] = self._row_by_bags(ours)
            for theirs, saved in self._recorded.get(ours, {}).items():
                self.spend(50 * len(theirs))
                if theirs in self.columns:
                    row[self.columns[theirs]] = saved
        return self._rows[ours]

    def _row_by_bags(self, ours: Forest) -> Any:
        if not ours:
            return np.zeros(len(self.columns), self.savings.number)
        bag = self._bag(self.ours, ours)
        table = self._column_amounts + (self._our_amounts @ bag)[:, None]
        self.spend(table.size)
        for kind in bag.nonzero()[0].tolist():
            columns, counts = self._holders(kind)
            self.spend(10 * TURN + len(table) * len(counts))
            table[:, columns] += self._bonus[:, kind, None] * np.minimum(counts, bag[kind])
        row = table.min(axis=0, initial=self.savings.most)
        row[self.columns[()]] = 0
        return row

    def _holders_of(self, kind: int) -> tuple[Any, Any]:
        """The columns whose forests may have nodes of this kind, and how many they have."""
        counts = self._column_sums(self.theirs.preorder_kinds == kind)
        columns = counts.nonzero()[0]
        return (
            (slice(None), counts) if 8 * len(columns) > len(counts) else (columns, counts[columns])
        )

    @cached_property
    def _column_amounts(self) -> Any:
        return self._column_sums(self._their_amounts[:, self.theirs.preorder_kinds])

    def _column_sums(self, values: Any) -> Any:
        """Sums over each column's forest, of values that are given for the host in preorder."""
        self.spend(values.size)
        parents, lasts = self._column_ends
        sums = np.cumsum(values, axis=-1)
        return sums[..., lasts] - sums[..., parents]

    @cached_property
    def _column_ends(self) -> Any:
        spans = {below: self.theirs.span[shape] for shape, below in self.theirs.below.items()}
        return np.array([(spans[below][0], spans[below][-1]) for below in self.columns]).T


def covers(excess: Any) -> bool:
    return bool(excess.max() <= 0)

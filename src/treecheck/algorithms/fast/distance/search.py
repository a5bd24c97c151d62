"""Narrows the bounds on an ordered distance, by ever dearer methods, until they meet."""

from __future__ import annotations

from contextlib import suppress
from math import inf
from time import monotonic

import numpy as np

from treecheck.algorithms.fast.distance.budget import Budget, OverBudget
from treecheck.algorithms.fast.distance.corridor import Corridor
from treecheck.algorithms.fast.distance.estimate import estimate
from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.algorithms.fast.distance.savings import Savings
from treecheck.algorithms.fast.distance.strings import Strings
from treecheck.algorithms.fast.distance.tables import Tables, nanoseconds
from treecheck.algorithms.fast.distance.tariff import Tariff
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Answer, Clock, Instance, Options, OutOfTime, Pairs
from treecheck.model.errors import TooLarge
from treecheck.model.result import UNPROVED

# The default limit is then some 3 GB.
BYTES_PER_VARIABLE = 3_200
# If the whole tables take less than this, nothing else is tried.
_QUICK_NANOSECONDS = 25_000_000
# The share of the whole tables' time that a try at the corridor may take. Trees are similar while
# the lower bound is at most a sixteenth of the cost of deleting and inserting everything. Others
# get a longer try only if the tables take over a second.
_SHARE_IF_SIMILAR, _SHARE_IF_SLOW, _SHARE_OTHERWISE = 2 / 3, 1 / 4, 1 / 25
_SIMILAR_WITHIN, _SLOW_NANOSECONDS = 16, 10**9
# The checker may take this many times as long as the search, and this long for a cell of strings.
_CHECK_FACTOR, _CHECK_SECONDS_A_CELL = 4, 5e-9


class Search:
    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self._instance, self._clock, self._tariff = instance, clock, Tariff(instance)
        self._most_bytes = BYTES_PER_VARIABLE * options.max_variables
        # The option forces a method for large trees, so that fuzzing reaches each on small ones.
        self._forced = ("corridor", "tables")[options.seed % 4 == 3] if options.table else ""
        self._lower_bound, self._cost = 0, self._tariff.total
        self._mapping: Pairs = []

    def answer(self, ours: Postorder, theirs: Postorder) -> Answer:
        """The distance. `stats["method"]` names the method whose lower bound settled it."""
        start = monotonic()
        mirrored = Postorder(self._instance.pattern, True), Postorder(self._instance.host, True)
        ours, theirs = min((ours, theirs), mirrored, key=lambda pair: nanoseconds(*pair))
        savings = Savings(self._tariff, ours, theirs)
        tables = Tables(savings, self._clock)
        try:
            method = self._settle(savings, tables)
        except OutOfTime:
            raise OutOfTime(self._mapping, self._lower_bound) from None
        answer = Answer(self._cost, self._mapping, stats={"method": method})
        if self._cost and not self._has_time_to_check(savings, monotonic() - start):
            answer.stats[UNPROVED] = "checking its proof might pass the time limit"
        elif method in ("labels", "strings"):  # The bound of strings is at least that of labels.
            answer.steps = [["strings", ours.mirrored]]
        else:
            answer.steps = [["corridor", ours.mirrored, method == "tables" and tables.swapped]]
        return answer

    def _has_time_to_check(self, savings: Savings, spent: float) -> bool:
        """The checker does not poll the clock."""
        try:
            remaining = self._clock.remaining()
        except OutOfTime:
            return False
        if remaining is None:
            return True
        width = min(len(savings.inserts), 2 * self._cost // _typical_cost(savings))
        strings = len(savings.deletes) * width * _CHECK_SECONDS_A_CELL
        return _CHECK_FACTOR * spent + strings < remaining

    def _settle(self, savings: Savings, tables: Tables) -> str:
        fits = tables.bytes <= self._most_bytes
        time = nanoseconds(savings.ours, savings.theirs) if fits else inf
        if self._forced == "corridor" or (time > _QUICK_NANOSECONDS and self._forced != "tables"):
            forest = Forest(self._instance, self._clock)
            self._lower_bound, self._mapping, self._cost = estimate(forest, self._tariff)
            if self._lower_bound == self._cost:
                return "labels"
            with suppress(OverBudget):
                return self._in_the_corridor(savings, forest, time)
        if not fits:
            reason = f"the tables need {tables.bytes / 1e6:,.1f} MB; raise --max-variables"
            raise TooLarge(reason, self._mapping, self._lower_bound)
        saved, self._mapping = tables.best_mapping()
        self._cost = savings.total - saved
        return "tables"

    def _in_the_corridor(self, savings: Savings, forest: Forest, time: float) -> str:
        """Raise the limit, from the string distance on, until a mapping is known to be optimal."""
        budget = Budget(self._clock, self._allowance(time), self._most_bytes)
        strings, edit = Strings(savings, budget), _typical_cost(savings)
        limit = self._lower_bound + self._lower_bound // 4 + 32 * edit
        while self._lower_bound < self._cost and not strings.blocks:
            strings.widen(min(limit, self._cost - 1))
            self._lower_bound, limit = max(self._lower_bound, strings.lower_bound), 2 * limit
            budget.most_time = self._allowance(time)
        if self._lower_bound == self._cost:
            return "strings"

        corridor = Corridor(savings, strings, (forest.pattern.shape, forest.host.shape), budget)
        least, slack = self._lower_bound, 0
        while self._lower_bound < self._cost:
            # Costs are whole, so a better mapping is better by at least 1.
            limit = self._cost - 1 if self._cost <= least + 3 * slack else least + slack
            if limit > strings.limit:
                strings.widen(limit)
            saved, mapping = corridor.best_mapping(limit)
            if savings.total - saved < self._cost:
                self._cost, self._mapping = savings.total - saved, mapping
            self._lower_bound = min(self._cost, limit + 1)
            slack = max(4 * slack, 8 * edit, least // 128)
            budget.most_time = self._allowance(time)
        return "strings" if self._cost == strings.lower_bound else "corridor"

    def _allowance(self, time: float) -> float:
        if self._forced:
            return inf
        if self._lower_bound * _SIMILAR_WITHIN <= self._tariff.total:
            return time * _SHARE_IF_SIMILAR
        return time * (_SHARE_IF_SLOW if time > _SLOW_NANOSECONDS else _SHARE_OTHERWISE)


def _typical_cost(savings: Savings) -> int:
    """About what one edit costs. It only paces the search."""
    costs = np.sort(np.concatenate([savings.deletes, savings.inserts]))
    costs = costs[costs > 0]
    return int(costs[len(costs) // 2])

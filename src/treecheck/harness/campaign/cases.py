"""The cases of a run, by their position in its shard.

Related cases form a group. A stale cache shows only if one process gets them in a row, so shards,
workers and time limits never part a group.
"""

from __future__ import annotations

import sys
from bisect import bisect_left
from collections.abc import Sequence
from typing import Protocol

from treecheck.generators.cases import SEQUEL_EVERY, generate_case
from treecheck.generators.sequels import SEQUEL
from treecheck.harness.campaign.stored import Stored
from treecheck.harness.plan import Plan
from treecheck.model import Instance


class Cases(Protocol):
    total: int

    def __getitem__(self, position: int) -> Instance: ...

    def index(self, position: int) -> int:
        """The number that reports give the case."""

    def group(self, position: int) -> range:
        """The positions of the case and of those related to it."""


class Generated:
    """The first `limit` cases of `fuzz`. Shards take the groups in turn."""

    def __init__(self, plan: Plan, limit: int | None = None) -> None:
        self._seed, self._space = plan.options.seed, plan.space
        shard, shards = plan.share
        # Each stretch of cases ends in a case and its sequel, which are one group.
        stretch = SEQUEL_EVERY if plan.space.families is None else 1
        groups = max(stretch - 1, 1)
        #: The shard's indexes in the first `_period` cases, and which of them are sequels.
        self._period, self._indexes, self._sequels = stretch * shards, list[int](), set[int]()
        for group in range(shard, groups * shards, shards):
            self._indexes.append(group // groups * stretch + group % groups)
            if group % groups == stretch - 2:
                self._sequels.add(len(self._indexes))
                self._indexes.append(self._indexes[-1] + 1)
        self.total = sys.maxsize
        if limit is not None:
            periods, rest = divmod(limit, self._period)
            self.total = periods * len(self._indexes) + bisect_left(self._indexes, rest)

    def __getitem__(self, position: int) -> Instance:
        return generate_case(self._seed, self.index(position), self._space)

    def index(self, position: int) -> int:
        periods, rest = divmod(position, len(self._indexes))
        return periods * self._period + self._indexes[rest]

    def group(self, position: int) -> range:
        rest = position % len(self._indexes)
        return range(position - (rest in self._sequels), position + 1 + (rest + 1 in self._sequels))


class FromFiles:
    """The cases of `check`. A generated sequel stays with the case before it."""

    def __init__(self, plan: Plan, found: Sequence[Stored]) -> None:
        groups: list[list[Stored]] = []
        for case in found:
            if not groups or len(groups[-1]) > 1 or case.instance.origin.get("family") != SEQUEL:
                groups.append([])
            groups[-1].append(case)
        self.stored: list[Stored] = []
        self._groups: list[range] = []
        for group in groups[plan.share[0] :: plan.share[1]]:
            self._groups += [range(len(self.stored), len(self.stored) + len(group))] * len(group)
            self.stored += group
        self.total = len(self.stored)

    def __getitem__(self, position: int) -> Instance:
        return self.stored[position].instance

    def index(self, position: int) -> int:
        return position

    def group(self, position: int) -> range:
        return self._groups[position]

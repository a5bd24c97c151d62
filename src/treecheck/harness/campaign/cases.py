"""The cases of a run, by their position in its shard.

Related cases, such as a case and its sequel, form a group. A solver's stale cache shows only if one
process gets the group's cases in a row, so shards, workers and time limits never split a group.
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
    """This shard's part of the first `limit` cases of `fuzz`. Groups go to shards in turn."""

    def __init__(self, plan: Plan, limit: int | None = None) -> None:
        self._seed, self._space = plan.options.seed, plan.space
        shard, shards = plan.share
        # The last two of every `stretch` cases are a case and its sequel, which form one group.
        # Every other case is a group by itself. With --families there are no sequels.
        stretch = SEQUEL_EVERY if plan.space.families is None else 1
        groups = max(stretch - 1, 1)
        #: The assignment of cases to shards repeats after this many cases.
        self._period = stretch * shards
        #: The indexes of this shard's cases in the first period.
        self._indexes: list[int] = []
        #: The positions in `_indexes` that hold a sequel.
        self._sequels: set[int] = set()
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
        first = position - 1 if rest in self._sequels else position
        last = position + 1 if rest + 1 in self._sequels else position
        return range(first, last + 1)


class FromFiles:
    """This shard's cases for `check`. A generated sequel is grouped with the case before it."""

    def __init__(self, plan: Plan, found: Sequence[Stored]) -> None:
        groups: list[list[Stored]] = []
        for case in found:
            if not groups or len(groups[-1]) > 1 or case.instance.origin.get("family") != SEQUEL:
                groups.append([])
            groups[-1].append(case)
        self.stored: list[Stored] = []
        self._groups: list[range] = []
        shard, shards = plan.share
        for group in groups[shard::shards]:
            self._groups += [range(len(self.stored), len(self.stored) + len(group))] * len(group)
            self.stored += group
        self.total = len(self.stored)

    def __getitem__(self, position: int) -> Instance:
        return self.stored[position].instance

    def index(self, position: int) -> int:
        return position

    def group(self, position: int) -> range:
        return self._groups[position]

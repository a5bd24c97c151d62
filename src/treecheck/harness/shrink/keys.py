"""Passes that remove optional keys, or simplify their values. None adds a key."""

from __future__ import annotations

from itertools import product

from treecheck.generators.families.order import MOST_UNORDERED_NODES
from treecheck.harness.shrink.state import ShrinkState
from treecheck.model import Costs
from treecheck.model.costs import UNIT_COSTS
from treecheck.model.tree import NODE_LISTS

# There are 64 of them, so they are tried only on trees with this many nodes in all.
_ALL_SMALL_COSTS_UP_TO = 12


def drop_keys(state: ShrinkState) -> None:
    """A whole key at once: from both trees, or from either."""
    for key in (*NODE_LISTS, "edge_labels"):
        for from_pattern, from_host in ((True, True), (False, True), (True, False)):
            pattern, host = state.best.pattern, state.best.host
            if getattr(pattern, key) or getattr(host, key):
                state.improves(
                    pattern.but(**{key: None}) if from_pattern else pattern,
                    host.but(**{key: None}) if from_host else host,
                )


def open_each(state: ShrinkState) -> None:
    """Take one node at a time off the lists of closed nodes and of descendants."""
    for key, role in product(NODE_LISTS, ("pattern", "host")):
        for node in getattr(getattr(state.best, role), key):
            trees = {"pattern": state.best.pattern, "host": state.best.host}
            trees[role] = trees[role].but(**{key: set(getattr(trees[role], key)) - {node}})
            state.improves(trees["pattern"], trees["host"])


def drop_order(state: ShrinkState) -> None:
    """Only once it is small, as the question without order may be far harder."""
    if state.best.larger_size <= MOST_UNORDERED_NODES:
        state.improves(state.best.pattern, state.best.host, ordered=False)


def lower_costs(state: ShrinkState) -> None:
    """All to 1, or all halved; then each alone; then every choice from 1 to 4."""

    def improves(costs: Costs) -> bool:
        return state.improves(state.best.pattern, state.best.host, costs=costs)

    if improves(UNIT_COSTS):
        return
    while improves(Costs(*((cost + 1) // 2 for cost in state.best.costs))):
        pass
    for key in Costs._fields:
        cost = getattr(state.best.costs, key)
        any(
            improves(state.best.costs._replace(**{key: less}))
            for less in (1, cost // 2, cost - 1)
            if less >= 0
        )
    if state.size <= _ALL_SMALL_COSTS_UP_TO:
        any(improves(Costs(*costs)) for costs in sorted(product(range(1, 5), repeat=3), key=sum))

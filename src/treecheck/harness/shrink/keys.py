"""Shrink passes that remove or simplify the optional keys of an instance.

The keys are `closed`, `descendants`, `edge_labels`, `ordered` and `costs`. No pass here adds a key,
or changes a tree's shape or node labels.
"""

from __future__ import annotations

from itertools import product

from treecheck.generators.families.order import MOST_UNORDERED_NODES
from treecheck.harness.shrink.state import ShrinkState
from treecheck.model import Costs
from treecheck.model.costs import UNIT_COSTS

NODE_LISTS = ("closed", "descendants")

# There are 64 ways to choose costs from 1 to 4, so they are tried only up to this many nodes.
_ALL_SMALL_COSTS_UP_TO = 12


def drop_keys(state: ShrinkState) -> None:
    """Try removing all of `closed`, `descendants` or `edge_labels`, from both trees or from one."""
    for key in (*NODE_LISTS, "edge_labels"):
        for from_pattern, from_host in ((True, True), (False, True), (True, False)):
            pattern, host = state.best.pattern, state.best.host
            if getattr(pattern, key) or getattr(host, key):
                state.improves(
                    pattern.but(**{key: None}) if from_pattern else pattern,
                    host.but(**{key: None}) if from_host else host,
                )


def unmark_each_node(state: ShrinkState) -> None:
    """Try taking each node in turn off the lists of closed nodes and of descendants."""
    for key, role in product(NODE_LISTS, ("pattern", "host")):
        for node in getattr(getattr(state.best, role), key):
            trees = {"pattern": state.best.pattern, "host": state.best.host}
            trees[role] = trees[role].but(**{key: set(getattr(trees[role], key)) - {node}})
            state.improves(trees["pattern"], trees["host"])


def drop_order(state: ShrinkState) -> None:
    """Try the same trees as an unordered question. Only small ones, as that may be far harder."""
    if state.best.larger_size <= MOST_UNORDERED_NODES:
        state.improves(state.best.pattern, state.best.host, ordered=False)


def lower_costs(state: ShrinkState) -> None:
    """Try lower edit costs on the same trees.

    It sets all to 1, or halves all; then lowers each alone; then, on tiny trees, tries every choice
    from 1 to 4.
    """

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

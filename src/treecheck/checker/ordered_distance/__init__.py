"""Proves that no ordered mapping is cheaper than the answer.

A proof is one step, which names a table. The checker fills it, and so gets an upper bound on what a
mapping *saves* over leaving out every node. A pair saves the cost of leaving out its two nodes,
less that of its rename. No rule assumes more of the costs than that they are not negative.

Read forests.py first: it has the recurrence. strings.py has a weaker bound that is quick on large
trees, and corridor.py the recurrence in only the cells that this bound leaves.
"""

from __future__ import annotations

from typing import Any

from treecheck.checker.ordered_distance import forests
from treecheck.checker.ordered_distance.sides import Side
from treecheck.checker.rejection import Rejected, require, require_within
from treecheck.model import Instance
from treecheck.model.errors import brief
from treecheck.model.scopes import ORDERED_DISTANCE

SCOPE = ORDERED_DISTANCE
#: For each kind of step, how many switches follow its name: `mirrored`, and then `swapped`.
_SWITCHES = {"forests": 0, "strings": 1, "corridor": 2}


def check(instance: Instance, steps: list[Any], answer: int) -> None:
    """Raise Rejected unless the steps show that no mapping costs less than `answer`."""
    require_within(SCOPE, instance, "a table of ordered forests")
    kind, mirrored, swapped = _only_step(steps)
    # Mirroring both trees keeps every mapping, and its cost.
    pattern = Side(instance.pattern, instance.delete_cost, mirrored)
    host = Side(instance.host, instance.insert_cost, mirrored)
    limit = answer - 1  # Costs are whole, so a cheaper mapping costs at most this.
    require(limit < sum(pattern.costs) + sum(host.costs), "the empty mapping is cheaper")
    if kind == "forests":
        ruled_out = forests.rules_out(instance, pattern, host, limit)
    else:
        from treecheck.checker.ordered_distance import corridor, prices, strings

        rule = strings.rules_out if kind == "strings" else corridor.rules_out
        ruled_out = rule(prices.Prices(instance, pattern, host, swapped), limit)
    if not ruled_out:
        raise Rejected(f"its {kind} step does not rule out a cheaper mapping")


def _only_step(steps: list[Any]) -> tuple[str, bool, bool]:
    require(len(steps) == 1, "an ordered distance is proved by exactly one step")
    step = steps[0]
    if not (
        isinstance(step, list)
        and step
        and isinstance(step[0], str)
        and _SWITCHES.get(step[0]) == len(step) - 1
        and all(type(switch) is bool for switch in step[1:])
    ):
        raise Rejected(f"{brief(step)} is not a step for an ordered distance")
    kind, mirrored, swapped, *_ = (*step, False, False)
    return kind, mirrored, swapped

"""Makes a failing instance as simple as it can. docs/generators.md gives the order and passes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.harness.shrink import keys, labels, nodes
from treecheck.harness.shrink.order import canonical_key, complexity
from treecheck.harness.shrink.state import Budget, ShrinkState, Spent
from treecheck.harness.shrink.wander import wander
from treecheck.model import DISTANCE, EXTENDED, Instance, Scope

__all__ = ["Budget", "canonical_key", "complexity", "shrink"]

DEFAULT_BUDGET = Budget()
#: Each pass, and the questions that it may edit. They run cheapest first, and whenever one removes
#: a node, the list starts over.
PASSES: dict[Callable[[ShrinkState], None], Scope] = {
    nodes.number_top_down: EXTENDED,
    nodes.number_in_preorder: EXTENDED.but(needs=("ordered",)),
    keys.drop_keys: EXTENDED,
    keys.drop_order: EXTENDED.but(needs=("ordered",)),
    keys.lower_costs: DISTANCE.but(needs=("costs",)),
    labels.simplify_all: EXTENDED,
    nodes.take_big_bites: EXTENDED,
    nodes.take_every_bite: EXTENDED,
    nodes.shorten_either: EXTENDED,
    nodes.shorten_copies: EXTENDED,
    keys.open_each: EXTENDED,
    labels.simplify_each: EXTENDED,
    nodes.shorten_both: EXTENDED,
    nodes.renumber: EXTENDED,
    nodes.rearrange: EXTENDED,
}
WANDERING = EXTENDED


def shrink(
    instance: Instance,
    still_fails: Callable[[Instance], bool],
    budget: Budget = DEFAULT_BUDGET,
    bounds: Bounds = NO_BOUNDS,
    *,
    stop_at: Callable[[Instance], bool] | None = None,
) -> Instance:
    """The simplest instance of the same variant found to fail. `instance` is taken to fail.

    The result has no `expect`, and no optional key that `instance` lacks.
    Every candidate is within `bounds`, and a tree that is numbered top-down stays so.
    The search ends as soon as `stop_at` holds for the best so far, which may be `instance`.
    It is repeatable unless the budget's seconds run out.
    """
    state = ShrinkState(instance, still_fails, budget, bounds, stop_at)
    with suppress(Spent):
        state.check_goal()
        _descend(state)
        while WANDERING.takes(instance) and wander(state):
            _descend(state)
        _descend(state)
    return state.best


def _descend(state: ShrinkState) -> None:
    """Run the passes until none of them finds anything simpler."""
    before = None
    while state.best is not before:
        before, size = state.best, state.size
        for shrink_pass, scope in PASSES.items():
            if scope.takes(state.best):
                shrink_pass(state)
            if state.size < size:
                break

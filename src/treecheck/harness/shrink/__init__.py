"""Shrinks a failing instance to a small counterexample.

The method is greedy descent: each pass in `PASSES` proposes edits, and an edit is kept if the
result is simpler (`order.complexity`) and still fails. At a local minimum, `wander` tries a random
walk. The result is small, but not proved minimal.

Read `shrink` below, then `state`. `findings` applies the shrinker to the findings of a run.

A pass must offer its candidates to `ShrinkState` and never set `best` itself. That is what keeps
the best instance failing, of the same variant and within the solver's bounds, and ends the search.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from treecheck.generators.bounds import NO_BOUNDS, Bounds
from treecheck.harness.shrink import keys, labels, nodes
from treecheck.harness.shrink.order import canonical_key, complexity
from treecheck.harness.shrink.state import Budget, ShrinkState, StopShrinking
from treecheck.harness.shrink.wander import wander
from treecheck.model import CARRIED, Instance, Scope

__all__ = ["Budget", "canonical_key", "complexity", "shrink"]

DEFAULT_BUDGET = Budget()
#: The questions that the shrinker may edit.
SCOPE = CARRIED
#: Each pass, and the questions that it may edit. They run cheapest first, and whenever one removes
#: a node, the list starts over.
PASSES: dict[Callable[[ShrinkState], None], Scope] = {
    nodes.number_top_down: SCOPE,
    nodes.number_in_preorder: SCOPE.but(needs=("ordered",)),
    keys.drop_columns: SCOPE,
    keys.simplify_keys: SCOPE,
    labels.simplify_all: SCOPE,
    nodes.remove_chunks_quickly: SCOPE,
    nodes.remove_chunks_thoroughly: SCOPE,
    nodes.shorten_either: SCOPE,
    nodes.shorten_copies: SCOPE,
    keys.simplify_each_value: SCOPE,
    labels.simplify_each: SCOPE,
    nodes.shorten_both: SCOPE,
    nodes.renumber: SCOPE,
    nodes.rearrange: SCOPE,
}


def shrink(
    instance: Instance,
    still_fails: Callable[[Instance], bool],
    budget: Budget = DEFAULT_BUDGET,
    bounds: Bounds = NO_BOUNDS,
    *,
    stop_at: Callable[[Instance], bool] | None = None,
) -> Instance:
    """The simplest instance of the same variant that was found to satisfy `still_fails`.

    `instance` is assumed to fail. The result has no `expect`, and no optional key that `instance`
    lacks. Every candidate is within `bounds`, and a tree that is numbered top-down stays so.

    The search ends as soon as `stop_at` holds for the best so far, which may be `instance`. It
    makes at most `budget.calls` calls of `still_fails`, and is repeatable unless `budget.seconds`
    run out.
    """
    state = ShrinkState(instance, still_fails, budget, bounds, stop_at)
    with suppress(StopShrinking):
        state.stop_if_done()
        _descend(state)
        while SCOPE.takes(instance) and wander(state):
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

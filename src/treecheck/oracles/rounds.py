"""Giving a linear model to a solver: at once, or for `common` in two rounds of tops."""

from __future__ import annotations

from collections.abc import Callable

from treecheck.model import UNORDERED, Answer, Clock, Instance, Options
from treecheck.oracles.ancestry import CopyModel, DistanceModel
from treecheck.oracles.linear import LinearModel
from treecheck.oracles.savings import small_savings
from treecheck.oracles.zero_one import ZeroOneModel

Solver = Callable[[ZeroOneModel, Options, Clock], Answer]


def solve_in_rounds(solver: Solver, instance: Instance, options: Options, clock: Clock) -> Answer:
    """A mapping has no more nodes than either tree has below its top. So the tops with the most
    room go first, and then only those with room for more than the solver has found."""

    def model(room: range | None) -> LinearModel:
        return LinearModel(instance, options, clock, count_leaves=True, room=room)

    if instance.asks.edits:
        model_of_edits = DistanceModel(instance, options, clock, small_savings(instance))
        return solver(model_of_edits, options, clock)
    if not UNORDERED.takes(instance):
        return solver(CopyModel(instance, options, clock), options, clock)
    if instance.asks.whole_pattern or instance.mode == "root" or not options.prune:
        return solver(model(None), options, clock)
    most = min(len(instance.pattern), len(instance.host))
    first = solver(model(range(most, most + 1)), options, clock)
    room = range(first.value + 1, most)
    if not room or not (rest := model(room)).pairs:
        return first
    second = solver(rest, options, clock)
    best = second if second.value > first.value else first
    best.stats = {key: first.stats[key] + second.stats[key] for key in first.stats}
    return best

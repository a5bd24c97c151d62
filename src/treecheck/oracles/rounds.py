"""Gives the linear model of an unordered question to a solver, in one round or two."""

from __future__ import annotations

from collections.abc import Callable

from treecheck.model import Answer, Clock, Instance, Options
from treecheck.oracles.linear import LinearModel
from treecheck.oracles.zero_one import ZeroOneModel

Solver = Callable[[ZeroOneModel, Options, Clock], Answer]


def solve_in_rounds(solver: Solver, instance: Instance, options: Options, clock: Clock) -> Answer:
    """Build the instance's linear model, and return `solver`'s answer to it.

    Unordered `common` outside mode `root` takes two rounds, to keep the models small. Call the size
    of the smaller of the two subtrees at a top its room; if unrooted, the host's subtree is the
    whole host. No mapping is larger than its top's room. The first round has only the tops with the
    most room. The second has the other tops whose room exceeds the first optimum, so a top in
    neither round cannot do better. Only that optimum passes from one round to the next.
    """

    def model(room: range | None) -> LinearModel:
        return LinearModel(instance, options, clock, count_children=True, room=room)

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

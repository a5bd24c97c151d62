"""Bounds for a distance, ordered or not, that an engine has left undecided."""

from __future__ import annotations

from dataclasses import replace

from treecheck.algorithms.fast.distance import solve
from treecheck.algorithms.fast.distance.estimate import Estimate, estimate
from treecheck.algorithms.fast.distance.tariff import Tariff
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Clock, Instance, Options, OutOfTime
from treecheck.model.errors import TooLarge


def by_labels(instance: Instance, options: Options) -> Estimate:
    """The quick estimate. It needs no time limit, unless a regular expression runs away."""
    return estimate(Forest(instance, Clock()), Tariff(instance))


def by_order(instance: Instance, options: Options) -> Estimate:
    """What the ordered method finds within the limits of `options`.

    An ordered mapping is an unordered one too. Its lower bound holds only for an ordered question.
    """
    try:
        answer = solve(replace(instance, ordered=True), options, Clock(options.timeout))
        lower_bound, mapping = answer.value, answer.mapping or []
    except (OutOfTime, TooLarge) as stop:
        lower_bound, mapping = stop.lower_bound, stop.mapping or []
    cost = instance.asks.value_of(instance, mapping)
    return Estimate(lower_bound if instance.ordered else 0, mapping, cost)

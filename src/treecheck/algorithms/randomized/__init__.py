"""The Las Vegas algorithms of "Subtree Isomorphism Revisited" (Abboud et al.), section 3.

Each is Edmonds-Matula with a randomized rule for which pairs of children to ask about. They keep
no memo and prune nothing, so that their counts are the ones that the analysis bounds.
"""

from __future__ import annotations

from functools import partial

from treecheck.algorithms.randomized.procedures import draw_binary, draw_general
from treecheck.algorithms.randomized.recursion import search
from treecheck.algorithms.randomized.strategy import ternary_strategy
from treecheck.model import Answer, Clock, Instance, Options, Unsupported

__all__ = ["solve_binary", "solve_degree", "solve_ternary"]


def solve_binary(instance: Instance, options: Options, clock: Clock) -> Answer:
    """RandBinarySubIso: O(2.8431^h) expected queries."""
    _degree(instance, most=2)
    return search(instance, draw_binary, options.seed, clock)


def solve_ternary(instance: Instance, options: Options, clock: Clock) -> Answer:
    """The derived strategy of docs/ternary.md."""
    _degree(instance, most=3)
    return search(instance, ternary_strategy().draw, options.seed, clock)


def solve_degree(instance: Instance, options: Options, clock: Clock) -> Answer:
    """O((d^2 - d/3 + 2/3)^h) expected queries, where d is the larger degree, and at least 2."""
    degree = max(_degree(instance), 2)
    if degree**2 > options.max_variables:
        raise Unsupported(
            f"degree {degree:,} means {degree**2:,} queries for each pair of nodes; "
            "raise --max-variables, or use another engine"
        )
    answer = search(instance, partial(draw_general, degree), options.seed, clock)
    answer.stats["degree"] = degree
    return answer


def _degree(instance: Instance, most: int | None = None) -> int:
    """The larger degree of the two trees, which must not exceed `most`."""
    degree = max(instance.pattern.degree, instance.host.degree)
    if most is not None and degree > most:
        raise Unsupported(f"a node has {degree} children, and this engine takes at most {most}")
    return degree

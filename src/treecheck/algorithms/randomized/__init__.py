"""The Las Vegas algorithms of "Subtree Isomorphism Revisited" (Abboud et al.), section 3.

Each is Edmonds-Matula with a randomized rule for which pairs of children to query. A query is a
recursive call, and h is the height of the trees. Read recursion.py first, then procedures.py for
the paper's rules and strategy.py for the derived ternary one.

They must not memoise or prune, so that their query counts are the ones that the analysis bounds.
"""

from __future__ import annotations

from functools import partial

from treecheck.algorithms.randomized.procedures import draw_binary, draw_general
from treecheck.algorithms.randomized.recursion import search
from treecheck.algorithms.randomized.strategy import ternary_strategy
from treecheck.model import Answer, Clock, Instance, Options, Unsupported

__all__ = ["solve_binary", "solve_degree", "solve_ternary"]


def solve_binary(instance: Instance, options: Options, clock: Clock) -> Answer:
    """RandBinarySubIso, for at most 2 children a node: O(2.8431^h) expected queries."""
    _degree(instance, most=2)
    return search(instance, draw_binary, options.seed, clock)


def solve_ternary(instance: Instance, options: Options, clock: Clock) -> Answer:
    """The strategy of docs/ternary.md, for at most 3 children: O(5.6496^h) expected queries."""
    _degree(instance, most=3)
    return search(instance, ternary_strategy().draw, options.seed, clock)


def solve_degree(instance: Instance, options: Options, clock: Clock) -> Answer:
    """The paper's algorithm for any degree: O((d^2 - d/3 + 2/3)^h) expected queries.

    d is the most children of any node in either tree, and at least 2.
    """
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
    """The most children of any node in either tree. Raises Unsupported if that exceeds `most`."""
    degree = max(instance.pattern.degree, instance.host.degree)
    if most is not None and degree > most:
        raise Unsupported(f"a node has {degree} children, and this engine takes at most {most}")
    return degree

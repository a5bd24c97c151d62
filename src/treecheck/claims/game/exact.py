"""Verifies a record from derive.py in exact arithmetic, with no LP and nothing from states.py."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import lcm
from typing import Any

from treecheck.algorithms.randomized.strategy import Node, Strategy
from treecheck.claims.claim import WrongAnswer
from treecheck.claims.graphs import Counts, classes, matched, spell

# The lower bound visits all 3^(d * d) states: 19,683 for d = 3, and 43 million for d = 4.
MOST_DEGREE_FOR_LOWER_BOUND = 3


def profile(strategy: Strategy) -> dict[int, Counts]:
    """The strategy's expected yes and no answers on every graph, by running each tree on each.

    Raises WrongAnswer if a tree errs on a graph, or the weights are not a distribution.
    """
    if sum(strategy.weights) != 1 or min(strategy.weights) <= 0:
        raise WrongAnswer("the weights are not a probability distribution")
    counts = {}
    for graphs in classes(strategy.degree):
        # A uniform symmetry turns a graph into a uniform member of its class.
        yes = no = Fraction(0)
        for weight, tree in zip(strategy.weights, strategy.trees, strict=True):
            walks = [_walk(strategy.degree, tree, graph) for graph in graphs]
            yes += weight * Fraction(sum(yeses for yeses, _ in walks), len(graphs))
            no += weight * Fraction(sum(noes for _, noes in walks), len(graphs))
        counts.update(dict.fromkeys(graphs, Counts(yes, no)))
    return counts


def upper_bound(record: dict[str, Any]) -> Fraction:
    """The growth base of the record's strategy at its price r.

    That is the least b with cost at most b on graphs with a perfect matching, and b * r on others.
    """
    price, degree = Fraction(record["no_cost"]), record["degree"]
    if price <= 0:
        raise WrongAnswer("the price of a no is not positive")
    counts = profile(Strategy(record))
    return max(
        (counts[graph].yes + price * counts[graph].no) / (1 if matched(degree)[graph] else price)
        for graph, *_ in classes(degree)
    )


def lower_bound(record: dict[str, Any]) -> Fraction:
    """A base that no strategy goes below, at any price, as proved by the record's adversaries.

    Let a yes cost 1 - t and a no cost t. The cheapest tree's cost against an adversary is a minimum
    of linear functions of t, and so is concave. The cost that a base b allows is linear in t. So a
    lower bound on their ratio at both ends of a range holds throughout it.
    """
    degree, floors, reached = record["degree"], [], Fraction(0)
    for piece in record["adversaries"]:
        low, high = Fraction(piece["from"]), Fraction(piece["to"])
        if low != reached or high <= low:
            raise WrongAnswer(f"no adversary's range starts at {reached}")
        reached = high
        weights = _spread(degree, piece["graphs"])
        for end in (low, high):
            yes, no = end.denominator - end.numerator, end.numerator
            allowed = sum(w * (yes if matched(degree)[g] else no) for g, w in enumerate(weights))
            if allowed:
                floors.append(Fraction(_cheapest_tree(degree, weights, yes, no), allowed))
    if reached != 1:
        raise WrongAnswer(f"the adversaries' ranges end at {reached}, not at 1")
    return min(floors)


def _walk(degree: int, node: Node, graph: int) -> tuple[int, int]:
    """How many (yes, no) answers a tree gets on a graph. Raises WrongAnswer if the tree errs."""
    yes = no = 0
    while isinstance(node, dict):
        row, column = node["ask"]
        edge = graph >> row * degree + column & 1
        yes += edge
        no += 1 - edge
        node = node["yes" if edge else "no"]
    if node is not matched(degree)[graph]:
        raise WrongAnswer(f"a tree answers {node} on the graph {spell(degree, graph)}")
    return yes, no


def _spread(degree: int, weighted: list[list[int]]) -> list[int]:
    """An integer weight for every graph: each class's weight, scaled and shared evenly."""
    if not weighted or min(weight for _, weight in weighted) <= 0:
        raise WrongAnswer("an adversary needs positive weights")
    scale = lcm(*map(len, classes(degree)))
    weights = [0] * len(matched(degree))
    for graph, weight in weighted:
        members = next(members for members in classes(degree) if graph in members)
        for member in members:
            weights[member] += weight * scale // len(members)
    return weights


def _cheapest_tree(degree: int, weights: list[int], yes_cost: int, no_cost: int) -> int:
    """The least weighted cost of a decision tree that is right on every graph.

    Dynamic programming over the partly known graphs, in O(d^2 3^(d^2)) steps.
    """
    has_matching = matched(degree)
    cells = [1 << cell for cell in range(degree * degree)]

    @cache
    def mass(edges: int, unknown: int) -> int:
        """The total weight of the graphs that agree with what is known."""
        cell = unknown & -unknown
        if not cell:
            return weights[edges]
        return mass(edges | cell, unknown ^ cell) + mass(edges, unknown ^ cell)

    @cache
    def cost(edges: int, unknown: int) -> int:
        if has_matching[edges] == has_matching[edges | unknown]:
            return 0
        return min(
            yes_cost * mass(edges | cell, unknown ^ cell)
            + cost(edges | cell, unknown ^ cell)
            + no_cost * mass(edges, unknown ^ cell)
            + cost(edges, unknown ^ cell)
            for cell in cells
            if unknown & cell
        )

    return cost(0, sum(cells))

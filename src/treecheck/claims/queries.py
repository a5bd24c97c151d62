"""The query bounds of the algorithm for any degree, section 3.3."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import comb

import numpy as np

from treecheck.algorithms.randomized.procedures import by_edges, by_rows
from treecheck.claims.claim import EXACT, EXHAUSTIVE, Effort, Outcome, WrongAnswer, claim, first
from treecheck.claims.graphs import classes, matched, mean_counts, spell
from treecheck.claims.strategies import general_bound

DEGREES = (2, 3, 4)
ALL_GRAPHS = "all graphs with 2 <= d <= 4, and all random choices"


@cache
def edge_queries(degree: int) -> dict[int, Fraction]:
    """The expected number of queries of `by_edges`, for the first graph of each symmetry class.

    For d = 4 there are 16! orders, too many to run, so this uses a formula. The procedure asks a (k
    + 1)-th query exactly when its first k cells, a uniformly random k-subset, hold no perfect
    matching. For d = 2 the formula is checked by running every order.
    """
    cells = degree * degree
    subsets, has_matching = np.arange(1 << cells), np.array(matched(degree))
    sizes = np.array([subset.bit_count() for subset in range(1 << cells)])
    expected = {}
    for graph, *_ in classes(degree):
        unfinished = np.bincount(sizes[~has_matching[subsets & graph]], minlength=cells)
        expected[graph] = Fraction(
            sum(Fraction(int(unfinished[k]), comb(cells, k)) for k in range(cells))
        )
        if degree == 2:
            runs = (by_edges(degree, order) for order in permutations(range(cells)))
            if sum(mean_counts(degree, graph, runs)) != expected[graph]:
                raise WrongAnswer(f"the procedure and its formula differ on {spell(2, graph)}")
    return expected


@cache
def row_queries(degree: int) -> dict[int, Fraction]:
    """The expected queries of `by_rows` on a graph of each class, by running every choice."""
    choices = list(product((False, True), permutations(range(degree))))
    return {
        graph: Fraction(sum(mean_counts(degree, graph, (by_rows(degree, *c) for c in choices))))
        for graph, *_ in classes(degree)
    }


def mixed_queries(degree: int) -> dict[int, Fraction]:
    """The expected queries of `rand-degree`: `by_edges` one time in three, else `by_rows`."""
    rows = row_queries(degree)
    return {graph: (edges + 2 * rows[graph]) / 3 for graph, edges in edge_queries(degree).items()}


def no_case_bound(degree: int) -> Fraction:
    return degree**2 - Fraction(degree, 2) + 1


def both_sides_bound(degree: int) -> Fraction:
    """The repaired bound on the expected queries of `by_rows` when there is no perfect matching.

    If s rows violate Hall's condition, so do some d + 1 - s columns. A random order reaches the
    last of s given rows after s (d + 1) / (s + 1) rows on average. The mean over rows and columns
    is largest when the two sets are equally large.
    """
    return Fraction(degree * (degree + 1) ** 2, degree + 3)


def worst_case(
    queries: Callable[[int], dict[int, Fraction]],
    kinds: tuple[bool, ...],
    bound: Callable[[int], Fraction],
) -> Outcome:
    """Check `bound` against the graph that takes most queries, for each of DEGREES.

    `kinds` selects the graphs: True for those with a perfect matching, False for those without.
    """
    wrong, found, data = [], [], {}
    for d in DEGREES:
        cost, graph = max((cost, g) for g, cost in queries(d).items() if matched(d)[g] in kinds)
        found.append(f"{float(cost):.3f} against {float(bound(d)):.3f} at d = {d}")
        data[str(d)] = str(cost)
        if cost > bound(d):
            wrong.append(f"{spell(d, graph)}: {cost} queries")
    return Outcome(ALL_GRAPHS, first(wrong), found=f"at worst {'; '.join(found)}", data=data)


@claim("Section 3", "A deterministic algorithm must ask about every edge, at worst.", EXHAUSTIVE)
def deterministic_queries(effort: Effort) -> Outcome:
    @cache
    def depth(degree: int, edges: int, unknown: int) -> int:
        """The least depth of a decision tree, given the known edges and the unasked cells."""
        if matched(degree)[edges] == matched(degree)[edges | unknown]:
            return 0
        return 1 + min(
            max(depth(degree, edges | cell, unknown ^ cell), depth(degree, edges, unknown ^ cell))
            for cell in (1 << place for place in range(degree * degree))
            if unknown & cell
        )

    wrong = first(f"d = {d}" for d in (1, 2, 3) if depth(d, 0, (1 << d * d) - 1) < d * d)
    return Outcome("all decision trees, d <= 3", wrong)


@claim(
    "Claim 4",
    "Asking in random order finds a perfect matching within d^2 - d + 2 queries on average.",
    EXACT,
)
def yes_case(effort: Effort) -> Outcome:
    return worst_case(edge_queries, (True,), lambda d: Fraction(d * d - d + 2))


@claim(
    "Claim 5",
    "Asking row by row rules out a perfect matching within d^2 - d/2 + 1 queries on average.",
    EXACT,
)
def no_case(effort: Effort) -> Outcome:
    return worst_case(row_queries, (False,), no_case_bound)


@claim(
    "Claim 5, proof",
    "For d >= 3, d^2 (1 - (1 - 1/d) / (2 (d + 3))) <= d^2 - d/2 + 1.",
    EXACT,
    repair="Count the saving on both sides: a Hall set of s rows comes with one of d + 1 - s "
    "columns. That gives d (d + 1)^2 / (d + 3), which is within the bound for every d.",
)
def no_case_inequality(effort: Effort) -> Outcome:
    most = effort.up_to(200, 1000)
    as_printed, repaired = [], []
    for d in range(3, most + 1):
        printed = d * d * (1 - (1 - Fraction(1, d)) / (2 * (d + 3)))
        if printed > no_case_bound(d):
            as_printed.append(f"d = {d}: {printed} > {no_case_bound(d)}")
        split = max(Fraction(s, s + 1) + Fraction(d + 1 - s, d + 2 - s) for s in range(1, d + 1))
        if not split * d * (d + 1) / 2 <= both_sides_bound(d) <= no_case_bound(d):
            repaired.append(f"d = {d}")
    exact = worst_case(row_queries, (False,), both_sides_bound)
    scope = f"d <= {most}; the new count also on all graphs with d <= 4"
    return Outcome(scope, first(as_printed), first(repaired) or exact.counterexample, exact.found)


@claim(
    "Lemma 4",
    "The 1/3 : 2/3 mix of the two procedures asks at most d^2 - d/3 + 2/3 queries on average.",
    EXACT,
)
def general_queries(effort: Effort) -> Outcome:
    return worst_case(mixed_queries, (True, False), general_bound)


@claim(
    "After Theorem 4",
    "The base d^2 - d/3 + 2/3 is below d^2 only for d > 3.",
    EXACT,
    repair="It is below d^2 from d = 3 on.",
)
def general_subquadratic(effort: Effort) -> Outcome:
    most = effort.up_to(200, 1000)
    as_printed, repaired = (
        first(
            f"d = {d}: the bound is {general_bound(d)}, and d^2 is {d * d}"
            for d in range(2, most + 1)
            if (general_bound(d) < d * d) != (d >= start)
        )
        for start in (4, 3)
    )
    return Outcome(f"d <= {most}", as_printed, repaired)

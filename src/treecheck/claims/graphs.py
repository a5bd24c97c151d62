"""Small bipartite graphs as bit sets: bit row * d + column is that edge."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import permutations
from typing import NamedTuple

from treecheck.algorithms.randomized.procedures import Procedure
from treecheck.algorithms.randomized.strategy import symmetries
from treecheck.claims.claim import WrongAnswer


class Counts(NamedTuple):
    """The expected numbers of queries that are answered yes, and that are answered no."""

    yes: Fraction
    no: Fraction


@cache
def perfect_matchings(degree: int) -> Sequence[int]:
    return [
        sum(1 << row * degree + column for row, column in enumerate(order))
        for order in permutations(range(degree))
    ]


@cache
def matched(degree: int) -> Sequence[bool]:
    """For every graph, whether it has a perfect matching."""
    matchings = perfect_matchings(degree)
    return [any(graph & m == m for m in matchings) for graph in range(1 << degree * degree)]


@cache
def classes(degree: int) -> Sequence[Sequence[int]]:
    """All graphs, grouped by permutation of rows and columns, and by transposition.

    Each group starts with its smallest member.
    """
    found, seen = [], set()
    for graph in range(1 << degree * degree):
        if graph not in seen:
            cells = [cell for cell in range(degree * degree) if graph >> cell & 1]
            found.append(sorted({sum(1 << s[cell] for cell in cells) for s in symmetries(degree)}))
            seen.update(found[-1])
    return found


def spell(degree: int, graph: int) -> str:
    """The adjacency matrix, such as 11/01."""
    bits = f"{graph:0{degree * degree}b}"[::-1]
    return "/".join(bits[row * degree : (row + 1) * degree] for row in range(degree))


def mean_counts(degree: int, graph: int, procedures: Iterable[Procedure]) -> Counts:
    """The mean numbers of yes and no answers that the procedures get on the graph.

    Raises WrongAnswer if one returns a wrong matching, or misses a perfect matching.
    """
    yes = no = runs = 0
    for procedure in procedures:
        runs += 1
        try:
            row, column = next(procedure)
            while True:
                edge = graph >> row * degree + column & 1
                yes += edge
                no += 1 - edge
                row, column = procedure.send(bool(edge))
        except StopIteration as returned:
            columns = returned.value
        if columns is None:
            right = not matched(degree)[graph]
        else:
            shown = sum(1 << row * degree + column for row, column in enumerate(columns))
            right = shown in perfect_matchings(degree) and graph & shown == shown
        if not right:
            raise WrongAnswer(f"a wrong outcome on the graph {spell(degree, graph)}")
    return Counts(Fraction(yes, runs), Fraction(no, runs))

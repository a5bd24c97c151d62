"""CNF-SAT to Orthogonal Vectors, by splitting the variables in half.

Each assignment of one half is a vector with a 1 for every clause that it leaves unsatisfied, so
two vectors are orthogonal exactly when together they satisfy the formula.

R. Williams, "A new algorithm for optimal 2-constraint satisfaction and its implications" (2005).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treecheck.model import InputError, Instance
from treecheck.model.errors import brief
from treecheck.reductions.constructions import most_nodes
from treecheck.reductions.ov import DEFAULT_MAX_NODES, build, require_settings, too_large
from treecheck.reductions.vectors import Vector, halves, literals

# Past this, the size is not worth writing out in digits, and no machine could hold it.
MOST_VARIABLES = 120


def reduce_cnf(
    variables: int,
    clauses: Iterable[Iterable[int]],
    construction: str = "bounded",
    degree: int = 2,
    *,
    max_nodes: int = DEFAULT_MAX_NODES,
) -> list[Instance]:
    """As `reduce_ov`, for clauses of DIMACS literals: a pair is a satisfying assignment."""
    require_settings(construction, degree)
    checked = _as_clauses(variables, clauses)
    if variables > MOST_VARIABLES:
        raise too_large(construction, f"more than 2^{variables // 2} nodes", max_nodes)
    # The size comes first: a formula that is too large must not even become vectors.
    first, second = halves(variables)
    nodes = most_nodes(construction, (2 ** len(first), 2 ** len(second)), len(checked), degree)
    if nodes > max_nodes:
        each = " in each instance" if construction == "common" else ""
        raise too_large(construction, f"up to {nodes:,} nodes{each}", max_nodes)
    a, b = _vectors(first, checked), _vectors(second, checked)
    formula = {"variables": variables, "clauses": checked}
    return build(a, b, construction, degree, max_nodes, formula)


def _vectors(half: range, clauses: Sequence[Sequence[int]]) -> list[Vector]:
    assignments = (set(literals(half, index)) for index in range(2 ** len(half)))
    return [tuple(int(true.isdisjoint(clause)) for clause in clauses) for true in assignments]


def _as_clauses(variables: int, clauses: Iterable[Iterable[int]]) -> list[list[int]]:
    if type(variables) is not int or variables < 0:
        raise InputError(f"variables: expected a whole number from 0 up, found {brief(variables)}")
    if not isinstance(clauses, Iterable):
        raise InputError(f"clauses: expected a list of clauses, found {brief(clauses)}")
    checked = []
    for index, clause in enumerate(clauses):
        if not isinstance(clause, Iterable):
            raise InputError(f"clauses[{index}]: expected a list, found {brief(clause)}")
        found = list(clause)
        for literal in found:
            whole = hasattr(literal, "__index__") and not isinstance(literal, bool)
            if not whole or not 0 < abs(literal) <= variables:
                raise InputError(
                    f"clauses[{index}]: {brief(literal)} is no literal of {variables} variables"
                )
        checked.append(list(map(int, found)))
    return checked

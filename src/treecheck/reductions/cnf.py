"""CNF-SAT to Orthogonal Vectors, by splitting the variables in half.

Each assignment of one half is a vector with a 1 for every clause that it leaves unsatisfied, so two
vectors are orthogonal exactly when together they satisfy the formula. With n variables and c
clauses, each list has about 2^(n/2) vectors of c coordinates.

R. Williams, "A new algorithm for optimal 2-constraint satisfaction and its implications" (2005).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from treecheck.model import InputError, Instance
from treecheck.model.errors import brief
from treecheck.reductions.constructions import most_nodes
from treecheck.reductions.ov import DEFAULT_MAX_NODES, build, require_settings, too_large
from treecheck.reductions.vectors import Vector, halves, literals

# With more variables no machine could hold the trees, and the error gives their size as a power.
MOST_VARIABLES = 120


def reduce_cnf(
    variables: int,
    clauses: Iterable[Iterable[int]],
    construction: str = "bounded",
    degree: int = 2,
    *,
    max_nodes: int = DEFAULT_MAX_NODES,
) -> list[Instance]:
    """Build instances whose answers tell whether a CNF formula is satisfiable.

    The assignments of each half of the variables become a list of vectors, which is reduced as by
    `reduce_ov`. The trees therefore grow as 2^(variables / 2).

    Args:
        variables: The number of variables. They are numbered from 1.
        clauses: Each clause as DIMACS literals, such as [1, -2], without the closing 0.
        construction: "simple", "bounded" or "common", as for `reduce_ov`.
        degree: The most children that a node may have, from 2 up. "simple" ignores it.
        max_nodes: The most nodes to build, over all the trees.

    Returns:
        Instances as from `reduce_ov`. They show an orthogonal pair exactly when the formula is
        satisfiable, and `recover_witness` then gives a satisfying assignment.

    Raises:
        InputError: If a literal or another argument is invalid, or if the trees could have more
            than `max_nodes` nodes.

    Example:
        >>> import treecheck as tc
        >>> from treecheck.reductions import recover_witness, reduce_cnf
        >>> (instance,) = reduce_cnf(3, [[1], [-2], [2, 3]])
        >>> recover_witness(instance, tc.solve(instance).mapping)["assignment"]
        [1, -2, 3]
    """
    require_settings(construction, degree)
    checked = _as_clauses(variables, clauses)
    if variables > MOST_VARIABLES:
        raise too_large(construction, f"more than 2^{variables // 2} nodes", max_nodes)
    # Check the size before making the vectors, as there are exponentially many of them too.
    first, second = halves(variables)
    nodes = most_nodes(construction, (2 ** len(first), 2 ** len(second)), len(checked), degree)
    if nodes > max_nodes:
        each = " in each instance" if construction == "common" else ""
        raise too_large(construction, f"up to {nodes:,} nodes{each}", max_nodes)
    a, b = _vectors(first, checked), _vectors(second, checked)
    formula = {"variables": variables, "clauses": checked}
    return build(a, b, construction, degree, max_nodes, formula)


def _vectors(half: range, clauses: Sequence[Sequence[int]]) -> list[Vector]:
    """For each assignment of these variables, a vector with a 1 for each unsatisfied clause."""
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

"""The `sat` oracle: encodes the instance as CNF, and runs one of PySAT's solvers on it.

A yes-or-no question takes one solve. An optimum takes repeated solves under a changing bound, and
`count` takes one for each mapping. Start with encoding.py; ancestry.py has the formulas for order,
descendant edges and edit distance. This package must share no logic with the linear models, or the
agreement of `sat` with `cpsat` and `ilp` would be no evidence.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime, Pairs
from treecheck.oracles.limits import TooManyMappings, most_listed
from treecheck.oracles.sat.ancestry import CopyEncoding, DistanceEncoding
from treecheck.oracles.sat.encoding import Encoding
from treecheck.oracles.sat.formula import Formula

# Those of PySAT's solvers that can stop on a budget and resume, which is how we keep to a limit.
SOLVERS = (
    "glucose4",
    "glucose3",
    "glucose42",
    "gluecard4",
    "cadical153",
    "cadical195",
    "maplechrono",
    "maplecm",
    "maplesat",
    "mergesat3",
    "minicard",
    "minisat22",
)
# The solver's budget between two checks of the time limit: a few tenths of a second.
CONFLICTS_PER_SLICE = 3_000
PROPAGATIONS_PER_SLICE = 10_000_000
Encoded = TypeVar("Encoded", bound=Formula)


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    return _answer(Encoding(instance, options, clock), _find_mappings, options, clock)


def solve_copy(instance: Instance, options: Options, clock: Clock) -> Answer:
    return _answer(CopyEncoding(instance, options, clock), _find_mappings, options, clock)


def solve_distance(instance: Instance, options: Options, clock: Clock) -> Answer:
    return _answer(DistanceEncoding(instance, options, clock), _cheapest, options, clock)


def _answer(
    encoding: Encoded,
    search: Callable[[Any, Encoded, Options, Clock], tuple[Answer, bool]],
    options: Options,
    clock: Clock,
) -> Answer:
    """Load the formula into a solver, and run `search` on it.

    `search` returns the answer, and whether that rests on `encoding.clauses` being unsatisfiable.
    """
    from pysat.solvers import Solver

    stats: dict[str, Any] = {"variables": encoding.variables, "clauses": len(encoding.clauses)}
    with Solver(name=options.sat_solver) as solver:
        _load(solver, encoding.clauses, clock)
        answer, refuted = search(solver, encoding, options, clock)
    if options.drat and refuted:
        from treecheck.oracles.sat.drat import checked_proof

        answer.drat = {"cnf": encoding.dimacs(), "drat": checked_proof(encoding.clauses, clock)}
        stats["drat"] = "checked"
    answer.stats = stats
    return answer


def satisfiable(solver: Any, clock: Clock, assumptions: Sequence[int] = ()) -> bool:
    """Solve under the assumptions, in slices, so that a time-out raises OutOfTime between two."""
    cadical = type(solver.solver).__name__.startswith("Cadical")
    while True:
        clock.check()
        solver.conf_budget(CONFLICTS_PER_SLICE)
        if not cadical:
            solver.prop_budget(PROPAGATIONS_PER_SLICE)
        # Without expect_interrupt, PySAT replaces the SIGINT handler and never restores it.
        outcome = solver.solve_limited(list(assumptions), expect_interrupt=not cadical)
        if outcome is not None:
            return bool(outcome)


def _load(solver: Any, clauses: list[list[int]], clock: Clock) -> None:
    for start in range(0, len(clauses), 50_000):
        clock.check()
        solver.append_formula(clauses[start : start + 50_000])


def _find_mappings(
    solver: Any, encoding: Formula, options: Options, clock: Clock
) -> tuple[Answer, bool]:
    instance = encoding.instance
    if instance.asks.counts:
        answer = _enumerate(solver, encoding, options, clock)
    elif instance.asks.whole_pattern:
        found = satisfiable(solver, clock)
        answer = Answer(found, encoding.decode(solver.get_model()) if found else None)
    else:
        mapping = _largest(solver, encoding, clock)
        answer = Answer(len(mapping), mapping)
    return answer, len(answer.mapping or ()) < len(instance.pattern)


def _enumerate(solver: Any, encoding: Formula, options: Options, clock: Clock) -> Answer:
    """Count the mappings, by adding a blocking clause for each one found until none is left."""
    number, mapping = 0, None
    while satisfiable(solver, clock):
        number, mapping = number + 1, encoding.decode(solver.get_model())
        if number > most_listed(options):
            raise TooManyMappings(options)
        solver.add_clause([-encoding.pair[u][v] for u, v in mapping])
    return Answer(number, mapping)


def _largest(solver: Any, encoding: Formula, clock: Clock) -> Pairs:
    """A largest mapping for `common`.

    Ask for the whole pattern, then for fewer nodes in growing steps until a mapping is found. From
    then on, ask for one node more than the best so far. If the optimum is not the whole pattern,
    `encoding.clauses` is left unsatisfiable, asking for one node more, for the DRAT proof.
    """
    best: Pairs = []
    nodes = most = len(encoding.mapped)
    while len(best) < most:
        wanted = len(best) + 1 if best else max(1, most - 3 * (nodes - most))
        known = len(encoding.clauses)
        demand = encoding.at_least(wanted)
        _load(solver, encoding.clauses[known:], clock)
        if not satisfiable(solver, clock, [demand]):
            most = wanted - 1
            continue
        best = encoding.decode(solver.get_model())
        if not wanted <= len(best) <= most:
            raise RuntimeError(f"the model maps {len(best)} nodes, not {wanted} to {most}")
    if len(best) < nodes:
        encoding.clauses.append([encoding.at_least(len(best) + 1)])
    return best


def _cheapest(
    solver: Any, encoding: DistanceEncoding, options: Options, clock: Clock
) -> tuple[Answer, bool]:
    """The edit distance: start from the empty mapping, and ask for a cheaper one until there is
    none. `encoding.clauses` is left with that last, unsatisfiable demand, for the DRAT proof.
    """
    best: Pairs = []
    try:
        while True:
            known, cost = len(encoding.clauses), encoding.cost(best)
            demand = encoding.costs_at_most(cost - 1)
            _load(solver, encoding.clauses[known:], clock)
            if not satisfiable(solver, clock, [demand]):
                encoding.clauses.append([demand])
                return Answer(cost, best), True
            best = encoding.decode(solver.get_model())
            if encoding.cost(best) >= cost:
                raise RuntimeError(f"the model costs {encoding.cost(best)}, not less than {cost}")
    except OutOfTime:
        raise OutOfTime(best) from None

"""The `ilp` oracle: the linear model, solved by SCIP through OR-Tools."""

from __future__ import annotations

from typing import Any

from ortools.linear_solver import pywraplp

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime, Unsupported
from treecheck.oracles.linear import ONE, LinearModel


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    if instance.problem == "count":
        raise Unsupported("ilp does not list solutions; sat and cpsat count")
    linear = LinearModel(instance, options, clock)
    solver, chosen = load(linear, clock)
    solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE")
    parameters = pywraplp.MPSolverParameters()
    # With the default gap of 1e-4, a large optimum that is one too low passes as optimal.
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    remaining = clock.remaining()
    if remaining is not None:
        solver.SetTimeLimit(int(min(remaining, 1e9) * 1000) + 1)
    status = solver.Solve(parameters)

    if status == solver.INFEASIBLE:
        return linear.answer(None)
    if status == solver.OPTIMAL:
        return linear.answer(lambda variable: chosen[variable].solution_value() > 0.5)
    if remaining is not None and status in (solver.NOT_SOLVED, solver.FEASIBLE):
        raise OutOfTime
    raise RuntimeError(f"SCIP stopped with the status {status}")


def load(linear: LinearModel, clock: Clock) -> tuple[Any, list[Any]]:
    """A solver that holds the model, and its variables: x0, x1 and so on."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    chosen = [solver.BoolVar(f"x{index}") for index in range(len(linear.pairs))]
    for members, gate, exact in linear.rows:
        clock.check()
        limit = int(gate == ONE)
        row = solver.Constraint(limit if exact else -solver.infinity(), limit)
        for member in members:
            row.SetCoefficient(chosen[member], 1)
        if gate >= 0:
            row.SetCoefficient(chosen[gate], -1)
    objective = solver.Objective()
    for variable in linear.objective:
        objective.SetCoefficient(chosen[variable], 1)
    objective.SetMaximization()
    return solver, chosen

"""The `ilp` oracle: the linear model, relaxed for GLOP, and branched on by SCIP if that fails."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ortools.linear_solver import linear_solver_pb2 as messages
from ortools.linear_solver import pywraplp

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime
from treecheck.oracles.rounds import solve_in_rounds
from treecheck.oracles.zero_one import ONE, ZeroOneModel

# Every coefficient is 1 or -1, and the empty mapping is a good start. The dual simplex is slower.
GLOP = "use_scaling: false initial_basis: NONE"
# With a gap of 1e-4, a large optimum that is one too low passes as optimal.
SCIP = "limits/gap = 0\nmisc/catchctrlc = FALSE"
STOPPED = (messages.MPSOLVER_NOT_SOLVED, messages.MPSOLVER_FEASIBLE)


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    return solve_in_rounds(solve_model, instance, options, clock)


def solve_model(linear: ZeroOneModel, options: Options, clock: Clock) -> Answer:
    request = _request(linear, clock)
    response = run_request(request, request.GLOP_LINEAR_PROGRAMMING, GLOP, clock)
    branched = not _settles(linear, response)
    if branched:
        for variable in request.model.variable:
            variable.is_integer = True
        response = run_request(request, request.SCIP_MIXED_INTEGER_PROGRAMMING, SCIP, clock)

    if response.status == messages.MPSOLVER_INFEASIBLE:
        answer = linear.answer(None)
    elif response.status == messages.MPSOLVER_OPTIMAL:
        answer = linear.answer(_rounded(response))
    elif request.HasField("solver_time_limit_seconds") and response.status in STOPPED:
        found = response.status == messages.MPSOLVER_FEASIBLE
        raise OutOfTime(linear.answer(_rounded(response)).mapping if found else None)
    else:
        status = messages.MPSolverResponseStatus.Name(response.status)
        raise RuntimeError(f"SCIP stopped with the status {status}")
    answer.stats["branched"] = int(branched)
    return answer


def _settles(linear: ZeroOneModel, relaxed: Any) -> bool:
    """Whether the relaxation's outcome is also that of the 0/1 model."""
    if relaxed.status != messages.MPSOLVER_OPTIMAL:
        return bool(relaxed.status == messages.MPSOLVER_INFEASIBLE)
    values = _rounded(relaxed)
    for members, gate, exact in linear.rows:
        slack = (values[gate] if gate >= 0 else gate == ONE) - sum([values[i] for i in members])
        if slack < 0 or (exact and slack):
            return False
    if linear.instance.asks.whole_pattern:
        return True
    # A better solution is better by 1 or more, so half of that is left for rounding errors.
    reached = sum(weight for weight, value in zip(linear.weights, values, strict=True) if value)
    return _bound(linear, relaxed.dual_value) < reached + 0.5


def _bound(linear: ZeroOneModel, prices: Sequence[float]) -> float:
    """Weak duality. It holds for any prices, so it does not rest on GLOP's tolerances."""
    total, profits = 0.0, list(map(float, linear.weights))
    for (members, gate, exact), price in zip(linear.rows, prices, strict=True):
        if price > 0 or (exact and price):
            for member in members:
                profits[member] -= price
            if gate >= 0:
                profits[gate] += price
            elif gate == ONE:
                total += price
    return total + sum(profit for profit in profits if profit > 0)


def _rounded(response: Any) -> list[bool]:
    return [value > 0.5 for value in response.variable_value]


def _request(linear: ZeroOneModel, clock: Clock) -> Any:
    """The relaxation as one message, which takes a call a row where pywraplp takes one a term."""
    request = messages.MPModelRequest()
    request.model.maximize = True
    add_variable, add_row = request.model.variable.add, request.model.constraint.add
    common, unbounded = not linear.instance.asks.whole_pattern, float("-inf")
    for weight in linear.weights:
        add_variable(lower_bound=0, upper_bound=1, objective_coefficient=weight * common)
    for members, gate, exact in linear.rows:
        clock.check()
        limit, ones = int(gate == ONE), [1.0] * len(members)
        add_row(
            var_index=[*members, gate] if gate >= 0 else members,
            coefficient=[*ones, -1.0] if gate >= 0 else ones,
            lower_bound=limit if exact else unbounded,
            upper_bound=limit,
        )
    return request


def run_request(request: Any, solver: int, parameters: str, clock: Clock) -> Any:
    clock.check()
    request.solver_type, request.solver_specific_parameters = solver, parameters
    remaining = clock.remaining()
    if remaining is not None:
        request.solver_time_limit_seconds = min(remaining, 1e9) + 0.001
    response = messages.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    return response

"""The `ilp` oracle: solves the linear model's LP relaxation with GLOP, and if that does not settle
the question, the 0/1 model with SCIP's branch and bound. A distance, whose weights may be of any
size, goes to exact.py instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ortools.linear_solver import linear_solver_pb2 as messages

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime
from treecheck.oracles.ancestry import CopyModel, DistanceModel
from treecheck.oracles.exact import GLOP, Row, Search, run_request
from treecheck.oracles.rounds import solve_in_rounds
from treecheck.oracles.savings import Weights
from treecheck.oracles.zero_one import ONE, ZeroOneModel

# A relative gap of even 1e-4 would let a large solution that is one too low pass as optimal.
SCIP = "limits/gap = 0\nmisc/catchctrlc = FALSE"
STOPPED = (messages.MPSOLVER_NOT_SOLVED, messages.MPSOLVER_FEASIBLE)


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    return solve_in_rounds(solve_model, instance, options, clock)


def solve_copy(instance: Instance, options: Options, clock: Clock) -> Answer:
    return solve_model(CopyModel(instance, options, clock), options, clock)


def solve_distance(instance: Instance, options: Options, clock: Clock) -> Answer:
    linear = DistanceModel(instance, options, clock, Weights(instance, options, clock).of)
    rows = [
        Row([*members, gate], [1] * len(members) + [-1], 0, exact)
        if gate >= 0
        else Row(members, [1] * len(members), int(gate == ONE), exact)
        for members, gate, exact in linear.rows
    ]
    search = Search(linear.weights, [1] * len(linear.pairs), rows, 0, clock)
    try:
        search.run()
    except OutOfTime:
        raise OutOfTime(linear.answer(search.best).mapping if search.best else None) from None
    answer = linear.answer(search.best or [0] * len(linear.pairs))
    answer.stats["branched"] = int(len(search.tree) > 1)
    return answer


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
        raise OutOfTime
    else:
        status = messages.MPSolverResponseStatus.Name(response.status)
        raise RuntimeError(f"SCIP stopped with the status {status}")
    answer.stats["branched"] = int(branched)
    return answer


def _settles(linear: ZeroOneModel, relaxed: Any) -> bool:
    """Whether the LP relaxation answers the 0/1 model, so that no branching is needed.

    It does if it is infeasible, or if its rounded solution satisfies every row and is optimal.
    """
    if relaxed.status != messages.MPSOLVER_OPTIMAL:
        return bool(relaxed.status == messages.MPSOLVER_INFEASIBLE)
    values = _rounded(relaxed)
    for members, gate, exact in linear.rows:
        limit = values[gate] if gate >= 0 else int(gate == ONE)
        slack = limit - sum([values[i] for i in members])
        if slack < 0 or (exact and slack):
            return False
    if linear.instance.asks.whole_pattern:
        return True
    # Weights are integers, so a better solution gains 1 or more. 0.5 allows for rounding errors.
    reached = sum(weight for weight, value in zip(linear.weights, values, strict=True) if value)
    return _dual_bound(linear, relaxed.dual_value) < reached + 0.5


def _dual_bound(linear: ZeroOneModel, duals: Sequence[float]) -> float:
    """An upper bound on the objective, by weak duality.

    It holds for any dual values, so it does not rest on GLOP's tolerances.
    """
    total, reduced_costs = 0.0, list(map(float, linear.weights))
    for (members, gate, exact), dual in zip(linear.rows, duals, strict=True):
        if dual > 0 or (exact and dual):
            for member in members:
                reduced_costs[member] -= dual
            if gate >= 0:
                reduced_costs[gate] += dual
            elif gate == ONE:
                total += dual
    return total + sum(cost for cost in reduced_costs if cost > 0)


def _rounded(response: Any) -> list[bool]:
    return [value > 0.5 for value in response.variable_value]


def _request(linear: ZeroOneModel, clock: Clock) -> Any:
    """The LP relaxation as a protobuf request.

    Building that takes one call for each row, where pywraplp would take one for each term.
    """
    request = messages.MPModelRequest()
    request.model.maximize = True
    add_variable, add_row = request.model.variable.add, request.model.constraint.add
    optimise, unbounded = not linear.instance.asks.whole_pattern, float("-inf")
    for weight in linear.weights:
        add_variable(lower_bound=0, upper_bound=1, objective_coefficient=weight if optimise else 0)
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

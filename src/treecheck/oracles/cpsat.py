"""The `cpsat` oracle: the linear model, as Boolean constraints for OR-Tools CP-SAT."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ortools.sat.python import cp_model

from treecheck.model import Answer, Clock, Instance, Options, OutOfTime
from treecheck.oracles.ancestry import CopyModel, DistanceModel
from treecheck.oracles.limits import TooManyMappings, most_listed
from treecheck.oracles.rounds import solve_in_rounds
from treecheck.oracles.savings import Weights
from treecheck.oracles.zero_one import ONE, ZERO, ZeroOneModel

# CP-SAT's integers have 64 bits, so it gets longer weights this many bits at a time.
_BITS_PER_ROUND = 24


class _SolutionCounter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, most: int) -> None:
        super().__init__()
        self.found, self._most = 0, most

    def on_solution_callback(self) -> None:
        self.found += 1
        if self.found > self._most:
            self.stop_search()


def _counted(answer: Answer, counter: _SolutionCounter | None) -> Answer:
    return answer if counter is None else replace(answer, value=counter.found)


def _solve_relaxation_first(parameters: Any) -> None:
    """Have CP-SAT solve the whole LP relaxation at the root of its search.

    The relaxation is usually tight, so cuts, probing and symmetry detection are turned off, and
    presolve gets one pass.
    """
    parameters.linearization_level = 2
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = 10**7
    parameters.cut_level = parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    return solve_in_rounds(solve_model, instance, options, clock)


def solve_copy(instance: Instance, options: Options, clock: Clock) -> Answer:
    return solve_model(CopyModel(instance, options, clock), options, clock)


def solve_distance(instance: Instance, options: Options, clock: Clock) -> Answer:
    """Maximise the saving exactly, from the weights' leading bits down, a round for each piece.

    Cutting off the low bits takes less than 1 from each pair. So the true optimum is below a
    round's optimum by less than the number of pairs, and the next round keeps only such solutions.
    """
    linear = DistanceModel(instance, options, clock, Weights(instance, options, clock).of)
    model, chosen = _stated(linear, clock)
    most_pairs, base = min(len(instance.pattern), len(instance.host)), 1 << _BITS_PER_ROUND
    bits = max(linear.weights, default=0).bit_length() or 1
    answer, carried = Answer(0), 0
    for shift in reversed(range(0, bits, _BITS_PER_ROUND)):
        digits = [(weight >> shift) % base for weight in linear.weights]
        objective = cp_model.LinearExpr.weighted_sum(chosen, digits) + carried * base
        model.maximize(objective)
        try:
            answer, solver = _run(linear, model, options, clock)
        except OutOfTime as stop:
            raise OutOfTime(answer.mapping or stop.mapping) from None
        if shift:
            carried = model.new_int_var(0, most_pairs, "")
            model.add(objective - carried == solver.value(objective) - most_pairs)
    return answer


def solve_model(linear: ZeroOneModel, options: Options, clock: Clock) -> Answer:
    model, chosen = _stated(linear, clock)
    if not linear.instance.asks.whole_pattern:
        model.maximize(cp_model.LinearExpr.weighted_sum(chosen, linear.weights))
    answer, _ = _run(linear, model, options, clock)
    return answer


def _stated(linear: ZeroOneModel, clock: Clock) -> tuple[Any, list[Any]]:
    """CP-SAT's model of the rows, and its variables."""
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in linear.pairs]
    for members, gate, exact in linear.rows:
        clock.check()
        literals = [chosen[member] for member in members]
        if gate == ZERO:
            model.add_bool_and([~literal for literal in literals])
            continue
        if gate != ONE:
            literals.append(~chosen[gate])
        (model.add_exactly_one if exact else model.add_at_most_one)(literals)
    return model, chosen


def _run(linear: ZeroOneModel, model: Any, options: Options, clock: Clock) -> tuple[Answer, Any]:
    """The model's answer, and the solver that found it."""
    instance = linear.instance
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1  # More would make runs unrepeatable.
    parameters.random_seed = options.seed % 2**31
    parameters.catch_sigint_signal = False  # Else a later Ctrl-C kills Python outright.
    if not instance.asks.counts:
        _solve_relaxation_first(parameters)
    if not options.presolve:
        parameters.cp_model_presolve = False
        parameters.symmetry_level = 0
    remaining = clock.remaining()
    if remaining is not None:
        parameters.max_time_in_seconds = remaining
    counter = _SolutionCounter(most_listed(options)) if instance.asks.counts else None
    parameters.enumerate_all_solutions = counter is not None
    status = solver.solve(model, counter)
    if counter and counter.found > most_listed(options):
        raise TooManyMappings(options)

    if status == cp_model.INFEASIBLE:
        return _counted(linear.answer(None), counter), solver
    values = list(solver.response_proto.solution)[: len(linear.pairs)]
    if status == cp_model.OPTIMAL:
        return _counted(linear.answer(values), counter), solver
    if remaining is not None and status in (cp_model.UNKNOWN, cp_model.FEASIBLE):
        raise OutOfTime(linear.answer(values).mapping if status == cp_model.FEASIBLE else None)
    raise RuntimeError(f"CP-SAT stopped with the status {solver.status_name(status)}")

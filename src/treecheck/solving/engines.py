"""The table of engines, and the one way to run any of them: solve, then ask the checker."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from math import inf
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from treecheck.checker import (
    MAPPINGS,
    Rejected,
    Unchecked,
    check_certificate,
    check_witness,
    format_for,
    value_of,
    why_unprovable,
)
from treecheck.model import (
    DISTANCE,
    EXTENDED,
    INCLUSION,
    ORDERED,
    UNORDERED,
    Answer,
    Clock,
    Instance,
    Options,
    OutOfTime,
    Pairs,
    Result,
    Scope,
    Unsupported,
)
from treecheck.model.collector import collector_paused
from treecheck.model.declared import checked
from treecheck.model.errors import TooLarge, require_choice
from treecheck.model.result import UNPROVED
from treecheck.model.scopes import ORDERED_DISTANCE, UNORDERED_DISTANCE, lacked_by
from treecheck.model.words import spell


class Engine(NamedTuple):
    #: For each scope, its "module:function" within treecheck, imported on first use. The first
    #: scope that takes a question gets it, and the engine is asked nothing else.
    methods: Mapping[Scope, str]
    #: For each problem, the largest product of the two trees' sizes that `fuzz` gives it. That is
    #: some 50 ms of work.
    reach: Mapping[str, float] = {}
    #: Runs native code, which can hang or crash and so gets a process of its own in a run.
    native: bool = False
    #: Must back with a certificate every answer that can have one.
    certifying: bool = False
    #: Questions that it answers without a certificate all the same.
    unproved: Scope | None = None
    #: Counts by finding every mapping.
    lists: bool = False
    #: Another engine whose encoding it uses. Agreement between the two confirms nothing.
    shares_with: str = ""

    def method(self, instance: Instance) -> str | None:
        """The "module:function" that answers this instance, or None if it is out of scope."""
        for scope, entry in self.methods.items():
            if instance.problem in scope.problem and scope.takes(instance):
                return entry
        return None

    def certifies(self, instance: Instance) -> bool:
        return self.certifying and not (self.unproved and self.unproved.takes(instance))

    def reaches(self, instance: Instance) -> bool:
        """Whether the instance is small enough for `fuzz` to give it to this engine."""
        kind = "unordered distance" if UNORDERED_DISTANCE.takes(instance) else instance.problem
        return len(instance.pattern) * len(instance.host) <= self.reach.get(kind, inf)


def _reach(
    yes_or_no: int, common: int = 0, count: int = 0, distance: tuple[int, int] = (0, 0)
) -> dict[str, float]:
    """An engine's `reach`. `distance` has the limit for ordered trees, then for unordered ones."""
    reach = {"embed": yes_or_no, "isomorphic": yes_or_no, "common": common, "count": count}
    ordered, unordered = distance
    return {**reach, "distance": ordered, "unordered distance": unordered}


_UNCOUNTED = ("embed", "common", "isomorphic")
_OF_THE_PAPER = UNORDERED.but(problem=("embed",), mode=("root",))
ENGINES = {
    "fast": Engine(
        {
            UNORDERED: "algorithms.fast:solve",
            ORDERED: "algorithms.fast.ordered:solve",
            INCLUSION: "algorithms.fast.inclusion:solve",
            ORDERED_DISTANCE: "algorithms.fast.distance:solve",
        },
        certifying=True,
    ),
    "reference": Engine(
        {
            UNORDERED: "algorithms.reference:solve",
            ORDERED: "algorithms.reference.ordered:solve",
            INCLUSION: "algorithms.reference.inclusion:solve",
            DISTANCE: "algorithms.reference.distance:solve",
        },
        _reach(40_000, 5_000, 40_000, (5_000, 200)),
        certifying=True,
        unproved=UNORDERED_DISTANCE,
    ),
    "brute": Engine(
        {DISTANCE: "algorithms.brute:distance", EXTENDED: "algorithms.brute:solve"},
        _reach(80, 50, 50, (64, 42)),
        lists=True,
    ),
    "sat": Engine(
        {
            UNORDERED: "oracles.sat:solve",
            ORDERED: "oracles.sat:solve_copy",
            INCLUSION: "oracles.sat:solve_copy",
            DISTANCE: "oracles.sat:solve_distance",
        },
        _reach(5_000, 600, 100, (150, 90)),
        native=True,
        lists=True,
    ),
    "cpsat": Engine(
        {
            UNORDERED: "oracles.cpsat:solve",
            ORDERED: "oracles.cpsat:solve_copy",
            INCLUSION: "oracles.cpsat:solve_copy",
            DISTANCE: "oracles.cpsat:solve_distance",
        },
        _reach(2_000, 200, 80, (80, 42)),
        native=True,
        lists=True,
    ),
    "ilp": Engine(
        {
            UNORDERED.but(problem=_UNCOUNTED): "oracles.ilp:solve",
            ORDERED.but(problem=_UNCOUNTED): "oracles.ilp:solve_copy",
            INCLUSION.but(problem=("embed",)): "oracles.ilp:solve_copy",
            ORDERED_DISTANCE: "oracles.ilp:solve_distance",
            UNORDERED_DISTANCE: "oracles.split:solve",
        },
        _reach(2_000, 200, 0, (100, 2_000)),
        native=True,
        shares_with="cpsat",
    ),
    "rand-binary": Engine({_OF_THE_PAPER: "algorithms.randomized:solve_binary"}, _reach(10_000)),
    "rand-ternary": Engine({_OF_THE_PAPER: "algorithms.randomized:solve_ternary"}, _reach(5_000)),
    "rand-degree": Engine({_OF_THE_PAPER: "algorithms.randomized:solve_degree"}, _reach(600)),
}
DEFAULT_ENGINE = "fast"
DEFAULT_OPTIONS = Options()
RUNAWAY = "no answer within the time limit; a regular expression may be running away"
NO_MEMORY = "out of memory"
# Not every failed allocation is a MemoryError. Libraries, threads and C++ have their own messages.
_NO_MEMORY_SIGNS = (
    r"MemoryError|bad_alloc|(?i:out of memory|cannot allocate memory|memory allocation)"
    r"|failed to map segment|can't start new thread"
)
_NO_PAUSE = nullcontext()
Solve = Callable[[Instance, Options, Clock], Answer]
Value = TypeVar("Value")


def default_engine(instance: Instance) -> str:
    """The engine to use: `fast`, or `ilp` if it takes the question and `fast` does not."""
    falls_back = not ENGINES[DEFAULT_ENGINE].method(instance) and ENGINES["ilp"].method(instance)
    return "ilp" if falls_back else DEFAULT_ENGINE


def load_method(entry: str) -> Solve:
    module, function = _module_and_name(entry)
    solve: Solve = getattr(module, function)
    return solve


@cache
def _module_and_name(entry: str) -> tuple[object, str]:
    module, function = entry.split(":")
    return import_module(f"treecheck.{module}"), function


def checked_options(**given: Any) -> Options:
    """Validate a user's options, so that a bad one raises InputError before any engine runs."""
    if not given:
        return DEFAULT_OPTIONS
    options = checked(Options, given, **given)
    if options.kernel:
        from treecheck.kernel.process import find_kernel

        find_kernel()
    if options.sat_solver != DEFAULT_OPTIONS.sat_solver:
        from treecheck.oracles.sat import SOLVERS

        require_choice("SAT solver", options.sat_solver, SOLVERS)
    return options


def run_engine(
    name: str, instance: Instance, options: Options = DEFAULT_OPTIONS, clock: Clock | None = None
) -> Result:
    """Solve in this process and check the evidence. A failure is a status, not an exception.

    Off the main thread, the time limit cannot interrupt a regular expression; see isolation.py.
    """
    require_choice("engine", name, ENGINES)
    if not (entry := ENGINES[name].method(instance)):
        return declined(name, instance)
    solve = load_method(entry)
    try:
        result = within_limit(
            partial(_run, name, solve, instance, options, clock), instance, options
        )
    except MemoryError:
        pass
    else:
        return result or Result(name, "timeout", seconds=options.timeout or 0, detail=RUNAWAY)
    # Running out of memory is reported like a time-out, as it is no fault of the engine. The result
    # is built outside the `except`, once the memory has been freed.
    return Result(name, "timeout", detail=NO_MEMORY)


def declined(name: str, instance: Instance) -> Result:
    """The `unsupported` result for a question outside the engine's scopes, naming other engines."""
    detail = f"{name} does not take {lacked_by(ENGINES[name].methods, instance)}"
    others = ", ".join(other for other, row in ENGINES.items() if row.method(instance))
    return Result(name, "unsupported", detail=f"{detail}; try {others}" if others else detail)


def with_best_so_far(
    result: Result, instance: Instance, mapping: Pairs, lower_bound: float = 0
) -> Result:
    """The result of an undecided distance, with these bounds where they are better than its own.

    The upper bound is the cost of `mapping`. An invalid mapping gives an error result instead.
    """
    try:
        cost = value_of(instance, mapping)
    except Rejected as reason:
        return Result(result.engine, "error", fault="invalid mapping", detail=str(reason))
    if result.upper_bound is None or cost < result.upper_bound:
        result = replace(result, mapping=mapping, upper_bound=cost)
    lower_bound = max(lower_bound, result.lower_bound or 0)
    if lower_bound > (result.upper_bound or 0):
        detail = (
            f"a mapping costs {spell(result.upper_bound)}, below its bound {spell(lower_bound)}"
        )
        return Result(result.engine, "error", fault="wrong bound", detail=detail)
    return replace(result, lower_bound=lower_bound)


def mentions_out_of_memory(text: str) -> bool:
    """Whether an error message says that memory ran out."""
    return bool(re.search(_NO_MEMORY_SIGNS, text))


def raise_if_out_of_memory(result: Result) -> None:
    """Raise MemoryError if the result shows that the engine ran out of memory.

    This is for a single question. A run counts such a case as a time-out and goes on.
    """
    said = f"{result.detail} {result.stats.get('stderr', '')}"
    if result.status in ("timeout", "error") and mentions_out_of_memory(said):
        raise MemoryError(f"the engine {result.engine} ran {NO_MEMORY}")


def may_run_away(instance: Instance, options: Options) -> bool:
    """Whether a regular expression could overrun the time limit, as `re` never polls the clock."""
    return instance.rule.expressions and options.timeout is not None


def within_limit(call: Callable[[], Value], instance: Instance, options: Options) -> Value | None:
    """Return `call()`, or None if an alarm had to stop it just after the time limit.

    The alarm is set only if the instance has regular expressions, and only on the main thread.
    Otherwise `call` must keep the limit itself.
    """
    if not may_run_away(instance, options):
        return call()
    from treecheck.processes.alarm import gets_signals, under_alarm
    from treecheck.processes.lines import Hung

    try:
        return under_alarm(call, (options.timeout or 0) + 0.2) if gets_signals() else call()
    except Hung:
        return None


def _run(
    name: str, solve: Solve, instance: Instance, options: Options, clock: Clock | None
) -> Result:
    with collector_paused() if instance.larger_size > 100 else _NO_PAUSE:
        start = perf_counter()
        try:
            answer = solve(instance.in_units, options, clock or Clock(options.timeout))
        except (OutOfTime, TooLarge) as stop:
            result = Result(name, "timeout", detail="no answer within the time limit")
            if isinstance(stop, TooLarge):
                result = Result(name, "unsupported", detail=str(stop))
            if instance.asks.minimises and (stop.mapping or stop.lower_bound):
                lower_bound = instance.costs.from_units(stop.lower_bound)
                result = with_best_so_far(result, instance, stop.mapping or [], lower_bound)
        except Unsupported as reason:
            result = Result(name, "unsupported", detail=str(reason))
        except MemoryError:
            raise
        except Exception as error:
            detail = f"{type(error).__name__}: {error}"
            if mentions_out_of_memory(detail):
                raise MemoryError from None
            result = Result(name, "error", fault="exception", detail=detail)
        else:
            seconds = perf_counter() - start
            answer.value = instance.costs.from_units(answer.value)
            return certify(name, instance, answer, seconds, ENGINES[name].certifies(instance))
        result.seconds = perf_counter() - start
        return result


def certify(
    name: str, instance: Instance, answer: Answer, seconds: float, certifying: bool = False
) -> Result:
    """Turn an engine's or solver's Answer into a Result, checking whatever evidence it has.

    The result is `certified` if the evidence proves the whole answer, and an error if the checker
    rejects it. With `certifying`, missing evidence is rejected too, unless the answer can have none
    or the engine says why it has none.
    """
    value, mapping = answer.value, answer.mapping
    result = Result(name, "decided", value, mapping, seconds=seconds, stats=answer.stats)
    result.drat = answer.drat
    if not MAPPINGS.takes(instance):
        return replace(result, mapping=None)  # Only a checked mapping is passed on.
    by_mapping_alone = mapping is not None and instance.is_perfect(value)
    has_proof = by_mapping_alone or answer.steps is not None
    owes_proof = certifying and UNPROVED not in answer.stats
    fault = "invalid mapping"
    try:
        if (has_proof or owes_proof) and not why_unprovable(instance, value):
            if not instance.is_perfect(value):
                fault = "bad certificate"
            result.certificate = {
                "format": format_for(instance, value, answer.steps or []),
                **instance.stated(),
                "answer": value,
                "mapping": mapping,
                "steps": answer.steps or [],
            }
            check_certificate(instance, result.certificate)
            result.certified = True
        elif certifying or mapping is not None:
            check_witness(instance, [] if mapping is None else mapping, value)
    except Unchecked as reason:  # The mapping was checked first.
        result.certificate, result.stats[UNPROVED] = None, str(reason)
    except Rejected as reason:
        detail = f"it answered {spell(value)}, but {reason}"
        stats = {"claimed": mapping, "offending": reason.pair} if fault == "invalid mapping" else {}
        return Result(name, "error", seconds=seconds, fault=fault, detail=detail, stats=stats)
    return result

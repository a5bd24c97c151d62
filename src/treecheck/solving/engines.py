"""The table of engines, and the one way to run any of them: solve, then ask the checker."""

from __future__ import annotations

import gc
import re
from _thread import allocate_lock
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from math import inf
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from treecheck.checker import MAPPINGS, Rejected, check_certificate, check_mapping, format_for
from treecheck.model import (
    UNORDERED,
    Answer,
    Clock,
    Instance,
    Options,
    OutOfTime,
    Result,
    Scope,
    Unsupported,
)
from treecheck.model.declared import checked
from treecheck.model.errors import require_choice
from treecheck.model.words import spell


class Engine(NamedTuple):
    #: "module:function" within treecheck, imported on first use.
    entry: str
    #: It is asked nothing else.
    scope: Scope
    #: For each problem, the most pairs of nodes that `fuzz` gives it: some 50 ms of work.
    reach: Mapping[str, float] = {}
    #: Runs native code, which can hang or crash and so gets a process of its own in a run.
    native: bool = False
    #: Must back every answer with a certificate.
    certifying: bool = False
    #: Counts by finding every mapping.
    lists: bool = False

    def reaches(self, instance: Instance) -> bool:
        return len(instance.pattern) * len(instance.host) <= self.reach.get(instance.problem, inf)


def _reach(yes_or_no: int, common: int = 0, count: int = 0) -> dict[str, float]:
    return {"embed": yes_or_no, "isomorphic": yes_or_no, "common": common, "count": count}


_UNCOUNTED = UNORDERED.but(problem=("embed", "common", "isomorphic"))
_OF_THE_PAPER = UNORDERED.but(problem=("embed",), mode=("root",))
ENGINES = {
    "fast": Engine("algorithms.fast:solve", UNORDERED, certifying=True),
    "reference": Engine(
        "algorithms.reference:solve", UNORDERED, _reach(40_000, 5_000, 40_000), certifying=True
    ),
    "brute": Engine("algorithms.brute:solve", UNORDERED, _reach(80, 50, 50), lists=True),
    "sat": Engine("oracles.sat:solve", UNORDERED, _reach(5_000, 600, 100), native=True, lists=True),
    "cpsat": Engine(
        "oracles.cpsat:solve", UNORDERED, _reach(2_000, 200, 80), native=True, lists=True
    ),
    "ilp": Engine("oracles.ilp:solve", _UNCOUNTED, _reach(2_000, 200), native=True),
    "rand-binary": Engine("algorithms.randomized:solve_binary", _OF_THE_PAPER, _reach(10_000)),
    "rand-ternary": Engine("algorithms.randomized:solve_ternary", _OF_THE_PAPER, _reach(5_000)),
    "rand-degree": Engine("algorithms.randomized:solve_degree", _OF_THE_PAPER, _reach(600)),
}
DEFAULT_ENGINE = "fast"
DEFAULT_OPTIONS = Options()
RUNAWAY = "no answer within the time limit; a regular expression may be running away"
NO_MEMORY = "out of memory"
# Only some allocations fail as a MemoryError. Libraries, threads and C++ have their own words.
_NO_MEMORY_SIGNS = (
    r"MemoryError|bad_alloc|(?i:out of memory|cannot allocate memory|memory allocation)"
    r"|failed to map segment|can't start new thread"
)
_AS_IT_IS = nullcontext()
Solve = Callable[[Instance, Options, Clock], Answer]
Value = TypeVar("Value")


def load_engine(name: str) -> Solve:
    require_choice("engine", name, ENGINES)
    module, function = _home(ENGINES[name].entry)
    solve: Solve = getattr(module, function)
    return solve


@cache
def _home(entry: str) -> tuple[object, str]:
    module, function = entry.split(":")
    return import_module(f"treecheck.{module}"), function


def checked_options(**given: Any) -> Options:
    """Options from a user. A bad one is an InputError here, not an engine's failure later."""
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
    """Solve in this process and verify the evidence. A failure is a status, not an exception.

    Off the main thread, its limit cannot stop a regular expression; see isolation.py.
    """
    solve = load_engine(name)
    if refusal := declined(name, instance):
        return refusal
    try:
        result = within_limit(
            partial(_run, name, solve, instance, options, clock), instance, options
        )
    except MemoryError:
        pass
    else:
        return result or Result(name, "timeout", seconds=options.timeout or 0, detail=RUNAWAY)
    # Like time, memory is the machine's limit and no fault of the engine. It is free again here.
    return Result(name, "timeout", detail=NO_MEMORY)


def declined(name: str, instance: Instance) -> Result | None:
    """The engine's result, if the question is outside its scope."""
    if ENGINES[name].scope.takes(instance):
        return None
    detail = (
        f"{name} does not take {ENGINES[name].scope.lacks(instance.variant, instance.features)}"
    )
    others = ", ".join(other for other, row in ENGINES.items() if row.scope.takes(instance))
    return Result(name, "unsupported", detail=f"{detail}; try {others}" if others else detail)


def tells_of_no_memory(text: str) -> bool:
    return bool(re.search(_NO_MEMORY_SIGNS, text))


def require_memory(result: Result) -> None:
    """Outside a run there is no next case to go on to."""
    said = f"{result.detail} {result.stats.get('stderr', '')}"
    if result.status in ("timeout", "error") and tells_of_no_memory(said):
        raise MemoryError(f"the engine {result.engine} ran {NO_MEMORY}")


def may_run_away(instance: Instance, options: Options) -> bool:
    """A regular expression never looks at the clock."""
    return instance.rule.expressions and options.timeout is not None


def within_limit(call: Callable[[], Value], instance: Instance, options: Options) -> Value | None:
    """None if it had to be stopped. Only the main thread can be."""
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
    with collector_paused() if instance.larger_size > 100 else _AS_IT_IS:
        start = perf_counter()
        try:
            answer = solve(instance, options, clock or Clock(options.timeout))
        except OutOfTime:
            result = Result(name, "timeout", detail="no answer within the time limit")
        except Unsupported as reason:
            result = Result(name, "unsupported", detail=str(reason))
        except MemoryError:
            raise
        except Exception as error:
            detail = f"{type(error).__name__}: {error}"
            if tells_of_no_memory(detail):
                raise MemoryError from None
            result = Result(name, "error", fault="exception", detail=detail)
        else:
            seconds = perf_counter() - start
            return certify(name, instance, answer, seconds, ENGINES[name].certifying)
        result.seconds = perf_counter() - start
        return result


def certify(
    name: str, instance: Instance, answer: Answer, seconds: float, certifying: bool = False
) -> Result:
    """Put a claim before the checker. Evidence that fails turns the result into an error."""
    value, mapping = answer.value, answer.mapping
    size = len(instance.pattern)
    mapped = instance.mapped_by(value)
    result = Result(name, "decided", value, mapping, seconds=seconds, stats=answer.stats)
    result.drat = answer.drat
    if not MAPPINGS.takes(instance):
        return replace(result, mapping=None)  # Only a checked mapping is passed on.
    fault = "invalid mapping"
    try:
        if instance.asks.counts and value:
            if certifying or mapping is not None:
                check_mapping(instance, mapping or [], mapped)
        elif certifying or (mapping is not None and mapped == size):
            if mapped < size:
                fault = "bad certificate"
            result.certificate = {
                "format": format_for(instance, answer.steps or []),
                **instance.named_variant,
                "answer": value,
                "mapping": mapping,
                "steps": answer.steps or [],
            }
            check_certificate(instance, result.certificate)
            result.certified = True
        elif mapping is not None:
            check_mapping(instance, mapping, mapped)
    except Rejected as reason:
        detail = f"it answered {spell(value)}, but {reason}"
        stats = {"claimed": mapping, "offending": reason.pair} if fault == "invalid mapping" else {}
        return Result(name, "error", seconds=seconds, fault=fault, detail=detail, stats=stats)
    return result


class _Pauses:
    """The collector is one for all threads, so the last of them to finish turns it back on."""

    lock = allocate_lock()
    under_way = 0
    was_enabled = False


@contextmanager
def collector_paused() -> Iterator[None]:
    """Large trees make millions of small lists and no cycles, so collecting only costs time."""
    with _Pauses.lock:
        if not _Pauses.under_way:
            _Pauses.was_enabled = gc.isenabled()
            gc.disable()
        _Pauses.under_way += 1
    try:
        yield
    finally:
        with _Pauses.lock:
            _Pauses.under_way -= 1
            if not _Pauses.under_way and _Pauses.was_enabled:
                gc.enable()

"""The table of engines, and the one way to run any of them: solve, then ask the checker."""

from __future__ import annotations

import gc
from _thread import allocate_lock
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from math import inf
from time import perf_counter
from typing import Any, NamedTuple

from treecheck.checker import FORMAT, Rejected, check_certificate, check_mapping
from treecheck.model import (
    Answer,
    Clock,
    InputError,
    Instance,
    Options,
    OutOfTime,
    Result,
    Unsupported,
)
from treecheck.model.errors import require_choice


class Engine(NamedTuple):
    #: "module:function" within treecheck, imported on first use.
    entry: str
    #: Runs native code, which can hang or crash and so gets a process of its own in a run.
    native: bool = False
    #: Must back every answer with a certificate.
    certifying: bool = False
    #: The most pairs of nodes that `fuzz` gives it, for embed and for common: some 50 ms of work.
    reach: tuple[float, float] = (inf, inf)

    def reaches(self, instance: Instance) -> bool:
        pairs = len(instance.pattern) * len(instance.host)
        return pairs <= self.reach[instance.problem == "common"]


ENGINES = {
    "fast": Engine("algorithms.fast:solve", certifying=True),
    "reference": Engine("algorithms.reference:solve", certifying=True, reach=(40_000, 5_000)),
    "brute": Engine("algorithms.brute:solve", reach=(80, 50)),
    "sat": Engine("oracles.sat:solve", native=True, reach=(5_000, 600)),
    "cpsat": Engine("oracles.cpsat:solve", native=True, reach=(2_000, 200)),
    "ilp": Engine("oracles.ilp:solve", native=True, reach=(2_000, 200)),
    "rand-binary": Engine("algorithms.randomized:solve_binary", reach=(10_000, 0)),
    "rand-ternary": Engine("algorithms.randomized:solve_ternary", reach=(5_000, 0)),
    "rand-degree": Engine("algorithms.randomized:solve_degree", reach=(600, 0)),
}
DEFAULT_ENGINE = "fast"
DEFAULT_OPTIONS = Options()


def load_engine(name: str) -> Callable[[Instance, Options, Clock], Answer]:
    require_choice("engine", name, ENGINES)
    module, function = ENGINES[name].entry.split(":")
    solve: Callable[[Instance, Options, Clock], Answer]
    solve = getattr(import_module(f"treecheck.{module}"), function)
    return solve


def checked_options(**given: Any) -> Options:
    """Options from a user. A bad one is an InputError here, not an engine's failure later."""
    options = Options(**given)
    if options.timeout is not None and not 0 < options.timeout < inf:
        raise InputError(f"timeout must be a positive number of seconds, not {options.timeout}")
    if options.sat_solver != DEFAULT_OPTIONS.sat_solver:
        from treecheck.oracles.sat import SOLVERS

        require_choice("SAT solver", options.sat_solver, SOLVERS)
    return options


def run_engine(
    name: str, instance: Instance, options: Options = DEFAULT_OPTIONS, clock: Clock | None = None
) -> Result:
    """Solve in this process and verify the evidence. A failure is a status, not an exception."""
    solve = load_engine(name)
    with collector_paused():
        start = perf_counter()
        try:
            answer = solve(instance, options, clock or Clock(options.timeout))
        except OutOfTime:
            result = Result(name, "timeout", detail="no answer within the time limit")
        except Unsupported as reason:
            result = Result(name, "unsupported", detail=str(reason))
        except Exception as error:
            detail = f"{type(error).__name__}: {error}"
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
    mapped = size * value if instance.problem == "embed" else value
    result = Result(name, "decided", value, mapping, seconds=seconds, stats=answer.stats)
    result.drat = answer.drat
    fault = "invalid mapping"
    try:
        if certifying or (mapping is not None and mapped == size):
            if mapped < size:
                fault = "bad certificate"
            result.certificate = {
                "format": FORMAT,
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
        return Result(name, "error", seconds=seconds, fault=fault, detail=detail)
    return result


def spell(answer: bool | int | None) -> str:
    return ("yes" if answer else "no") if isinstance(answer, bool) else str(answer)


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

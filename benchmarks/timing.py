"""One timed solve in a forked process, under a time limit, and tables of the results."""

from __future__ import annotations

import gc
import multiprocessing
from collections.abc import Callable, Sequence
from importlib import import_module
from time import perf_counter
from typing import Any, NamedTuple

import treecheck as tc
from benchmarks import baseline
from benchmarks.peers import PEERS
from benchmarks.workloads import fresh

# A solve is repeated, on a fresh copy, this often or for this long. The best time counts.
REPEATS, REPEAT_SECONDS = 15, 3.0


class Timing(NamedTuple):
    seconds: float
    #: None if it ran out of time, when `seconds` is the limit, or if it failed.
    answer: Any = None
    failure: str = ""
    #: For our engines: the part of `seconds` that the checker took.
    verifying: float = 0.0

    @property
    def solving(self) -> float:
        return self.seconds - self.verifying

    def __str__(self) -> str:
        return self.failure or ("> " if self.answer is None else "") + duration(self.seconds)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def measure(
    solver: str, instance: tc.Instance, limit: float, patience: float = REPEAT_SECONDS
) -> Timing:
    """`solver` is an engine, a peer or "baseline"."""
    if solver not in PEERS and solver != "baseline":
        # No solver's time includes an import.
        tc.solve("(,);", "();", problem="common", engine=solver)
        import_module("numpy")
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(
        target=_run, args=(solver, instance, theirs)
    )
    child.start()
    theirs.close()
    best, spent = Timing(limit), 0.0
    try:
        for _ in range(REPEATS):
            ours.recv()  # It has built its input, and starts the clock.
            if not ours.poll(limit):
                break
            timing = ours.recv()
            best = min(best, timing, key=lambda t: t.seconds)
            spent += timing.seconds
            if spent > patience or timing.failure:
                break
    except EOFError:
        best = Timing(limit, failure="crashed")
    child.kill()
    child.join()
    return best


def _run(solver: str, instance: tc.Instance, pipe: Any) -> None:
    while True:
        call = _prepare(solver, fresh(instance))
        gc.collect()
        gc.disable()  # Our engines pause the collector, so everybody does.
        pipe.send(None)
        start = perf_counter()
        try:
            outcome = call()
        except (RecursionError, MemoryError, AssertionError) as error:
            outcome = tc.Result(solver, type(error).__name__)
        seconds = perf_counter() - start
        if not isinstance(outcome, tc.Result):
            pipe.send(Timing(seconds, outcome))
        else:
            failure = "" if outcome.status == "decided" else outcome.status
            pipe.send(Timing(seconds, outcome.answer, failure, seconds - outcome.seconds))


def _prepare(solver: str, instance: tc.Instance) -> Callable[[], Any]:
    if solver in PEERS:
        return PEERS[solver](instance)
    if solver == "baseline":
        return lambda: baseline.solve(instance)
    return lambda: tc.solve(instance, engine=solver)


def require_agreement(name: str, timings: Sequence[Timing]) -> None:
    if len({timing.answer for timing in timings if timing.answer is not None}) > 1:
        raise SystemExit(f"{name}: the answers differ: {timings}")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title: str, *cells: str) -> None:
    print(f"\n### {title}\n")
    row(*cells)
    row(*["---"] * len(cells))

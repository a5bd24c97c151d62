"""Runs our own engines, the native ones in a child process that can be killed."""

from __future__ import annotations

import signal
from collections.abc import Iterable
from dataclasses import replace
from time import perf_counter

from treecheck.kernel.process import Kernel
from treecheck.model import Clock, Instance, Options, Result
from treecheck.model.integers import dumps, loads
from treecheck.processes.alarm import gets_signals
from treecheck.processes.channel import Channel
from treecheck.processes.lines import Died, Hung, LineProcess, python_module
from treecheck.processes.portable import PortableProcess
from treecheck.processes.system import POSIX
from treecheck.solving.engines import (
    ENGINES,
    NO_MEMORY,
    declined,
    load_method,
    may_run_away,
    mentions_out_of_memory,
    run_engine,
)
from treecheck.solving.verifier import verified

# Native solvers check their time limit only now and then. This long after it, they are killed.
GRACE_SECONDS = 0.5
# The kernel gets at least this long, so that a short limit for engines does not make it skip cases.
KERNEL_SECONDS = 60.0
# No bug in an engine causes these signals, so the engine is not blamed, and is run once more.
_SENT_FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP) if POSIX else ()


class Sandbox:
    def __init__(self, engines: Iterable[str]) -> None:
        self._native = [name for name in engines if ENGINES[name].native]
        self._process = LineProcess() if POSIX else PortableProcess()
        self._kernel = Kernel()

    def run(
        self, name: str, instance: Instance, options: Options, clock: Clock | None = None
    ) -> Result:
        """The engine's result. A hang or crash of the child process becomes a status.

        A Python engine runs in this process, unless only killing it could stop a regular
        expression.
        """
        if not ENGINES[name].method(instance):
            return declined(name, instance)
        if not ENGINES[name].native and (gets_signals() or not may_run_away(instance, options)):
            return run_engine(name, instance, options, clock)
        question = replace(instance, expect=None, origin={}).to_json()
        request = dumps({"engine": name, "options": vars(options), "instance": question})
        limit = None if options.timeout is None else options.timeout + GRACE_SECONDS
        for _ in range(2):
            start = perf_counter()
            try:
                self._start()
                start = perf_counter()
                self._process.send(request)
                result = Result(**loads(self._process.receive(limit)))
                result.mapping = result.mapping and [(u, v) for u, v in result.mapping]
                return result
            except Hung:
                result, outside = Result(name, "timeout", detail="stopped at the time limit"), False
            except Died as death:
                result = Result(name, "error", fault="crash", detail=f"it {death}")
                result.stats["stderr"] = self._process.stderr
                if outside := -(death.status or 0) in _SENT_FROM_OUTSIDE:
                    detail = f"its process {death} from outside, twice; is memory short?"
                    result = Result(name, "timeout", detail=detail)
                elif mentions_out_of_memory(self._process.stderr):
                    result = Result(name, "timeout", detail=NO_MEMORY)
            result.seconds = perf_counter() - start
            self._process.stop()
            if not outside:
                break
        return result

    def verified(self, instance: Instance, result: Result, options: Options) -> Result:
        """The result with the kernel's verdict if `options.kernel` is set, else unchanged."""
        if not options.kernel:
            return result
        return verified(self._kernel, instance, result, max(options.timeout or 0, KERNEL_SECONDS))

    def close(self) -> None:
        self._process.close()
        self._kernel.close()

    def _start(self) -> None:
        if not self._process.running:
            self._process.start(python_module("treecheck.solving.sandbox"))
            self._process.send(dumps({"engines": self._native}))
            self._process.receive(None)


def _serve() -> None:
    channel = Channel()
    requests = channel.requests()
    # Before saying "ready", so that no case pays for an import.
    for name in next(requests)["engines"]:
        for entry in ENGINES[name].methods.values():
            load_method(entry)
    channel.reply({})
    for request in requests:
        instance = Instance.from_json(request["instance"])
        channel.reply(vars(run_engine(request["engine"], instance, Options(**request["options"]))))


if __name__ == "__main__":
    _serve()

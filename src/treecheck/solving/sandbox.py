"""Our own engines, with the native ones kept in a process that can be killed."""

from __future__ import annotations

import json
from collections.abc import Iterable
from time import perf_counter

from treecheck.model import Clock, Instance, Options, Result
from treecheck.processes.channel import Channel
from treecheck.processes.lines import Died, Hung, LineProcess, python_module
from treecheck.solving.engines import ENGINES, load_engine, run_engine

# Solvers look at their own time limit only now and then. After this much more, they are killed.
GRACE_SECONDS = 0.5


class Sandbox:
    def __init__(self, engines: Iterable[str]) -> None:
        self._native = [name for name in engines if ENGINES[name].native]
        self._process: LineProcess | None = None

    def run(
        self, name: str, instance: Instance, options: Options, clock: Clock | None = None
    ) -> Result:
        if not ENGINES[name].native:
            return run_engine(name, instance, options, clock)
        question = {
            "pattern": instance.pattern.to_json(),
            "host": instance.host.to_json(),
            **instance.named_variant,
        }
        request = json.dumps({"engine": name, "options": vars(options), "instance": question})
        limit = None if options.timeout is None else options.timeout + GRACE_SECONDS
        start = perf_counter()
        try:
            process = self._started()
            start = perf_counter()
            process.send(request)
            result = Result(**json.loads(process.receive(limit)))
        except Hung:
            result = Result(name, "timeout", detail="stopped at the time limit")
        except Died as death:
            assert self._process
            result = Result(name, "error", fault="crash", detail=f"it {death}")
            result.stats["stderr"] = self._process.stderr
        else:
            if result.mapping:
                result.mapping = [(u, v) for u, v in result.mapping]
            return result
        result.seconds = perf_counter() - start
        self.close()
        return result

    def close(self) -> None:
        if self._process is not None:
            process, self._process = self._process, None
            process.close()

    def _started(self) -> LineProcess:
        if self._process is None:
            self._process = LineProcess(python_module("treecheck.solving.sandbox"))
            self._process.send(json.dumps({"engines": self._native}))
            self._process.receive(None)
        return self._process


def _serve() -> None:
    channel = Channel()
    requests = channel.requests()
    # Before saying "ready", so that no case pays for an import.
    for name in next(requests)["engines"]:
        load_engine(name)
    channel.reply({})
    for request in requests:
        instance = Instance.from_json(request["instance"])
        channel.reply(vars(run_engine(request["engine"], instance, Options(**request["options"]))))


if __name__ == "__main__":
    _serve()

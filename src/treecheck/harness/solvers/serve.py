"""The child process that runs a user's Python function for `imported.FunctionSolver`.

The first request names the function, and the reply says what it supports. Each later request is one
case, a list of cases (a batch), or a number of times to repeat the last case.

This module and all that it imports must keep to Python 3.10 and the standard library.
"""

from __future__ import annotations

import os
import signal
import sys
from dataclasses import asdict
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from time import monotonic
from typing import Any

from treecheck.harness.solvers.functions import call_function, load_function
from treecheck.harness.solvers.identity import loaded_sources
from treecheck.harness.support import declared_support
from treecheck.model import InputError, Instance, Tree
from treecheck.model.questions import QUESTION_KEYS
from treecheck.processes.channel import Channel

# A batch or a run of repeats is cut short once it has taken this long.
BATCH_SECONDS = 0.02


class _CallersModules:
    """An import hook that loads each module from the caller's file for it, ignoring sys.path."""

    def __init__(self, files: dict[str, str]) -> None:
        self._files = files

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        file = self._files.get(name, "")
        return spec_from_file_location(name, file) if os.path.isfile(file) else None


def _instance(case: Any) -> Instance:
    """The Instance in a request. The harness wrote the request, so its keys are not checked."""
    trees = Tree(**case["pattern"]), Tree(**case["host"])
    return Instance(*trees, name=case["name"], **{k: case[k] for k in QUESTION_KEYS if k in case})


def main() -> None:
    channel = Channel()
    requests = channel.requests()
    setup = next(requests)
    held = setup["held"]
    # Stale bytecode could hide the user's next edit.
    sys.dont_write_bytecode = True
    first = [*setup["path"], os.getcwd()] if held else [os.getcwd(), *setup["path"]]
    sys.path[:] = dict.fromkeys([*first, *sys.path])
    if held:
        sys.meta_path.insert(0, _CallersModules(held["modules"]))
    try:
        function = load_function(setup["function"])
        hello: dict[str, Any] = {"supports": asdict(declared_support(function))}
    except InputError as error:
        channel.reply({"error": str(error)})
        return
    hello["sources"] = loaded_sources(setup["function"].partition(":")[0].partition(".")[0])
    if held:
        from treecheck.harness.solvers.fingerprint import fingerprint

        hello["fingerprint"] = fingerprint(function)
    channel.reply(hello)
    # Time for which this process was suspended must not count against the function.
    continued: list[int] = []
    signal.signal(signal.SIGCONT, lambda number, _: continued.append(number))
    signal.siginterrupt(signal.SIGCONT, False)
    case: object = None
    reply: dict[str, Any] = {}
    for request in requests:
        end = monotonic() + BATCH_SECONDS
        if isinstance(request, list):
            # Each reply goes out before the next call, so a crash or a hang is pinned on its case.
            for number, case in enumerate(request, 1):
                continued.clear()
                instance, start = _instance(case), monotonic()
                reply, now = call_function(function, instance), monotonic()
                more = number < len(request) and now < end
                sys.stdout.flush()
                channel.reply({**reply, "seconds": 0 if continued else now - start, "more": more})
                if not more:
                    break
            continue
        # A number repeats the last case up to that many times, stopping if the reply changes.
        case, times = (case, request) if isinstance(request, int) else (request, 1)
        before, made = reply, 0
        while not made or (made < times and reply == before and monotonic() < end):
            reply, made = call_function(function, _instance(case)), made + 1
        sys.stdout.flush()
        channel.reply({**reply, "calls": made} if made > 1 else reply)


if __name__ == "__main__":
    main()

"""`module:function` as a solver, in a fresh interpreter with the default recursion limit."""

from __future__ import annotations

import json
import os
import shutil
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Solver
from treecheck.harness.solvers.request import request_line
from treecheck.harness.support import Support
from treecheck.model import InputError, Instance
from treecheck.model.integers import loads
from treecheck.processes.lines import Died, Hung, python_module

# Importing a solver does not count against a case's time limit, but has this limit of its own.
LOAD_SECONDS = 120.0
# How long `send_ahead` waits for each reply. A slower one is collected when its case is judged, so
# that it does not delay a finding on an earlier case.
_BATCH_WAIT_SECONDS = 0.05
_FOREIGN = os.path.join(os.path.dirname(__file__), "foreign.py")


def _interpreter(given: str, directory: str) -> str:
    """The path of --solver-python. Symlinks are not resolved, as that would leave a virtualenv."""
    found = shutil.which(os.path.join(directory, given) if os.sep in given else given)
    if not found:
        raise InputError(
            f"--solver-python {given}: no such program; name one like .venv/bin/python"
        )
    return found


class FunctionSolver(Solver):
    takes_batches = True

    def __init__(self, address: str, plan: Plan) -> None:
        super().__init__(address, plan)
        #: The cases of the batch that are not yet judged, each with its request line.
        self._batch: deque[tuple[Instance, str]] = deque()
        #: The replies to the first of those cases, each as a line and parsed.
        self._replies: deque[tuple[bytes, dict[str, Any]]] = deque()

    @property
    def ahead(self) -> int:
        return len(self._batch)

    def send_ahead(self, cases: Sequence[Instance]) -> None:
        batch = [(case, request_line(case)) for case in cases if self.support.takes(case)]
        if len(batch) < 2 or self.declines_slow_cases or not self._process.running:
            return
        self._batch.extend(batch)
        # A hang or crash here is met again, and reported, when its case is judged.
        with suppress(Hung, Died):
            self._process.send(f"[{','.join(line for _, line in batch)}]", LOAD_SECONDS)
            while len(self._replies) < len(self._batch):
                self._take_reply(_BATCH_WAIT_SECONDS)

    def _take_reply(self, timeout: float) -> None:
        """Queue one reply. If the child ends the batch with it, forget the unanswered cases."""
        line = self._process.receive(timeout)
        try:
            reply = loads(line)
        except ValueError:
            reply = {"status": "not JSON"}
        self._replies.append((line, reply))
        while not reply.get("more") and len(self._batch) > len(self._replies):
            self._batch.pop()

    def drop_batch(self) -> None:
        if len(self._replies) < len(self._batch):
            self.restart()
        self._batch.clear()
        self._replies.clear()

    def restart(self) -> None:
        super().restart()
        self._batch.clear()
        self._replies.clear()

    def start(self) -> None:
        if self._process.running:
            return
        plan = self.plan
        command, path = python_module("treecheck.harness.solvers.serve"), plan.path
        if python := plan.attached.solver_python:
            command, path = [_interpreter(python, plan.directory), "-B", _FOREIGN], []
        self._process.start(command, plan.directory)
        self._process.send(json.dumps({"function": self.address, "path": path, "held": plan.held}))
        try:
            hello = self._hello = json.loads(self._process.receive(LOAD_SECONDS))
        except Hung:
            hello = {"error": f"it did not load in {LOAD_SECONDS:g} s"}
        except ValueError:
            hello = {"error": "its process printed something else as it started"}
        except Died as death:
            hello = {"error": f"it {death} while loading. {self._process.stderr}"}
        complaint = hello.get("error") or self._code_mismatch()
        if complaint:
            self.restart()
            raise InputError(f"--solver {self.address}: {complaint}")
        self.support = self._asked_for.narrowed(Support.from_json(hello["supports"]))

    def sources(self) -> dict[str, str]:
        return dict(self._hello["sources"])

    def exchange(self, instance: Instance, timeout: float) -> object:
        if self._batch:
            case, request = self._batch[0]
            assert case is instance
            self._asked, self._input, self._output = instance, request, ""
            if not self._replies:
                self._take_reply(timeout)
            self._batch.popleft()
            line, reply = self._replies.popleft()
            self._output, self._seconds = line.decode(errors="replace"), reply.get("seconds", 0)
            # The call ran on while others were being waited for, so our own wait proves nothing.
            if self._seconds > timeout:
                raise Hung
            return reply
        if self.repeats < 2:
            return self._ask(instance, timeout)
        # One message asks for all the repeats, as a round trip costs more than a tiny case. If the
        # process dies, assume that it made them all.
        self._process.send(str(self.repeats))
        self.made = self.repeats
        reply = loads(self._process.receive(timeout))
        self.made = reply.get("calls", 1)
        return reply

    def _code_mismatch(self) -> str:
        """How the code that the child loaded differs from the code under test, or else ""."""
        if self.plan.held and self.plan.held["fingerprint"] != self._hello["fingerprint"]:
            return "importing it gives another function than the one that was passed"
        for file, digest in self.plan.sources.get(self.name, {}).items():
            # Another machine may rightly have built its native code differently.
            if file.endswith(".py") and self.sources().get(file) != digest:
                return f"{file} is not as it was when the run began"
        return ""

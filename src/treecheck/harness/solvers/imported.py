"""`module:function` as a solver, in a fresh interpreter with the default recursion limit."""

from __future__ import annotations

import json

from treecheck.harness.solvers.base import Solver
from treecheck.harness.support import Support
from treecheck.model import InputError, Instance
from treecheck.model.declared import checked
from treecheck.model.integers import loads
from treecheck.processes.lines import Died, Hung, python_module

# Importing a solver is not solving, but it must end too.
LOAD_SECONDS = 120.0


class FunctionSolver(Solver):
    def start(self) -> None:
        if self._process.running:
            return
        plan = self.plan
        self._process.start(python_module("treecheck.harness.solvers.serve"), plan.directory)
        self._process.send(
            json.dumps({"function": self.name, "path": plan.path, "held": plan.held})
        )
        try:
            hello = self._hello = json.loads(self._process.receive(LOAD_SECONDS))
        except Hung:
            hello = {"error": f"it did not load in {LOAD_SECONDS:g} s"}
        except Died as death:
            hello = {"error": f"it {death} while loading. {self._process.stderr}"}
        complaint = hello.get("error") or self._difference()
        if complaint:
            self.restart()
            raise InputError(f"--solver {self.name}: {complaint}")
        self.support = plan.support.narrowed(checked(Support, hello["supports"]))

    def sources(self) -> dict[str, str]:
        return dict(self._hello["sources"])

    def exchange(self, instance: Instance, timeout: float) -> object:
        if self.repeats < 2:
            return self._ask(instance, timeout)
        # In one message, as the pipe costs more than a tiny case. If it dies, all may have run.
        self._process.send(str(self.repeats))
        self.made = self.repeats
        reply = loads(self._process.receive(timeout))
        self.made = reply.get("calls", 1)
        return reply

    def _difference(self) -> str:
        """How what was loaded is not the code that this run is about."""
        if self.plan.held and self.plan.held["fingerprint"] != self._hello["fingerprint"]:
            return "importing it gives another function than the one that was passed"
        for file, digest in self.plan.sources.get(self.name, {}).items():
            # Another machine may rightly have built its native code differently.
            if file.endswith(".py") and self.sources().get(file) != digest:
                return f"{file} is not as it was when the run began"
        return ""

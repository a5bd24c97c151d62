"""A function that no other process can import, such as a lambda, run in the caller's process.

A native crash in it takes the caller down too.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Solver
from treecheck.harness.solvers.functions import Function, call_function
from treecheck.harness.solvers.identity import own_modules
from treecheck.harness.solvers.recorder import treecheck_recorder as recorder
from treecheck.harness.support import declared_support
from treecheck.model import Instance
from treecheck.processes.alarm import gets_signals, on_a_thread, under_alarm
from treecheck.processes.lines import Died


class InlineSolver(Solver):
    def __init__(self, function: Function, plan: Plan) -> None:
        super().__init__(plan.inline, plan)
        self._function = function
        self.support = self._asked_for.narrowed(declared_support(function))
        self._recording = False

    def sources(self) -> dict[str, str]:
        from treecheck.harness.solvers.fingerprint import fingerprint

        return {"function": fingerprint(self._function)}

    def _unlogged_files(self) -> Iterable[str]:
        """Modules that were imported before the run. The fingerprint covers the main script."""
        return {file for name, file in own_modules().items() if not name.startswith("__")}

    def exchange(self, instance: Instance, timeout: float) -> object:
        # Copies, since the solver may edit what it is given.
        pattern, host = (tree.but() for tree in (instance.pattern, instance.host))
        question = replace(instance, pattern=pattern, host=host, expect=None, origin={})
        if self._log and not self._recording:
            self._recording = True
            recorder.install()

        def call() -> object:
            try:
                if self._log:
                    recorder.record_to(self._log.path)
                return call_function(self._function, question)
            except SystemExit as exit_:
                raise Died(exit_.code if isinstance(exit_.code, int) else 1) from None
            finally:
                if self._log:
                    recorder.record_to("")

        return under_alarm(call, timeout) if gets_signals() else on_a_thread(call, timeout)

    def close(self) -> None:
        if self._recording:
            self._recording = False
            recorder.uninstall()
        super().close()

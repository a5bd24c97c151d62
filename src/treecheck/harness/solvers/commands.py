"""Commands as solvers: their base class, and the long-lived kind that uses the line protocol."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from time import perf_counter

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Garbage, Solver
from treecheck.harness.solvers.identity import named_files
from treecheck.model import InputError, InputWarning, Instance
from treecheck.model.errors import brief
from treecheck.model.questions import VARIANT_KEYS, Variant
from treecheck.processes.lines import Died, LineProcess, describe_exit

# Extra time for a new process's first reply. Once a start-up has been timed, it may be less.
START_SECONDS = 2.0
# The shell's statuses for "cannot execute" and "not found".
CANNOT_RUN = (126, 127)


def warn_of_unstated_variants(plan: Plan, variants: Sequence[Variant]) -> None:
    """Warn if a per-case command will get several variants, but is not told which one a case is."""
    for command in filter(plan.attached.runs_once_a_case, plan.attached.solver_cmd):
        unstated = {
            key: list(dict.fromkeys(values))
            for key, values in zip(VARIANT_KEYS, zip(*variants, strict=True), strict=False)
            if len(set(values)) > 1 and f"{{{key}}}" not in command + plan.attached.solver_input
        }
        if unstated:
            missing = " or ".join(f"{{{key}}}" for key in unstated)
            options = " ".join(f"--{key} {'|'.join(values)}" for key, values in unstated.items())
            note = f"--solver-cmd has no {missing}, but will get several variants"
            warnings.warn(f"{note}; choose one with {options}", InputWarning, stacklevel=2)


class CommandSolver(Solver):
    def sources(self) -> dict[str, str]:
        return named_files(self.address, self.plan.directory)

    def _refuse_if_missing(self, status: int | None) -> None:
        if status in CANNOT_RUN:
            cause = self._process.stderr.splitlines()[-1:] or [describe_exit(status)]
            self.restart()
            raise InputError(f"--solver-cmd {self.address!r}: cannot run it: {cause[0]}")


class LineSolver(CommandSolver):
    """A command that reads an instance a line and replies with a line."""

    _start_seconds = START_SECONDS

    def exchange(self, instance: Instance, timeout: float) -> object:
        fresh, start = not self._process.running, perf_counter()
        if fresh:
            self._process.start(["/bin/sh", "-c", self.address], self.plan.directory)
        else:
            self._refuse_extra_output(self._process)
        try:
            reply = self._ask(instance, timeout + self._start_seconds if fresh else timeout)
        except Died as death:
            self._refuse_if_missing(death.status if fresh else None)
            raise
        if fresh:
            self._start_seconds = min(START_SECONDS, 2 * (perf_counter() - start))
        self._refuse_extra_output(self._process)
        return reply

    def _likely_fix(self, kind: str) -> str:
        if kind not in ("garbage", "crash", "hang"):
            return super()._likely_fix(kind)
        return (
            'it must read a line, print one line such as {"answer": true}, flush, and go on '
            "reading; a program that is run once a case needs {pattern} and {host}, or "
            "--solver-input"
        )

    @staticmethod
    def _refuse_extra_output(process: LineProcess) -> None:
        """Raise Garbage if there is unread output, which would be taken for the next reply."""
        extra = process.unread_output()
        if extra:
            raise Garbage(f"more than one line a case: {brief(extra.decode(errors='replace'))}")

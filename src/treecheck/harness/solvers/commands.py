"""A command as a solver: long-lived and spoken to in lines, or run for each case on files."""

from __future__ import annotations

import os
import re
import shlex
import tempfile
import warnings
from time import perf_counter

from treecheck.harness.solvers.base import Garbage, Solver
from treecheck.harness.solvers.identity import named_files
from treecheck.model import InputError, InputWarning, Instance
from treecheck.model.errors import brief
from treecheck.model.integers import parse
from treecheck.processes.lines import Died, LineProcess, describe_exit

# What a command's first reply may take beyond the time limit, until its start-up has been timed.
START_SECONDS = 2.0
# The shell's statuses for "cannot execute" and "not found".
CANNOT_RUN = (126, 127)


def takes_files(command: str) -> bool:
    return "{pattern}" in command and "{host}" in command


class CommandSolver(Solver):
    def sources(self) -> dict[str, str]:
        return named_files(self.name, self.plan.directory)

    def _refuse_if_missing(self, status: int | None) -> None:
        if status in CANNOT_RUN:
            cause = self._process.stderr.splitlines()[-1:] or [describe_exit(status)]
            self.restart()
            raise InputError(f"--solver-cmd {self.name!r}: cannot run it: {cause[0]}")


class LineSolver(CommandSolver):
    """A command that reads an instance a line and replies with a line."""

    _start_seconds = START_SECONDS

    def exchange(self, instance: Instance, timeout: float) -> object:
        fresh, start = not self._process.running, perf_counter()
        if fresh:
            self._process.start(["/bin/sh", "-c", self.name], self.plan.directory)
        else:
            self._refuse_extra_output(self._process)
        try:
            reply = self._ask(instance, timeout + fresh * self._start_seconds)
        except Died as death:
            self._refuse_if_missing(death.status if fresh else None)
            raise
        if fresh:
            self._start_seconds = min(START_SECONDS, 2 * (perf_counter() - start))
        self._refuse_extra_output(self._process)
        return reply

    @staticmethod
    def _refuse_extra_output(process: LineProcess) -> None:
        """A spare line would be taken for the next case's reply."""
        extra = process.unasked_output()
        if extra:
            raise Garbage(f"more than one line a case: {brief(extra.decode(errors='replace'))}")


class FileSolver(CommandSolver):
    """A command with {pattern} and {host} in it, run once a case."""

    def exchange(self, instance: Instance, timeout: float) -> object:
        from treecheck.formats.trees import format_tree

        kind = self.plan.files.format
        with tempfile.TemporaryDirectory(prefix="treecheck-") as folder:
            words = instance.named_variant
            for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
                words[role] = os.path.join(folder, f"{role}.{kind}")
                if instance.labels == "ignore":
                    tree = type(tree)(tree.parents, closed=tree.closed)
                try:
                    with warnings.catch_warnings():
                        warnings.simplefilter("error", InputWarning)
                        text = format_tree(tree, kind)
                except (InputError, InputWarning):
                    return {"status": "unsupported"}  # The format cannot carry this tree.
                with open(words[role], "w", encoding="utf-8", newline="") as stream:
                    stream.write(text if text.endswith("\n") else text + "\n")
            placeholder = r"\{(" + "|".join(words) + r")\}"
            command = re.sub(placeholder, lambda found: shlex.quote(words[found[1]]), self.name)
            self._process.start(["/bin/sh", "-c", command], self.plan.directory)
            output, status = self._process.finish(timeout)
            self.restart()
        self._refuse_if_missing(status)
        text = output.decode("utf-8", "replace")
        answer = self._read_answer(instance.problem, text)
        # Some programs say "no" with a small status, so that alone is not a crash.
        if status is None or not 0 <= status <= 128 or (status and answer is None):
            raise Died(status)
        if answer is None:
            raise Garbage(f"no single answer is found in its output, {brief(text)}")
        return {"answer": answer}

    def _read_answer(self, problem: str, text: str) -> bool | int | None:
        files = self.plan.files
        if problem in ("common", "count"):
            found = re.search(files.size, text, re.MULTILINE)
            digits = (found[found.re.groups and 1] or "") if found else ""
            return parse(digits) if re.fullmatch(r"[0-9]{1,999999}", digits) else None
        yes, no = (bool(re.search(form, text, re.MULTILINE)) for form in (files.yes, files.no))
        return None if yes == no else yes

"""Solvers under test: a Python function, a long-lived command, or a command run for each case."""

from __future__ import annotations

import json
import os
import re
import shlex
import signal
import tempfile
import threading
import warnings
from dataclasses import replace
from time import perf_counter
from typing import Any

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function, call_function, declared_support
from treecheck.model import Answer, InputError, InputWarning, Instance, Result
from treecheck.model.errors import brief
from treecheck.model.instance import VARIANT_KEYS
from treecheck.processes.lines import Died, Hung, LineProcess, describe_exit, python_module
from treecheck.solving.engines import certify

# Importing a solver is not solving, but it must end too.
LOAD_SECONDS = 120.0
# What a command's first reply may take beyond the time limit, until its start-up has been timed.
START_SECONDS = 2.0
# The shell's statuses for "cannot execute" and "not found".
CANNOT_RUN = (126, 127)


class Garbage(Exception):
    """Output that is not a reply."""


class Solver:
    """`run` turns whatever the solver does into a Result."""

    def __init__(self, name: str, plan: Plan) -> None:
        self.name, self.plan = name, plan
        self.supports: dict[str, Any] = {}
        self._process: LineProcess | None = None

    def start(self) -> None:
        """Get ready, and learn what the solver supports. Raises InputError if it cannot load."""

    def exchange(self, instance: Instance, timeout: float) -> object:
        """The solver's reply. Raises Hung, Died or Garbage."""
        raise NotImplementedError

    def accepts(self, variant: tuple[str, str, str], nodes: int = 1) -> bool:
        parts = zip(VARIANT_KEYS, variant, strict=True)
        known = all(value in self.supports.get(key, [value]) for key, value in parts)
        return known and nodes <= self.supports.get("max_nodes", nodes)

    def run(self, instance: Instance, timeout: float) -> Result:
        self.start()
        if not self.accepts(instance.variant, instance.larger_size):
            return Result(self.name, "unsupported", detail="outside what it declares")
        start, broken = perf_counter(), True
        try:
            reply = self.exchange(instance, timeout)
            result, broken = self._interpret(instance, reply, perf_counter() - start), False
        except Hung:
            result = Result(self.name, "timeout", fault="hang", detail=f"no reply in {timeout:g} s")
        except Died as death:
            result = Result(self.name, "error", fault="crash", detail=f"it {death}")
        except Garbage as complaint:
            result = Result(self.name, "error", fault="garbage", detail=str(complaint))
        result.seconds = result.seconds or perf_counter() - start
        if self._process is not None and self._process.stderr:
            result.stats["stderr"] = f"{self._process.stderr}\n{result.stats.get('stderr', '')}"
        if broken:
            self.close()
        return result

    def close(self) -> None:
        """Stop its process. The next case starts a new one."""
        if self._process is not None:
            process, self._process = self._process, None
            process.close()

    def _interpret(self, instance: Instance, reply: object, seconds: float) -> Result:
        if not isinstance(reply, dict):
            raise Garbage(f"expected an object with an answer, got {brief(reply)}")
        status = reply.get("status", "decided")
        if status in ("unsupported", "timeout"):
            return Result(self.name, status, detail=f"it replied {status}")
        if status == "error":
            detail = str(reply.get("detail", "it replied with the status error"))
            stats = {"stderr": str(reply.get("traceback", ""))}
            return Result(self.name, "error", fault="exception", detail=detail, stats=stats)
        if status != "decided":
            raise Garbage(f"unknown status {brief(status)}")
        answer = reply.get("answer")
        if not instance.is_answer(answer):
            raise Garbage(f"{instance.answer_type}, not {brief(answer)}")
        assert isinstance(answer, int)
        mapping = None if answer is False else reply.get("mapping")
        return certify(self.name, instance, Answer(answer, mapping), seconds)

    def _ask(self, instance: Instance, timeout: float) -> object:
        assert self._process
        request = replace(instance, expect=None, origin={}).to_json() | {"name": instance.name}
        for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
            request[role] = {"parents": tree.parents, "labels": tree.labels}
        self._process.send(json.dumps(request), timeout)
        line = self._process.receive(timeout)
        try:
            return json.loads(line)
        except (ValueError, RecursionError):
            raise Garbage(f"not JSON: {brief(line[:200].decode(errors='replace'))}") from None

    def _refuse_if_missing(self, status: int | None) -> None:
        assert self._process
        if status in CANNOT_RUN:
            cause = self._process.stderr.splitlines()[-1:] or [describe_exit(status)]
            raise InputError(f"--solver-cmd {self.name!r}: cannot run it: {cause[0]}")


class FunctionSolver(Solver):
    """`module:function`, in a fresh interpreter with the default recursion limit."""

    def start(self) -> None:
        if self._process is not None:
            return
        self._process = LineProcess(
            python_module("treecheck.harness.solvers.serve"), self.plan.directory
        )
        self._process.send(json.dumps({"function": self.name, "path": self.plan.path}))
        try:
            hello = json.loads(self._process.receive(LOAD_SECONDS))
        except Hung:
            hello = {"error": f"it did not load in {LOAD_SECONDS:g} s"}
        except Died as death:
            hello = {"error": f"it {death} while loading. {self._process.stderr}"}
        if "error" in hello:
            self.close()
            raise InputError(f"--solver {self.name}: {hello['error']}")
        self.supports = hello["supports"]

    def exchange(self, instance: Instance, timeout: float) -> object:
        return self._ask(instance, timeout)


class InlineSolver(Solver):
    """A function that another process could not import. Its crash is ours too."""

    class _Alarm(BaseException):
        pass

    def __init__(self, function: Function, plan: Plan) -> None:
        super().__init__(getattr(function, "__name__", "solver"), plan)
        self._function = function
        self.supports = declared_support(function)

    def exchange(self, instance: Instance, timeout: float) -> object:
        question = replace(instance, expect=None, origin={})
        if threading.current_thread() is not threading.main_thread():
            return call_function(self._function, question)
        handler = signal.signal(signal.SIGALRM, self._ring)
        timer = signal.setitimer(signal.ITIMER_REAL, timeout)
        try:
            return call_function(self._function, question)
        except self._Alarm:
            raise Hung from None
        except SystemExit as exit_:
            raise Died(exit_.code if isinstance(exit_.code, int) else 1) from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
            signal.setitimer(signal.ITIMER_REAL, *timer)

    def _ring(self, *_: object) -> None:
        raise self._Alarm


class LineSolver(Solver):
    """A command that reads an instance a line and replies with a line."""

    _start_seconds = START_SECONDS
    _has_replied = False

    def exchange(self, instance: Instance, timeout: float) -> object:
        fresh, start = self._process is None, perf_counter()
        if self._process is None:
            self._process = LineProcess(["/bin/sh", "-c", self.name], self.plan.directory)
        else:
            self._refuse_extra_output(self._process)
        try:
            reply = self._ask(instance, timeout + fresh * self._start_seconds)
        except Died as death:
            self._refuse_if_missing(None if self._has_replied else death.status)
            raise
        self._has_replied = True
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


class FileSolver(Solver):
    """A command with {pattern} and {host} in it, run once a case."""

    def exchange(self, instance: Instance, timeout: float) -> object:
        from treecheck.formats.trees import format_tree

        self.close()
        kind = self.plan.files.format
        with tempfile.TemporaryDirectory(prefix="treecheck-") as folder:
            words = instance.named_variant
            for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
                words[role] = os.path.join(folder, f"{role}.{kind}")
                if instance.labels == "ignore":
                    tree = type(tree)(tree.parents)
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
            self._process = LineProcess(["/bin/sh", "-c", command], self.plan.directory)
            output, status = self._process.finish(timeout)
        self._refuse_if_missing(status)
        text = output.decode("utf-8", "replace")
        answer = self._read_answer(instance.problem, text)
        # Some programs say "no" with a small status, so that alone is not a crash.
        if status is None or not 0 <= status <= 128 or (status and answer is None):
            raise Died(status)
        if answer is None:
            raise Garbage(f"the regular expressions find no single answer in {brief(text)}")
        return {"answer": answer}

    def _read_answer(self, problem: str, text: str) -> bool | int | None:
        files = self.plan.files
        if problem == "common":
            found = re.search(files.size, text, re.MULTILINE)
            digits = (found[found.re.groups and 1] or "") if found else ""
            return int(digits) if re.fullmatch(r"[0-9]{1,18}", digits) else None
        yes, no = (bool(re.search(form, text, re.MULTILINE)) for form in (files.yes, files.no))
        return None if yes == no else yes


def takes_files(command: str) -> bool:
    return "{pattern}" in command and "{host}" in command


def solvers_of(plan: Plan, inline: Function | None = None) -> list[Solver]:
    solvers: list[Solver] = [FunctionSolver(address, plan) for address in plan.functions]
    solvers += [(FileSolver if takes_files(c) else LineSolver)(c, plan) for c in plan.commands]
    return solvers if inline is None else [*solvers, InlineSolver(inline, plan)]

"""What all solvers under test share: whatever one does with a case becomes a Result."""

from __future__ import annotations

import json
from dataclasses import replace
from time import perf_counter
from typing import Any

from treecheck.harness.plan import Plan
from treecheck.model import Answer, Instance, Result
from treecheck.model.errors import brief
from treecheck.model.instance import VARIANT_KEYS
from treecheck.processes.lines import Died, Hung, LineProcess
from treecheck.solving.engines import certify


class Garbage(Exception):
    """Output that is not a reply."""


def not_sent(name: str, why: str) -> Result:
    return Result(name, "unsupported", detail=why, stats={"sent": False})


class Solver:
    def __init__(self, name: str, plan: Plan) -> None:
        self.name, self.plan = name, plan
        self.supports: dict[str, Any] = {}
        self._process = LineProcess()

    def start(self) -> None:
        """Get ready, and learn what the solver supports. Raises InputError if it cannot load."""

    def sources(self) -> dict[str, str]:
        """Once started: a digest of each part of its code."""
        raise NotImplementedError

    def exchange(self, instance: Instance, timeout: float) -> object:
        """The solver's reply. Raises Hung, Died or Garbage; InputError if it cannot be run."""
        raise NotImplementedError

    def accepts(self, variant: tuple[str, str, str], nodes: int = 1) -> bool:
        parts = zip(VARIANT_KEYS, variant, strict=True)
        known = all(value in self.supports.get(key, [value]) for key, value in parts)
        return known and nodes <= self.supports.get("max_nodes", nodes)

    def run(self, instance: Instance, timeout: float) -> Result:
        self.start()
        if not self.accepts(instance.variant, instance.larger_size):
            return not_sent(self.name, "outside what it declares")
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
        if self._process.stderr:
            result.stats["stderr"] = f"{self._process.stderr}\n{result.stats.get('stderr', '')}"
        if broken:
            self.restart()
        return result

    def restart(self) -> None:
        """The next case meets it in a new process."""
        self._process.stop()

    def close(self) -> None:
        self._process.close()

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
        self._process.send(json.dumps(request_for(instance)), timeout)
        line = self._process.receive(timeout)
        try:
            return json.loads(line)
        except (ValueError, RecursionError):
            raise Garbage(f"not JSON: {brief(line[:200].decode(errors='replace'))}") from None


def request_for(instance: Instance) -> dict[str, Any]:
    """Every key filled in, but for those that would give the answer away."""
    request = replace(instance, expect=None, origin={}).to_json() | {"name": instance.name}
    for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
        request[role] = {"parents": tree.parents, "labels": tree.labels}
    return request

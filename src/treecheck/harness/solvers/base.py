"""The base class of solvers under test. It turns any reply, hang or crash into a Result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import Any

from treecheck.checker import Rejected, value_of
from treecheck.harness.plan import Plan
from treecheck.harness.solvers import numbers
from treecheck.harness.solvers.loaded import LoadLog, mapped_files
from treecheck.harness.solvers.request import request_line
from treecheck.model import Answer, Instance, Result
from treecheck.model.errors import brief
from treecheck.model.integers import loads
from treecheck.model.problems import Value
from treecheck.processes.lines import Died, Hung, LineProcess
from treecheck.solving.blame import BOUND, INEXACT, MISMATCH, achieved_side, not_sure
from treecheck.solving.crosscheck import not_sent
from treecheck.solving.engines import certify

TRANSCRIPT_KEPT = 2_000
_FIXES = {
    "garbage": "return True or False for embed and isomorphic, and a number for the others",
    "exception": "it is called with one Instance; narrow what it gets with --problem, --mode, "
    "--labels, --alphabet or --min-nodes",
    "hang": "raise --timeout, if it is only slow",
    "invalid mapping": "give [pattern node, host node] pairs, numbered from 0",
    "wrong answer": "see whether it takes the pattern for the host, or solves another variant",
}
# The commonest replies, which are looked up instead of parsed.
_PLAIN_REPLIES = {
    f'{{"answer":{gap}{word}}}'.encode(): {"answer": word == "true"}
    for gap in ("", " ")
    for word in ("true", "false")
}


class Garbage(Exception):
    """The solver's output is not a valid reply."""


class Solver:
    takes_batches = False

    def __init__(self, address: str, plan: Plan) -> None:
        self.address, self.plan = address, plan
        self.name = next(name for name, own in plan.addresses.items() if own == address)
        #: The user's options. `support` is these, narrowed by what the solver declares.
        self._asked_for = replace(plan.support, known_as=(self.name, address))
        self.support = self._asked_for
        self._log = LoadLog(plan.directory) if plan.keeps_checkpoint else None
        self._process = LineProcess(self._log.environment() if self._log else None)
        #: Kept by the worker: which cases of the run the current process has been sent, as ranges
        #: of their positions.
        self.calls: list[list[int]] = []
        #: For replaying a history: `repeats` lets one exchange repeat the last case up to that many
        #: times, and `made` is how many calls it did make.
        self.repeats = self.made = 1
        self._asked: Instance | None = None
        self._input = self._output = ""
        #: How long the last call took, if the solver's own process measured that.
        self._seconds = 0.0

    @property
    def declines_slow_cases(self) -> bool:
        return self.support.on_timeout == "decline"

    def start(self) -> None:
        """Get ready, and learn what the solver supports. Raises InputError if it cannot load."""

    def sources(self) -> dict[str, str]:
        """A digest of each file or other part of the solver's code, by name. Call `start` first."""
        raise NotImplementedError

    def newly_loaded(self) -> dict[str, str]:
        """For the checkpoint: a digest of each file loaded since this was last called."""
        return self._log.new_digests(self._unlogged_files()) if self._log else {}

    def _unlogged_files(self) -> Iterable[str]:
        return mapped_files(self._process.pid)

    @property
    def ahead(self) -> int:
        """How many cases `send_ahead` has sent whose results `run` has not yet collected."""
        return 0

    def send_ahead(self, cases: Sequence[Instance]) -> None:
        """Announce the cases that `run` will get next, in order, so they can be sent as a batch."""

    def drop_batch(self) -> None:
        """Forget the cases from `send_ahead` that have not been run."""

    def exchange(self, instance: Instance, timeout: float) -> object:
        """The solver's reply. Raises Hung, Died or Garbage; InputError if it cannot be run."""
        raise NotImplementedError

    def run(self, instance: Instance, timeout: float) -> Result:
        """The solver's result on one case, with any mapping checked.

        After a hang, a crash or a malformed reply, the solver is restarted.
        """
        self.start()
        if not self.support.takes(instance):
            return not_sent(self.name, "outside what it declares or was asked for")
        start, broken, self._seconds = perf_counter(), True, 0.0
        try:
            reply = self.exchange(instance, timeout)
            seconds = self._seconds or perf_counter() - start
            result, broken = self._interpret(instance, reply, seconds), False
        except Hung:
            result = Result(self.name, "timeout", fault="hang", detail=f"no reply in {timeout:g} s")
        except Died as death:
            result = Result(self.name, "error", fault="crash", detail=f"it {death}")
        except Garbage as complaint:
            result = Result(self.name, "error", fault="garbage", detail=str(complaint))
        if result.status == "timeout" and self.declines_slow_cases:
            result = Result(self.name, "unsupported", detail="it reached the time limit")
        result.seconds = result.seconds or perf_counter() - start
        if stderr := self._process.stderr:
            result.stats["stderr"] = f"{stderr}\n{result.stats.get('stderr', '')}"
        if broken:
            self.restart()
        return result

    def restart(self) -> None:
        """Stop the solver's process, so that the next case starts a new one."""
        self._process.stop()
        self.calls = []

    def transcript(self, kind: str) -> dict[str, str]:
        """For the report: the last input and output, and a likely fix for this kind of failure."""
        parts = {"input": self._input, "output": self._output, "fix": self._likely_fix(kind)}
        return {key: text[:TRANSCRIPT_KEPT] for key, text in parts.items()}

    def _likely_fix(self, kind: str) -> str:
        """Advice for a user whose solver fails on every case with this `kind` of failure."""
        return _FIXES.get(kind, "")

    def close(self) -> None:
        self._process.close()
        if self._log:
            self._log.close()

    def _interpret(self, instance: Instance, reply: object, seconds: float) -> Result:
        if not isinstance(reply, dict):
            raise Garbage(f"expected an object with an answer, got {brief(reply)}")
        status = reply.get("status", "decided")
        if status in ("unsupported", "timeout"):
            return Result(self.name, status, detail=f"it replied {status}")
        if status == "error":
            detail = _text(reply.get("detail", "it replied with the status error"))
            trace = {"stderr": _text(reply.get("traceback", ""))}
            return Result(self.name, "error", fault="exception", detail=detail, stats=trace)
        if status != "decided":
            raise Garbage(f"unknown status {brief(status)}")
        answer, listed = reply.get("answer"), reply.get("mappings")
        if listed is not None and not isinstance(listed, list):
            raise Garbage(f"mappings is a list of mappings, not {brief(listed)}")
        if answer is None and listed is not None and instance.asks.whole_pattern:
            answer = len(listed) if instance.asks.counts else bool(listed)
        alone = reply.get("mapping") if answer is None else None
        if isinstance(alone, list) and not instance.asks.whole_pattern:
            try:
                answer = value_of(instance, alone)
            except Rejected as reason:
                shown = {"claimed": alone, "offending": reason.pair}
                detail = f"it gave only a mapping, but {reason}"
                return Result(
                    self.name, "error", fault="invalid mapping", detail=detail, stats=shown
                )
        is_inexact = not instance.asks.whole_pattern and numbers.is_inexact(reply.get("answer"))
        if is_inexact:
            answer = numbers.as_meant(answer, *_value_if_valid(instance, reply.get("mapping")))
        if answer is None or not instance.is_answer(answer):
            raise Garbage(f"{instance.answer_type}, not {brief(reply.get('answer', alone))}")
        stats: dict[str, Any] = {INEXACT: reply["answer"]} if is_inexact else {}
        sure = self.support.one_sided
        if sure and isinstance(answer, bool) and answer != (sure == "yes"):
            return not_sure(Result(self.name, "decided", seconds=seconds))
        if listed is not None:
            from treecheck.solving.listing import fault_in

            if fault := fault_in(instance, listed, answer, complete=not sure):
                kind, detail, drawn = fault
                return Result(self.name, "error", fault=kind, detail=detail, stats=drawn)
        if not sure and "mapping" not in reply:
            return Result(self.name, "decided", answer, seconds=seconds, stats=stats)
        mapping = reply.get("mapping") if answer or not instance.asks.whole_pattern else None
        # A one-sided solver's number is only a bound. One whose yes is reliable has found a
        # mapping, which is a lower bound on a size and an upper bound on a distance.
        side = achieved_side(instance.asks, sure == "yes")
        if sure and not isinstance(answer, bool):
            stats[BOUND] = side
        result = certify(self.name, instance, Answer(answer, mapping, stats=stats), seconds)
        if result.fault and not sure and not instance.asks.whole_pattern:
            for achieved in _value_if_valid(instance, mapping):
                result.stats[MISMATCH] = answer, achieved
        return result

    def _ask(self, instance: Instance, timeout: float) -> object:
        if instance is not self._asked:
            self._asked, self._input = instance, request_line(instance)
        self._output = ""
        try:
            self._process.send(self._input, timeout)
            line = self._process.receive(timeout)
        except Hung:
            self._output = self._process.unread_output()[:TRANSCRIPT_KEPT].decode(errors="replace")
            raise
        self._output = line[:TRANSCRIPT_KEPT].decode(errors="replace")
        try:
            return _PLAIN_REPLIES.get(line) or loads(line)
        except (ValueError, RecursionError):
            raise Garbage(f"not JSON: {brief(line[:200].decode(errors='replace'))}") from None


def _value_if_valid(instance: Instance, mapping: object) -> list[Value]:
    with suppress(Rejected):
        if isinstance(mapping, list):
            return [value_of(instance, mapping)]
    return []


def _text(value: object) -> str:
    return value if isinstance(value, str) else brief(value)

"""The engines and solvers of one run, put to one case at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from time import monotonic
from types import MappingProxyType

from treecheck.harness.judging.slowness import LIKE_SLOW_ONES, SECONDS, Slowness
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.attach import solvers_of
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.history import Call, history_of, length, with_history
from treecheck.model import InputError, Instance, Options, Result
from treecheck.solving.blame import FLAKY, HANG, Finding, Ruling
from treecheck.solving.crosscheck import not_sent, settle, too_many_to_list
from treecheck.solving.engines import ENGINES
from treecheck.solving.sandbox import Sandbox

# A solver that fails half the time is taken for a steady one once in 2 ** this many failures.
RERUNS = 5
MOST_REPEATS = 200


class TooSlow(Exception):
    """The solver would take too long over a history."""


class Panel:
    def __init__(self, plan: Plan, inline: Function | None = None) -> None:
        self.plan = plan
        self.solvers = {solver.name: solver for solver in solvers_of(plan, inline)}
        self.names = [*plan.engines, *self.solvers]
        self._sandbox = Sandbox(plan.engines)
        self._in_reserve = {
            name: not_sent(name, "one certificate settles the case") for name in plan.reserve
        }
        self._slowness: defaultdict[str, Slowness] = defaultdict(Slowness)
        #: A history that looks like taking longer than this raises TooSlow.
        self.patience = inf

    def examine(self, instance: Instance, options: Options) -> Ruling:
        """A case of the run."""
        if "finding" in instance.origin:
            for name in self.solvers:
                self.restart(name)  # It was confirmed in a new process.
        spared = {
            name: not_sent(name, LIKE_SLOW_ONES)
            for name, slowness in self._slowness.items()
            if slowness.spares(instance) and self.solvers[name].support.takes(instance)
        }
        ruling = self.ask(self.names, instance, options, spared)
        for result in ruling.results if self.plan.command == "fuzz" else ():
            solver = self.solvers.get(result.engine)
            patient = solver and solver.declines_slow_cases and not self.plan.require_all
            if patient and result.stats.get("sent", True):
                limit = self._limit(result.engine, options)
                self._slowness[result.engine].note(instance, result.seconds, limit)
        return ruling

    def ask(
        self,
        names: Sequence[str],
        instance: Instance,
        options: Options,
        spared: Mapping[str, Result] = MappingProxyType({}),
    ) -> Ruling:
        """`spared` stands in for parties that are not to be asked."""
        results: list[Result] = []
        earlier: list[Finding] = []
        calls = history_of(instance)
        for name in names:
            result = spared.get(name) or self._needless(name, instance, results)
            solver = self.solvers.get(name)
            if calls and not result and solver and solver.support.takes(instance):
                earlier += self._play(name, instance, calls, options)
            results.append(result or self._run(name, instance, options))
        ruling = self._rule(instance, results, options)
        if earlier:
            failed = {finding.culprit for finding in earlier}
            ruling.findings = earlier + [f for f in ruling.findings if f.culprit not in failed]
        return ruling

    def _needless(self, name: str, instance: Instance, results: list[Result]) -> Result | None:
        if name in self._in_reserve and results and results[0].certified:
            return self._in_reserve[name]
        if name in self.plan.stood_in_for and not ENGINES[name].method(instance):
            return not_sent(name, "another engine answers this question")
        return None if self.plan.require_all else too_many_to_list(name, instance, results)

    def _limit(self, name: str, options: Options) -> float:
        brief = self.plan.command == "fuzz" and self.plan.options.timeout is None
        limit = options.timeout or 0
        return min(limit, SECONDS) if brief and self.solvers[name].declines_slow_cases else limit

    def _play(
        self, name: str, instance: Instance, calls: list[Call], options: Options
    ) -> list[Finding]:
        """Make the calls in a new process. The first that fails is a finding of its own."""
        self.restart(name)
        total = length(calls)
        solver, origin = self.solvers[name], with_history(instance, []).origin
        for number, (call, times) in enumerate(calls):
            call, passed, done = replace(call, origin=origin), None, 0
            own, began = replace(options, timeout=self.plan.timeout_for(call)), monotonic()
            while done < times:
                solver.repeats, solver.made = min(times - done, MOST_REPEATS) if done else 1, 1
                result = self._run(name, call, own)
                solver.repeats, done = 1, done + solver.made
                if passed == (result.status, result.answer, result.fault):
                    spent = monotonic() - began
                    if spent > self.patience / 20 and spent * total > self.patience * done:
                        self.restart(name)
                        raise TooSlow
                    continue
                before = [*calls[:number], *[Call(call, done - 1)] * (done > 1)]
                if findings := self._rule(call, [result], own).findings:
                    return [replace(f, instance=with_history(f.instance, before)) for f in findings]
                passed = result.status, result.answer, result.fault
        return []

    def _rule(self, instance: Instance, results: list[Result], options: Options) -> Ruling:
        ruling = settle(instance, results, options, self._sandbox)
        for finding in ruling.findings:
            finding.seed, finding.prune, finding.table = options.seed, options.prune, options.table
            if finding.culprit in self.solvers:
                finding.transcript = self.solvers[finding.culprit].transcript(finding.kind)
                if doubt := finding.transcript.pop("doubt", ""):
                    finding.reason += f" ({doubt})"
        return ruling

    def recurrence(self, finding: Finding, instance: Instance, options: Options) -> Finding | None:
        """The culprit's failure on `instance`, of whatever kind, if it fails."""
        ruling = self.ask([finding.culprit], instance, options)
        if complaint := unavailable(ruling):
            raise InputError(complaint)
        return next((other for other in ruling.findings if other.culprit == finding.culprit), None)

    def test_steadiness(self, finding: Finding, options: Options) -> None:
        """Call the finding flaky if its solver gets the same instance right on another try."""
        if finding.culprit not in self.solvers or finding.kind in (HANG, FLAKY):
            return
        for _ in range(1 if finding.kind == "crash" else RERUNS):
            if self.recurrence(finding, finding.instance, options) is None:
                finding.reason = f"{finding.reason} ({finding.kind}); asked again, it did not fail"
                finding.kind = FLAKY
                return

    def restart(self, name: str) -> None:
        """Have the next case meet this solver in a new process."""
        if name in self.solvers:
            self.solvers[name].restart()

    def close(self) -> None:
        self._sandbox.close()
        for solver in self.solvers.values():
            solver.close()

    def _run(self, name: str, instance: Instance, options: Options) -> Result:
        if name in self.solvers:
            try:
                return self.solvers[name].run(instance, self._limit(name, options))
            except InputError as error:  # Not raised on: another solver may have just failed.
                return Result(name, "error", detail=str(error))
        sparing = self.plan.command == "fuzz" and not self.plan.require_all
        if sparing and not ENGINES[name].reaches(instance):
            return not_sent(name, "too large for this engine in a fuzz run")
        return self._sandbox.run(name, instance, options)


def unavailable(ruling: Ruling) -> str:
    """Why a solver could not be run at all, if one could not. That is no fault of its answers."""
    return next((r.detail for r in ruling.results if r.status == "error" and not r.fault), "")

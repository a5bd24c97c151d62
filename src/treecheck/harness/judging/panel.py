"""Runs the engines and solvers of a run on one case at a time, and rules on their results."""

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
from treecheck.solving.engines import ENGINES, default_engine
from treecheck.solving.sandbox import Sandbox

# How often a failure is tried again. A solver that fails half the time passes for deterministic
# once in 2 ** RERUNS failures.
RERUNS = 5
# In a history, the most repeats of one call that a solver is asked for in a single request.
MOST_REPEATS = 200


class TooSlow(Exception):
    """The solver would take too long over a case's history, the calls that must precede it."""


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
        #: Replaying a history raises TooSlow if it is projected to take longer than this.
        self.history_seconds = inf

    def examine(self, instance: Instance, options: Options) -> Ruling:
        """Run every party on one case of the run, and rule on the results.

        Under `fuzz --on-timeout decline`, it also times each solver and skips the cases on which
        that solver would probably be slow.
        """
        if "finding" in instance.origin:
            for name in self.solvers:
                self.restart(name)  # A saved finding was confirmed in a new process.
        spared = {
            name: not_sent(name, LIKE_SLOW_ONES)
            for name, slowness in self._slowness.items()
            if slowness.spares(instance) and self.solvers[name].support.takes(instance)
        }
        ruling = self.ask(self.names, instance, options, spared)
        for result in ruling.results if self.plan.command == "fuzz" else ():
            solver = self.solvers.get(result.engine)
            may_be_spared = solver and solver.declines_slow_cases and not self.plan.require_all
            if may_be_spared and result.stats.get("sent", True):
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
        """Run the named parties on the instance, and rule on their results.

        A party in `spared` is not run: the result given there is used instead. If the instance has
        a history, each solver is first sent those calls.
        """
        results: list[Result] = []
        earlier: list[Finding] = []
        calls = history_of(instance)
        for name in names:
            result = spared.get(name) or self._skipped(name, instance, results)
            solver = self.solvers.get(name)
            if calls and not result and solver and solver.support.takes(instance):
                earlier += self._replay_history(name, instance, calls, options)
            results.append(result or self._run(name, instance, options))
        ruling = self._rule(instance, results, options)
        if earlier:
            failed = {finding.culprit for finding in earlier}
            ruling.findings = earlier + [f for f in ruling.findings if f.culprit not in failed]
        return ruling

    def _skipped(self, name: str, instance: Instance, results: list[Result]) -> Result | None:
        """A "not sent" result if this party need not be run, given the `results` so far."""
        if name in self._in_reserve and results:
            # If the first engine lacks the question, `settle` asks the default engine for a proof.
            first = results[0]
            if first.certified or default_engine(instance) != first.engine:
                return self._in_reserve[name]
        if name in self.plan.stood_in_for and not ENGINES[name].method(instance):
            return not_sent(name, "another engine answers this question")
        return None if self.plan.require_all else too_many_to_list(name, instance, results)

    def _limit(self, name: str, options: Options) -> float:
        """The solver's time limit. By default `fuzz` shortens it under --on-timeout decline."""
        brief = self.plan.command == "fuzz" and self.plan.options.timeout is None
        limit = options.timeout or 0
        return min(limit, SECONDS) if brief and self.solvers[name].declines_slow_cases else limit

    def _replay_history(
        self, name: str, instance: Instance, calls: list[Call], options: Options
    ) -> list[Finding]:
        """Restart the solver and make the `calls` that precede the instance.

        Returns the findings on the first call that fails, each with the calls before it as its
        history, or [] if none fails.
        """
        self.restart(name)
        total = length(calls)
        solver, origin = self.solvers[name], with_history(instance, []).origin
        for number, (call, times) in enumerate(calls):
            call, done = replace(call, origin=origin), 0
            passed = None  # The last reply that was judged right. A repeat of it is not judged.
            own, began = replace(options, timeout=self.plan.timeout_for(call)), monotonic()
            while done < times:
                solver.repeats = min(times - done, MOST_REPEATS) if done else 1
                solver.made = 1
                result = self._run(name, call, own)
                solver.repeats = 1
                done += solver.made
                if passed == (result.status, result.answer, result.fault):
                    spent = monotonic() - began
                    allowed = self.history_seconds
                    if spent > allowed / 20 and spent * total > allowed * done:
                        self.restart(name)
                        raise TooSlow
                    continue
                before = calls[:number]
                if done > 1:
                    before.append(Call(call, done - 1))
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
        """Run the finding's culprit on `instance`. Returns its failure, of any kind, or None."""
        ruling = self.ask([finding.culprit], instance, options)
        if complaint := unavailable(ruling):
            raise InputError(complaint)
        return next((other for other in ruling.findings if other.culprit == finding.culprit), None)

    def mark_if_flaky(self, finding: Finding, options: Options) -> None:
        """Rerun the finding's instance, and change its kind to flaky if the solver ever passes."""
        if finding.culprit not in self.solvers or finding.kind in (HANG, FLAKY):
            return
        for _ in range(1 if finding.kind == "crash" else RERUNS):
            if self.recurrence(finding, finding.instance, options) is None:
                finding.reason = f"{finding.reason} ({finding.kind}); asked again, it did not fail"
                finding.kind = FLAKY
                return

    def restart(self, name: str) -> None:
        """Make this solver run its next case in a new process. It does nothing for an engine."""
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
            except InputError as error:
                # Raising it would lose any failure of another solver on this case.
                return Result(name, "error", detail=str(error))
        sparing = self.plan.command == "fuzz" and not self.plan.require_all
        if sparing and not ENGINES[name].reaches(instance):
            return not_sent(name, "too large for this engine in a fuzz run")
        return self._sandbox.run(name, instance, options)


def unavailable(ruling: Ruling) -> str:
    """The error message of a party that could not be run at all, or "". That is not a finding."""
    return next((r.detail for r in ruling.results if r.status == "error" and not r.fault), "")

"""The engines and solvers of one run, put to one case at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from treecheck.harness.engines import DEFAULT_ENGINE, ENGINES, spell
from treecheck.harness.functions import Function
from treecheck.harness.plan import Plan
from treecheck.harness.sandbox import Sandbox
from treecheck.harness.solvers import solvers_of
from treecheck.harness.verdict import FLAKY, HANG, WRONG, Finding, Verdict, judge
from treecheck.model import Instance, Options, Result

# A solver that fails half the time is taken for a steady one once in 2 ** this many failures.
RERUNS = 5


class Panel:
    def __init__(self, plan: Plan, inline: Function | None = None) -> None:
        self.plan = plan
        self.solvers = {solver.name: solver for solver in solvers_of(plan, inline)}
        self.names = [*plan.engines, *self.solvers]
        self._sandbox = Sandbox(plan.engines)

    def examine(self, instance: Instance, options: Options) -> Verdict:
        """Ask everybody, judge, and look more closely at whoever failed."""
        verdict = self.ask(self.names, instance, options)
        for finding in verdict.findings:
            finding.seed, finding.prune = options.seed, options.prune
            if finding.culprit in self.solvers and finding.kind != HANG:
                self.test_steadiness(finding, options, 1 if finding.kind == "crash" else RERUNS)
        return verdict

    def ask(self, names: Sequence[str], instance: Instance, options: Options) -> Verdict:
        results = [self._run(name, instance, options) for name in names]
        arbiter = None
        if not any(result.certified for result in results) and any(
            result.status == "decided" or result.fault for result in results
        ):
            # The limit is the arbiter's own: a short one, meant for a solver, must not starve it.
            generous = replace(options, timeout=max(options.timeout or 0, 10))
            name = "reference" if DEFAULT_ENGINE in names else DEFAULT_ENGINE
            if name not in names:
                arbiter = self._sandbox.run(name, instance, generous)
        verdict = judge(instance, results, arbiter)
        for finding in verdict.findings:
            if finding.culprit == "cpsat" and finding.kind == WRONG:
                plain = self._run("cpsat", instance, replace(options, presolve=False))
                outcome = spell(plain.answer) if plain.status == "decided" else plain.status
                finding.reason += f"; without its presolve and symmetry code: {outcome}"
        return verdict

    def recurrence(self, finding: Finding, instance: Instance, options: Options) -> Finding | None:
        """The culprit's failure on `instance`, of whatever kind, if it fails."""
        findings = self.ask([finding.culprit], instance, options).findings
        return next((other for other in findings if other.culprit == finding.culprit), None)

    def test_steadiness(self, finding: Finding, options: Options, reruns: int) -> None:
        """Call the finding flaky if its solver gets the same instance right on another try."""
        for _ in range(reruns if finding.kind != FLAKY else 0):
            if self.recurrence(finding, finding.instance, options) is None:
                finding.reason = f"{finding.reason} ({finding.kind}); asked again, it did not fail"
                finding.kind = FLAKY
                return

    def restart(self, name: str) -> None:
        """Have the next case meet this solver in a new process."""
        if name in self.solvers:
            self.solvers[name].close()

    def close(self) -> None:
        self._sandbox.close()
        for solver in self.solvers.values():
            solver.close()

    def _run(self, name: str, instance: Instance, options: Options) -> Result:
        if name in self.solvers:
            return self.solvers[name].run(instance, options.timeout or 0)
        if self.plan.command == "fuzz" and not ENGINES[name].reaches(instance):
            return Result(name, "unsupported", detail="too large for this engine in a fuzz run")
        return self._sandbox.run(name, instance, options)

"""The engines and solvers of one run, put to one case at a time."""

from __future__ import annotations

from collections.abc import Sequence

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.kinds import solvers_of
from treecheck.model import Instance, Options, Result
from treecheck.solving.blame import FLAKY, HANG, Finding, Ruling
from treecheck.solving.crosscheck import settle
from treecheck.solving.engines import ENGINES
from treecheck.solving.sandbox import Sandbox

# A solver that fails half the time is taken for a steady one once in 2 ** this many failures.
RERUNS = 5


class Panel:
    def __init__(self, plan: Plan, inline: Function | None = None) -> None:
        self.plan = plan
        self.solvers = {solver.name: solver for solver in solvers_of(plan, inline)}
        self.names = [*plan.engines, *self.solvers]
        self._sandbox = Sandbox(plan.engines)

    def examine(self, instance: Instance, options: Options) -> Ruling:
        """Ask everybody, judge, and look more closely at whoever failed."""
        ruling = self.ask(self.names, instance, options)
        for finding in ruling.findings:
            finding.seed, finding.prune = options.seed, options.prune
            if finding.culprit in self.solvers and finding.kind != HANG:
                self.test_steadiness(finding, options, 1 if finding.kind == "crash" else RERUNS)
        return ruling

    def ask(self, names: Sequence[str], instance: Instance, options: Options) -> Ruling:
        results = [self._run(name, instance, options) for name in names]
        return settle(instance, results, options, self._sandbox)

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

"""Confirming a finding and shrinking it, so that what is saved fails again when replayed."""

from __future__ import annotations

from dataclasses import replace

from treecheck.harness.panel import RERUNS, Panel
from treecheck.harness.shrink import Budget, shrink
from treecheck.harness.verdict import FLAKY, HANG, Finding
from treecheck.model import Instance, Options

# The number of calls is meant to be the limit that binds, as it gives the same result anywhere.
SHRINK_SECONDS = 30.0
# Each smaller hang costs its time limit, so candidates get a short one and only the last the full.
HANG_PROBE_SECONDS = 0.1
HANG_SHRINK_SECONDS = 4.0


def minimise(panel: Panel, finding: Finding) -> Finding:
    plan = panel.plan
    if finding.culprit not in panel.names or not plan.shrink_calls:
        return finding
    solver = panel.solvers.get(finding.culprit)

    def options_for(instance: Instance) -> Options:
        timeout = plan.timeout_for(instance)
        return replace(plan.options, timeout=timeout, seed=finding.seed, prune=finding.prune)

    def failure(instance: Instance, options: Options) -> Finding | None:
        for _ in range(RERUNS if finding.kind == FLAKY else 1):
            again = panel.recurrence(finding, instance, options)
            if again and (finding.kind == FLAKY or _same_kind(again, finding)):
                return again
        return None

    def still_fails(instance: Instance) -> bool:
        options = options_for(instance)
        if finding.kind == HANG:
            options = replace(options, timeout=HANG_PROBE_SECONDS)
        return failure(instance, options) is not None

    # A failure that needs what earlier cases left in the process would not replay.
    if solver and finding.kind != HANG:
        solver.close()
        panel.test_steadiness(finding, options_for(finding.instance), RERUNS)
    budget = Budget(
        plan.shrink_calls, HANG_SHRINK_SECONDS if finding.kind == HANG else SHRINK_SECONDS
    )
    smallest = shrink(replace(finding.instance, expect=None), still_fails, budget)
    if solver:
        solver.close()
    confirmed = failure(smallest, options_for(smallest))
    if confirmed is None:
        return finding
    reason = confirmed.reason
    if finding.kind == FLAKY:
        reason += f" ({confirmed.kind}); it does not fail every time"
    elif finding.culprit == "cpsat":
        second_look = panel.examine(smallest, options_for(smallest)).findings
        reason = next((other.reason for other in second_look if other.culprit == "cpsat"), reason)
    instance = replace(confirmed.instance, origin=finding.instance.origin)
    return replace(finding, instance=instance, reason=reason, stderr=confirmed.stderr)


def _same_kind(one: Finding, other: Finding) -> bool:
    return one.kind == other.kind and one.exception == other.exception

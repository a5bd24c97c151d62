"""Confirming a finding and shrinking it, so that what is saved fails again when replayed."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from treecheck.harness.judging.panel import RERUNS, Panel
from treecheck.harness.shrink import Budget, shrink
from treecheck.model import Instance, Options, Tree
from treecheck.solving.blame import FLAKY, HANG, Finding

# The number of calls is meant to be the limit that binds, as it gives the same result anywhere.
SHRINK_SECONDS = 30.0
# Each smaller hang costs its whole time limit, so candidates get a short one. If what comes out
# was only slow, they get a longer one. Each round: seconds a candidate, and seconds in all.
# After a crash, too, the solver has to start again.
ROUNDS: dict[str, list[tuple[float | None, float]]] = {
    HANG: [(0.1, 4.0), (1.0, SHRINK_SECONDS)],
    "crash": [(None, 10.0)],
}


def minimise(panel: Panel, finding: Finding) -> Finding:
    shrinking = finding.culprit in panel.names and panel.plan.shrink_calls
    if shrinking:
        # A failure that needs what earlier cases left in the process would not replay.
        panel.restart(finding.culprit)
    panel.test_steadiness(finding, _options(panel, finding, finding.instance))
    if not shrinking:
        return finding
    for probe, seconds in ROUNDS.get(finding.kind, [(None, SHRINK_SECONDS)]):
        budget = Budget(panel.plan.shrink_calls, seconds)
        still_fails = partial(_still_fails, panel, finding, probe)
        smallest = shrink(replace(finding.instance, expect=None), still_fails, budget)
        panel.restart(finding.culprit)
        confirmed = _failure(panel, finding, smallest, _options(panel, finding, smallest))
        if confirmed is not None:
            instance = replace(confirmed.instance, origin=finding.instance.origin)
            unsteady = f" ({confirmed.kind}); it does not fail every time"
            reason = confirmed.reason + (unsteady if finding.kind == FLAKY else "")
            return replace(finding, instance=instance, reason=reason, stderr=confirmed.stderr)
    return finding


def _options(panel: Panel, finding: Finding, instance: Instance) -> Options:
    timeout = panel.plan.timeout_for(instance)
    return replace(panel.plan.options, timeout=timeout, seed=finding.seed, prune=finding.prune)


def _still_fails(panel: Panel, finding: Finding, probe: float | None, instance: Instance) -> bool:
    options = _options(panel, finding, instance)
    if probe is not None:
        # A restarted solver may load things on its first call, which must not pass for a hang.
        warm_up = Instance(Tree([-1]), Tree([-1]), *instance.variant)
        panel.recurrence(finding, warm_up, replace(options, timeout=5 * probe))
        options = replace(options, timeout=probe)
    return _failure(panel, finding, instance, options) is not None


def _failure(
    panel: Panel, finding: Finding, instance: Instance, options: Options
) -> Finding | None:
    """The same kind of failure on another instance. For a flaky solver, any kind in a few tries."""
    for _ in range(RERUNS if finding.kind == FLAKY else 1):
        again = panel.recurrence(finding, instance, options)
        if again and finding.kind == FLAKY:
            return again
        if again and (again.kind, again.exception) == (finding.kind, finding.exception):
            return again
    return None

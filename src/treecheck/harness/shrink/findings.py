"""Confirming a finding and shrinking it, so that what is saved fails again when replayed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from math import inf
from time import monotonic

from treecheck.harness.judging.panel import RERUNS, Panel
from treecheck.harness.shrink import Budget, canonical_key, shrink
from treecheck.harness.shrink.history import HistoryShrinker, find_history
from treecheck.harness.shrink.order import size_of
from treecheck.harness.shrink.surgery import renamed, texts
from treecheck.harness.solvers.history import history_of, length, with_history
from treecheck.model import Instance, Options, Tree
from treecheck.model.words import count
from treecheck.solving.blame import FLAKY, HANG, WRONG, Finding

# The number of calls is meant to be the limit that binds, as it gives the same result anywhere.
SHRINK_SECONDS = 30.0
# Each smaller hang costs its whole time limit, so candidates get a short one. If what comes out
# was only slow, they get a longer one. Each round: seconds a candidate, and seconds in all.
# After a crash, too, the solver has to start again.
ROUNDS: dict[str, list[tuple[float | None, float]]] = {
    HANG: [(0.1, 4.0), (1.0, SHRINK_SECONDS)],
    "crash": [(None, 10.0)],
}
# Each try with a history starts a process.
HISTORY_SECONDS = 10.0
# A history of more calls than this takes seconds to replay, and is kept as it is.
LONGEST_SHRUNK_HISTORY = 20_000
# A further failure is most often a known bug again, so it gets less.
EXTRA_BUDGET = Budget(1_000, 6.0)


class Minimiser:
    """For one finding. Nothing new is started after `seconds`."""

    def __init__(self, panel: Panel, finding: Finding, seconds: float = inf) -> None:
        self._panel, self._finding, self._end = panel, finding, monotonic() + seconds
        solver = panel.solvers.get(finding.culprit)
        self._bounds = solver.support if solver else panel.plan.space.bounds
        #: How often the culprit has been asked.
        self.calls = 0
        self._by_spelling = False

    def minimise(self, earlier: Iterator[Instance]) -> Finding:
        """`earlier` is what its process had been sent, the latest first."""
        panel, finding = self._panel, self._finding
        if finding.culprit not in panel.names:
            return finding
        if finding.culprit in panel.solvers and (
            finding.kind != HANG or history_of(finding.instance)
        ):
            alone = with_history(finding.instance, [])
            if self._afresh(alone) is None:
                return self._with_history(earlier)
            finding.instance = alone
            panel.test_steadiness(finding, self._options(alone))
        for probe, seconds in ROUNDS.get(finding.kind, [(None, SHRINK_SECONDS)]):
            # Confirming a hang takes its whole time limit.
            left = (
                self._end
                - monotonic()
                - (finding.kind == HANG) * panel.plan.timeout_for(finding.instance)
            )
            if left <= 0 or not panel.plan.shrink_budget:
                break
            smallest = self._shrunk(Budget(panel.plan.shrink_budget, min(seconds, left)), probe)
            if confirmed := self._afresh(smallest):
                return self._as_finding(confirmed)
        if finding.kind == HANG and finding.before and monotonic() < self._end:
            return finding if self._afresh(finding.instance) else self._with_history(earlier)
        return finding

    def if_new(self, known: Collection[str], only_by_spelling: bool) -> Finding | None:
        """Shrink a further failure, and give up as soon as it turns into a known form.

        One that depends on how its labels are spelt must go on doing so, or it would slip into
        any frequent bug with labels.
        """
        budget = Budget(
            min(EXTRA_BUDGET.calls, self._panel.plan.shrink_budget),
            min(EXTRA_BUDGET.seconds, self._end - monotonic()),
        )

        def is_known(instance: Instance) -> bool:
            return size_of(instance) < 100 and form_of(instance) in known

        if is_known(self._finding.instance) or not self._failure(self._finding.instance):
            return None
        self._by_spelling = self._passes_if_respelt(self._finding.instance)
        if only_by_spelling and not self._by_spelling:
            return None
        smallest = self._shrunk(budget, None, is_known)
        if is_known(smallest) or monotonic() >= self._end:
            return None
        confirmed = self._afresh(smallest)
        return confirmed and self._as_finding(confirmed)

    def _with_history(self, earlier: Iterator[Instance]) -> Finding:
        finding, end = self._finding, min(self._end, monotonic() + HISTORY_SECONDS)
        found: Finding | None = finding
        if not history_of(finding.instance):
            found = find_history(finding.instance, earlier, self._afresh, end)
        if found is None:
            unsteady = f"{finding.reason} ({finding.kind}); asked again, it did not fail"
            return replace(finding, kind=FLAKY, reason=unsteady)
        if (
            self._panel.plan.shrink_budget
            and length(history_of(found.instance)) < LONGEST_SHRUNK_HISTORY
        ):
            found = HistoryShrinker(found, self._afresh, self._bounds, end).run()
        return self._as_finding(found)

    def _as_finding(self, confirmed: Finding) -> Finding:
        finding, calls = self._finding, history_of(confirmed.instance)
        instance = with_history(replace(confirmed.instance, origin=finding.instance.origin), calls)
        reason = confirmed.reason
        if finding.kind == FLAKY:
            reason += f" ({confirmed.kind}); it does not fail every time"
        elif calls:
            reason += f", after {count(length(calls), 'earlier call')} in the same process"
        return replace(
            confirmed, kind=finding.kind, reason=reason, instance=instance, place=finding.place
        )

    def _shrunk(
        self, budget: Budget, probe: float | None, stop_at: Callable[[Instance], bool] | None = None
    ) -> Instance:
        def still_fails(instance: Instance) -> bool:
            if probe is not None:
                # What a restarted solver loads on its first call must not pass for a hang.
                tree = Tree(range(-1, self._bounds.min_nodes - 1))
                self._failure(Instance(tree, tree, *instance.variant), 5 * probe)
            failure = self._failure(instance, probe)
            return bool(failure) and (not self._by_spelling or self._passes_if_respelt(instance))

        start = replace(self._finding.instance, expect=None)
        return shrink(start, still_fails, budget, self._bounds, stop_at=stop_at)

    def _passes_if_respelt(self, instance: Instance) -> bool:
        if instance.labels == "regex" or self._bounds.alphabet:
            return False
        labels = sorted({*texts(instance.pattern), *texts(instance.host)} - {""})
        plain = {label: f"w{number}" for number, label in enumerate(labels)}
        pattern, host = (renamed(tree, plain) for tree in (instance.pattern, instance.host))
        respelt = replace(instance, pattern=pattern, host=host, expect=None)
        return bool(plain) and self._failure(respelt) is None

    def _afresh(self, instance: Instance) -> Finding | None:
        self._panel.restart(self._finding.culprit)
        return self._failure(replace(instance, expect=None))

    def _failure(self, instance: Instance, timeout: float | None = None) -> Finding | None:
        """The same kind of failure on another instance. For a flaky solver, any in a few tries."""
        finding, options = self._finding, self._options(instance, timeout)
        for _ in range(RERUNS if finding.kind == FLAKY else 1):
            self.calls += 1
            again = self._panel.recurrence(finding, instance, options)
            if again and (finding.kind == FLAKY or again.symptom == finding.symptom):
                return again
            # What a stale memory answers is chance, so there the side does not matter.
            if again and again.kind == finding.kind == WRONG and history_of(instance):
                return again
        return None

    def _options(self, instance: Instance, timeout: float | None = None) -> Options:
        plan, finding = self._panel.plan, self._finding
        timeout = timeout or plan.timeout_for(instance)
        return replace(
            plan.options,
            timeout=timeout,
            seed=finding.seed,
            prune=finding.prune,
            table=finding.table,
        )


def form_of(instance: Instance) -> str:
    """The two trees, whatever their numbering and whatever is asked of them."""
    return canonical_key(Instance(instance.pattern, instance.host))

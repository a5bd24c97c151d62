"""Confirming a finding and shrinking it, so that what is saved fails again when replayed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf
from time import monotonic

from treecheck.harness.judging.panel import RERUNS, Panel
from treecheck.harness.shrink import Budget, canonical_key, shrink
from treecheck.harness.shrink.cures import EDITS, RESPELL, edited
from treecheck.harness.shrink.history import HistoryShrinker, find_history
from treecheck.harness.shrink.order import size_of
from treecheck.harness.solvers.history import history_of, length, with_history
from treecheck.model import DISTANCE, LABEL_RULES, InputError, Instance, Options, Tree
from treecheck.model.questions import VARIANT_KEYS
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
# A shrunk failure is edited up to this size, and asked in other variants up to that one.
PROBED_UP_TO_NODES, ASKED_ANEW_UP_TO_NODES = 600, 100


class Minimiser:
    """For one finding. Nothing new is started after `seconds`."""

    def __init__(self, panel: Panel, finding: Finding, seconds: float = inf) -> None:
        self._panel, self._finding, self._end = panel, finding, monotonic() + seconds
        solver = panel.solvers.get(finding.culprit)
        self._bounds = solver.support if solver else panel.plan.space.bounds
        #: How often the culprit has been asked.
        self.calls = 0
        #: For a further failure: whether each cure of the known form cured it too.
        self.cured: dict[str, bool] = {}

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

    def if_new(
        self, known: Collection[str], cures: list[str], sure: list[str], by_any_form: bool
    ) -> Finding | None:
        """Shrink a further failure, and give up as soon as it turns into a known form.

        `cures` cure the simplest known form, and `sure` nearly every failure. So that this one does
        not slip into the frequent bug, it must go on failing after those edits, or go on depending
        on its spelling. If it does neither, it is shrunk only with `by_any_form`.
        """
        start = replace(self._finding.instance, expect=None)

        def is_known(instance: Instance) -> bool:
            return size_of(instance) < 100 and form_of(instance) in known

        def shrunk(instance: Instance, condition: Callable[[Instance], bool]) -> Instance:
            calls = min(EXTRA_BUDGET.calls, self._panel.plan.shrink_budget)
            budget = Budget(calls, min(EXTRA_BUDGET.seconds, self._end - monotonic()))
            return shrink(instance, condition, budget, self._bounds, stop_at=is_known)

        def by_spelling(instance: Instance) -> bool:
            return self._fails(instance) and self._is_cured_by(RESPELL, instance)

        def survives(instance: Instance) -> bool:
            after = (edited(name, instance, self._bounds) for name in sure or cures)
            return self._fails(instance) and all(other and self._fails(other) for other in after)

        if is_known(start) or not self._fails(start):
            return None
        for name in cures:
            if other := edited(name, start, self._bounds):
                self.cured[name] = not self._fails(other)
        if RESPELL not in cures and by_spelling(start):
            smallest = shrunk(start, by_spelling)
        elif cures and all(self.cured.get(name) is False for name in sure or cures):
            stubborn = shrunk(start, survives)
            smallest = shrunk(stubborn, self._fails)
            if is_known(smallest):
                # Shown after a cure, so that the known bug has no part in it.
                cured = edited((sure or cures)[0], stubborn, self._bounds) or stubborn
                # The known bug twice over also survives, but then mostly has the same cures.
                own = set(self._cures(cured))
                if sure or len(own - set(cures)) > len(own & set(cures)):
                    smallest = cured
        elif by_any_form and not any(map(self.cured.get, sure)):
            smallest = shrunk(start, self._fails)
        else:
            return None
        if is_known(smallest) or monotonic() >= self._end:
            return None
        confirmed = self._afresh(smallest)
        return confirmed and self._as_finding(confirmed)

    def _fails(self, instance: Instance) -> bool:
        return self._failure(instance) is not None

    def _is_cured_by(self, name: str, instance: Instance) -> bool:
        other = edited(name, instance, self._bounds)
        changed = other and (other.pattern, other.host) != (instance.pattern, instance.host)
        return bool(other and changed and not self._fails(other))

    def _cures(self, instance: Instance) -> list[str]:
        return [name for name in EDITS if self._is_cured_by(name, instance)]

    def _variants_that_fail(self, case: Instance) -> Iterator[str]:
        for variant in self._panel.plan.space.variants:
            with suppress(InputError):  # A label may be no expression.
                harmless = variant[2] == case.labels or not LABEL_RULES[variant[2]].expressions
                # Only the trees of a distance are sure to be easy enough for one.
                harmless &= case.asks.edits or not DISTANCE.has(variant)
                other = case.asking(**dict(zip(VARIANT_KEYS, variant, strict=True)))
                if harmless and self._fails(replace(other, name="", expect=None, origin={})):
                    yield " ".join(variant)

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
        dear = calls or finding.kind in (*ROUNDS, FLAKY) or self._panel.plan.command == "check"
        if not dear and size_of(instance) <= PROBED_UP_TO_NODES:
            confirmed.cures = self._cures(replace(instance, expect=None))
            if size_of(instance) <= ASKED_ANEW_UP_TO_NODES:
                confirmed.fails_in = list(self._variants_that_fail(instance))
        return replace(
            confirmed, kind=finding.kind, reason=reason, instance=instance, place=finding.place
        )

    def _shrunk(self, budget: Budget, probe: float | None) -> Instance:
        def still_fails(instance: Instance) -> bool:
            if probe is not None:
                # What a restarted solver loads on its first call must not pass for a hang.
                tree = Tree(range(-1, self._bounds.min_nodes - 1))
                self._failure(
                    self._bounds.imposed_on(Instance(tree, tree, *instance.variant)), 5 * probe
                )
            return self._failure(instance, probe) is not None

        start = replace(self._finding.instance, expect=None)
        return shrink(start, still_fails, budget, self._bounds)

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
    return canonical_key(Instance(instance.pattern, instance.host, ordered=instance.ordered))

"""Confirming a finding and shrinking it, so that what is saved fails again when replayed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf
from time import monotonic

from treecheck.generators.sequels import is_safe_to_ask
from treecheck.harness.judging.panel import RERUNS, Panel
from treecheck.harness.shrink import Budget, shrink
from treecheck.harness.shrink.cures import EDITS, RESPELL, edited
from treecheck.harness.shrink.history import HistoryShrinker, find_history
from treecheck.harness.shrink.order import form_of, size_of
from treecheck.harness.solvers.history import history_of, length, with_history
from treecheck.model import InputError, Instance, Options, Tree
from treecheck.model.questions import VARIANT_KEYS
from treecheck.model.words import count
from treecheck.solving.blame import FLAKY, HANG, WRONG, Finding

# A backstop. The budget of calls should run out first, as that gives the same result anywhere.
SHRINK_SECONDS = 30.0
# The rounds of shrinking for kinds of failure that are slow to test, each as (time limit for a
# candidate or None for the usual one, seconds for the round). A candidate that hangs uses its whole
# limit, so the first limit is short; if the result turns out to be merely slow, a second round has
# a longer one. A crash is slow because the solver has to restart.
ROUNDS: dict[str, list[tuple[float | None, float]]] = {
    HANG: [(0.1, 4.0), (1.0, SHRINK_SECONDS)],
    "crash": [(None, 10.0)],
}
# For finding and shrinking a history, where each try starts a process.
HISTORY_SECONDS = 10.0
# A history of more calls than this takes seconds to replay, and is kept as it is.
LONGEST_SHRUNK_HISTORY = 20_000
# For `shrink_if_new_bug`. A later failure is most often a known bug again, so its budget is
# smaller.
EXTRA_BUDGET = Budget(1_000, 6.0)
# The sizes up to which a shrunk failure is tested for cures, and tried in other variants.
PROBED_UP_TO_NODES = 600
OTHER_VARIANTS_UP_TO_NODES = 100


class Minimiser:
    """Confirms and shrinks one finding. It starts no new work after `seconds`."""

    def __init__(self, panel: Panel, finding: Finding, seconds: float = inf) -> None:
        self._panel, self._finding, self._end = panel, finding, monotonic() + seconds
        solver = panel.solvers.get(finding.culprit)
        self._bounds = solver.support if solver else panel.plan.space.bounds
        #: How often the culprit has been asked.
        self.calls = 0
        #: Set by `shrink_if_new_bug`: for each edit that cures the known bug, whether it cured this
        #: one too.
        self.cured: dict[str, bool] = {}

    def minimise(self, earlier: Iterator[Instance]) -> Finding:
        """The finding, shrunk and confirmed in a new process; unshrunk if that does not succeed.

        `earlier` has the cases that the solver's process was sent before it, latest first. If the
        failure does not recur alone, they are searched for a history that reproduces it. If there
        is none, the finding is marked flaky.
        """
        panel, finding = self._panel, self._finding
        if finding.culprit not in panel.names:
            return finding
        if finding.culprit in panel.solvers and (
            finding.kind != HANG or history_of(finding.instance)
        ):
            alone = with_history(finding.instance, [])
            if self._failure_after_restart(alone) is None:
                return self._with_history(earlier)
            finding.instance = alone
            panel.mark_if_flaky(finding, self._options(alone))
        for probe, seconds in ROUNDS.get(finding.kind, [(None, SHRINK_SECONDS)]):
            # Confirming a hang takes its whole time limit.
            to_confirm = panel.plan.timeout_for(finding.instance) if finding.kind == HANG else 0
            left = self._end - monotonic() - to_confirm
            if left <= 0 or not panel.plan.shrink_budget:
                break
            smallest = self._shrunk(Budget(panel.plan.shrink_budget, min(seconds, left)), probe)
            if confirmed := self._failure_after_restart(smallest):
                return self._as_finding(confirmed)
        if finding.kind == HANG and finding.before and monotonic() < self._end:
            return (
                finding
                if self._failure_after_restart(finding.instance)
                else self._with_history(earlier)
            )
        return finding

    def shrink_if_new_bug(
        self, known: Collection[str], cures: list[str], sure: list[str], even_if_ordinary: bool
    ) -> Finding | None:
        """Shrink a later failure and return it if it seems to be a new bug, else None.

        `known` has the `form_of` each finding with this symptom, and shrinking stops on reaching
        one. `cures` names the edits (see cures.py) that cure the simplest of those findings, and
        `sure` an edit that has cured nearly every failure, if there is one.

        Plain shrinking tends to turn a rare bug into the frequent one, so this keeps whatever tells
        the two apart. In order:

        1. If plain labels cure this failure but not the known one, that must stay true.
        2. If it still fails after the `sure` edit, or without one after each of `cures`, that must
           stay true.
        3. Otherwise it is shrunk only if `even_if_ordinary` is set and the `sure` edit did not cure
           it.
        """
        start = replace(self._finding.instance, expect=None)

        def is_known(instance: Instance) -> bool:
            return size_of(instance) < 100 and form_of(instance) in known

        def shrunk(instance: Instance, condition: Callable[[Instance], bool]) -> Instance:
            calls = min(EXTRA_BUDGET.calls, self._panel.plan.shrink_budget)
            budget = Budget(calls, min(EXTRA_BUDGET.seconds, self._end - monotonic()))
            return shrink(instance, condition, budget, self._bounds, stop_at=is_known)

        def depends_on_spelling(instance: Instance) -> bool:
            return self._fails(instance) and self._is_cured_by(RESPELL, instance)

        def survives_cures(instance: Instance) -> bool:
            after = (edited(name, instance, self._bounds) for name in sure or cures)
            return self._fails(instance) and all(other and self._fails(other) for other in after)

        if is_known(start) or not self._fails(start):
            return None
        for name in cures:
            if other := edited(name, start, self._bounds):
                self.cured[name] = not self._fails(other)
        if RESPELL not in cures and depends_on_spelling(start):
            smallest = shrunk(start, depends_on_spelling)
        elif cures and all(self.cured.get(name) is False for name in sure or cures):
            stubborn = shrunk(start, survives_cures)
            smallest = shrunk(stubborn, self._fails)
            if is_known(smallest):
                # Report it with a cure applied, so that the known bug has no part in it.
                cured = edited((sure or cures)[0], stubborn, self._bounds) or stubborn
                # An instance that has the known bug in two places also survives a cure, but what is
                # left then has mostly the known bug's cures.
                own = set(self._cures(cured))
                if sure or len(own - set(cures)) > len(own & set(cures)):
                    smallest = cured
        elif even_if_ordinary and not any(map(self.cured.get, sure)):
            smallest = shrunk(start, self._fails)
        else:
            return None
        if is_known(smallest) or monotonic() >= self._end:
            return None
        confirmed = self._failure_after_restart(smallest)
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
        """The run's variants in which the same two trees fail in the same way."""
        for variant in self._panel.plan.space.variants:
            with suppress(InputError):  # A feature may not be defined in that variant.
                other = case.asking(**dict(zip(VARIANT_KEYS, variant, strict=True)))
                other = replace(other, name="", expect=None, origin={})
                if is_safe_to_ask(case, variant) and self._fails(other):
                    yield " ".join(variant)

    def _with_history(self, earlier: Iterator[Instance]) -> Finding:
        """The finding with a shrunk history that reproduces it, or else marked as flaky."""
        finding, end = self._finding, min(self._end, monotonic() + HISTORY_SECONDS)
        found: Finding | None = finding
        if not history_of(finding.instance):
            found = find_history(finding.instance, earlier, self._failure_after_restart, end)
        if found is None:
            unsteady = f"{finding.reason} ({finding.kind}); asked again, it did not fail"
            return replace(finding, kind=FLAKY, reason=unsteady)
        if (
            self._panel.plan.shrink_budget
            and length(history_of(found.instance)) < LONGEST_SHRUNK_HISTORY
        ):
            found = HistoryShrinker(found, self._failure_after_restart, self._bounds, end).run()
        return self._as_finding(found)

    def _as_finding(self, confirmed: Finding) -> Finding:
        """What to report: `confirmed`, with the original's kind and origin, and its cures."""
        finding, calls = self._finding, history_of(confirmed.instance)
        instance = with_history(replace(confirmed.instance, origin=finding.instance.origin), calls)
        reason = confirmed.reason
        if finding.kind == FLAKY:
            reason += f" ({confirmed.kind}); it does not fail every time"
        elif calls:
            reason += f", after {count(length(calls), 'earlier call')} in the same process"
        too_costly = (
            calls or finding.kind in (*ROUNDS, FLAKY) or self._panel.plan.command == "check"
        )
        if not too_costly and size_of(instance) <= PROBED_UP_TO_NODES:
            confirmed.cures = self._cures(replace(instance, expect=None))
            if size_of(instance) <= OTHER_VARIANTS_UP_TO_NODES:
                confirmed.fails_in = list(self._variants_that_fail(instance))
        return replace(
            confirmed, kind=finding.kind, reason=reason, instance=instance, place=finding.place
        )

    def _shrunk(self, budget: Budget, probe: float | None) -> Instance:
        """The finding's instance, shrunk. `probe`, if given, is the time limit for a candidate."""

        def still_fails(instance: Instance) -> bool:
            if probe is not None:
                # Warm up on a tiny case, so that a restarted solver's loading is not taken for a
                # hang.
                tree = Tree(range(-1, self._bounds.min_nodes - 1))
                self._failure(
                    self._bounds.enforced_on(Instance(tree, tree, *instance.variant)), 5 * probe
                )
            return self._failure(instance, probe) is not None

        start = replace(self._finding.instance, expect=None)
        return shrink(start, still_fails, budget, self._bounds)

    def _failure_after_restart(self, instance: Instance) -> Finding | None:
        self._panel.restart(self._finding.culprit)
        return self._failure(replace(instance, expect=None))

    def _failure(self, instance: Instance, timeout: float | None = None) -> Finding | None:
        """The culprit's failure on `instance` if it has the finding's symptom, else None.

        For a flaky finding, any failure within RERUNS tries counts.
        """
        finding, options = self._finding, self._options(instance, timeout)
        for _ in range(RERUNS if finding.kind == FLAKY else 1):
            self.calls += 1
            again = self._panel.recurrence(finding, instance, options)
            if again and (finding.kind == FLAKY or again.symptom == finding.symptom):
                return again
            # An answer from stale state is arbitrary, so it may be too high or too low.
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

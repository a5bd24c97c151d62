"""Hands the cases of a run to a pool, and counts each exactly once.

Outcomes are counted in the order of the cases, whichever worker is first. That is why the
findings do not depend on the number of workers. worker.py describes the tasks and their outcomes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from itertools import islice
from math import inf
from time import monotonic

from treecheck.harness.campaign.cases import Cases, FromFiles
from treecheck.harness.campaign.checkpoint import Checkpoint
from treecheck.harness.campaign.overtime import announcing_overtime
from treecheck.harness.campaign.pools import Pool
from treecheck.harness.campaign.worker import SLICE_SECONDS, Task, latest_first
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import Tally
from treecheck.harness.judging.uniform_failure import UniformFailure
from treecheck.harness.plan import Plan
from treecheck.model import InputError
from treecheck.solving.blame import Finding

#: Called a few times a second with the report so far and the number of cases to run.
Progress = Callable[[Run, int], None]

CHECKPOINT_SECONDS = 2.0
# The most outcomes that may wait for an earlier, slower task. This bounds the memory used.
MAX_WAITING = 1_000
MAX_UNCONFIRMED_RECORDS = 100
# How often a task is tried if its worker keeps dying.
ATTEMPTS = 3
# Shrinking may overrun --time by this much, so that a last-moment finding is still shrunk.
GRACE_SECONDS = 1.0
# Added to the time for extra shrinking once the last case has been handed out.
EXTRA_SHRINKING_SECONDS = 10.0
# In `check`, a shrink task carries up to this many of the cases that preceded the failure.
STORED_CALLS_RECALLED = 1_000
# A resumed run retests confirmed cases for this long, or for a quarter of --time if that is less.
ASK_AGAIN_SECONDS = 10.0


class Campaign:
    def __init__(
        self,
        plan: Plan,
        checkpoint: Checkpoint,
        cases: Cases,
        seconds: float | None,
        stop_if_all_fail: bool,
        progress: Progress | None,
    ) -> None:
        self._checkpoint, self._report = checkpoint, checkpoint.report
        self._findings = checkpoint.findings
        #: The error that stopped the run, if one did.
        self._stopped = ""
        self._plan, self._cases, self._progress = plan, cases, progress
        self._began = monotonic() - checkpoint.report.seconds
        self._end = inf if seconds is None else monotonic() + seconds
        self._seconds, self._has_time_option = seconds, plan.time is not None
        self._uniform_failure = UniformFailure(checkpoint.report, may_stop=stop_if_all_fail)
        #: A heap of the [start, stop) ranges of positions that have yet to be handed out.
        self._open: list[tuple[int, int]] = []
        #: The positions at which a resumed run continues. One may be in the middle of a group.
        self._resumed_at: set[int] = set()
        #: Tasks that go before any new case: findings to shrink, and retries of lost tasks.
        self._urgent = [self._shrink_task(name) for name in checkpoint.findings.unshrunk]
        #: Outcomes that have arrived and are not yet counted, by the start of their range.
        self._waiting: dict[int, Task] = {}
        self._running: list[Task] = []
        self._range_length = 4
        self._saved_at = -inf

    def run(self, pool: Pool) -> None:
        """Run the cases and close the pool. Even after an error, the report has every finding."""
        report = self._report
        try:
            try:
                self._ask_again(pool)
                self._open = self._checkpoint.open_ranges(self._cases.total)
                if not self._findings.all():
                    self._resumed_at = {start for start, _ in self._open if start}
                self._save()
                with announcing_overtime(
                    self._plan, self._cases, self._running, self._end - monotonic() + GRACE_SECONDS
                ):
                    while self._step(pool):
                        self._save(CHECKPOINT_SECONDS)
                        if self._progress:
                            self._progress(report, self._cases.total)
            except KeyboardInterrupt:
                report.interrupted = True
                for task, outcome in pool.collect(0):
                    self._accept(task, outcome)
            finally:
                pool.close()
                self._count_the_rest()
        except KeyboardInterrupt:
            report.interrupted = True
        except InputError as error:
            self._stop(str(error))
        except Exception as error:
            if not self._findings.all():
                raise
            self._stop(f"the run broke off: {type(error).__name__}: {error}")
        finally:
            self._save()
            report.findings = self._findings.all()
            report.never_worked = self._uniform_failure.never_worked()
        if self._stopped and not (report.findings or report.cases or report.interrupted):
            raise InputError(self._stopped)

    def _ask_again(self, pool: Pool) -> None:
        """On a resume, retest a sample of confirmed cases. If one fails, discard the saved counts.

        The checkpoint cannot list every file that a solver depends on, so unchanged digests do not
        prove that the solver is unchanged.
        """
        if not self._checkpoint.sample:
            return
        seconds = min(ASK_AGAIN_SECONDS, (self._seconds or inf) / 4)
        pool.submit({"again": self._checkpoint.sample, "seconds": seconds})
        while not (finished := pool.collect(0.2)):
            pool.has_room()  # A cluster notices here that it has no workers.
        _, outcome = finished[0]
        changed = self._checkpoint.note_loaded(outcome.get("loaded", ()))
        if "error" in outcome:
            raise InputError(outcome["error"])
        if "lapsed" in outcome:
            self._checkpoint.discard_counts(
                f"{outcome['lapsed']} was confirmed then, and is not now"
            )
        elif changed or "lost" in outcome:
            self._checkpoint.discard_counts(
                f"{changed} has changed" if changed else outcome["lost"]
            )
        self._checkpoint.note_loaded(outcome.get("loaded", ()))
        self._admit(outcome.get("findings", ()))
        # Leave at least half of the time for new cases, however long the retest took.
        self._end = max(self._end, monotonic() + (self._seconds or 0) / 2)

    def _stop(self, why: str) -> None:
        """Record an error and start no more cases. Running cases and shrinking still finish."""
        self._stopped = self._stopped or why
        self._report.add_error(why)

    def _step(self, pool: Pool) -> bool:
        """Keep the pool busy and take in what it has finished. False when nothing is left."""
        while pool.has_room() and (task := self._next_task()):
            self._running.append(task | self._time_for(task))
            pool.submit(self._running[-1])
        if not self._running:
            self._count_the_rest()
            return bool(self._urgent or self._extra_shrink_task())
        if self._failed_fast() and not (self._is_shrinking() or self._urgent):
            return False
        for task, outcome in pool.collect(0.2):
            self._running.remove(task)
            self._accept(task, outcome)
        while not self._failed_fast() and self._checkpoint.first_open() in self._waiting:
            self._count(self._checkpoint.first_open())
        return True

    def _next_task(self) -> Task | None:
        """The task to submit now, if any: urgent ones first, then extra shrinking, then cases."""
        late = self._has_time_option and monotonic() > self._end + GRACE_SECONDS
        while self._urgent:
            task = self._urgent.pop(0)
            # A case whose worker died was first sent in time, so it is retried even when late.
            if not (late and "shrink" in task):
                return task
            self._accept(task, {})  # No time is left, so the finding is kept unshrunk.
        if extra := self._extra_shrink_task():
            return extra
        if self._stopped or not self._open or self._failed_fast() or monotonic() >= self._end:
            return None
        start, stop = self._open[0]
        holds_up_the_rest = start == self._checkpoint.first_open()
        failure_in_sight = self._plan.fail_fast and any(
            outcome["findings"] and position < start for position, outcome in self._waiting.items()
        )
        if failure_in_sight or (len(self._waiting) >= MAX_WAITING and not holds_up_the_rest):
            return None
        heappop(self._open)
        length = 1 if isinstance(self._cases, FromFiles) else self._range_length
        return self._case_task(start, min(start + length, stop), stop)

    def _case_task(self, start: int, wanted: int, stop: int) -> Task:
        """A task for the positions [start, wanted), extended to the end of the last group.

        It never goes past `stop`. The positions that remain before `stop` go back on the open heap.
        """
        cut = min(stop, self._cases.group(wanted - 1).stop)
        if cut < stop:
            heappush(self._open, (cut, stop))
        task: Task = {"start": start, "stop": cut, "sent": monotonic()}
        task["resumed"] = start in self._resumed_at
        if isinstance(self._cases, FromFiles):
            task["stored"] = [
                [c.place, c.instance.to_json()] for c in self._cases.stored[start:cut]
            ]
        return task

    def _extra_shrink_task(self) -> Task | None:
        """A task for the next failure that ExtraShrinking has queued, if one may start now.

        It waits until no other shrinking is running, so that it is compared with every shrunk form
        so far. These tasks together get about half of the run's time at most.
        """
        extra, now = self._findings.extra, monotonic()
        if self._is_shrinking() or self._stopped or self._failed_fast() or now >= self._end:
            return None
        spare = EXTRA_SHRINKING_SECONDS if not self._open else 0
        if extra.seconds > spare + (now - self._began) / 2:
            return None
        chosen = extra.next(newest_kinds_first=self._seconds is not None)
        if chosen is None:
            return None
        finding, even_if_ordinary = chosen
        known = {
            **self._findings.what_is_known(finding.symptom),
            "even_if_ordinary": even_if_ordinary,
        }
        return {"shrink": finding.to_json(), "known": known, "sent": now}

    def _time_for(self, task: Task) -> Task:
        """The "seconds" entry to add to a task, or {} if the task has no time limit."""
        left = self._end - monotonic()
        if "known" in task and self._seconds is not None:
            return {"seconds": left}
        if self._has_time_option and "shrink" in task:
            # Share the remaining time with the findings that are waiting to be shrunk.
            left = max(left / (1 + len(self._urgent)), min(left, 2)) + GRACE_SECONDS
        return {"seconds": left} if self._has_time_option else {}

    def _accept(self, task: Task, outcome: Task) -> None:
        """Handle the outcome of any kind of task. One whose worker died may be queued again."""
        self._checkpoint.note_loaded(outcome.get("loaded", ()))
        if "error" in outcome:
            self._stop(outcome["error"])
        if "known" in task:
            seconds = monotonic() - task["sent"]
            self._findings.extra.done(outcome.get("calls", 0), seconds, outcome.get("cured", {}))
            if outcome.get("shrunk"):
                self._findings.add(Finding.from_json(outcome["shrunk"]))
        elif "again" in task:
            self._admit(outcome.get("findings", ()))  # It came in as the run was interrupted.
        elif "lost" in outcome and task.get("attempt", 1) < ATTEMPTS:
            if "stop" in task:
                # Retry only the first group, so that only the group at fault ends up unconfirmed.
                task |= self._case_task(task["start"], task["start"] + 1, task["stop"])
            self._urgent.append(task | {"attempt": task.get("attempt", 1) + 1})
        elif "shrink" in task:
            shrunk = Finding.from_json(outcome.get("shrunk") or task["shrink"])
            self._findings.finish(task["name"], shrunk)
            self._save()
        elif "lost" in outcome:
            self._accept_cases(task, _unconfirmed(task, outcome, self._report.names))
        elif "stop" in outcome and outcome["stop"] > task["start"]:
            self._accept_cases(task, outcome)

    def _accept_cases(self, task: Task, outcome: Task) -> None:
        self._waiting[task["start"]] = outcome
        if outcome["stop"] < task["stop"]:
            heappush(self._open, (outcome["stop"], task["stop"]))
        # Size ranges to take half of SLICE_SECONDS, so that few come back unfinished.
        rate = (outcome["stop"] - task["start"]) / max(monotonic() - task["sent"], 1e-3)
        wanted = min(rate * SLICE_SECONDS / 2, 4 * self._range_length)
        self._range_length = 1 + int((self._range_length + wanted) / 2)

    def _count(self, start: int) -> None:
        """Add the waiting outcome that begins at `start` to the report and the checkpoint."""
        outcome, report = self._waiting[start], self._report
        urgent_before = len(self._urgent)
        # Findings first: if we are stopped in between, the case runs again instead of being lost.
        found = self._admit(outcome["findings"])
        self._uniform_failure.note(found)
        del self._waiting[start]
        self._checkpoint.mark(start, outcome["stop"], outcome.get("confirmed", ()))
        report.tally.add_json(outcome["tally"])
        if self._plan.command == "check" or len(report.records) < MAX_UNCONFIRMED_RECORDS:
            report.records += outcome["records"]
        if len(self._urgent) > urgent_before:
            self._save()

    def _admit(self, findings: Iterable[Task]) -> list[Finding]:
        """Decode and record new findings, and queue a shrink task for each that needs one."""
        found = list(map(Finding.from_json, findings))
        self._urgent += map(self._shrink_task, filter(None, map(self._findings.admit, found)))
        return found

    def _count_the_rest(self) -> None:
        """Count the outcomes that still wait for an earlier range, which will not be run."""
        for start in sorted(self._waiting):
            if not self._failed_fast():
                self._count(start)

    def _shrink_task(self, name: str) -> Task:
        finding = self._findings.unshrunk[name]
        task: Task = {"name": name, "shrink": finding.to_json()}
        if isinstance(self._cases, FromFiles):
            positions = islice(latest_first(finding.before), STORED_CALLS_RECALLED)
            task["earlier"] = [self._cases[position].to_json() for position in positions]
        return task

    def _is_shrinking(self) -> bool:
        return any("shrink" in task for task in self._running)

    def _failed_fast(self) -> bool:
        """Whether a failure ends the run: under --fail-fast, or if every case fails alike."""
        failed = self._report.outcomes["failed"] > 0
        return failed and (self._plan.fail_fast or self._uniform_failure.is_hopeless())

    def _save(self, at_most_every: float = 0) -> None:
        self._report.seconds = monotonic() - self._began
        if monotonic() >= self._saved_at + at_most_every:
            self._checkpoint.save()
            self._saved_at = monotonic()


def _unconfirmed(task: Task, outcome: Task, names: list[str]) -> Task:
    """An outcome that counts the task's first case as unconfirmed, as its worker kept dying."""
    tally = Tally()
    tally.count_lost(names)
    place = task["stored"][0][0] if "stored" in task else f"position {task['start']}"
    return {
        "stop": task["start"] + 1,
        "tally": tally.to_json(),
        "findings": [],
        "records": [{"place": place, "outcome": "unconfirmed", "detail": outcome["lost"]}],
    }

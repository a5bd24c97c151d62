"""Hands the cases of a run to a pool, and counts each exactly once.

Outcomes are counted in the order of the cases, whichever worker is first. That is why the
findings do not depend on the number of workers.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import islice
from math import inf
from time import monotonic

from treecheck.harness.campaign.checkpoint import Checkpoint
from treecheck.harness.campaign.pools import Pool
from treecheck.harness.campaign.stored import Stored
from treecheck.harness.campaign.worker import SLICE_SECONDS, Task, latest_first
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.tally import Tally
from treecheck.harness.judging.uniform_failure import UniformFailure
from treecheck.model import InputError
from treecheck.solving.blame import Finding

#: Called a few times a second with the report so far and the number of cases to run.
Progress = Callable[[Run, int], None]

CHECKPOINT_SECONDS = 2.0
# Outcomes that may wait for an earlier, slower one. It keeps memory flat.
MAX_WAITING = 1_000
MAX_UNCONFIRMED_RECORDS = 100
ATTEMPTS = 3
# A finding that comes just before the end of --time still gets this long.
GRACE_SECONDS = 1.0
# For further failures once the last case has been started.
EXTRA_SHRINKING_SECONDS = 10.0
STORED_CALLS_RECALLED = 1_000


class Campaign:
    def __init__(
        self,
        checkpoint: Checkpoint,
        total: int,
        stored: Sequence[Stored] = (),
        *,
        seconds: float | None = None,
        strictly: bool = True,
        first_try: bool = True,
        fail_fast: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self._checkpoint, self._report = checkpoint, checkpoint.report
        self._findings, self._stopped = checkpoint.findings, ""
        self._total, self._stored = total, stored
        self._fail_fast, self._progress = fail_fast, progress
        self._began = monotonic() - checkpoint.report.seconds
        self._end = inf if seconds is None else monotonic() + seconds
        self._seconds, self._strictly = seconds, strictly and seconds is not None
        self._uniform_failure = UniformFailure(checkpoint.report, may_stop=first_try)
        self._open = checkpoint.open_ranges(total)
        self._urgent = [self._shrink_task(name) for name in checkpoint.findings.unshrunk]
        self._waiting: dict[int, Task] = {}
        self._running = self._shrinking = 0
        self._range_length = 4
        self._saved_at = -inf

    def run(self, pool: Pool) -> None:
        """Whatever goes wrong, the report has every finding that came in."""
        report = self._report
        try:
            try:
                self._save()
                while self._step(pool):
                    self._save(CHECKPOINT_SECONDS)
                    if self._progress:
                        self._progress(report, self._total)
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

    def _stop(self, why: str) -> None:
        """Start no more cases. Those under way, and the findings in hand, are seen through."""
        self._stopped = self._stopped or why
        self._report.add_error(why)

    def _step(self, pool: Pool) -> bool:
        """Keep the pool busy and take in what it has finished. False when nothing is left."""
        while pool.has_room() and (task := self._next_task()):
            pool.submit(task | self._time_for(task))
            self._running += 1
            self._shrinking += "shrink" in task
        if not self._running:
            self._count_the_rest()
            return bool(self._urgent or self._extra_shrink_task())
        if self._failed_fast() and not (self._shrinking or self._urgent):
            return False
        for task, outcome in pool.collect(0.2):
            self._running -= 1
            self._shrinking -= "shrink" in task
            self._accept(task, outcome)
        while not self._failed_fast() and self._checkpoint.first_open() in self._waiting:
            self._count(self._checkpoint.first_open())
        return True

    def _next_task(self) -> Task | None:
        while self._urgent and self._strictly and monotonic() > self._end + GRACE_SECONDS:
            if "shrink" in (late := self._urgent.pop(0)):
                self._accept(late, {})  # It is kept as it was found.
        if self._urgent:
            return self._urgent.pop(0)
        if extra := self._extra_shrink_task():
            return extra
        if self._stopped or not self._open or self._failed_fast() or monotonic() >= self._end:
            return None
        start, stop = self._open[0]
        holds_up_the_rest = start == self._checkpoint.first_open()
        failure_in_sight = self._fail_fast and any(
            outcome["findings"] and position < start for position, outcome in self._waiting.items()
        )
        if failure_in_sight or (len(self._waiting) >= MAX_WAITING and not holds_up_the_rest):
            return None
        heappop(self._open)
        cut = min(stop, start + (1 if self._stored else self._range_length))
        if cut < stop:
            heappush(self._open, (cut, stop))
        task: Task = {"start": start, "stop": cut, "sent": monotonic()}
        if self._stored:
            place, _, instance = self._stored[start]
            task.update(place=place, instance=instance.to_json())
        return task

    def _extra_shrink_task(self) -> Task | None:
        """One at a time, when all known forms are in, and in a share of the run's time."""
        extra, now = self._findings.extra, monotonic()
        if self._shrinking or self._stopped or self._failed_fast() or now >= self._end:
            return None
        spare = EXTRA_SHRINKING_SECONDS if not self._open else 0
        if extra.seconds > spare + (now - self._began) / 2:
            return None
        chosen = extra.next(newest_kinds_first=self._seconds is not None)
        if chosen is None:
            return None
        finding, spelling = chosen
        known = self._findings.known_forms(finding.symptom)
        return {"shrink": finding.to_json(), "known": known, "spelling": spelling, "sent": now}

    def _time_for(self, task: Task) -> Task:
        left = self._end - monotonic()
        if "known" in task and self._seconds is not None:
            return {"seconds": left}
        if self._strictly and "shrink" in task:
            # The findings that wait get their share.
            left = max(left / (1 + len(self._urgent)), min(left, 2)) + GRACE_SECONDS
        return {"seconds": left} if self._strictly else {}

    def _accept(self, task: Task, outcome: Task) -> None:
        if "error" in outcome:
            self._stop(outcome["error"])
        if "cut" in outcome:
            place, seconds = outcome["cut"]
            self._report.cut_off[place] = seconds / (monotonic() - self._began)
        if "known" in task:
            self._findings.extra.done(outcome.get("calls", 0), monotonic() - task["sent"])
            if outcome.get("shrunk"):
                self._findings.add_if_distinct(Finding.from_json(outcome["shrunk"]))
        elif "lost" in outcome and task.get("attempt", 1) < ATTEMPTS:
            # One case at a time from here, so that only the case at fault goes unconfirmed.
            if "stop" in task and task["start"] + 1 < task["stop"]:
                heappush(self._open, (task["start"] + 1, task["stop"]))
                task["stop"] = task["start"] + 1
            self._urgent.append(task | {"attempt": task.get("attempt", 1) + 1})
        elif "shrink" in task:
            shrunk = Finding.from_json(outcome.get("shrunk") or task["shrink"])
            self._findings.finish(task["name"], shrunk)
            self._save()
        elif "lost" in outcome:
            self._accept_cases(task, _unconfirmed(task, outcome, self._report.names))
        elif outcome.get("stop", 0) > task["start"]:
            self._accept_cases(task, outcome)

    def _accept_cases(self, task: Task, outcome: Task) -> None:
        self._waiting[task["start"]] = outcome
        if outcome["stop"] < task["stop"]:
            heappush(self._open, (outcome["stop"], task["stop"]))
        # Aim at half a slice a task, so that few ranges come back unfinished.
        rate = (outcome["stop"] - task["start"]) / max(monotonic() - task["sent"], 1e-3)
        wanted = min(rate * SLICE_SECONDS / 2, 4 * self._range_length)
        self._range_length = 1 + int((self._range_length + wanted) / 2)

    def _count(self, start: int) -> None:
        outcome, report = self._waiting[start], self._report
        # Findings first: if we are stopped in between, the case runs again instead of being lost.
        found = list(map(Finding.from_json, outcome["findings"]))
        self._uniform_failure.note(found)
        names = list(map(self._findings.admit, found))
        self._urgent += [self._shrink_task(name) for name in names if name]
        del self._waiting[start]
        self._checkpoint.mark(start, outcome["stop"])
        report.tally.add_json(outcome["tally"])
        if self._stored or len(report.records) < MAX_UNCONFIRMED_RECORDS:
            report.records += outcome["records"]
        if any(names):
            self._save()

    def _count_the_rest(self) -> None:
        """Count what came in beyond a gap, as the run will not fill the gap."""
        for start in sorted(self._waiting):
            if not self._failed_fast():
                self._count(start)

    def _shrink_task(self, name: str) -> Task:
        finding = self._findings.unshrunk[name]
        task: Task = {"name": name, "shrink": finding.to_json()}
        if self._stored:
            positions = islice(latest_first(finding.before), STORED_CALLS_RECALLED)
            task["earlier"] = [self._stored[position].instance.to_json() for position in positions]
        return task

    def _failed_fast(self) -> bool:
        failed = self._report.outcomes["failed"] > 0
        return failed and (self._fail_fast or self._uniform_failure.is_hopeless())

    def _save(self, at_most_every: float = 0) -> None:
        self._report.seconds = monotonic() - self._began
        if monotonic() >= self._saved_at + at_most_every:
            self._checkpoint.save()
            self._saved_at = monotonic()


def _unconfirmed(task: Task, outcome: Task, names: list[str]) -> Task:
    tally = Tally()
    tally.count_lost(names)
    place = task.get("place", f"position {task['start']}")
    return {
        "stop": task["start"] + 1,
        "tally": tally.to_json(),
        "findings": [],
        "records": [{"place": place, "outcome": "unconfirmed", "detail": outcome["lost"]}],
    }

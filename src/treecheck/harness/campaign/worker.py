"""What a worker does with a task, and the worker process of a local run.

Tasks and their outcomes are plain JSON objects. "seconds" in a task is its time limit, and "error"
in an outcome stops the run. There are three kinds of task:

- {"start", "stop"}: run this range of positions. "stored" holds the cases if they come from files.
  The outcome has "tally", "findings", "records", "confirmed", and the "stop" that was reached.
- {"shrink": finding}: confirm and shrink it, giving "shrunk". With "known", it is a further failure
  (see extra_shrinking.py), and "shrunk" is null unless it looks like a new bug.
- {"again": positions}: retest these cases for a resumed run. "lapsed" names one that failed.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from math import inf
from random import Random
from time import monotonic
from typing import Any

from treecheck.harness.campaign.batches import Batches
from treecheck.harness.campaign.cases import Cases, FromFiles, Generated
from treecheck.harness.campaign.counter_wraparound import wraparound_case
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.judging.panel import Panel, TooSlow, unavailable
from treecheck.harness.judging.tally import Tally, outcome_of
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.history import history_of, length
from treecheck.model import InputError, Instance, Options
from treecheck.model.collector import collector_paused
from treecheck.model.words import spell
from treecheck.processes.channel import Channel
from treecheck.solving.blame import CHECKER, Finding, Ruling
from treecheck.solving.engines import ENGINES

Task = dict[str, Any]

# A worker returns an unfinished range after this long, so that progress shows and a kill loses
# little work.
SLICE_SECONDS = 0.5
# Without symmetry breaking, a dozen equal siblings already stall a SAT solver.
UNPRUNED_UP_TO_NODES = 9
# Up to this size, `fuzz` sometimes forces the engine `fast` to use its table.
TABLED_UP_TO_NODES = 300
# A metamorphic check may ask a harder variant, but only of trees up to this size.
RELATED_UP_TO_NODES = 300
# A wrap-around case is left out if its calls are projected to take longer than this each.
WRAPAROUND_SECONDS_PER_CALL = 0.00035
# How many ranges of the cases sent to a solver's process are remembered, to replay a failure.
RANGES_KEPT = 300
# A resumed run retests at least this many confirmed cases, however long they take.
LEAST_ASKED_AGAIN = 16
# The cases of `check` come with each task.
_CASES: dict[str, Callable[[Plan], Cases]] = {
    "check": lambda plan: FromFiles(plan, []),
    "fuzz": Generated,
    "exhaust": Exhaustive,
}


class Worker:
    def __init__(self, plan: Plan, inline: Function | None = None) -> None:
        self.plan, self.panel = plan, Panel(plan, inline)
        self._end, self._with_timeout = inf, cache(partial(replace, plan.options))
        self._cases: Cases = _CASES[plan.command](plan)
        self._batches = Batches(plan, self._cases, self.panel.solvers.values())

    def perform(self, task: Task) -> Task:
        self._end = monotonic() + task.get("seconds", inf)
        if "shrink" in task:
            return self._shrink(task)
        if "again" in task:
            outcome = self._ask_again(task["again"])
        else:
            # Collecting garbage once a task is enough, but a function in the caller's process may
            # rely on the collector.
            with nullcontext() if self.plan.inline or "stored" in task else collector_paused():
                outcome = self._run_range(task)
        loaded = (solver.newly_loaded().items() for solver in self.panel.solvers.values())
        return outcome | {"loaded": [pair for pairs in loaded for pair in pairs]}

    def _run_range(self, task: Task) -> Task:
        """Run the task's cases in order. Stops early at a finding or error, or when time is up."""
        tally, end = Tally(), monotonic() + SLICE_SECONDS
        outcome: Task = {"stop": task["start"], "findings": [], "records": [], "confirmed": []}
        # A run that resumes inside a group first sends the solver the group's earlier cases.
        before = task["start"] - 1
        if task.get("resumed") and before in self._cases.group(task["start"]):
            outcome["findings"] = self._ask_again([before])["findings"]
        # A finding goes back at once, so that killing this worker cannot lose it.
        while outcome["stop"] < task["stop"]:
            position = outcome["stop"]
            self._case(task, outcome, tally)
            late = monotonic() >= min(end, self._end) and "stored" not in task
            pause = late and self._cases.group(position).stop == position + 1
            if (pause and not self._batches.under_way) or outcome["findings"] or "error" in outcome:
                break
        self._batches.drop(failed=bool(outcome["findings"]))
        return outcome | {"tally": tally.to_json()}

    def _ask_again(self, positions: list[int]) -> Task:
        """Retest cases that were already counted, each after the earlier cases of its group.

        Stops at the first that has a finding or is not confirmed, and names it under "lapsed".
        """
        for number, last in enumerate(positions):
            if number >= LEAST_ASKED_AGAIN and monotonic() >= self._end:
                break
            for position in range(self._cases.group(last).start, last + 1):
                index, instance = self._cases.index(position), self._cases[position]
                ruling = self._examine(instance, self._options(instance, index), position)
                lapsed = (
                    position == last and outcome_of(ruling, self.plan.solvers, True) != "confirmed"
                )
                if lapsed or ruling.findings:
                    place = f"case {index}"
                    findings = [replace(found, place=place).to_json() for found in ruling.findings]
                    return {"lapsed": place, "findings": findings}
        return {"findings": []}

    def _shrink(self, task: Task) -> Task:
        from treecheck.harness.shrink.findings import Minimiser

        finding = Finding.from_json(task["shrink"])
        minimiser = Minimiser(self.panel, finding, self._end - monotonic())
        try:
            if "known" in task:
                shrunk = minimiser.shrink_if_new_bug(**task["known"])
            else:
                shrunk = minimiser.minimise(self._earlier(task, finding))
                self.panel.restart(finding.culprit)
        except InputError as error:
            return {"error": str(error)}
        return {
            "shrunk": shrunk and shrunk.to_json(),
            "calls": minimiser.calls,
            "cured": minimiser.cured,
        }

    def _earlier(self, task: Task, finding: Finding) -> Iterator[Instance]:
        """The cases that the culprit's process was sent before the failure, the latest first."""
        if "earlier" in task:
            return map(Instance.from_json, task["earlier"])
        return (self._cases[position] for position in latest_first(finding.before))

    def _after_many_calls(self, index: int, position: int) -> tuple[Instance, Ruling] | None:
        """Run the wrap-around case that is scheduled at this index, and return it with its ruling.

        None if no such case is scheduled, or if the solver is too slow for its many calls.
        """
        instance = wraparound_case(self.plan, index)
        if instance is None:
            return None
        seconds = 1 + WRAPAROUND_SECONDS_PER_CALL * length(history_of(instance))
        self.panel.history_seconds = min(seconds, self._end - monotonic())
        try:
            return instance, self._examine(instance, self._options(instance, index), position)
        except TooSlow:
            return None
        finally:
            self.panel.history_seconds = inf

    def _examine(self, instance: Instance, options: Options, position: int) -> Ruling:
        """Run one case, and record its position among those sent to each solver's process.

        Each finding gets the positions that its culprit had been sent before, as `before`.
        """
        solvers = self.panel.solvers
        before = {name: solver.calls for name, solver in solvers.items()}
        ruling = self.panel.examine(instance, options)
        for finding in ruling.findings:
            finding.before = [list(span) for span in before.get(finding.culprit, ())]
        for result in ruling.results:
            calls = before.get(result.engine)
            if calls is not None and result.stats.get("sent", True):
                # `calls` holds [start, stop) ranges. Extend the last one, or start a new one.
                if not calls or calls[-1][1] != position:
                    calls[:] = *calls[-RANGES_KEPT:], [position, position]
                calls[-1][1] += 1
        return ruling

    def _case(self, task: Task, outcome: Task, tally: Tally) -> None:
        """Run the case at outcome["stop"], add it to `outcome` and `tally`, and advance "stop"."""
        plan, position = self.plan, outcome["stop"]
        stored = "stored" in task
        if stored:
            place, data = task["stored"][position - task["start"]]
            instance = Instance.from_json(data)
            options = replace(plan.options, timeout=plan.timeout_for(instance))
        else:
            index = self._cases.index(position)
            instance, place = self._batches.take(position, task["stop"]), f"case {index}"
            options = self._options(instance, index)
        if after_many := None if stored else self._after_many_calls(index, position):
            instance, ruling = after_many
        else:
            ruling = self._examine(instance, options, position)
        if complaint := unavailable(ruling):
            outcome["error"] = complaint
            if not ruling.findings:
                return
        if plan.command == "fuzz" and not (ruling.findings or plan.reserve):
            self._try_related(instance, ruling, options, tally)
        record: Task = {"place": place}
        record["outcome"] = tally.count(instance, ruling, plan.solvers, not stored)
        # A resumed run retests a case together with its group. Leave out a case whose group began
        # in an earlier task, since the earlier case may have failed.
        repeatable = (
            not (stored or after_many) and self._cases.group(position).start >= task["start"]
        )
        if repeatable and record["outcome"] == "confirmed":
            outcome["confirmed"].append(position)
        if stored:
            record["name"] = instance.name
            record["answer"] = ruling.answer
            record["results"] = [replace(each, mapping=None).to_json() for each in ruling.results]
        if stored or record["outcome"] == "unconfirmed":
            outcome["records"].append(record)
        outcome["findings"] += [replace(found, place=place).to_json() for found in ruling.findings]
        outcome["stop"] += 1

    def _options(self, instance: Instance, index: int) -> Options:
        """The engines' options for a generated case. `fuzz` varies `prune` and `table`."""
        options, timeout = self.plan.options, self.plan.timeout_for(instance)
        if self.plan.reserve:  # Only `fast` and `reference` run. Neither uses a seed or prunes.
            return self._with_timeout(timeout=timeout)
        seed = options.seed * 1_000_003 + index
        small = instance.larger_size <= UNPRUNED_UP_TO_NODES
        unpruned = self.plan.command == "fuzz" and small and Random(seed).random() < 0.5
        # `fast` never needs its table on small cases, so they test it only if it is forced.
        ours = self.plan.command == "fuzz" and not self.plan.solvers
        forced = (
            ours and instance.larger_size <= TABLED_UP_TO_NODES and Random(~seed).random() < 0.25
        )
        prune, table = options.prune and not unpruned, options.table or forced
        return replace(options, timeout=timeout, seed=seed, prune=prune, table=table)

    def _try_related(
        self, instance: Instance, ruling: Ruling, options: Options, tally: Tally
    ) -> None:
        """A metamorphic check of a case that is too large for the SAT oracle.

        It solves a transformed copy of the case, whose answer must lie in a known range, and adds
        any failure to `ruling`. This tests our own proofs, so only the engines get the copy, and a
        solver's counts do not change. With a solver under test, it runs only if --engines was
        given.
        """
        from treecheck.generators.metamorphic import related_cases

        if ruling.proof is None or ruling.proof.answer is None or ENGINES["sat"].reaches(instance):
            return
        rng = Random(options.seed)
        nodes = instance.larger_size
        fair = [
            related
            for related in related_cases(instance, ruling.proof.answer, rng, self.plan.space.bounds)
            if self.plan.space.holds(related.instance)
            and (nodes <= RELATED_UP_TO_NODES or related.instance.variant == instance.variant)
        ]
        if not fair:
            return
        related = rng.choice(fair)
        origin = instance.origin | {"related": related.name}
        second = self.panel.ask(
            self.plan.engines, replace(related.instance, origin=origin), options
        )
        ruling.findings += second.findings
        tally.add_time(second)
        if second.proof and second.proof.answer is not None:
            tally.counts["related", related.name, "checked"] += 1
            if not related.low <= second.proof.answer <= related.high:
                reason = (
                    f"{spell(ruling.proof.answer)} is settled here and "
                    f"{spell(second.proof.answer)} after the change: {related.name}"
                )
                ruling.findings.append(Finding(CHECKER, "broken relation", reason, instance))


def latest_first(ranges: list[list[int]]) -> Iterator[int]:
    """Every position in these [start, stop) ranges, from the last to the first."""
    return (position for span in reversed(ranges) for position in reversed(range(*span)))


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    channel = Channel()
    requests = channel.requests()
    worker = Worker(Plan.from_json(next(requests)))
    try:
        for task in requests:
            channel.reply(worker.perform(task))
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        worker.panel.close()


if __name__ == "__main__":
    main()

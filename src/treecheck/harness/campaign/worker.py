"""What a worker does with a task, and the worker process of a local run.

A task is {"start", "stop"} for a range of generated cases, {"start", "instance", "place"} for a
case from a file, or {"shrink": finding}. Tasks and their outcomes are plain JSON.
"""

from __future__ import annotations

import signal
import sys
from dataclasses import replace
from random import Random
from time import monotonic
from typing import Any

from treecheck.harness.judging.panel import Panel
from treecheck.harness.judging.tally import Tally
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function
from treecheck.model import InputError, Instance, Options
from treecheck.processes.channel import Channel
from treecheck.solving.blame import CHECKER, Finding, Ruling
from treecheck.solving.engines import ENGINES, spell

Task = dict[str, Any]

# A range is handed back after this long, so that progress shows and little is lost to a kill.
SLICE_SECONDS = 0.5
# Without symmetry breaking, a dozen equal siblings already stall a SAT solver.
UNPRUNED_UP_TO_NODES = 9
# A related case may be a harder variant, which is only fair to ask of trees up to this size.
RELATED_UP_TO_NODES = 300


class Worker:
    def __init__(self, plan: Plan, inline: Function | None = None) -> None:
        self.plan, self.panel = plan, Panel(plan, inline)
        if plan.command != "check":
            from treecheck.harness.campaign.cases import Exhaustive, Generated

            self._cases = Generated(plan) if plan.command == "fuzz" else Exhaustive(plan)

    def perform(self, task: Task) -> Task:
        try:
            if "shrink" in task:
                from treecheck.harness.shrink.findings import minimise

                return {"shrunk": minimise(self.panel, Finding.from_json(task["shrink"])).to_json()}
            return self._stored_case(task) if "instance" in task else self._range(task)
        except InputError as error:
            return {"error": str(error)}

    def _stored_case(self, task: Task) -> Task:
        instance, tally = Instance.from_json(task["instance"]), Tally()
        options = replace(self.plan.options, timeout=self.plan.timeout_for(instance))
        ruling = self.panel.examine(instance, options)
        record = {
            "place": task["place"],
            "name": instance.name,
            "outcome": tally.count(instance, ruling, generated=False),
            "answer": ruling.proof.answer if ruling.proof else None,
            "results": [replace(result, mapping=None).to_json() for result in ruling.results],
        }
        return _outcome(task["start"] + 1, tally, ruling.findings, task["place"], [record])

    def _range(self, task: Task) -> Task:
        """Cases from the start of the range, until a finding or the end of the time slice."""
        plan, tally, end = self.plan, Tally(), monotonic() + SLICE_SECONDS
        findings: list[Finding] = []
        records = []
        position, place = task["start"], ""
        while position < task["stop"] and not findings and (monotonic() < end or not place):
            index = plan.shard[0] + position * plan.shard[1]
            instance, place = self._cases[index], f"case {index}"
            options = self._options(instance, index)
            ruling = self.panel.examine(instance, options)
            if plan.command == "fuzz" and not ruling.findings:
                self._try_related(instance, ruling, options, tally)
            if tally.count(instance, ruling, generated=True) == "unconfirmed":
                records.append({"place": place, "outcome": "unconfirmed"})
            findings = ruling.findings
            position += 1
        return _outcome(position, tally, findings, place, records)

    def _options(self, instance: Instance, index: int) -> Options:
        options = self.plan.options
        seed = options.seed * 1_000_003 + index
        small = instance.larger_size <= UNPRUNED_UP_TO_NODES
        plain = self.plan.command == "fuzz" and small and Random(seed).random() < 0.5
        timeout = self.plan.timeout_for(instance)
        return replace(options, timeout=timeout, seed=seed, prune=options.prune and not plain)

    def _try_related(
        self, instance: Instance, ruling: Ruling, options: Options, tally: Tally
    ) -> None:
        """A metamorphic check, for a case that is too large for any oracle."""
        from treecheck.generators.metamorphic import related_cases

        if ruling.proof is None or ruling.proof.answer is None or ENGINES["sat"].reaches(instance):
            return
        rng = Random(options.seed)
        nodes = instance.larger_size
        fair = [
            related
            for related in related_cases(instance, ruling.proof.answer, rng)
            if related.instance.variant in self.plan.variants
            and (nodes <= RELATED_UP_TO_NODES or related.instance.variant == instance.variant)
            and related.instance.larger_size <= (self.plan.max_nodes or sys.maxsize)
        ]
        if not fair:
            return
        related = rng.choice(fair)
        origin = instance.origin | {"related": related.name}
        second = self.panel.examine(replace(related.instance, origin=origin), options)
        ruling.findings += second.findings
        tally.add_time(second)
        if second.proof and second.proof.answer is not None:
            tally.counts["related", related.name, "checked"] += 1
            if not related.low <= second.proof.answer <= related.high:
                reason = (
                    f"{spell(ruling.proof.answer)} is certified here and "
                    f"{spell(second.proof.answer)} after the change: {related.name}"
                )
                ruling.findings.append(Finding(CHECKER, "broken relation", reason, instance))


def _outcome(
    stop: int, tally: Tally, findings: list[Finding], place: str, records: list[Task]
) -> Task:
    found = [replace(finding, place=place).to_json() for finding in findings]
    return {"stop": stop, "tally": tally.to_json(), "findings": found, "records": records}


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

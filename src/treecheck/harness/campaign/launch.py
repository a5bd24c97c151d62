"""Sets a run up and starts it. Bad settings are refused before the first case is run."""

from __future__ import annotations

import os
from dataclasses import replace

from treecheck.formats.text.atomic import require_writable
from treecheck.harness.campaign.cases import Cases, FromFiles
from treecheck.harness.campaign.checkpoint import Checkpoint, checkpoint_path
from treecheck.harness.campaign.dispatch import Campaign, Progress
from treecheck.harness.campaign.findings import Findings
from treecheck.harness.campaign.pools import InlinePool, LocalPool, Pool
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.untried import never_tried
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function
from treecheck.model import InputError


def launch(
    report: Run,
    plan: Plan,
    inline: Function | None,
    cases: Cases,
    progress: Progress | None,
    *,
    encoding: str | None = None,
    seconds: float | None = None,
    stop_if_all_fail: bool = True,
) -> None:
    """Run the cases, and fill in the report.

    `seconds` is the default for --time, but is less strict: no case starts after it, yet findings
    are still shrunk in full. With `stop_if_all_fail`, the run stops early if the first cases all
    fail in the same way, which suggests a wrongly attached solver.
    """
    path, seconds = checkpoint_path(plan), seconds if plan.time is None else plan.time
    if plan.out is not None:
        require_writable(path or os.path.join(plan.out, "finding.json"))
    elif plan.command == "check":
        plan = replace(plan, shrink_budget=0)
    stored = cases.stored if isinstance(cases, FromFiles) else []
    checkpoint = Checkpoint(plan, report, Findings(plan, report, stored, encoding), path)
    if plan.resume:
        checkpoint.resume()
    campaign = Campaign(plan, checkpoint, cases, seconds, stop_if_all_fail, progress)
    campaign.run(_pool(plan, inline, seconds))
    if plan.command != "fuzz" or seconds is None:
        report.unfinished = max(0, cases.total - report.cases)
    if plan.solvers and plan.command != "check" and report.ok:
        report.untried = never_tried(plan, report.tally)


def _pool(plan: Plan, inline: Function | None, seconds: float | None) -> Pool:
    if plan.scheduler and inline:
        raise InputError("a cluster needs a solver that its workers can import just as you hold it")
    if plan.scheduler:
        from treecheck.harness.campaign.cluster import ClusterPool

        return ClusterPool(plan, plan.scheduler, seconds)
    jobs = plan.jobs or _processors()
    return InlinePool(plan, inline) if inline or jobs == 1 else LocalPool(plan, jobs)


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

"""Setting a run up: whatever can be refused is refused before the first case."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

from treecheck.formats.text.atomic import require_writable
from treecheck.generators.bounds import Bounds
from treecheck.harness.campaign.checkpoint import Checkpoint, checkpoint_path
from treecheck.harness.campaign.dispatch import Campaign
from treecheck.harness.campaign.findings import Findings
from treecheck.harness.campaign.pools import InlinePool, LocalPool, Pool
from treecheck.harness.campaign.stored import Stored
from treecheck.harness.judging.run import Run
from treecheck.harness.judging.untried import never_tried
from treecheck.harness.options import Settings
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.attach import solvers_of
from treecheck.harness.solvers.commands import warn_of_unstated_variants
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.support import Support
from treecheck.model import InputError


def within_support(plan: Plan, inline: Function | None) -> tuple[Plan, list[Support]]:
    """Load each solver under test once, and generate only what at least one of them takes."""
    solvers, sources = solvers_of(plan, inline), {}
    for solver in solvers:
        try:
            solver.start()
            sources[solver.name] = solver.sources()
        finally:
            solver.close()
    plan, supports = replace(plan, sources=sources), [solver.support for solver in solvers]
    if not solvers or plan.command == "check":
        return plan, supports
    variants = [v for v in plan.variants if any(each.takes_variant(v) for each in supports)]
    if not variants:
        raise InputError("the solver declares none of the chosen variants")
    features = [name for name in plan.features if any(name in each.features for each in supports)]
    bounds = [each.bounds for each in supports]
    widest = Bounds(
        min(each.min_nodes for each in bounds),
        _widest([each.max_degree for each in bounds]),
        next(filter(None, (each.alphabet for each in bounds)), None),
        "any" if all(each.numbering == "any" for each in bounds) else "top-down",
    )
    most = _widest([each.max_nodes for each in supports])
    if widest.min_nodes > (most or widest.min_nodes):
        raise InputError(f"min_nodes is {widest.min_nodes}, but max_nodes is {most}")
    plan = replace(plan, variants=variants, features=features, max_nodes=most, bounds=widest)
    warn_of_unstated_variants(plan, variants)
    return plan, supports


def _widest(limits: list[int | None]) -> int | None:
    return max(filter(None, limits)) if all(limits) else None


def launch(
    report: Run,
    plan: Plan,
    inline: Function | None,
    settings: Settings,
    total: int,
    *,
    stored: Sequence[Stored] = (),
    encoding: str | None = None,
    seconds: float | None = None,
    strictly: bool = True,
    first_try: bool = True,
) -> None:
    """Run the first `total` cases, and fill in the report.

    `seconds` bounds the whole run, or if not `strictly` only the starting of cases. With
    `first_try`, it stops if the first cases all fail alike.
    """
    given = settings.get("out")
    out = None if given is None else os.fspath(given)
    path = checkpoint_path(plan, out)
    if out is not None:
        require_writable(path or os.path.join(out, "finding.json"))
    elif plan.command == "check":
        plan = replace(plan, shrink_calls=0)
    checkpoint = Checkpoint(plan, report, Findings(plan, report, out, stored, encoding), path)
    if settings.get("resume"):
        checkpoint.resume()
    campaign = Campaign(
        checkpoint,
        total,
        stored,
        seconds=seconds,
        strictly=strictly,
        first_try=first_try,
        fail_fast=settings.get("fail_fast", False),
        progress=settings.get("progress"),
    )
    campaign.run(_pool(plan, inline, settings, seconds))
    if plan.command != "fuzz" or seconds is None:
        report.unfinished = max(0, total - report.cases)
    if plan.solvers and plan.command != "check" and report.ok:
        report.untried = never_tried(plan, report.tally)


def _pool(plan: Plan, inline: Function | None, settings: Settings, seconds: float | None) -> Pool:
    scheduler, jobs = settings.get("scheduler"), settings.get("jobs") or _processors()
    if scheduler and inline:
        raise InputError("a cluster needs a solver that its workers can import just as you hold it")
    if scheduler:
        from treecheck.harness.campaign.cluster import ClusterPool

        return ClusterPool(plan, scheduler, seconds)
    return InlinePool(plan, inline) if inline or jobs == 1 else LocalPool(plan, jobs)


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

"""`check`, `fuzz` and `exhaust` as functions: from their settings to a report."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Unpack

from treecheck.harness.campaign.checkpoint import Ledger
from treecheck.harness.campaign.dispatch import Campaign
from treecheck.harness.campaign.pools import InlinePool, LocalPool, Pool
from treecheck.harness.campaign.stored import scan, shipped_corpus
from treecheck.harness.judging.run import Run
from treecheck.harness.options import Settings, make_plan
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.functions import Function
from treecheck.harness.solvers.kinds import solvers_of
from treecheck.model import InputError, Instance

Source = str | os.PathLike[str] | Instance

# `fuzz` with no limit given stops at whichever of these comes first.
DEFAULT_CASES, DEFAULT_SECONDS = 10_000, 30.0
# 14 nodes give 2.8 billion pairs a variant already.
MAX_EXHAUSTIVE_NODES = 14


class Report(Run):
    """What a run found. A notebook shows it as a page."""

    def _repr_html_(self) -> str:
        from treecheck.reports.html import report_body

        return report_body(self)


def check(
    *paths: Source | Iterable[Source], encoding: str | None = None, **settings: Unpack[Settings]
) -> Report:
    """Cross-check instances, files and folders; with none, the corpus that ships with treecheck."""
    plan, inline = make_plan("check", settings)
    sources: list[Source] = []
    for path in paths or [shipped_corpus()]:
        sources += [path] if isinstance(path, str | os.PathLike | Instance) else path
    found = [
        (source.name or f"instance {number}", source)
        for number, source in enumerate(sources)
        if isinstance(source, Instance)
    ]
    files = [os.fspath(source) for source in sources if not isinstance(source, Instance)]
    errors = []
    for place, instance in scan(files, encoding):
        if isinstance(instance, InputError):
            errors.append(str(instance))
        else:
            found.append((place, instance))
    stored = [
        (place, instance)
        for place, instance in found
        if instance.variant in plan.variants
        and instance.larger_size <= (plan.max_nodes or sys.maxsize)
    ][plan.shard[0] :: plan.shard[1]]
    _within_support(plan, inline)  # A solver that cannot load is bad usage, not a finding.
    report = _run(plan, inline, settings, len(stored), stored)
    report.errors = errors
    return report


def fuzz(
    *,
    cases: int | None = None,
    time: float | None = None,
    families: Sequence[str] | None = None,
    **settings: Unpack[Settings],
) -> Report:
    """Cross-check generated instances, for `cases` cases or `time` seconds."""
    from treecheck.generators.cases import FAMILIES
    from treecheck.model.errors import require_choice

    plan, inline = make_plan("fuzz", settings)
    for family in families or ():
        require_choice("family", family, FAMILIES)
    plan = replace(_within_support(plan, inline), families=list(families) if families else None)
    if cases is None and time is None:
        cases, time = DEFAULT_CASES, DEFAULT_SECONDS
    total = sys.maxsize if cases is None else _share(plan, cases)
    return _run(plan, inline, settings, total, seconds=time)


def exhaust(*, time: float | None = None, **settings: Unpack[Settings]) -> Report:
    """Cross-check every pair of unlabelled trees with up to `max_nodes` nodes each."""
    from treecheck.harness.campaign.cases import Exhaustive

    plan, inline = make_plan("exhaust", settings)
    if plan.max_nodes is None or plan.max_nodes > MAX_EXHAUSTIVE_NODES:
        raise InputError(f"exhaust needs --max-nodes, from 1 to {MAX_EXHAUSTIVE_NODES}")
    plan = _within_support(plan, inline)
    # On unlabelled trees the label rules ask the same question, so one will do.
    plan = replace(plan, variants=[v for v in plan.variants if v[2] == plan.variants[0][2]])
    total = _share(plan, len(Exhaustive(plan)))
    report = _run(plan, inline, settings, total, seconds=time)
    report.unfinished = total - report.cases
    return report


def _share(plan: Plan, cases: int) -> int:
    return len(range(plan.shard[0], cases, plan.shard[1]))


def _within_support(plan: Plan, inline: Function | None) -> Plan:
    """Load each solver under test once, and keep to what at least one of them declares."""
    solvers = solvers_of(plan, inline)
    for solver in solvers:
        try:
            solver.start()
        finally:
            solver.close()
    if not solvers or plan.command == "check":
        return plan
    variants = [v for v in plan.variants if any(solver.accepts(v) for solver in solvers)]
    if not variants:
        raise InputError("the solver declares none of the chosen variants")
    limit = max(solver.supports.get("max_nodes", sys.maxsize) for solver in solvers)
    limit = min(limit, plan.max_nodes or sys.maxsize)
    return replace(plan, variants=variants, max_nodes=None if limit == sys.maxsize else limit)


def _run(
    plan: Plan,
    inline: Function | None,
    settings: Settings,
    total: int,
    stored: Sequence[tuple[str, Instance]] = (),
    seconds: float | None = None,
) -> Report:
    solvers = [solver.name for solver in solvers_of(plan, inline)]
    report = Report(plan.command, plan.options.seed, [*plan.engines, *solvers], solvers)
    out = settings.get("out")
    ledger = Ledger(plan, report, None if out is None else os.fspath(out))
    if settings.get("resume"):
        ledger.resume()
    campaign = Campaign(
        ledger,
        total,
        stored,
        seconds=seconds,
        fail_fast=settings.get("fail_fast", False),
        progress=settings.get("progress"),
    )
    campaign.run(_pool(plan, inline, settings))
    return report


def _pool(plan: Plan, inline: Function | None, settings: Settings) -> Pool:
    scheduler, jobs = settings.get("scheduler"), settings.get("jobs") or _processors()
    if scheduler and inline:
        raise InputError("a cluster needs a solver that its workers can import")
    if scheduler:
        from treecheck.harness.campaign.cluster import ClusterPool

        return ClusterPool(plan, scheduler)
    return InlinePool(plan, inline) if inline or jobs == 1 else LocalPool(plan, jobs)


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

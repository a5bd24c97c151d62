"""`check`, `fuzz` and `exhaust` as functions: from their settings to a report."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from treecheck.generators.small_pairs import SMALL, small_pairs
from treecheck.harness.campaign.cases import FromFiles, Generated
from treecheck.harness.campaign.dispatch import Progress
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.campaign.launch import launch
from treecheck.harness.campaign.stored import Source, gather, saved_against, shipped_corpus
from treecheck.harness.judging.run import Run
from treecheck.harness.options import make_plan, within_support
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.commands import warn_of_unstated_variants
from treecheck.model import UNORDERED, InputError, Instance
from treecheck.solving.engines import ENGINES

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
    *paths: Source | Iterable[Source],
    encoding: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Report:
    """Cross-check instances, files and folders; with none, the corpus that ships with treecheck."""
    options.pop("resume", None)  # It keeps no checkpoint, so every case is run.
    plan, inline = make_plan("check", options)
    sources: list[Source] = []
    for path in paths or [shipped_corpus()]:
        sources += [path] if isinstance(path, str | os.PathLike | Instance) else path
    # A solver that cannot load is bad usage, not a finding.
    plan, supports = within_support(plan, inline)
    report = _report(plan)
    found, report.errors = gather(sources, encoding)
    if supports and not paths:
        found = [c for c in found if c.instance.basic or any(s.takes(c.instance) for s in supports)]
    elif plan.require_all and not paths and not (plan.support.problem or plan.support.features):
        # The corpus grows, and a run that passed must not fail on a question that it never named.
        found = [
            c
            for c in found
            if UNORDERED.takes(c.instance)
            or all(ENGINES[name].method(c.instance) for name in plan.engines)
        ]
    cases = FromFiles(plan, [case for case in found if plan.space.holds(case.instance)])
    stored = cases.stored
    sent = (c.instance for c in stored if any(each.takes(c.instance) for each in supports))
    warn_of_unstated_variants(plan, [instance.variant for instance in sent])
    report.absent = [] if plan.solvers else saved_against(stored)
    launch(report, plan, inline, cases, progress, encoding=encoding, first_try=not paths)
    return report


def fuzz(*, progress: Progress | None = None, **options: Any) -> Report:
    """Cross-check generated instances, for `cases` cases or `time` seconds."""
    plan, inline = make_plan("fuzz", options)
    plan = within_support(plan, inline)[0]
    plan.space.require_room()
    cases, seconds = plan.cases, None
    if cases is None and plan.time is None:
        cases, seconds = DEFAULT_CASES, DEFAULT_SECONDS
    report = _report(plan)
    launch(report, plan, inline, Generated(plan, cases), progress, seconds=seconds)
    tried = {int(n): row["tried"] for n, row in report.tally.table(SMALL, ["tried"]).items()}
    report.complete_up_to = small_pairs(plan.space).complete_up_to(tried)
    return report


def exhaust(*, progress: Progress | None = None, **options: Any) -> Report:
    """Cross-check every pair of trees with up to `max_nodes` nodes each."""
    plan, inline = make_plan("exhaust", options)
    if not 1 <= (plan.support.max_nodes or 0) <= MAX_EXHAUSTIVE_NODES:
        raise InputError(f"exhaust needs --max-nodes, from 1 to {MAX_EXHAUSTIVE_NODES}")
    plan, supports = within_support(plan, inline)
    space = plan.space
    asked = tuple(rule for each in supports or [plan.support] for rule in each.labels or ())
    if "edge-labels" not in space.features:
        # On unlabelled trees the other rules ask the same question, so one will do.
        rules = (space.variants[0][2], *asked)
        kept = tuple(v for v in space.variants if v[2] in rules or v[0] == "distance")
        space = replace(space, variants=kept)
    plan = replace(plan, space=space, labelled_rules=asked)
    report, cases = _report(plan), Exhaustive(plan)
    launch(report, plan, inline, cases, progress)
    if report.ok:
        report.untried += cases.only_sampled()
    return report


def _report(plan: Plan) -> Report:
    names = [*plan.engines, *plan.solvers]
    return Report(
        names, plan.solvers, plan.require_all, command=plan.command, seed=plan.options.seed
    )

"""`check`, `fuzz` and `exhaust` as functions: from their settings to a report."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from treecheck.api.arguments import ExhaustKeywords, FuzzKeywords, RunKeywords
from treecheck.generators.cases import require_cases
from treecheck.generators.small_pairs import SMALL, small_pairs
from treecheck.harness.campaign.cases import FromFiles, Generated
from treecheck.harness.campaign.dispatch import Progress
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.campaign.launch import launch
from treecheck.harness.campaign.stored import Source, Stored, culprits_of, gather, shipped_corpus
from treecheck.harness.judging.run import Run
from treecheck.harness.options import make_plan, unanswerable, within_support
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.commands import warn_of_unstated_variants
from treecheck.harness.support import Support
from treecheck.model import PROBLEMS, UNORDERED, InputError, Instance
from treecheck.model.keys import COLUMNS
from treecheck.model.questions import feature_of
from treecheck.solving.engines import ENGINES

# `fuzz` with no limit given stops at whichever of these comes first.
DEFAULT_CASES, DEFAULT_SECONDS = 10_000, 30.0
# At 14 nodes there are already 2.8 billion pairs of trees for each variant.
MAX_EXHAUSTIVE_NODES = 14


class Report(Run):
    """The outcome of `check`, `fuzz` or `exhaust`. It is true if `ok`, and a page in Jupyter.

    Attributes:
        ok: Whether the run passed.
        exit_status: 0 passed, 1 a finding, 2 bad input, 3 undecided, 130 interrupted.
        verdict: The outcome in one line.
        cases: How many cases were run.
        left_out: For `check`, how many more were read, and left out by the options.
        findings: The faults found, each with `culprit`, `kind`, `reason`, `instance`, `stderr`,
            `path` and `replay`.
        columns: For each engine and solver, how many cases it got right, got wrong, and so on.
        engines: For each engine and solver, how often it had each status, and its time.
        errors: A message for each unreadable input, and for anything that broke during the run.
        complete_up_to: For `fuzz`, the size up to which every pair of shapes was tried, apart
            from pairs whose sizes alone decide the answer.

    Example:
        >>> import treecheck as tc
        >>> report = tc.fuzz(engines="fast", cases=5, max_nodes=6, jobs=1)
        >>> report.ok, report.exit_status, report.cases, report.findings
        (True, 0, 5, [])
    """

    def _repr_html_(self) -> str:
        from treecheck.reports.html import report_body

        return report_body(self)


def check(
    *paths: Source | Iterable[Source],
    encoding: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunKeywords],
) -> Report:
    """Cross-check the engines, or test a solver, on stored instances.

    Args:
        *paths: Instances, instance files and folders, or iterables of them. With none, the corpus
            that ships with treecheck.
        encoding: The files' code page, if it is not Unicode.
        progress: Called during the run with the report so far and the total number of cases.
        **options: The flags of `treecheck check` with `_` for `-`, except those for report files.
            `solver` may be a function that takes an Instance. Nothing is written without `out`.

    Returns:
        A Report. Unreadable files are listed in its `errors`. After Ctrl-C it is the report so far.

    Raises:
        InputError: An option is bad, or the solver cannot be loaded.

    Example:
        >>> import treecheck as tc
        >>> case = tc.Instance(tc.Tree([-1, 0]), tc.Tree([-1]))
        >>> tc.check(case, solver=lambda instance: False).ok
        True
    """
    options.pop("resume", None)  # `check` keeps no checkpoint, so every case is run.
    plan, inline = make_plan("check", dict(options))
    sources: list[Source] = []
    for path in paths or [shipped_corpus()]:
        sources += [path] if isinstance(path, str | os.PathLike | Instance) else path
    # A solver that cannot load is bad usage, not a finding.
    plan, supports = within_support(plan, inline)
    report = _empty_report(plan, supports)
    found, report.errors = gather(sources, encoding)
    chosen: list[Stored] = []
    left_out: list[Stored] = []
    for case in found:
        wanted = plan.space.holds(case.instance) or plan.support.keeps_finding(case.instance)
        if wanted and (paths or _wanted_from_the_corpus(case.instance, plan, supports)):
            chosen.append(case)
        else:
            left_out.append(case)
    # Shards divide these too, so that their reports add up.
    left_out = FromFiles(plan, left_out).stored
    report.left_out = len(left_out)
    report.findings_left_out = [
        c.place for c in left_out if paths and "finding" in c.instance.origin
    ]
    cases = FromFiles(plan, chosen)
    stored = cases.stored
    sent = (c.instance for c in stored if any(each.takes(c.instance) for each in supports))
    warn_of_unstated_variants(plan, [instance.variant for instance in sent])
    report.absent = [] if plan.solvers else culprits_of(stored)
    launch(report, plan, inline, cases, progress, encoding=encoding, stop_if_all_fail=not paths)
    return report


def _wanted_from_the_corpus(case: Instance, plan: Plan, supports: list[Support]) -> bool:
    """Whether to run a case of the shipped corpus.

    Releases add new kinds of question to it, which must not fail a run that never asked for them.
    """
    if supports:
        return case.basic or any(support.takes(case) for support in supports)
    if not plan.require_all or plan.support.problem or plan.support.features:
        return True
    first_released = UNORDERED.takes(case)
    return first_released or all(ENGINES[name].method(case) for name in plan.engines)


def fuzz(*, progress: Progress | None = None, **options: Unpack[FuzzKeywords]) -> Report:
    """Cross-check the engines, or test a solver, on generated instances; shrink what fails.

    Args:
        progress: As for `check`.
        **options: The flags of `treecheck fuzz`, as for `check`. The run stops after `cases` cases
            or `time` seconds. With neither, it stops after 10,000 cases or 30 seconds.

    Returns:
        A Report. After Ctrl-C it is the report so far.

    Raises:
        InputError: An option is bad, no case fits the options, or the solver cannot be loaded.

    Example:
        >>> import treecheck as tc
        >>> report = tc.fuzz(solver=lambda case: True, problem="embed", cases=50, fail_fast=True)
        >>> report.findings[0].kind
        'wrong answer'
    """
    plan, inline = make_plan("fuzz", dict(options))
    plan, supports = within_support(plan, inline)
    require_cases(plan.space)
    cases, seconds = plan.cases, None
    if cases is None and plan.time is None:
        cases, seconds = DEFAULT_CASES, DEFAULT_SECONDS
    report = _empty_report(plan, supports)
    launch(report, plan, inline, Generated(plan, cases), progress, seconds=seconds)
    tried = {int(n): row["tried"] for n, row in report.tally.table(SMALL, ["tried"]).items()}
    report.complete_up_to = small_pairs(plan.space).complete_up_to(tried)
    return report


def exhaust(*, progress: Progress | None = None, **options: Unpack[ExhaustKeywords]) -> Report:
    """Cross-check the engines, or test a solver, on every pair of trees up to a size.

    Args:
        progress: As for `check`.
        **options: The flags of `treecheck exhaust`, as for `check`. `max_nodes`, the most nodes in
            each tree, is required and at most 14.

    Returns:
        A Report. After Ctrl-C it is the report so far.

    Raises:
        InputError: `max_nodes` is missing, an option is bad, or the solver cannot be loaded.

    Example:
        >>> import treecheck as tc
        >>> report = tc.exhaust(max_nodes=3, problem="embed", mode="root", engines="fast", jobs=1)
        >>> report.ok, report.cases
        (True, 16)
    """
    plan, inline = make_plan("exhaust", dict(options))
    if not 1 <= (plan.support.max_nodes or 0) <= MAX_EXHAUSTIVE_NODES:
        raise InputError(f"exhaust needs --max-nodes, from 1 to {MAX_EXHAUSTIVE_NODES}")
    plan, supports = within_support(plan, inline)
    space = plan.space
    asked = tuple(rule for each in supports or [plan.support] for rule in each.labels or ())
    if not any(feature_of(key) in space.features for key in COLUMNS if COLUMNS[key].is_text):
        # On unlabelled trees every label rule asks the same question, so keep only the first rule
        # and those that were asked for. A problem that compares labels by default gets
        # sampled labels, so it keeps its rules.
        _, _, first_rule = space.variants[0]
        kept = tuple(
            (problem, mode, rule)
            for problem, mode, rule in space.variants
            if rule in (first_rule, *asked) or PROBLEMS[problem].default_labels != "ignore"
        )
        space = replace(space, variants=kept)
    plan = replace(plan, space=space, labelled_rules=asked)
    report, cases = _empty_report(plan, supports), Exhaustive(plan)
    launch(report, plan, inline, cases, progress)
    if report.ok:
        report.untried += cases.only_sampled()
    return report


def _empty_report(plan: Plan, supports: list[Support]) -> Report:
    return Report(
        [*plan.engines, *plan.solvers],
        plan.solvers,
        plan.require_all,
        unanswerable=unanswerable(plan, supports),
        command=plan.command,
        seed=plan.options.seed,
    )

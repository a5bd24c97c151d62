"""The arguments and the output that `check`, `fuzz` and `exhaust` share."""

from __future__ import annotations

import argparse
import json
import signal
import sys
from collections.abc import Callable
from typing import Any

from treecheck.cli.options import add_engine_options, add_json, add_variant, at_least
from treecheck.formats.text.atomic import write_atomic
from treecheck.harness.judging.run import Run
from treecheck.harness.options import Settings
from treecheck.model.words import printable
from treecheck.reports.progress import status_line
from treecheck.reports.run import report_lines
from treecheck.reports.terminal import Style
from treecheck.solving.engines import ENGINES


def add_run_arguments(parser: argparse.ArgumentParser, *, generated: bool) -> None:
    add_variant(parser, "keep to some variants (default: all)")
    group = parser.add_argument_group("engines")
    group.add_argument(
        "--engines",
        metavar="A,B",
        help=f"of {', '.join(ENGINES)} (default: all; beside a solver, fast and reference)",
    )
    add_engine_options(group, "for each engine and case (default: 4 s to 60 s, by size)")

    group = parser.add_argument_group("your solver")
    group.add_argument(
        "--solver", action="append", metavar="MODULE:FUNCTION", help="or FILE.py:FUNCTION"
    )
    group.add_argument(
        "--solver-cmd",
        action="append",
        metavar="COMMAND",
        help="reads an instance a line and replies with a line; or, with {pattern} and {host} "
        "in it, is run on two files for each case",
    )
    group.add_argument("--solver-format", metavar="FORMAT", help="of those files (default: newick)")
    group.add_argument("--solver-yes", metavar="REGEX", help="finds a yes (default: yes or true)")
    group.add_argument("--solver-no", metavar="REGEX", help="finds a no (default: no or false)")
    group.add_argument(
        "--solver-size", metavar="REGEX", help="captures common's answer (default: a last number)"
    )

    group = parser.add_argument_group("the run")
    group.add_argument(
        "--jobs", type=at_least(1), metavar="N", help="workers (default: one a core)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    group.add_argument("--shard", metavar="I/N", help="run only the I-th of N parts")
    group.add_argument("--fail-fast", action="store_true", help="stop at the first finding")
    group.add_argument(
        "--out",
        metavar="DIR",
        default="findings" if generated else None,
        help="save shrunk findings here" + (" (default: findings)" if generated else ""),
    )
    group.add_argument(
        "--shrink-budget", type=at_least(0), metavar="N", help="tries a finding (default: 3000)"
    )
    if generated:
        group.add_argument("--resume", action="store_true", help="go on from --out's checkpoint")
    group.add_argument("--junit", metavar="FILE", help="write a JUnit report")
    group.add_argument("--html", metavar="FILE", help="write a report as one offline page")
    group.add_argument("--report", metavar="FILE", help="write the --json report to a file")
    add_json(parser)


def run_and_report(args: argparse.Namespace, start: Callable[..., Run], **own: Any) -> int:
    status = ["starting"]

    def progress(report: Run, total: int) -> None:
        of_total = f" of {total:,}" if total < sys.maxsize else ""
        status[0] = f"{report.cases:,}{of_total} cases, {report.outcomes['failed']:,} failed"

    settings = {key: getattr(args, key) for key in Settings.__annotations__ if hasattr(args, key)}
    # CI cancels a job with SIGTERM. That should keep the results, as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with status_line(lambda: status[0]):
            report = start(**settings, **own, progress=progress)
    finally:
        signal.signal(signal.SIGTERM, previous)

    for error in report.errors:
        print(f"treecheck: error: {printable(error)}", file=sys.stderr)
    try:
        lines = [json.dumps(report.to_json())] if args.json else report_lines(report, Style.of())
        print("\n".join(lines))
    finally:
        _write_reports(args, report)
    return report.exit_status


def _write_reports(args: argparse.Namespace, report: Run) -> None:
    if args.report:
        write_atomic(args.report, json.dumps(report.to_json()) + "\n")
    if args.junit:
        from treecheck.reports.junit import junit_xml

        write_atomic(args.junit, junit_xml(report))
    if args.html:
        from treecheck.reports.html import report_page

        write_atomic(args.html, report_page(report))

"""The arguments and the output that `check`, `fuzz` and `exhaust` share."""

from __future__ import annotations

import argparse
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from treecheck.cli.options import add_bounds, add_engine_options, add_json, add_variant, at_least
from treecheck.cli.streams import complain, discard_output
from treecheck.formats.text.atomic import require_writable, write_atomic
from treecheck.harness.judging.run import Run
from treecheck.harness.options import Settings
from treecheck.model import InputError
from treecheck.model.integers import dumps
from treecheck.reports.progress import status_line
from treecheck.reports.run import report_lines
from treecheck.reports.terminal import Style
from treecheck.solving.engines import ENGINES


def add_run_arguments(parser: argparse.ArgumentParser, *, generated: bool) -> None:
    title = "variants (by default a solver gets no isomorphic, count, regex or features)"
    group = add_variant(parser, title, several=True)
    group.add_argument(
        "--features", metavar="A,B", help="keys that cases may use: edge-labels, closed, or none"
    )
    add_bounds(group)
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
    group.add_argument(
        "--solver-yes", metavar="REGEX", help="finds a yes (default: a line of yes or true)"
    )
    group.add_argument(
        "--solver-no", metavar="REGEX", help="finds a no (default: a line of no or false)"
    )
    group.add_argument(
        "--solver-size",
        metavar="REGEX",
        help="captures a size or count (default: the last line that is a number)",
    )
    group.add_argument(
        "--solver-input",
        metavar="TEMPLATE",
        help="run the command for each case on this, as standard input or as the file {input}: "
        "such as '{pattern.nodes}\\n{pattern.edges}\\n{host.nodes}\\n{host.edges}'",
    )
    group.add_argument(
        "--solver-base", type=int, choices=(0, 1), help="the first node's number there (default: 0)"
    )
    group.add_argument(
        "--one-sided",
        choices=("yes", "no"),
        help="only this answer is a claim; the other is not sure",
    )

    group = parser.add_argument_group("the run")
    group.add_argument(
        "--jobs", type=at_least(1), metavar="N", help="workers (default: one a core)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    group.add_argument("--shard", metavar="I/N", help="run only the I-th of N parts")
    group.add_argument(
        "--require-all",
        action="store_true",
        help="exit 3 if a chosen engine or solver leaves any case undecided",
    )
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
    group.add_argument("--verbose", action="store_true", help="also print the mix of cases")
    add_json(parser)


def run_and_report(args: argparse.Namespace, start: Callable[..., Run], **own: Any) -> int:
    files = _report_files(args)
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

    _write_reports(files, report)
    for error in report.errors:
        complain("error", error)
    text = (
        dumps(report.to_json())
        if args.json
        else "\n".join(report_lines(report, Style.of(), args.verbose))
    )
    try:
        print(text, flush=True)
    except OSError:
        if not report.findings:
            raise
        discard_output()
        print("\n".join(report_lines(report, Style())), file=sys.stderr)
    return report.exit_status


def _report_files(args: argparse.Namespace) -> dict[str, str]:
    files = {kind: path for kind in ("report", "junit", "html") if (path := getattr(args, kind))}
    for path in files.values():
        require_writable(path)
    plain = [os.path.realpath(path) for path in files.values() if not path.startswith("/dev/")]
    if len(set(plain)) < len(plain):
        raise InputError("--report, --junit and --html each need a file of their own")
    return files


def _write_reports(files: dict[str, str], report: Run) -> None:
    """A file that fails changes the verdict, so the others are then written again."""
    pending = list(files)
    while pending:
        kind = pending.pop()
        try:
            write_atomic(files[kind], _render(kind, report))
        except InputError as error:
            report.add_error(str(error))
            del files[kind]
            pending = list(files)


def _render(kind: str, report: Run) -> str:
    if kind == "junit":
        from treecheck.reports.junit import junit_xml

        return junit_xml(report)
    if kind == "html":
        from treecheck.reports.html import report_page

        return report_page(report)
    return dumps(report.to_json()) + "\n"

"""The arguments and the output that `check`, `fuzz` and `exhaust` share."""

from __future__ import annotations

import argparse
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from treecheck.cli.options import add_json, add_options, given_options
from treecheck.cli.streams import complain, discard_output
from treecheck.formats.text.atomic import require_writable, write_atomic
from treecheck.harness.attachment import Attachment
from treecheck.harness.judging import slowness
from treecheck.harness.judging.run import Run
from treecheck.harness.options import GROUPS
from treecheck.model import InputError
from treecheck.model.declared import declared
from treecheck.model.integers import dumps
from treecheck.processes.system import require_posix
from treecheck.reports.progress import status_line
from treecheck.reports.run import report_lines
from treecheck.reports.terminal import Style


def add_run_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    # Most people come to test a solver, so its options are listed first.
    for title, options in sorted(GROUPS.items(), key=lambda group: group[1] is not Attachment):
        rows = declared(options, command)
        if "timeout" in rows:
            rows["timeout"] = rows["timeout"]._replace(help=_about_timeout(command))
        add_options(parser.add_argument_group(title), rows)
    parser.set_defaults(out=None if command == "check" else "findings")
    group = parser.add_argument_group("reports")
    group.add_argument("--junit", metavar="FILE", help="write a JUnit report")
    group.add_argument("--html", metavar="FILE", help="write a report as one offline page")
    group.add_argument("--report", metavar="FILE", help="write the --json report to a file")
    group.add_argument("--verbose", action="store_true", help="also print the mix of cases")
    add_json(parser)


def _about_timeout(command: str) -> str:
    """Unlike `solve`, a run always has a time limit."""
    default = "4 s to 60 s, by the case's size"
    if command == "fuzz":
        default += f"; {slowness.SECONDS:g} s for a solver under --on-timeout decline"
    return f"for each engine or solver, on each case (default: {default})"


def run_and_report(args: argparse.Namespace, start: Callable[..., Run], **own: Any) -> int:
    """Call `start` with the options, write and print its report, and return the exit status."""
    require_posix(f"`{args.parser.prog}`")
    files = _report_files(args)
    status = ["starting"]

    def progress(report: Run, total: int) -> None:
        of_total = f" of {total:,}" if total < sys.maxsize else ""
        status[0] = f"{report.cases:,}{of_total} cases, {report.outcomes['failed']:,} failed"

    settings = given_options(args, (key for group in GROUPS.values() for key in declared(group)))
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
    """The path of each kind of report that was asked for, checked before the run starts."""
    files = {kind: path for kind in ("report", "junit", "html") if (path := getattr(args, kind))}
    for path in files.values():
        require_writable(path)
    plain = [os.path.realpath(path) for path in files.values() if not path.startswith("/dev/")]
    if len(set(plain)) < len(plain):
        raise InputError("--report, --junit and --html each need a file of their own")
    return files


def _write_reports(files: dict[str, str], report: Run) -> None:
    """Write each report. A failed write changes the verdict, so the others are written again."""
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

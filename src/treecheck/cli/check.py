"""`treecheck check`."""

from __future__ import annotations

import argparse
from functools import partial

from treecheck.api.runs import check
from treecheck.cli.running import add_run_arguments, run_and_report

EXAMPLE = """treecheck check
treecheck check findings --solver my_solver.py:solve --junit report.xml"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="instance files, and folders of .json and .jsonl (default: treecheck's own corpus)",
    )
    parser.add_argument("--encoding", metavar="NAME", help="the code page, if it is not Unicode")
    add_run_arguments(parser, "check")


def run(args: argparse.Namespace) -> int:
    return run_and_report(args, partial(check, *args.paths), encoding=args.encoding)

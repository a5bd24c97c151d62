"""`treecheck exhaust`."""

from __future__ import annotations

import argparse

from treecheck.api.runs import exhaust
from treecheck.cli.options import at_least, seconds
from treecheck.cli.running import add_run_arguments, run_and_report

EXAMPLE = """treecheck exhaust --max-nodes 5
treecheck exhaust --max-nodes 9 --problem embed --mode root --solver-cmd ./my_solver"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-nodes", type=at_least(1), required=True, metavar="N", help="in each tree"
    )
    parser.add_argument("--time", type=seconds, metavar="S", help="pause after this long")
    add_run_arguments(parser, generated=True)


def run(args: argparse.Namespace) -> int:
    return run_and_report(args, exhaust, time=args.time)

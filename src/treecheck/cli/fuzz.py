"""`treecheck fuzz`."""

from __future__ import annotations

import argparse

from treecheck.api.runs import DEFAULT_CASES, DEFAULT_SECONDS, fuzz
from treecheck.cli.options import at_least, seconds
from treecheck.cli.running import add_run_arguments, run_and_report

EXAMPLE = """treecheck fuzz --solver my_solver.py:solve --problem embed --fail-fast
treecheck fuzz --seed 7 --cases 200000 --shard 1/4 --out findings --resume"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        f"cases (default: {DEFAULT_CASES:,} cases or {DEFAULT_SECONDS:g} s, whichever ends first)"
    )
    group.add_argument("--cases", type=at_least(0), metavar="N", help="in all shards together")
    group.add_argument(
        "--time", type=seconds, metavar="S", help="for the whole run, shrinking included"
    )
    group.add_argument("--max-nodes", type=at_least(1), metavar="N", help="in each tree")
    group.add_argument("--families", metavar="A,B", help="see `treecheck generate --list`")
    add_run_arguments(parser, generated=True)


def run(args: argparse.Namespace) -> int:
    families = None if args.families is None else args.families.split(",")
    return run_and_report(args, fuzz, cases=args.cases, time=args.time, families=families)

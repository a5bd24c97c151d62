"""`treecheck fuzz`."""

from __future__ import annotations

import argparse

from treecheck.api.runs import DEFAULT_CASES, DEFAULT_SECONDS, fuzz
from treecheck.cli.running import add_run_arguments, run_and_report

EXAMPLE = """treecheck fuzz --solver my_solver.py:solve --problem embed --fail-fast
treecheck fuzz --seed 7 --cases 200000 --shard 1/4 --out findings --resume"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        f"{parser.description}\nWithout --cases or --time, it runs {DEFAULT_CASES:,} cases or "
        f"{DEFAULT_SECONDS:g} s."
    )
    add_run_arguments(parser, "fuzz")


def run(args: argparse.Namespace) -> int:
    return run_and_report(args, fuzz)

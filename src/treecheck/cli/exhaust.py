"""`treecheck exhaust`."""

from __future__ import annotations

import argparse

from treecheck.api.runs import exhaust
from treecheck.cli.running import add_run_arguments, run_and_report

EXAMPLE = """treecheck exhaust --max-nodes 5
treecheck exhaust --max-nodes 9 --problem embed --mode root --solver-cmd ./mine"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser, "exhaust")


def run(args: argparse.Namespace) -> int:
    return run_and_report(args, exhaust)

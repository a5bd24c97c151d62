"""Exit statuses, and the arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from math import isfinite

from treecheck.model import LABEL_RULES, MODES, PROBLEMS

OK, FINDING, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130


def at_least(minimum: int) -> Callable[[str], int]:
    """An argparse type for whole numbers from `minimum` up."""

    def integer(text: str) -> int:
        if int(text) < minimum:
            raise argparse.ArgumentTypeError(f"must be at least {minimum}, not {text}")
        return int(text)

    return integer


def seconds(text: str) -> float:
    """An argparse type for a length of time."""
    if not (isfinite(float(text)) and float(text) > 0):
        raise argparse.ArgumentTypeError(f"must be a positive number of seconds, not {text}")
    return float(text)


def add_variant(parser: argparse.ArgumentParser, title: str = "the question") -> None:
    """--problem, --mode and --labels. Each is None unless it is given."""
    group = parser.add_argument_group(title)
    group.add_argument(
        "--problem",
        choices=PROBLEMS,
        help="embed: is the pattern in the host? common: how many of its nodes are?",
    )
    group.add_argument(
        "--mode",
        choices=MODES,
        help="root: root to root; anywhere: children to children; unrooted: no directions",
    )
    group.add_argument(
        "--labels",
        choices=LABEL_RULES,
        help="ignore: shape only; exact: equal labels; wildcard: an empty pattern label fits all",
    )


def given_variant(args: argparse.Namespace) -> dict[str, str]:
    chosen = {"problem": args.problem, "mode": args.mode, "labels": args.labels}
    return {key: value for key, value in chosen.items() if value is not None}


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON on standard output")

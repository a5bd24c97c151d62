"""Exit statuses, and the arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Mapping
from math import isfinite
from typing import Any

from treecheck.model.declared import Option, flag
from treecheck.model.tree import ABOUT_CLOSINGS, ABOUT_DESCENDANTS, ABOUT_ORDER, CLOSINGS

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


def add_options(group: argparse._ActionsContainer, options: Mapping[str, Option]) -> None:
    """Add a flag for each declared option. Its parsed value is None unless the flag is given."""
    for key, row in options.items():
        how: dict[str, Any] = {"metavar": row.metavar, "type": row.kind, "help": row.help}
        if isinstance(row.default, bool):
            how = {"action": "store_const", "const": not row.default, "help": row.help}
        elif row.kind is list:
            how |= {"action": "append", "type": str}
        elif row.default not in (None, (), "") and "default:" not in row.help:
            how["help"] += f" (default: {row.default})"
        group.add_argument(flag(key, row.default), dest=key, **how)


def given_options(args: argparse.Namespace, options: Iterable[str]) -> dict[str, Any]:
    return {key: value for key in options if (value := getattr(args, key, None)) is not None}


def add_matching_rules(group: argparse._ActionsContainer) -> None:
    """Add --ordered, --descendants and --closed, which change what counts as a mapping."""
    group.add_argument("--ordered", action="store_const", const=True, help=ABOUT_ORDER)
    group.add_argument("--descendants", action="store_true", help=ABOUT_DESCENDANTS)
    group.add_argument("--closed", choices=CLOSINGS, help=ABOUT_CLOSINGS)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON on standard output")

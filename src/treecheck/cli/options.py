"""Exit statuses, and the arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Mapping
from math import isfinite
from typing import Any

from treecheck.model.declared import Option, flag
from treecheck.model.questions import AXES, KEYS, QUESTION_OPTIONS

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


def add_question_options(
    group: argparse._ActionsContainer, keys: Iterable[str], may_refuse: bool = False
) -> None:
    """Add a flag for each of these QUESTION_OPTIONS. Its parsed value is None unless it is given.

    With `may_refuse`, a key of the question that is a switch also gets a flag that turns it off.
    """
    for key in keys:
        row = QUESTION_OPTIONS[key]
        if key in AXES:
            group.add_argument(flag(key), choices=AXES[key], help=row.help)
            continue
        add_options(group, {key: row})
        if may_refuse and key in KEYS and row.default is False:
            about = f"reject a certificate that is about the question with {flag(key)}"
            add_options(group, {key: row._replace(default=True, help=about)})


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON on standard output")

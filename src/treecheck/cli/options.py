"""Exit statuses, and the arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from math import isfinite
from typing import Any

from treecheck.model import Options
from treecheck.model.options import DEFAULT_MAX_VARIABLES
from treecheck.model.questions import AXES, VARIANT_KEYS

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


def add_variant(
    parser: argparse.ArgumentParser, title: str = "the question", several: bool = False
) -> argparse._ArgumentGroup:
    """--problem, --mode and --labels. Each is None unless it is given."""
    group = parser.add_argument_group(title)
    for key in VARIANT_KEYS:
        names, text = (
            AXES[key],
            "; ".join(f"{name}: {row.meaning}" for name, row in AXES[key].items()),
        )
        if several:
            group.add_argument(f"--{key}", metavar="A,B", help=text)
        else:
            group.add_argument(f"--{key}", choices=names, help=text)
    return group


def add_bounds(group: argparse._ActionsContainer) -> None:
    """What `Bounds.of` reads. Each is None unless it is given."""
    group.add_argument(
        "--numbering",
        choices=("any", "top-down"),
        help="any: the root may be any node, and a child may come before its parent",
    )
    group.add_argument("--min-nodes", type=at_least(1), metavar="N", help="in each tree")
    group.add_argument("--max-degree", type=at_least(1), metavar="D", help="children of a node")
    group.add_argument(
        "--alphabet", metavar="A,B", help="the only labels; plain: lower-case ASCII words"
    )


def given_variant(args: argparse.Namespace) -> dict[str, str]:
    chosen = {"problem": args.problem, "mode": args.mode, "labels": args.labels}
    return {key: value for key, value in chosen.items() if value is not None}


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print only JSON on standard output")


def add_model_options(group: argparse._ActionsContainer) -> None:
    """What shapes an oracle's model."""
    group.add_argument(
        "--no-prune",
        dest="prune",
        action="store_false",
        help="turn off the oracles' pruning and symmetry breaking",
    )
    group.add_argument(
        "--max-variables",
        type=at_least(1),
        default=DEFAULT_MAX_VARIABLES,
        metavar="N",
        help="refuse a larger model (default: %(default)s)",
    )


def add_engine_options(group: argparse._ActionsContainer, timeout_help: str) -> None:
    group.add_argument("--timeout", type=seconds, metavar="S", help=timeout_help)
    group.add_argument("--seed", type=int, default=0, metavar="N", help="of all that is random")
    group.add_argument(
        "--sat-solver",
        default=Options.sat_solver,
        metavar="NAME",
        help="PySAT's solver, such as cadical195 or minisat22 (default: %(default)s)",
    )
    group.add_argument(
        "--drat", action="store_true", help="sat: back unsatisfiability with a checked DRAT proof"
    )
    group.add_argument(
        "--table", action="store_true", help="fast: fill the table of bounds even for an easy input"
    )
    add_model_options(group)


def engine_options(args: argparse.Namespace) -> dict[str, Any]:
    return {key: getattr(args, key) for key in vars(Options()) if hasattr(args, key)}

"""`treecheck claims`: audit the paper, or print and derive query strategies."""

from __future__ import annotations

import argparse
import json
import shutil
from typing import Any

from treecheck.cli.options import FINDING, OK, add_json, at_least
from treecheck.formats.text.atomic import write_atomic
from treecheck.model import InputError
from treecheck.model.errors import require_choice

EXAMPLE = """treecheck claims
treecheck claims bounded-reduction no-case --thorough
treecheck claims --derive 3"""
DEGREES = (2, 3, 4)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="CLAIM", help="check only these (see --list)")
    parser.add_argument("--thorough", action="store_true", help="wider ranges, more samples")
    parser.add_argument("--seed", type=at_least(0), default=0, help="for the samples (default 0)")
    parser.add_argument(
        "--plot", metavar="FILE", help="draw queries against height, as .svg, .png or .pdf"
    )
    add_json(parser)
    instead = parser.add_argument_group("instead of the audit")
    choice = instead.add_mutually_exclusive_group()
    choice.add_argument("--list", action="store_true", help="name the claims")
    choice.add_argument(
        "--strategy",
        type=int,
        choices=DEGREES,
        help="print a strategy as JSON: that of rand-ternary for 3, a newly derived one otherwise",
    )
    choice.add_argument(
        "--derive", type=int, choices=DEGREES, help="derive a strategy, and verify its base"
    )
    instead.add_argument("--out", metavar="FILE", help="with --derive: save it, with its evidence")


def run(args: argparse.Namespace) -> int:
    if args.out is not None and not args.derive:
        raise InputError("--out goes with --derive; to save the audit, redirect --json")
    if not (args.list or args.strategy or args.derive):
        return _audit(args)
    if args.names or args.plot or args.thorough:
        raise InputError("--list, --strategy and --derive take no claims, --plot or --thorough")
    if args.list:
        return _list(args)
    return _strategy(args.strategy) if args.strategy else _derive(args)


def _audit(args: argparse.Namespace) -> int:
    from treecheck.claims.claim import FAILS, Effort
    from treecheck.claims.plot import PANELS, require_plotting, write_plot
    from treecheck.claims.report import describe_row, tally
    from treecheck.claims.table import CLAIMS

    names = list(args.names or CLAIMS)
    for name in names:
        require_choice("claim", name, CLAIMS)
    if args.plot is not None:
        require_plotting(args.plot)
        names += PANELS
    width = max(40, min(100, shutil.get_terminal_size((100, 24)).columns))
    rows = []
    for name in dict.fromkeys(names):
        rows.append(CLAIMS[name].run(Effort(args.thorough, args.seed)))
        if not args.json:
            print(describe_row(rows[-1], width), end="\n\n", flush=True)
    counts = tally(rows)
    if args.json:
        run = {"thorough": args.thorough, "seed": args.seed}
        print(json.dumps(run | {"verdicts": counts, "claims": rows}))
    else:
        print(", ".join(f"{verdict}: {count}" for verdict, count in counts.items()))
    if args.plot is not None:
        write_plot(args.plot, rows)
    return FINDING if counts[FAILS] else OK


def _list(args: argparse.Namespace) -> int:
    from treecheck.claims.table import CLAIMS

    for claim in CLAIMS.values():
        entry = {"name": claim.name, "place": claim.place, "statement": claim.statement}
        print(json.dumps(entry) if args.json else f"{claim.name:<25} {claim.place}")
    return OK


def _strategy(degree: int) -> int:
    from treecheck.algorithms.randomized.strategy import ternary_record
    from treecheck.claims.game.derive import derive

    record = ternary_record() if degree == 3 else derive(degree)
    print(json.dumps({"degree": degree, "mix": record["mix"]}))
    return OK


def _derive(args: argparse.Namespace) -> int:
    from treecheck.claims.game.derive import derive
    from treecheck.claims.game.exact import lower_bound, upper_bound
    from treecheck.claims.strategies import papers_base, rounded_down, rounded_up

    record: dict[str, Any] = derive(args.derive)
    upper = upper_bound(record)
    lower = lower_bound(record) if record["adversaries"] else None
    if args.out is not None:
        write_atomic(args.out, json.dumps(record, separators=(",", ":")) + "\n")
    if args.json:
        bounds = {"upper": str(upper), "lower": None if lower is None else str(lower)}
        print(json.dumps(bounds | record))
        return OK
    print(f"degree {args.derive}, trees in the mix: {len(record['mix'])}")
    print(f"base at most {rounded_up(upper)}, exact on all {2**args.derive**2:,} graphs")
    if lower is None:
        print("no lower bound is verified at this degree")
    else:
        print(f"no strategy has a base below {rounded_down(lower)}, exact for all prices")
    print(f"the paper's base: {float(papers_base(args.derive)):.6g}")
    return OK

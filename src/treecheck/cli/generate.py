"""`treecheck generate`: instances of one family, as the fuzzer makes them."""

from __future__ import annotations

import argparse
import os
import sys

from treecheck.cli.options import OK, add_json, add_options, at_least
from treecheck.formats.instances import write_instance, write_instances
from treecheck.generators.bounds import Wanted
from treecheck.generators.cases import generate_case
from treecheck.generators.small_pairs import SMALL
from treecheck.generators.space import asked_space
from treecheck.generators.table import FAMILIES, NAMED
from treecheck.model import InputError
from treecheck.model.declared import checked, declared, listed
from treecheck.model.integers import dumps

EXAMPLE = """\
treecheck generate --list
treecheck generate matching --cases 100 --mode root --out matching.jsonl
treecheck generate all --problem count --labels regex --features edge-labels,closed
treecheck generate all --seed 7 --start 412 | treecheck solve -"""
EVERY_FAMILY = "all"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "family",
        nargs="?",
        metavar="FAMILY",
        help=f"one, or several with commas; see --list. {EVERY_FAMILY} is the fuzzer's mix",
    )
    parser.add_argument("--list", action="store_true", help="describe the families")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--cases", "--count", type=at_least(1), default=1, metavar="N", help="how many (default: 1)"
    )
    parser.add_argument(
        "--start", type=at_least(0), default=0, metavar="I", help="the first case's number"
    )
    parser.add_argument(
        "--out",
        metavar="PATH",
        help="a .json or .jsonl file, or a folder for one file a case (default: standard output)",
    )
    add_json(parser)
    add_options(parser.add_argument_group("the cases (default: the basic ones)"), declared(Wanted))


def run(args: argparse.Namespace) -> int:
    if args.list:
        _list_families(args.json)
        return OK
    if args.family is None:
        raise InputError(f"name a family: {EVERY_FAMILY}, {', '.join(FAMILIES)}")
    families = None if args.family == EVERY_FAMILY else listed(args.family)
    space = asked_space(checked(Wanted, vars(args)), families)
    cases = (generate_case(args.seed, args.start + i, space) for i in range(args.cases))
    if args.out in (None, "-"):
        for case in cases:
            print(dumps(case.to_json()))
        return OK
    name = args.out.lower().removesuffix(".gz")
    if os.path.isdir(args.out) or not name.endswith((".json", ".jsonl")):
        for case in cases:
            write_instance(os.path.join(args.out, f"{case.name}.json"), case)
    elif name.endswith(".json") and args.cases > 1:
        raise InputError(f"{args.out}: a .json file holds one instance; name a .jsonl or a folder")
    else:
        write_instances(args.out, cases)
    noun = "instances" if args.cases > 1 else "instance"
    print(f"wrote {args.cases} {noun} to {args.out}", file=sys.stderr)
    return OK


def _list_families(as_json: bool) -> None:
    described = {name: NAMED[name].description for name in (SMALL, *FAMILIES)}
    if as_json:
        print(dumps(described))
        return
    for name, description in described.items():
        print(f"{name:14} {description}")

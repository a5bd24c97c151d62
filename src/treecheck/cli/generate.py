"""`treecheck generate`: instances of one family, as the fuzzer makes them."""

from __future__ import annotations

import argparse
import json
import os
import sys

from treecheck.cli.options import OK, add_json, add_variant, at_least, given_variant
from treecheck.formats.instances import write_instance, write_instances
from treecheck.generators.cases import FAMILIES, Space, generate_case
from treecheck.model import BASIC_VARIANTS, InputError

EXAMPLE = """\
treecheck generate --list
treecheck generate matching --cases 100 --mode root --out matching.jsonl
treecheck generate all --seed 7 --start 412 | treecheck solve -"""
EVERY_FAMILY = "all"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "family",
        nargs="?",
        metavar="FAMILY",
        help=f"see --list; {EVERY_FAMILY} is the fuzzer's mix",
    )
    parser.add_argument("--list", action="store_true", help="describe the families")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--cases", "--count", type=at_least(1), default=1, metavar="N", help="how many (default: 1)"
    )
    parser.add_argument(
        "--start", type=at_least(0), default=0, metavar="I", help="the first case's number"
    )
    parser.add_argument("--max-nodes", type=at_least(1), metavar="N", help="in each tree")
    parser.add_argument(
        "--out",
        metavar="PATH",
        help="a .json or .jsonl file, or a folder for one file a case (default: standard output)",
    )
    add_json(parser)
    add_variant(parser, "restrict the variants")


def run(args: argparse.Namespace) -> int:
    if args.list:
        _list_families(args.json)
        return OK
    if args.family is None:
        raise InputError(f"name a family: {EVERY_FAMILY}, {', '.join(FAMILIES)}")
    wanted = set(given_variant(args).values())
    space = Space(
        tuple(variant for variant in BASIC_VARIANTS if wanted <= set(variant)),
        args.max_nodes,
        None if args.family == EVERY_FAMILY else (args.family,),
    )
    cases = (generate_case(args.seed, args.start + i, space) for i in range(args.cases))
    if args.out in (None, "-"):
        for case in cases:
            print(json.dumps(case.to_json()))
        return OK
    name = args.out.lower().removesuffix(".gz")
    if os.path.isdir(args.out) or not name.endswith((".json", ".jsonl")):
        for case in cases:
            write_instance(os.path.join(args.out, f"{case.name}.json"), case)
    elif name.endswith(".json") and args.cases > 1:
        raise InputError(f"{args.out}: a .json file holds one instance; name a .jsonl or a folder")
    else:
        write_instances(args.out, cases)
    print(f"wrote {args.cases} instance{'s' * (args.cases > 1)} to {args.out}", file=sys.stderr)
    return OK


def _list_families(as_json: bool) -> None:
    if as_json:
        print(json.dumps({name: family.description for name, family in FAMILIES.items()}))
        return
    for name, family in FAMILIES.items():
        print(f"{name:12} {family.description}")

"""`treecheck export`."""

from __future__ import annotations

import argparse
import json
from contextlib import suppress
from decimal import Decimal

from treecheck.cli.options import OK, add_options, at_least
from treecheck.cli.question import add_question, load_question
from treecheck.formats.text.files import warn, write_text
from treecheck.formats.trees import names_hints
from treecheck.model import InputError, Options, Unsupported
from treecheck.model.decimals import is_amount
from treecheck.model.declared import checked, declared
from treecheck.oracles.export import FORMATS, export

EXAMPLE = """treecheck export instance.json --to cnf > model.cnf
treecheck export pattern.nwk host.nwk --problem common --to lp --out model.lp --map map.json"""


def _distance(text: str) -> Decimal:
    with suppress(ArithmeticError):
        if is_amount(Decimal(text)):
            return Decimal(text)
    raise argparse.ArgumentTypeError(f"must be from 0 up, with at most six places, not {text}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="INSTANCE", help="an instance file, or a pattern")
    parser.add_argument("host", metavar="HOST", nargs="?", help="the host, after a pattern")
    parser.add_argument("--to", required=True, choices=FORMATS, help="the model's format")
    parser.add_argument("--out", metavar="FILE", help="write here, not to standard output")
    parser.add_argument("--map", metavar="FILE", help="also save the variable map, as JSON")
    parser.add_argument(
        "--at-least", type=at_least(1), metavar="N", help="common as CNF: can N nodes be mapped?"
    )
    parser.add_argument(
        "--at-most", type=_distance, metavar="D", help="distance as CNF: is it D or less?"
    )
    add_options(parser, {key: declared(Options)[key] for key in ("prune", "max_variables")})
    add_question(parser)


def run(args: argparse.Namespace) -> int:
    instance = load_question(args, [args.first] if args.host is None else [args.first, args.host])
    for hint in names_hints(instance):
        warn(hint)
    try:
        model = export(instance, args.to, checked(Options, vars(args)), args.at_least, args.at_most)
    except Unsupported as reason:
        raise InputError(f"{args.first}: {reason}") from None
    if args.out:
        write_text(args.out, model.text)
    else:
        print(model.text, end="")
    if args.map:
        write_text(args.map, json.dumps(model.pairs) + "\n")
    return OK

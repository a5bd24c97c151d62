"""`treecheck verify`."""

from __future__ import annotations

import argparse
import json

from treecheck.cli.options import FINDING, OK, add_json
from treecheck.cli.question import add_question, load_question
from treecheck.formats.instances import read_json
from treecheck.formats.text.files import errors_within, source_name
from treecheck.model import InputError
from treecheck.model.words import printable, spell
from treecheck.solving.engines import collector_paused
from treecheck.solving.questions import stated_variant, verify

EXAMPLE = """treecheck verify instance.json proof.json
treecheck verify pattern.nwk host.nwk proof.json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="INSTANCE CERTIFICATE, or PATTERN HOST CERTIFICATE; two trees are asked the "
        "certificate's question unless options say otherwise",
    )
    add_json(parser)
    add_question(parser)


def run(args: argparse.Namespace) -> int:
    *sources, path = args.files
    if len(sources) not in (1, 2):
        raise InputError("give an instance or two trees, and then the certificate")
    with collector_paused():
        certificate = read_json(path)
        instance = load_question(args, sources, stated_variant(certificate) if sources[1:] else {})
        with errors_within(source_name(path)):
            outcome = verify(instance, certificate)
    if args.json:
        print(json.dumps(vars(outcome) | instance.named_variant))
    elif outcome:
        print(f"valid: the answer is {spell(outcome.answer)} ({' '.join(instance.variant)})")
    else:
        print(f"rejected: {printable(outcome.reason)}")
    return OK if outcome else FINDING

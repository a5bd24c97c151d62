"""`treecheck verify`."""

from __future__ import annotations

import argparse

from treecheck.cli.options import FINDING, OK, UNDECIDED, add_json, add_options
from treecheck.cli.question import add_question, load_question
from treecheck.formats.instances import read_json
from treecheck.formats.text.files import errors_within, source_name
from treecheck.model import InputError, Options
from treecheck.model.collector import collector_paused
from treecheck.model.declared import declared
from treecheck.model.integers import dumps
from treecheck.model.words import printable, spell
from treecheck.solving.engines import checked_options
from treecheck.solving.questions import question_in, verify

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
    add_options(parser, {"kernel": declared(Options)["kernel"]})
    add_json(parser)
    add_question(parser, may_refuse=True)


def run(args: argparse.Namespace) -> int:
    *sources, path = args.files
    if len(sources) not in (1, 2):
        raise InputError("give an instance or two trees, and then the certificate")
    # Look for the kernel first, so that the error for a missing one does not name a file.
    checked_options(kernel=args.kernel or False)
    with collector_paused():
        certificate = read_json(path)
        defaults = question_in(certificate) if len(sources) == 2 else {}
        instance = load_question(args, sources, defaults)
        with errors_within(source_name(path)):
            outcome = verify(instance, certificate, bool(args.kernel))
    kernel_undecided = outcome.valid and args.kernel and not outcome.verified
    if args.json:
        shown = {"valid": outcome.valid, "answer": outcome.answer, "reason": outcome.reason}
        if args.kernel:
            shown["verified"] = outcome.verified
        print(dumps(shown | instance.stated()))
    elif outcome:
        word = "verified" if outcome.verified else "valid"
        print(f"{word}: the answer is {spell(outcome.answer)} ({instance.title})")
        if kernel_undecided:
            print(f"NOT VERIFIED: {outcome.reason}")
    else:
        print(f"rejected: {printable(outcome.reason)}")
    if kernel_undecided:
        return UNDECIDED
    return OK if outcome else FINDING

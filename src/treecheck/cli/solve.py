"""`treecheck solve`."""

from __future__ import annotations

import argparse
from dataclasses import replace

from treecheck.cli.answers import Outcome, show, show_collection, write_files
from treecheck.cli.options import add_json, add_options, given_options
from treecheck.cli.question import add_question, load_question
from treecheck.cli.reading import load_tree, load_trees
from treecheck.formats.text.files import suffix
from treecheck.model import Clock, InputError, Instance, Options
from treecheck.model.collector import collector_paused
from treecheck.model.declared import declared
from treecheck.model.questions import question_options
from treecheck.reports.progress import status_line
from treecheck.solving.engines import (
    ENGINES,
    checked_options,
    default_engine,
)
from treecheck.solving.isolation import run_isolated
from treecheck.solving.questions import instance_from_trees, with_bounds

EXAMPLE = """treecheck solve '(a,b);' '((a,b),c);' --mode anywhere --labels exact
treecheck solve pattern.nwk host.csv --problem common --certificate proof.json --draw answer.svg
treecheck solve '{a{b}{c}}' '{a{c{b}}}' --problem distance --ordered
treecheck solve instance.json --engine all"""

_NON_SVG_SUFFIXES = [
    ".png",
    ".jpg",
    ".jpeg",
    ".gif",
    ".bmp",
    ".tif",
    ".tiff",
    ".webp",
    ".pdf",
    ".eps",
    ".ps",
    ".dot",
    ".gv",
    ".tex",
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pattern", metavar="PATTERN", help="a file, - or text; alone, an instance")
    parser.add_argument("host", metavar="HOST", nargs="?", help="a file, - or text")
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--engine",
        choices=[*ENGINES, "all"],
        metavar="NAME",
        help=f"{', '.join(ENGINES)}, or all to cross-check "
        "(default: fast; ilp for an unordered distance)",
    )
    group.add_argument("--each-host", action="store_true", help="ask of every tree in HOST")
    group.add_argument(
        "--places",
        action="store_true",
        help="list every host node where the pattern's root fits (--mode is then anywhere)",
    )
    add_options(group, declared(Options))
    group = parser.add_argument_group("output")
    group.add_argument("--certificate", metavar="FILE", help="save the proof, for `verify`")
    group.add_argument("--draw", metavar="FILE.svg", help="save a picture of the answer")
    group.add_argument("--drat-out", metavar="STEM", help="--drat, saving STEM.cnf and STEM.drat")
    add_json(parser)
    add_question(parser)


def run(args: argparse.Namespace) -> int:
    args.drat = args.drat or args.drat_out is not None
    args.engine = args.engine or ("sat" if args.drat else None)
    if args.drat and args.engine not in ("sat", "all"):
        raise InputError("--drat needs --engine sat")
    if args.places and args.engine not in (None, "fast"):
        raise InputError("--places needs --engine fast")
    if (ending := suffix(args.draw or "")) in _NON_SVG_SUFFIXES:
        raise InputError(f"--draw writes SVG, not {ending}; name the file .svg, and convert that")
    options = checked_options(**given_options(args, declared(Options)))
    defaults = {"mode": "anywhere"} if args.places else {}
    with collector_paused():
        if args.each_host:
            return _each_host(args, options, defaults)
        sources = [args.pattern] if args.host is None else [args.pattern, args.host]
        outcome = _solve(args, load_question(args, sources, defaults), options)
        try:
            return show(outcome, args.json)
        finally:
            # Save the files even if printing failed on a broken pipe.
            write_files(args, outcome)


def _each_host(args: argparse.Namespace, options: Options, defaults: dict[str, str]) -> int:
    if args.host is None or args.certificate or args.draw or args.drat_out:
        raise InputError("--each-host needs a PATTERN and a HOST, and writes no files")
    pattern = load_tree(args, args.pattern, "pattern")
    first, *others = load_trees(args, args.host, "host")
    question = instance_from_trees(pattern, first, defaults | question_options(vars(args)))
    instances = (replace(question, host=host) for host in (first, *others))
    return show_collection((_solve(args, instance, options) for instance in instances), args.json)


def _solve(args: argparse.Namespace, instance: Instance, options: Options) -> Outcome:
    clock, engine = Clock(options.timeout), args.engine or default_engine(instance)

    def progress() -> str:
        return f"solving with {engine}" + (f", {clock.ticks:,} steps" if clock.ticks else "")

    with status_line(progress):
        if engine == "all":
            from treecheck.solving.crosscheck import cross_check, summary

            ruling = cross_check(instance, options)
            return Outcome(
                instance, with_bounds(instance, summary(instance, ruling)), engines=ruling.results
            )
        places = None
        if args.places:
            from treecheck.solving.places import list_places

            result, places = list_places(instance, options, clock)
        else:
            result = run_isolated(engine, instance, options, clock)
        if args.certificate or options.kernel:
            from treecheck.solving.evidence import with_evidence

            result = with_evidence(instance, result, options)
    return Outcome(instance, with_bounds(instance, result), places=places)

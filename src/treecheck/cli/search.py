"""`treecheck search`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cache

from treecheck.cli.options import (
    BAD_INPUT,
    FINDING,
    OK,
    UNDECIDED,
    add_json,
    add_question_options,
    at_least,
    seconds,
)
from treecheck.cli.reading import add_read_options, note_assumed_roots, picked_tree, read_options
from treecheck.cli.streams import complain
from treecheck.formats.trees import ONLY_NAMES, for_search, read_patterns
from treecheck.model import LABEL_RULES, MODES, InputError, Tree
from treecheck.model.questions import VARIANT_KEYS, question_options
from treecheck.model.words import count, printable
from treecheck.reports.matches import match_json, match_line, totals_json, totals_table
from treecheck.reports.progress import bar, status_line
from treecheck.searching.records import Match
from treecheck.searching.stream import SEARCH_OPTIONS, CollectionSearch, total_size
from treecheck.solving.engines import ENGINES, mentions_out_of_memory

EXAMPLE = """treecheck search '(VERB nsubj: (NOUN|PROPN) @who obj: (_))' treebank.conllu
treecheck search '(Call func: (Name id: (print)))' src/ --format python
treecheck search patterns.query trees/ --count --jobs 4"""

SYNTAX = """a query, such as '(VERB nsubj: (NOUN|PROPN) @who)':
  (TEST CHILD...)   a node; ! before ) allows no other children
  TEST: (...)       a child, with a test of the edge to it
  ... (...)         a descendant at any depth, outside its siblings' matches
  (...) @name       shows this node under that name
  TEST              _ for anything, a word, a "string", a /regex/, or A|B"""

# The exit status for each kind of note. If several kinds occur, the one listed first decides.
_STATUSES = {"finding": FINDING, "error": BAD_INPUT, "undecided": UNDECIDED}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION...] PATTERNS PATH..."
    parser.description = f"{parser.description}\n\n{SYNTAX}"
    parser.add_argument("patterns", metavar="PATTERNS", help="a query, a tree, or a file of either")
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a file, a folder, - or text")
    group = parser.add_argument_group("searching")
    group.add_argument("--mode", choices=MODES, default="anywhere", help="default: %(default)s")
    group.add_argument(
        "--labels", choices=LABEL_RULES, help="default: regex for queries, else wildcard"
    )
    add_question_options(group, [key for key in SEARCH_OPTIONS if key not in VARIANT_KEYS])
    group.add_argument("--certify", action="store_true", help="also prove that no place is missed")
    group.add_argument(
        "--engine",
        choices=[*ENGINES, "all"],
        metavar="NAME",
        help="cross-check each tree with this engine, such as reference or sat, or with all",
    )
    group.add_argument(
        "--jobs", type=at_least(1), default=1, metavar="N", help="processes (default: 1)"
    )
    group.add_argument(
        "--timeout", type=seconds, metavar="S", help="give up, with exit status 3, after this long"
    )
    group = parser.add_argument_group("output")
    group.add_argument(
        "--matches", action="store_true", help="each distinct set of nodes, not each place"
    )
    group.add_argument("--count", action="store_true", help="only the totals of each pattern")
    group.add_argument(
        "--context",
        action=argparse.BooleanOptionalAction,
        help="show each match in its sentence, with its line (default: on a terminal)",
    )
    group.add_argument(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="default: on a terminal, unless NO_COLOR is set",
    )
    add_json(parser)
    add_read_options(parser, ("pattern", "host"))


def run(args: argparse.Namespace) -> int:
    if [args.patterns, *args.paths].count("-") > 1:
        raise InputError("standard input can be read only once")
    patterns = _patterns(args)
    reading = for_search(read_options(args, "host"), patterns, args.labels)
    keys = ("matches", "count", "certify", "engine", "jobs", "timeout")
    chosen = {key: getattr(args, key) for key in keys}
    chosen["context"] = (
        sys.stdout.isatty() and not args.json if args.context is None else args.context
    )
    search = CollectionSearch(
        patterns,
        reading,
        question_options(vars(args)),
        pick=picked_tree(args, "host"),
        explain=True,
        **chosen,
    )
    colour = _colour(args.color)
    numbered = len(search.patterns) > 1
    kinds = set()
    hinted = False
    describe = _progress(search, args.paths, reading.format)
    with status_line(describe) as aside, closing(search.run(args.paths)) as events:
        for event in events:
            if not isinstance(event, Match):
                if event.kind == "undecided" and mentions_out_of_memory(event.text):
                    raise MemoryError
                if event.text.endswith(ONLY_NAMES):
                    if hinted:
                        continue
                    hinted = True
                kinds.add(event.kind)
                with aside(sys.stderr):
                    complain(event.kind, event.text)
                continue
            with aside(sys.stdout):
                print(match_json(event) if args.json else match_line(event, numbered, colour))
    finished = search.finished
    if args.count and args.json:
        print("\n".join(totals_json(totals, finished) for totals in search.totals))
    elif args.count and finished:
        print("\n".join(totals_table(search.totals, search.patterns)))
    status = next((status for kind, status in _STATUSES.items() if kind in kinds), OK)
    if not kinds & {"finding", "undecided"}:
        _say_what_was_confirmed(search)
    return status


def _patterns(args: argparse.Namespace) -> list[Tree]:
    """Read the patterns. --root, --tree and any --format but `query` apply only to the hosts."""
    format = args.pattern_format or (args.format if args.format == "query" else None)
    options = replace(read_options(args, "pattern"), format=format, root=args.pattern_root)
    patterns = read_patterns(args.patterns, options, args.pattern_tree)
    if args.mode != "unrooted":
        note_assumed_roots(args.patterns, patterns)
    return patterns


def _colour(choice: str) -> bool:
    unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return choice == "always" or (choice == "auto" and sys.stdout.isatty() and not unwanted)


def _progress(search: CollectionSearch, paths: list[str], format: str | None) -> Callable[[], str]:
    # The files' total size is measured only once progress is shown, so the search starts at once.
    total = cache(lambda: total_size(paths, format))

    def describe() -> str:
        done = f"{bar(search.characters / size)}  " if (size := total()) else ""
        return f"{done}{count(search.trees, 'tree')}  {printable(search.file)}"

    return describe


def _say_what_was_confirmed(search: CollectionSearch) -> None:
    sys.stdout.flush()
    trees = count(search.trees, "tree")
    if search.settings.certify and search.trees:
        print(f"certified: no place was missed in {trees}", file=sys.stderr)
    if search.settings.engines and search.trees:
        engines = ", ".join(search.settings.engines)
        print(f"cross-checked with {engines}: no disagreement on {trees}", file=sys.stderr)

"""The arguments that name one instance, for `solve`, `verify` and `export`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from typing import Any

from treecheck.cli.options import add_question_options
from treecheck.cli.reading import add_read_options, load_tree
from treecheck.formats.detect import is_literal
from treecheck.formats.trees import with_names_as_labels
from treecheck.model import InputError, Instance
from treecheck.model.questions import QUESTION_OPTIONS, question_options
from treecheck.solving.questions import asking, instance_from_trees, pick_instance


def add_question(parser: argparse.ArgumentParser, may_refuse: bool = False) -> None:
    title = "the question (default: embed, root, ignore; for distance, exact; or the instance's)"
    add_question_options(parser.add_argument_group(title), QUESTION_OPTIONS, may_refuse)
    add_read_options(parser, ("pattern", "host"))


def load_question(
    args: argparse.Namespace, sources: Sequence[str], defaults: dict[str, Any] | None = None
) -> Instance:
    """Load an instance file, or two trees. `defaults` stand in for flags that are not given."""
    given = (defaults or {}) | question_options(vars(args))
    if len(sources) == 1:
        if not os.path.lexists(sources[0]) and is_literal(sources[0]):
            raise InputError("the host is missing: give a pattern and a host, or an instance file")
        for flag in ("root", "pattern_root", "host_root", "pattern_tree", "host_tree"):
            if getattr(args, flag) is not None:
                raise InputError(f"--{flag.replace('_', '-')} needs two trees, not an instance")
        try:
            instance = pick_instance(sources[0], args.encoding, args.tree)
        except InputError as error:
            if ".json" in sources[0].lower() or not os.path.exists(sources[0]):
                raise
            raise InputError(
                f"{error} (read as an instance; if it is a tree, add a host)"
            ) from None
    elif list(sources) == ["-", "-"]:
        raise InputError("only one of the trees can come from standard input")
    else:
        pattern, host = sources
        trees = load_tree(args, pattern, "pattern"), load_tree(args, host, "host")
        return instance_from_trees(*trees, given)
    if args.names_as_labels:
        instance = with_names_as_labels(instance)
    return asking(instance, given)

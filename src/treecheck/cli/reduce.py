"""`treecheck reduce`: Orthogonal Vectors or a CNF formula in, instance files out."""

from __future__ import annotations

import argparse
import json
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

from treecheck.cli.options import OK, add_json, at_least
from treecheck.formats.formulas.dimacs import read_cnf
from treecheck.formats.formulas.vectors import read_vectors
from treecheck.formats.instances import write_instance
from treecheck.formats.text.files import source_name
from treecheck.model import InputError, InputWarning, Instance
from treecheck.reductions import CONSTRUCTIONS, DEFAULT_MAX_NODES, reduce_cnf, reduce_ov

EXAMPLE = """treecheck reduce cnf formula.cnf --out trees
treecheck solve trees/formula-bounded.json
treecheck reduce ov vectors.txt --construction common --degree 3"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", choices=("ov", "cnf"), help="Orthogonal Vectors, or CNF-SAT")
    parser.add_argument(
        "file",
        metavar="FILE",
        help='ov: {"a": [[0, 1], ...], "b": [...]} or two blocks of 0/1 rows; cnf: DIMACS; '
        "- for standard input",
    )
    parser.add_argument(
        "--construction",
        choices=CONSTRUCTIONS,
        default="bounded",
        help="simple: path gadgets under one root; bounded (default): low degree and height; "
        "common: largest common subtree, with a threshold",
    )
    parser.add_argument(
        "--degree", type=at_least(2), metavar="D", help="for bounded and common (default 2)"
    )
    parser.add_argument("--out", metavar="DIR", default=".", help="the folder (default: this one)")
    parser.add_argument(
        "--max-nodes",
        type=at_least(1),
        default=DEFAULT_MAX_NODES,
        metavar="N",
        help=f"refuse to build more nodes than this (default {DEFAULT_MAX_NODES:,})",
    )
    parser.add_argument("--encoding", metavar="NAME", help="the code page, if it is not Unicode")
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    if args.degree and args.construction == "simple":
        warnings.warn("simple has no bound on its degree; --degree is ignored", InputWarning, 2)
    instances = _reduce(args)
    stem = "stdin" if args.file == "-" else Path(args.file.removesuffix(".gz")).stem
    paths = [Path(args.out, f"{stem}-{instance.name}.json") for instance in instances]
    for path, instance in zip(paths, instances, strict=True):
        write_instance(path, instance)
        print(_describe(path, instance, args.json))
    if args.construction == "common":
        _warn_of_old_parts(stem, paths)
    if not args.json:
        goal = "The formula is satisfiable" if args.source == "cnf" else "An orthogonal pair exists"
        common = args.construction == "common"
        test = "some answer exceeds its threshold" if common else "the pattern embeds"
        print(f"{goal} exactly when {test}.")
    return OK


def _reduce(args: argparse.Namespace) -> list[Instance]:
    reduce: Callable[..., list[Instance]]
    if args.source == "ov":
        reduce = partial(reduce_ov, *read_vectors(args.file, args.encoding))
    else:
        formula = read_cnf(args.file, args.encoding)
        reduce = partial(reduce_cnf, formula.variables, formula.clauses)
    try:
        return reduce(args.construction, args.degree or 2, max_nodes=args.max_nodes)
    except InputError as error:
        raise error.within(source_name(args.file)) from None


def _describe(path: Path, instance: Instance, as_json: bool) -> str:
    sizes = {"pattern_nodes": len(instance.pattern), "host_nodes": len(instance.host)}
    threshold = instance.origin.get("threshold")
    if as_json:
        return json.dumps({"file": str(path), **sizes, "threshold": threshold})
    line = f"{path}: pattern {len(instance.pattern):,} nodes, host {len(instance.host):,}"
    return line if threshold is None else f"{line}, threshold {threshold}"


def _warn_of_old_parts(stem: str, paths: list[Path]) -> None:
    """Warn of numbered `common` instances that an earlier run left in the output folder.

    Solving one of them could suggest an orthogonal pair that the present input does not have.
    """
    part = re.compile(rf"{re.escape(stem)}-common-\d+\.json")
    for other in sorted(paths[0].parent.glob("*.json")):
        if part.fullmatch(other.name) and other not in paths:
            warnings.warn(f"{other}: left by an earlier run, and no part of this", InputWarning, 2)

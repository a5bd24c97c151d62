"""Takes DIMACS formulas through Orthogonal Vectors to trees, and back to an assignment.

    python benchmarks/cnf.py [--engine NAME] [--construction NAME] FILE.cnf ...

Each verdict is compared with PySAT's on the formula itself. The exit status is 1 if one differs or
a yes comes without a satisfying assignment, and otherwise 3 if a formula stays undecided.
"""

import argparse
import sys
import time
from pathlib import Path

from pysat.solvers import Glucose4

from treecheck.cli.options import FINDING, OK, UNDECIDED, at_least, seconds
from treecheck.formats.formulas.dimacs import read_cnf
from treecheck.model import InputError, Options
from treecheck.reductions import CONSTRUCTIONS, recover_witness, reduce_cnf
from treecheck.solving.engines import DEFAULT_ENGINE, ENGINES, run_engine


def round_trip(path: str, args: argparse.Namespace) -> int:
    formula = read_cnf(path)
    start = time.perf_counter()
    instances = reduce_cnf(formula.variables, formula.clauses, args.construction, args.degree)
    built = time.perf_counter()
    nodes = sum(len(instance.pattern) + len(instance.host) for instance in instances)
    print(
        f"{Path(path).name}: {formula.variables} variables, {len(formula.clauses)} clauses, "
        f"{nodes:,} nodes built in {built - start:.1f} s",
        flush=True,
    )
    for instance in instances:
        result = run_engine(args.engine, instance, Options(timeout=args.timeout))
        if result.status != "decided":
            print(f"  {result.status} after {time.perf_counter() - built:.1f} s: {result.detail}")
            return FINDING if result.status == "error" else UNDECIDED
        if satisfiable := result.answer > instance.origin.get("threshold", 0):
            break
    print(
        f"  {'satisfiable' if satisfiable else 'unsatisfiable'}, by {args.engine} in "
        f"{time.perf_counter() - built:.1f} s{', certified' if result.certified else ''}"
    )
    with Glucose4(bootstrap_with=formula.clauses) as solver:
        if solver.solve() != satisfiable:
            print("  WRONG: PySAT says otherwise")
            return FINDING
        if satisfiable:
            witness = recover_witness(instance, result.mapping)
            if witness is None or not solver.solve(assumptions=witness["assignment"]):
                print("  WRONG: the mapping gives no satisfying assignment")
                return FINDING
            print("  assignment:", *witness["assignment"] or ["(no variables)"])
    return OK


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", metavar="FILE.cnf")
    parser.add_argument("--engine", choices=ENGINES, default=DEFAULT_ENGINE)
    parser.add_argument("--construction", choices=CONSTRUCTIONS, default="bounded")
    parser.add_argument("--degree", type=at_least(2), default=2)
    parser.add_argument("--timeout", type=seconds, help="for each instance")
    args = parser.parse_args()
    try:
        statuses = [round_trip(path, args) for path in args.files]
    except InputError as error:
        parser.error(str(error))
    return FINDING if FINDING in statuses else max(statuses)


if __name__ == "__main__":
    sys.exit(main())

"""Runs `treecheck fuzz` on each wrong solver and on the right ones, and prints a table."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from treecheck.model import Instance

from . import solver, variants
from .baseline import plain_hypothesis
from .judge import verdict
from .register import solvers

PROJECT = Path(__file__).resolve().parents[2]
CONTROLS = (solver.correct, variants.correct)
#: A fault with a known least counterexample is held to the first two, any other to the third.
TARGET_SECONDS, TARGET_RATIO, LONG_SECONDS = 15, 1.5, 30
COLUMNS = (
    "solver",
    "fault",
    "cases",
    "found, s",
    "shrunk, s",
    "nodes",
    "least",
    "plain Hypothesis",
)


class Run(NamedTuple):
    findings: list
    seconds: float
    status: int
    #: The exit status of each finding's replay line.
    replays: list


def fuzz(solve, seed, *options, replay=False):
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "treecheck", "fuzz", "--json", *options]
        command += ["--solver", f"{solve.__module__}:{solve.__name__}"]
        command += ["--seed", str(seed), "--out", out]
        start = perf_counter()
        done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
        seconds = perf_counter() - start
        if not done.stdout:
            sys.exit(done.stderr)
        findings = json.loads(done.stdout)["findings"]
        replays = [_status(finding["replay"]) for finding in findings if replay]
    return Run(findings, seconds, done.returncode, replays)


def _status(line):
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    environment = os.environ | {"PATH": path}
    done = subprocess.run(line, shell=True, cwd=PROJECT, env=environment, capture_output=True)
    return done.returncode


def _nodes(finding):
    return sum(len(finding["instance"][role]["parents"]) for role in ("pattern", "host"))


def _one_fault(solve, seed, shrink):
    """The cells from `cases` to `nodes`, and whether each target was met."""
    limit = TARGET_SECONDS if solve.smallest else LONG_SECONDS
    options = ("--fail-fast",)
    first = fuzz(solve, seed, *options, "--shrink-budget", "0", replay=not solve.smallest)
    if not first.findings:
        return ["missed", "", "", ""], {"not found": False}
    finding = first.findings[0]
    index = finding["instance"].get("origin", {}).get("index")
    cells = ["" if index is None else f"{index + 1:,}", f"{first.seconds:.1f}"]
    targets = {
        f"verdict {finding['kind']}": finding["kind"] == solve.verdict,
        f"found after {first.seconds:.1f} s": first.seconds <= limit,
        f"replay exits {first.replays}": set(first.replays) <= {1},
    }
    if not shrink:
        return [*cells, "", ""], targets
    shrunk = fuzz(solve, seed, *options, replay=True)
    if not shrunk.findings:
        return [*cells, "missed", ""], targets | {"not found again": False}
    nodes = _nodes(shrunk.findings[0])
    targets[f"shrunk replay exits {shrunk.replays}"] = set(shrunk.replays) == {1}
    if least := _least(solve):
        targets[f"{nodes} nodes against {least}"] = nodes <= TARGET_RATIO * least
    return [*cells, f"{shrunk.seconds:.1f}", f"{nodes:,}"], targets


def _two_faults(solve, seed):
    """One whole run must show each fault by a case that the other alone gets right."""
    run = fuzz(solve, seed, "--time", str(LONG_SECONDS), replay=True)
    cases = [Instance.from_json(finding["instance"]) for finding in run.findings]
    culprits = [[fault for fault in solve.faults if verdict(fault, case)] for case in cases]
    targets = {f"{fault.__name__} is not shown": [fault] in culprits for fault in solve.faults}
    targets[f"replay exits {run.replays}"] = set(run.replays) == {1}
    nodes = ", ".join(str(_nodes(finding)) for finding in run.findings)
    return ["", "", f"{run.seconds:.1f}", nodes], targets


def _least(solve):
    return solve.smallest and len(solve.smallest.pattern) + len(solve.smallest.host)


def measure(solve, args):
    """The solver's row, and the targets that it missed."""
    if solve.faults:
        cells, targets = _two_faults(solve, args.seed)
    else:
        cells, targets = _one_fault(solve, args.seed, args.shrink)
    plain, least = "not run", _least(solve)
    if least and args.baseline and (outcome := plain_hypothesis(solve, args.seed, args.baseline)):
        cases, seconds, found = outcome
        plain = f"{cases:,} cases, {seconds:.1f} s" if found else f"missed in {cases:,}"
    row = [f"`{solve.__name__}`", solve.__doc__.rstrip("."), *cells]
    row += f"{least:,}" if least else "", plain
    return row, [text for text, met in targets.items() if not met]


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.zoo", description=__doc__)
    parser.add_argument("names", nargs="*", help="solvers, modules or `correct` (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--baseline",
        type=float,
        default=TARGET_SECONDS,
        metavar="S",
        help="seconds for plain Hypothesis on each solver; 0 leaves it out (default: 15)",
    )
    parser.add_argument(
        "--no-shrink", dest="shrink", action="store_false", help="leave out the shrinking runs"
    )
    args = parser.parse_args()
    chosen = [
        solve
        for solve in solvers()
        if not args.names or {solve.__name__, solve.__module__.split(".")[-1]} & set(args.names)
    ]
    controls = CONTROLS if not args.names or "correct" in args.names else ()
    if not chosen and not controls:
        parser.error("no solver or module has such a name")
    for cells in (COLUMNS, ["---"] * 2 + ["---:"] * 6):
        print("|", " | ".join(cells), "|")
    misses = []
    for solve in chosen:
        row, missed = measure(solve, args)
        print("|", " | ".join(row), "|", flush=True)
        if missed:
            misses.append(f"- `{solve.__name__}`: {', '.join(missed)}")
    print(f"\n{len(chosen) - len(misses)} of {len(chosen)} solvers met every target.")
    print(*misses, sep="\n")
    for solve in controls:
        run = fuzz(solve, args.seed, "--time", str(LONG_SECONDS))
        print(f"{solve.__module__}:correct: {len(run.findings)} findings, exit {run.status}.")
        misses += [solve] * bool(run.findings or run.status)
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())

"""Runs `treecheck fuzz --fail-fast` on each wrong solver, and prints a table."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from .baseline import plain_hypothesis
from .register import solvers

PROJECT = Path(__file__).resolve().parents[2]
TARGET_SECONDS, TARGET_RATIO = 15, 1.5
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


def fuzz(solve, seed, *options):
    """The first finding, or None, and the seconds that the whole command took."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "treecheck", "fuzz", "--fail-fast", "--json", *options]
        command += ["--solver", f"{solve.__module__}:{solve.__name__}"]
        command += ["--seed", str(seed), "--out", out]
        start = perf_counter()
        done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    return next(iter(json.loads(done.stdout)["findings"]), None), perf_counter() - start


def measure(solve, seed, baseline_seconds):
    """The solver's row, and the targets that it missed."""
    least = len(solve.smallest.pattern) + len(solve.smallest.host)
    first, found_after = fuzz(solve, seed, "--shrink-budget", "0")
    shrunk, shrunk_after = fuzz(solve, seed) if first else (None, 0)
    if shrunk:
        nodes = sum(len(shrunk["instance"][role]["parents"]) for role in ("pattern", "host"))
        cases = first["instance"]["origin"]["index"] + 1
        cells = [f"{cases:,}", f"{found_after:.1f}", f"{shrunk_after:.1f}", f"{nodes:,}"]
        targets = {
            f"verdict {shrunk['kind']}": shrunk["kind"] == solve.verdict,
            f"found after {found_after:.1f} s": found_after <= TARGET_SECONDS,
            f"{nodes} nodes against {least}": nodes <= TARGET_RATIO * least,
        }
    else:
        cells, targets = ["missed", "", "", ""], {"not found": False}
    plain = "not run"
    if baseline_seconds and (outcome := plain_hypothesis(solve, seed, baseline_seconds)):
        cases, seconds, found = outcome
        plain = f"{cases:,} cases, {seconds:.1f} s" if found else f"missed in {cases:,}"
    row = [f"`{solve.__name__}`", solve.__doc__.rstrip("."), *cells, f"{least:,}", plain]
    return row, [text for text, met in targets.items() if not met]


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.zoo", description=__doc__)
    parser.add_argument("names", nargs="*", help="solvers or their modules (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--baseline",
        type=float,
        default=TARGET_SECONDS,
        metavar="S",
        help="seconds for plain Hypothesis on each solver; 0 leaves it out (default: 15)",
    )
    args = parser.parse_args()
    chosen = [
        solve
        for solve in solvers()
        if not args.names or {solve.__name__, solve.__module__.split(".")[-1]} & set(args.names)
    ]
    if not chosen:
        parser.error("no solver or module has such a name")
    for cells in (COLUMNS, ["---"] * 2 + ["---:"] * 6):
        print("|", " | ".join(cells), "|")
    misses = []
    for solve in chosen:
        row, missed = measure(solve, args.seed, args.baseline)
        print("|", " | ".join(row), "|", flush=True)
        if missed:
            misses.append(f"- `{solve.__name__}`: {', '.join(missed)}")
    print(f"\n{len(chosen) - len(misses)} of {len(chosen)} solvers met every target.")
    print(*misses, sep="\n")
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())

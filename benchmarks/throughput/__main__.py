"""Times whole runs with --jobs 1 on one core, here and at an earlier commit, in turns."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

PROJECT = Path(__file__).resolve().parents[2]
FUNCTION = ["--solver", f"{Path(__file__).with_name('remembered.py')}:solve"]
COMMAND = ["--solver-cmd", "./line_solver", "--problem", "embed", "--labels", "ignore"]
EXHAUST = ["exhaust", "--max-nodes", "8"]
FUZZ = ["fuzz", "--cases", "10000"]
RUNS = {
    "`exhaust`, `embed root`, a function": [*EXHAUST, *FUNCTION, "--problem=embed", "--mode=root"],
    "`exhaust`, `embed root`, C": [*EXHAUST, *COMMAND, "--mode=root"],
    "`exhaust` to 7, basic variants, a function": [*EXHAUST[:2], "7", *FUNCTION],
    "`fuzz`, `embed root`, C": [*FUZZ, *COMMAND, "--mode=root"],
    "`fuzz`, basic variants, a function": [*FUZZ, *FUNCTION],
}


def rate(source, words, folder):
    settings = {"PYTHONPATH": str(source), "PYTHONHASHSEED": "0", "TREECHECK_ANSWERS": "answers"}
    command = [sys.executable, "-m", "treecheck", *words, "--jobs", "1", "--json"]
    start = perf_counter()
    done = subprocess.run(command, cwd=folder, env=os.environ | settings, capture_output=True)
    seconds = perf_counter() - start
    if done.returncode:
        sys.exit(f"{words}: {done.stdout[:500]} {done.stderr}")
    return json.loads(done.stdout)["outcomes"]["confirmed"] / seconds


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.throughput", description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="the runs whose title holds this")
    parser.add_argument("--against", default="11ad073", metavar="COMMIT")
    parser.add_argument("--repeats", type=int, default=2, help="the best counts (default: 2)")
    args = parser.parse_args()
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    print(f"| run | {args.against}, cases a second | now | ratio |\n| --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", args.against, "src"], cwd=PROJECT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        build = ["cc", "-O2", "-o", "line_solver", PROJECT / "examples/line_solver.c"]
        subprocess.run(build, cwd=folder, check=True)
        sources = Path(folder, "src"), PROJECT / "src"
        subprocess.run([sys.executable, "-m", "compileall", "-q", *sources], check=True)
        for title, words in RUNS.items():
            if args.only not in title:
                continue
            Path(folder, "answers").write_text("")
            # A function's first run only fills its memory, and so is never the best.
            turns = range(args.repeats + (FUNCTION[1] in words))
            rates = [[rate(source, words, folder) for source in sources] for _ in turns]
            before, now = map(max, zip(*rates, strict=True))
            print(f"| {title} | {before:,.0f} | {now:,.0f} | {now / before:.1f} |", flush=True)


if __name__ == "__main__":
    main()

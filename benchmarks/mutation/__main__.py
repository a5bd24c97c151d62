"""Runs the fuzzer's cases on each mutant until one fails. Exits 1 on an unexplained survivor."""

import argparse
import gc
import signal
import sys
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from time import process_time

from treecheck.generators.bounds import Bounds, Wanted
from treecheck.generators.cases import generate_case
from treecheck.generators.space import asked_space
from treecheck.solving.engines import run_engine

from .mutator import mutants

HERE = Path(__file__).parent
#: The cases that each solver gets, which take it a few seconds.
PROBLEMS = {"embed": 4000, "common": 1200, "isomorphic": 4000}
# The subjects recurse on depth, and are quadratic.
MOST_NODES, MOST_HEIGHT = 1000, 100
# Away from the root, `common` tries every pair of tops.
MOST_PAIRS = 8_000
# After this much processor time on one case, a mutant counts as endless.
LEAST_SECONDS, SECONDS_A_PAIR = 0.4, 1e-4


@cache
def cases(problem, seed, number):
    """Cases with their certified answers, the smallest first, as most mutants die on those."""
    usual = asked_space(Wanted(problem=(problem,), max_nodes=MOST_NODES))
    renumbered = replace(usual, bounds=Bounds(numbering="any", max_nodes=MOST_NODES))
    run = (generate_case(seed, i, renumbered if i < 400 else usual) for i in range(number))
    run = [case for case in run if max(case.pattern.height, case.host.height) <= MOST_HEIGHT]
    if problem == "common":
        run = [c for c in run if c.mode == "root" or len(c.pattern) * len(c.host) <= MOST_PAIRS]
    run.sort(key=lambda case: len(case.pattern) * len(case.host))
    return [(case, run_engine("reference", case).answer) for case in run]


def _interrupt(*_):
    raise TimeoutError


def fate(text, run):
    """How the program first fails, or None."""
    scope = {}
    exec(text, scope)
    before = signal.signal(signal.SIGVTALRM, _interrupt)
    try:
        for case, answer in run:
            pairs = len(case.pattern) * len(case.host)
            signal.setitimer(signal.ITIMER_VIRTUAL, LEAST_SECONDS + pairs * SECONDS_A_PAIR)
            reply = scope["solve"](case)
            if not case.is_answer(reply) or reply != answer:
                return "wrong answer"
    except TimeoutError:
        return "endless"
    except Exception:
        return "exception"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    return None


def source_of(problem):
    return (HERE / "subjects" / f"{problem}.py").read_text()


def equivalents(problem):
    """The mutants that cannot give a wrong answer, with the reason."""
    groups = tomllib.loads((HERE / "equivalent.toml").read_text()).get(problem, [])
    return {name: group["why"] for group in groups for name in group["mutants"]}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mutation", description=__doc__)
    parser.add_argument("--problem", choices=PROBLEMS, action="append")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    print(
        "| solver | mutants | wrong answer | exception | endless | equivalent | unexplained | s |"
    )
    print("| --- |" + " ---: |" * 7)
    faults = []
    for problem in args.problem or PROBLEMS:
        source, run, known = (
            source_of(problem),
            cases(problem, args.seed, PROBLEMS[problem]),
            equivalents(problem),
        )
        gc.freeze()  # Collecting among all those cases would pass for an endless loop.
        start = process_time()
        if failure := fate(source, run):
            sys.exit(f"the solver for {problem} fails as it is: {failure}")
        seconds = process_time() - start
        # The largest cases take nearly all the time, and a listed mutant has its argument.
        short = run[: len(run) * 9 // 10]
        fates = [(n, fate(text, short if n in known else run)) for n, text in mutants(source)]
        alive = [name for name, failure in fates if not failure]
        strange = [name for name in alive if name not in known]
        faults += [f"{problem}: survived: {name}" for name in strange]
        faults += [f"{problem}: listed, but no survivor: {n}" for n in known if n not in alive]
        deaths = [failure for _, failure in fates]
        kills = map(deaths.count, ("wrong answer", "exception", "endless"))
        cells = [len(fates), *kills, len(alive) - len(strange), len(strange), f"{seconds:.1f}"]
        print(f"| `{problem}` |", " | ".join(map(str, cells)), "|", flush=True)
    print("", *faults, sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())

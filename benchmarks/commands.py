"""Whole processes: start-up, file to certified answer, verifying, and the harness."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import treecheck as tc
from benchmarks import workloads
from benchmarks.engines import real_pairs
from benchmarks.timing import duration, header, row
from treecheck.formats.instances import write_instance
from treecheck.formats.trees import format_tree
from treecheck.model.collector import collector_paused

TREECHECK = str(Path(sys.executable).with_name("treecheck"))
FUZZ_CASES = 5000
# A small process of its own starts the command, as a child inherits its parent's peak memory.
_PEAK = """import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def _best_of(repeats: int, *command: object) -> Run:
    runs = []
    for _ in range(repeats):
        text = subprocess.check_output([sys.executable, "-c", _PEAK, *map(str, command)], text=True)
        output, _, figures = text.rstrip().rpartition("\n")
        seconds, kilobytes = map(float, figures.split())
        runs.append(Run(seconds, kilobytes / 1024, output))
    return min(runs)


def startup() -> None:
    subprocess.run([sys.executable, "-m", "compileall", "-q", tc.__path__[0]], check=True)
    bare = _best_of(30, sys.executable, "-c", "pass").seconds
    solve = _best_of(30, TREECHECK, "solve", "(a,b);", "((a,b),c);").seconds
    header("Start-up", "python -c pass", "treecheck solve", "ratio")
    row(duration(bare), duration(solve), f"{solve / bare:.1f}")


def _as_instance_file(folder: str, instance: tc.Instance) -> tuple[str, list[str]]:
    write_instance(f"{folder}/i.json", instance)
    return "instance file", [f"{folder}/i.json"]


def _as_labelled_newick(folder: str, instance: tc.Instance) -> tuple[str, list[str]]:
    """Each host node gets a label of its own, which the pattern's node at that place shares."""
    image = dict(tc.solve(instance).mapping)
    pattern = instance.pattern.but(labels=(f"n{image[u]}" for u in range(len(image))))
    host = instance.host.but(labels=(f"n{v}" for v in range(len(instance.host))))
    for name, tree in (("p", pattern), ("h", host)):
        Path(folder, f"{name}.nwk").write_text(format_tree(tree, "newick"))
    return "labelled Newick", [f"{folder}/p.nwk", f"{folder}/h.nwk", "--labels", "exact"]


def scale() -> None:
    header(
        "File to certified answer",
        "planted, half the host",
        "100,000",
        "1,000,000",
        "ratio",
        "peak",
    )
    with tempfile.TemporaryDirectory() as folder:
        for shape, save in product(workloads.SHAPES, (_as_instance_file, _as_labelled_newick)):
            runs = []
            for nodes in (100_000, 1_000_000):
                form, arguments = save(folder, workloads.planted(shape, nodes, nodes // 2))
                runs.append(_best_of(3, TREECHECK, "solve", *arguments, "--json"))
                if not json.loads(runs[-1].output)["certified"]:
                    raise SystemExit(f"{shape}: the answer is not certified")
            small, large = runs
            ratio, peak = f"{large.seconds / small.seconds:.1f}", f"{large.megabytes:.0f} MB"
            row(f"{shape}, {form}", duration(small.seconds), duration(large.seconds), ratio, peak)


def verifying() -> None:
    header("Verifying", "input", "read and solve", "check", "ratio", "steps", "certificate")
    cases = [
        ("planted, 1,000,000", workloads.planted("recursive", 1_000_000, 500_000)),
        ("near miss, 100,000", workloads.near_miss("recursive", 100_000, 50_000)),
        ("bounded reduction, no, N = 1024, D = 32", workloads.reduction_no(1024, 32)),
    ]
    largest = list(real_pairs())[-4:]
    cases += [(f"common, {name}", replace(pair, problem="common")) for name, pair, _ in largest]
    with tempfile.TemporaryDirectory() as folder, collector_paused():
        for name, instance in cases:
            write_instance(f"{folder}/i.json", instance)
            start = perf_counter()
            instance = tc.read(f"{folder}/i.json")
            reading, result = perf_counter() - start, tc.solve(instance)
            text, instance = json.dumps(result.certificate), workloads.fresh(instance)
            start = perf_counter()
            if not tc.verify(instance, json.loads(text)):
                raise SystemExit(f"{name}: the certificate is rejected")
            checking, solving = perf_counter() - start, reading + result.seconds
            size = f"{len(result.certificate['steps']):,}", f"{len(text) / 1000:,.0f} kB"
            row(name, duration(solving), duration(checking), f"{checking / solving:.1f}", *size)


def harness() -> None:
    header(
        f"fuzz, {FUZZ_CASES:,} cases, all engines",
        "workers",
        "process",
        "engines",
        "added",
        "speed-up",
    )
    with tempfile.TemporaryDirectory() as folder:
        command = [TREECHECK, "fuzz", "--cases", FUZZ_CASES, "--out", folder, "--json", "--jobs"]
        runs = {jobs: _best_of(2, *command, jobs) for jobs in (1, 2)}
    for jobs, run in runs.items():
        engines = sum(engine["seconds"] for engine in json.loads(run.output)["engines"].values())
        added, gain = jobs * run.seconds / engines - 1, runs[1].seconds / run.seconds
        row(jobs, duration(run.seconds), duration(engines), f"{added:.0%}", f"{gain:.2f}")

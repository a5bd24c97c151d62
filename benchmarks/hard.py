"""`fast`, with its certificate checked, against the textbook table in C on inputs that are hard."""

from __future__ import annotations

import ctypes
import multiprocessing
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from random import Random
from time import process_time
from typing import Any

import treecheck as tc
from benchmarks.timing import duration, header, row
from benchmarks.workloads import recursive, shuffled

LIMIT_SECONDS = 60


def deep(nodes: int, rng: Random) -> list[int]:
    return [-1] + [rng.randrange(max(0, node - 4), node) for node in range(1, nodes)]


def _on_a_spine(nodes: int, branch: Callable[[], list[int]]) -> list[int]:
    """`branch` gives the lengths of the paths that hang from the next node of the spine."""
    parents, spine = [-1], 0
    while len(parents) < nodes:
        for length in branch():
            parents += [spine, *range(len(parents), len(parents) + length - 1)]
        parents.append(spine)
        spine = len(parents) - 1
    return parents[:nodes]


def caterpillar(nodes: int, rng: Random) -> list[int]:
    return _on_a_spine(nodes, lambda: [1] * rng.randint(0, 6))


def comb(nodes: int, rng: Random) -> list[int]:
    return _on_a_spine(nodes, lambda: [rng.randint(1, 20)])


def spider(nodes: int, rng: Random) -> list[int]:
    return _on_a_spine(nodes, lambda: [rng.randint(1, nodes // 30) for _ in range(nodes)])


def bush(nodes: int, rng: Random) -> list[int]:
    """A root whose children are random trees of 20 nodes."""
    parents = [-1]
    while (top := len(parents)) < nodes:
        parents += [0, *(top + parent for parent in recursive(20, rng)[1:])]
    return parents


def inputs() -> Iterator[tuple[str, tc.Instance]]:
    def pair(shape: Any, nodes: int) -> tc.Instance:
        return tc.Instance(
            *(shuffled(shape(nodes, Random(s)), Random(s)) for s in (1, 2)), "common"
        )

    yield "recursive, 10,000", pair(recursive, 10_000)
    for nodes in (1_000, 3_000, 10_000):
        yield f"deep, {nodes:,}", pair(deep, nodes)
    for nodes in (1_000, 10_000):
        fork, path = tc.Tree([*range(-1, nodes - 2), nodes - 3]), tc.Tree(range(-1, 2 * nodes - 1))
        yield f"fork, {nodes:,} in {2 * nodes:,}", tc.Instance(fork, path, "common")
        if nodes == 1_000:
            yield f"fork, {nodes:,} in {2 * nodes:,}, embed", tc.Instance(fork, path)
    for shape in (caterpillar, spider, comb):
        yield f"{shape.__name__}, 3,000", pair(shape, 3_000)
    yield "200 children of 20 nodes", pair(bush, 4_001)
    plain, rng = pair(deep, 3_000), Random(3)
    trees = (
        tree.but(labels=rng.choices("ab", k=len(tree))) for tree in (plain.pattern, plain.host)
    )
    yield "deep, 3,000, two labels", tc.Instance(*trees, "common", labels="exact")


def _by_table(library: str, instance: tc.Instance) -> Callable[[], object]:
    def array(values: Any) -> Any:
        return (ctypes.c_int * len(values))(*values)

    arguments: list[Any] = []
    for tree in (instance.pattern, instance.host):
        labels = array(list(map(ord, tree.labels))) if instance.labels == "exact" else None
        arguments += len(tree), array(tree.parents), labels
    common = ctypes.CDLL(library).common

    def call() -> object:
        size = common(*arguments, instance.mode == "unrooted")
        return size if instance.problem == "common" else size == len(instance.pattern)

    return call


def _by_fast(instance: tc.Instance) -> Callable[[], object]:
    def call() -> object:
        result = tc.solve(instance, timeout=LIMIT_SECONDS)
        return result.answer if result.certified else result.status

    return call


def _forked(call: Callable[[], object]) -> tuple[float, object, float]:
    """CPU seconds, the answer and the peak in MB, from a process of its own."""

    def run() -> None:
        start = process_time()
        answer, peak = call(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        theirs.send((process_time() - start, answer, peak))

    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    theirs.close()
    outcome = ours.recv()
    child.join()
    return outcome


def _best(call: Callable[[], object]) -> tuple[float, object, float]:
    runs = [_forked(call)]
    runs += [_forked(call) for _ in range(2 if runs[0][0] < 0.7 else 0)]
    return min(runs, key=lambda run: run[0])


def hard(only: str = "") -> None:
    header("Against a table in C", "input", "mode", "answer", "fast", "C", "fast / C", "peak")
    tc.solve("(,,);", "(,);", problem="common", table=True)  # No time includes an import.
    with tempfile.TemporaryDirectory() as folder:
        library, source = f"{folder}/table.so", Path(__file__).with_name("table.c")
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", library, source], check=True)
        for name, instance in (each for each in inputs() if only in each[0]):
            for mode in ("anywhere", "unrooted"):
                asked = replace(instance, mode=mode)
                ours, answer, peak = _best(_by_fast(asked))
                theirs, expected, _ = _best(_by_table(library, asked))
                if answer != expected:
                    raise SystemExit(f"{name}, {mode}: fast says {answer}, and C {expected}")
                times = duration(ours), duration(theirs), f"{ours / theirs:.2f}"
                row(name, mode, answer, *times, f"{peak:.0f} MB")


if __name__ == "__main__":
    hard(*sys.argv[1:])

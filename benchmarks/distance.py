"""`make bench-distance`: edit distance on unrelated random trees, and on similar real ones."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from random import Random
from resource import RUSAGE_SELF, getrusage
from time import perf_counter

import treecheck as tc
from benchmarks.timing import duration, header, row
from benchmarks.workloads import recursive
from examples import distance_solvers

SEEDS = (1, 2, 3)
MINUTE = 60
DISTANCES = Path(__file__).resolve().parents[2] / "shared" / "data" / "distances"
# At 20,000 nodes, each of edist's whole tables takes over 3 GB.
MOST_NODES_FOR_EDIST = 10_000


def pair(nodes: int, seed: int, ordered: bool) -> tc.Instance:
    rng = Random(seed)
    trees = (tc.Tree(recursive(nodes, rng), rng.choices("abcd", k=nodes)) for _ in range(2))
    return tc.Instance(*trees, "distance", ordered=ordered)


def timed(solve: Callable[[tc.Instance], object], instance: tc.Instance) -> tuple[float, int]:
    """Seconds, and the distance. Every solver here also finds its mapping."""
    start = perf_counter()
    found = solve(instance)
    seconds = perf_counter() - start
    return seconds, int(found.answer if isinstance(found, tc.Result) else found[0])


def naive_split(instance: tc.Instance) -> tuple[int, None]:
    """Hong, Kobayashi and Yamamoto as published: a program in SCIP for each two inner nodes."""
    from ortools.linear_solver import pywraplp

    pattern, host = instance.pattern, instance.host

    def below(tree: tc.Tree, node: int) -> list[int]:
        return list(tree.preorder[tree.spans[node].start + 1 : tree.spans[node].stop])

    def paths(tree: tc.Tree, nodes: list[int]) -> list[list[int]]:
        leaves = (tree.spans[node].start for node in nodes if not tree.children[node])
        return [[node for node in nodes if leaf in tree.spans[node]] for leaf in leaves]

    saved: dict[tuple[int, int], int] = {}
    for u in reversed(pattern.order):
        for v in reversed(host.order):
            saved[u, v] = 1 + (pattern.labels[u] == host.labels[v])
            ours, theirs = below(pattern, u), below(host, v)
            if ours and theirs:
                scip = pywraplp.Solver.CreateSolver("SCIP")
                chosen = {(a, b): scip.BoolVar("") for a in ours for b in theirs}
                for path in paths(pattern, ours):
                    scip.Add(scip.Sum(chosen[a, b] for a in path for b in theirs) <= 1)
                for path in paths(host, theirs):
                    scip.Add(scip.Sum(chosen[a, b] for a in ours for b in path) <= 1)
                scip.Maximize(scip.Sum(saved[both] * x for both, x in chosen.items()))
                scip.Solve()
                saved[u, v] += round(scip.Objective().Value())
    return len(pattern) + len(host) - max(saved.values()), None


def compare(title: str, nodes: int, ordered: bool, peers: dict[str, Callable]) -> None:
    columns = (heading for name in peers for heading in (name, f"{name} / ours"))
    header(title, "seed", "distance", "treecheck", *columns)
    for solve in (tc.solve, *peers.values()):
        solve(pair(8, 0, ordered))  # No time includes an import.
    for seed in SEEDS:
        ours, answer = timed(tc.solve, pair(nodes, seed, ordered))
        cells = []
        for name, solve in peers.items():
            theirs, other = timed(solve, pair(nodes, seed, ordered))
            if other != answer:
                raise SystemExit(f"seed {seed}: treecheck says {answer}, and {name} {other}")
            cells += duration(theirs), f"{theirs / ours:.1f}"
        row(seed, answer, duration(ours), *cells)


def ordered() -> None:
    peers = {"apted": distance_solvers.apted, "edist": distance_solvers.edist}
    compare("Ordered, 1,000 nodes", 1_000, True, peers)


def similar() -> None:
    """Each pair is solved in a new process, so that its peak memory is its own."""
    if not DISTANCES.is_dir():
        print(f"\nSkipping the similar pairs, since {DISTANCES} is absent.")
        return
    columns = "pair", "nodes", "distance", "settled by", "solving", "with the check", "peak memory"
    header("Ordered, similar trees", *columns, "edist", "edist / ours")
    for line in (DISTANCES / "expected.tsv").read_text().splitlines()[1:]:
        name, nodes, expected, *_ = line.split("\t")
        # A spawned process would start with this one's peak.
        with get_context("forkserver").Pool(1) as pool:
            solving, ours, answer, method, megabytes = pool.apply(solved_alone, (name,))
        answers, cells = {answer, int(expected)}, ["not run", ""]
        if int(nodes.split("/")[0]) <= MOST_NODES_FOR_EDIST:
            try:
                with get_context("spawn").Pool(1) as pool:
                    theirs, other = pool.apply_async(solved_by_edist, (name,)).get(MINUTE)
                answers.add(other)
                cells = [duration(theirs), f"{theirs / ours:.1f}"]
            except multiprocessing.TimeoutError:
                cells = [f"> {MINUTE} s", f"> {MINUTE / ours:.0f}"]
        if len(answers) > 1:
            raise SystemExit(f"{name}: the distances differ: {answers}")
        row(name, nodes, answer, method, *map(duration, (solving, ours)), f"{megabytes} MB", *cells)


def real_ordered_pair(name: str) -> tc.Instance:
    return tc.Instance(*tc.read_all(DISTANCES / name), "distance", ordered=True)


def solved_alone(name: str) -> tuple[float, float, int, str, int]:
    """Seconds without and with the check, the distance, its method, and the peak megabytes."""
    tc.solve(pair(100, 0, True))  # No time includes an import.
    instance, start = real_ordered_pair(name), perf_counter()
    result = tc.solve(instance)
    seconds = perf_counter() - start
    peak = getrusage(RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    if not result.certified:
        raise RuntimeError(f"{name}: the distance is not certified")
    return result.seconds, seconds, result.answer, result.stats["method"], peak


def solved_by_edist(name: str) -> tuple[float, int]:
    distance_solvers.edist(pair(8, 0, True))
    return timed(distance_solvers.edist, real_ordered_pair(name))


def small() -> None:
    header("Ordered, small pairs through tc.solve", "nodes", "time for one")
    for nodes in (5, 8, 10):
        passes = []
        for _ in range(10):
            trees = [(p.pattern, p.host) for p in (pair(nodes, seed, True) for seed in range(200))]
            start = perf_counter()
            for pattern, host in trees:
                tc.solve(pattern, host, problem="distance", ordered=True)
            passes.append((perf_counter() - start) / len(trees))
        row(nodes, duration(min(passes)))


def unordered() -> None:
    compare("Unordered, 100 nodes", 100, False, {"naive split": naive_split})


def reach() -> None:
    header("Unordered, within a minute", "nodes", *(f"seed {seed}" for seed in SEEDS))
    for nodes in (200, 400, 600, 800, 1_000, 1_500):
        results = [tc.solve(pair(nodes, seed, False), timeout=MINUTE) for seed in SEEDS]
        row(f"{nodes:,}", *(duration(r.seconds) if r.answer else r.status for r in results))
        if not all(result.answer for result in results):
            break


if __name__ == "__main__":
    sections = {
        section.__name__: section for section in (ordered, similar, small, unordered, reach)
    }
    for name in sys.argv[1:] or sections:
        sections[name]()

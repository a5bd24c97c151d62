"""Unordered edit distance on two versions of one tree: public pairs, and seeded edits.

A time includes finding and checking the certificate.
"""

from __future__ import annotations

import csv
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from time import process_time

import treecheck as tc
from benchmarks.timing import duration, header, row
from benchmarks.workloads import recursive
from treecheck.model import Options
from treecheck.model.costs import Costs, as_costs
from treecheck.model.result import UNPROVED
from treecheck.solving.engines import run_engine

PAIRS = Path(__file__).resolve().parents[2] / "shared" / "data" / "distances"
LIMIT = 120
SHAPES: dict[str, Callable[[int, Random], Sequence[int]]] = {
    "random": recursive,
    "deep": lambda nodes, rng: [-1, *(max(0, n - rng.randint(1, 3)) for n in range(1, nodes))],
    "wide": lambda nodes, rng: [-1, *(n - n % 5 if n % 5 else 0 for n in range(1, nodes))],
    "binary": lambda nodes, _: [(n - 1) // 2 for n in range(nodes)],
}


def report(name: str, instance: tc.Instance, expected: str = "") -> None:
    start = process_time()
    result = run_engine("ilp", instance, Options(timeout=LIMIT))  # In this process.
    seconds = process_time() - start
    found = result.answer
    if result.status != "decided":
        found = f"{result.lower_bound} to {result.upper_bound} ({result.status})"
    elif expected and found != int(expected):
        raise SystemExit(f"{name}: the distance is {found}, and the table says {expected}")
    nodes = f"{len(instance.pattern):,} / {len(instance.host):,}"
    proof = "certified" if result.certified else result.stats.get(UNPROVED, "none")
    row(name, nodes, found, duration(seconds), proof)


def public_pairs() -> list[tuple[str, list[tc.Tree], str]]:
    if not PAIRS.is_dir():
        print(f"\nSkipped: {PAIRS} is absent.")
        return []
    with (PAIRS / "expected.tsv").open() as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    return [(each["file"], tc.read_all(PAIRS / each["file"]), each["unordered"]) for each in rows]


def fractions_by_label(labels: Sequence[str], rng: Random) -> Costs:
    """Deletes and inserts of 0.5 to 2 for the commonest 20 labels. They are no metric."""
    common = sorted(sorted(set(labels)), key=labels.count, reverse=True)[:20]
    edits = "delete", "insert"
    table = {label: {edit: rng.randint(50, 200) / 100 for edit in edits} for label in common}
    return as_costs({"by_label": table})


def edited(tree: tc.Tree, edits: int, rng: Random) -> tc.Tree:
    """With nodes renamed, deleted and inserted, and small subtrees moved, anywhere in the tree."""
    parents, labels = dict(enumerate(tree.parents)), list(tree.labels)
    for node in rng.sample(range(1, len(tree)), edits):
        kind = rng.choice(["rename", "delete", "insert", "move"])
        if kind == "delete":
            above = parents.pop(node)
            parents = {n: above if parent == node else parent for n, parent in parents.items()}
        elif kind == "insert":
            parents[len(labels)], parents[node] = parents[node], len(labels)
            labels.append(rng.choice(tree.labels))
        elif kind == "move" and len(tree.spans[node]) <= 5:
            parents[node] = rng.choice([n for n in parents if n < node])
        else:
            labels[node] = rng.choice(tree.labels)
    numbers = {-1: -1} | {node: number for number, node in enumerate(parents)}
    return tc.Tree([numbers[parent] for parent in parents.values()], [labels[n] for n in parents])


def public() -> None:
    header("Unordered, public pairs", "pair", "nodes", "distance", "CPU time", "proof")
    for name, trees, expected in public_pairs():
        report(name, tc.Instance(*trees, "distance"), expected)


def weighted() -> None:
    header("Unordered, fractions by label", "pair", "nodes", "distance", "CPU time", "proof")
    for name, trees, expected in public_pairs():
        if expected:
            costs = fractions_by_label(trees[0].labels, Random(1))
            report(name, tc.Instance(*trees, "distance", costs=costs))


def seeded() -> None:
    header("Unordered, 10 seeded edits", "tree", "nodes", "distance", "CPU time", "proof")
    for shape, grow in SHAPES.items():
        for alphabet in (4, 1_000):
            rng = Random(1)
            tree = tc.Tree(grow(5_000, rng), [str(rng.randrange(alphabet)) for _ in range(5_000)])
            instance = tc.Instance(tree, edited(tree, 10, rng), "distance")
            report(f"{shape}, {alphabet:,} labels", instance)


if __name__ == "__main__":
    tc.solve("(a)b;", "(b)a;", problem="distance")  # No time includes an import.
    sections = {section.__name__: section for section in (public, weighted, seeded)}
    for name in sys.argv[1:] or sections:
        sections[name]()

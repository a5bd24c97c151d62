"""The kernel's time, with the writing of its proof, over the time to solve and check."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from random import Random
from time import perf_counter
from typing import Any

import treecheck as tc
from benchmarks.engines import real_pairs
from benchmarks.hard import deep
from benchmarks.timing import duration, header, row
from benchmarks.workloads import near_miss, planted, recursive, shuffled
from treecheck.kernel.process import Kernel
from treecheck.model import Unsupported
from treecheck.model.collector import collector_paused

LIMIT = 60.0


def real() -> Iterator[tuple[str, tc.Instance]]:
    for name, instance, _ in real_pairs():
        for problem in ("embed", "common"):
            yield f"{name}, {problem}", replace(instance, problem=problem)


def growing() -> Iterator[tuple[str, tc.Instance]]:
    for nodes in (10_000, 100_000, 1_000_000):
        yield f"embed, yes, {nodes:,}", planted("recursive", nodes, nodes // 10)
        yield f"embed, no, {nodes:,}", near_miss("recursive", nodes, nodes // 10)
    for shape, sizes in ((recursive, (1_000, 10_000, 30_000)), (deep, (300, 1_000, 3_000))):
        for nodes in sizes:
            trees = [shuffled(shape(nodes, Random(seed)), Random(seed)) for seed in (1, 2)]
            name = f"common, unrooted, {shape.__name__}, {nodes:,}"
            yield name, tc.Instance(*trees, "common", "unrooted")


def skipping() -> Iterator[tuple[str, tc.Instance]]:
    """Order, descendants and distance."""
    for nodes in (10_000, 100_000):
        for answer, build in (("yes", planted), ("no", near_miss)):
            case = build("recursive", nodes, nodes // 10)
            case = case if answer == "no" else replace(case, pattern=_top(case.host, nodes // 10))
            yield f"embed, ordered, {answer}, {nodes:,}", replace(case, ordered=True, expect=None)
    for nodes in (1_000, 3_000):
        pair = _unrelated(recursive, nodes, nodes)
        name = f"common, ordered, anywhere, {nodes:,}"
        yield name, tc.Instance(*pair, "common", "anywhere", ordered=True)
    for ordered, sizes in ((True, (1_000, 10_000)), (False, (1_000, 10_000))):
        for nodes in sizes:
            case = tc.Instance(
                *_unrelated(recursive, nodes // 5, nodes), "embed", "root", "wildcard"
            )
            case = replace(case, pattern=case.pattern.but(labels=["", *case.pattern.labels[1:]]))
            name = f"inclusion, {'ordered' if ordered else 'unordered'}, {nodes:,}"
            yield name, case.asking(descendants=True, ordered=ordered)
    for ordered, shape, sizes in (
        (True, recursive, (300, 700, 1_000)),
        (True, deep, (100, 200)),
        (False, recursive, (100, 200)),
    ):
        for nodes in sizes:
            name = f"distance, {'ordered' if ordered else 'unordered'}, {shape.__name__}, {nodes:,}"
            yield name, tc.Instance(*_unrelated(shape, nodes, nodes), "distance", ordered=ordered)


def _top(tree: tc.Tree, nodes: int) -> tc.Tree:
    """The first nodes in preorder, which embed in the tree in order."""
    kept = tree.preorder[:nodes]
    return tc.Tree([-1, *(tree.spans[tree.parents[node]].start for node in kept[1:])])


def _unrelated(shape: Callable[..., Any], *sizes: int) -> list[tc.Tree]:
    """Random trees with four labels."""
    trees = []
    for seed, nodes in enumerate(sizes):
        rng = Random(seed)
        trees.append(shuffled(shape(nodes, rng), rng).but(labels=rng.choices("abcd", k=nodes)))
    return trees


def main(only: str = "") -> None:
    warnings.simplefilter("ignore", tc.InputWarning)
    tc.solve("(,);", "();", problem="common", table=True)  # No time includes an import.
    with closing(Kernel()) as kernel:
        for inputs in (real, growing, skipping):
            if only not in inputs.__name__:
                continue
            header(inputs.__name__, "input", "solving", "kernel", "ratio")
            for name, instance in inputs():
                kernel.start()
                start = perf_counter()
                result = tc.solve(instance, timeout=LIMIT)
                solving = perf_counter() - start
                if result.status != "decided":
                    row(name, result.status, "", "")
                    continue
                claim = result.certificate or {"answer": result.answer, "mapping": result.mapping}
                try:
                    with collector_paused():
                        trouble = "" if kernel.confirms(instance, claim, LIMIT) else "rejected"
                except Unsupported as reason:
                    trouble = str(reason)
                spent = perf_counter() - start - solving
                ratio = trouble or f"{spent / solving:.1f}"
                row(name, duration(solving), duration(spent), ratio)


if __name__ == "__main__":
    main(*sys.argv[1:])

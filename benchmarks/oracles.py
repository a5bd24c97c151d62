"""How large an instance each oracle decides."""

from __future__ import annotations

from itertools import product
from random import Random

import treecheck as tc
from benchmarks import workloads
from benchmarks.timing import header, measure, require_agreement, row
from treecheck.model import UNORDERED

ORACLES = ("sat", "cpsat", "ilp")
SIZES = (10, 30, 100, 300, 1000, 3000, 10_000, 30_000)
REACH_SECONDS = 10
EQUAL = "common, equal sizes"


def _timed(oracle: str, instance: tc.Instance, limit: float) -> object:
    """The time, or None if it did not decide."""
    timing = measure(oracle, instance, limit, 0)
    require_agreement(oracle, [timing, measure("fast", instance, 60, 0)])
    return None if timing.answer is None else timing


def oracles() -> None:
    header("Oracles", "input", *ORACLES)
    for nodes in (3000, 10_000):
        instance = workloads.planted("recursive", nodes, nodes // 2)
        row(
            f"planted, recursive, {nodes:,}",
            *(_timed(o, instance, 60) or "> 60 s" for o in ORACLES),
        )
    pattern, host = (
        "(" + ",".join(["(a)"] * n + ["(b)"] * m) + ");" for n, m in ((31, 0), (30, 4))
    )
    instance = tc.Instance(tc.read(pattern), tc.read(host), labels="exact")
    row("31 equal siblings in 30 places", *(_timed(o, instance, 60) or "> 60 s" for o in ORACLES))


def _workload(problem: str, mode: str, nodes: int) -> tc.Instance:
    """The pattern is planted for `embed` and unrelated otherwise; half the host's size or equal."""
    planted = workloads.planted("recursive", nodes, nodes // 2, mode=mode)
    if problem == "embed":
        return planted
    unrelated = workloads.recursive(nodes if problem == EQUAL else nodes // 2, Random(2))
    return tc.Instance(tc.Tree(unrelated), planted.host, "common", mode)


def reach() -> None:
    header(f"Largest host decided in {REACH_SECONDS} s", "problem", "mode", *ORACLES)
    for problem, mode in product(("embed", "common", EQUAL), UNORDERED.mode):
        cells = []
        for oracle in ORACLES:
            reached = 0
            for nodes in SIZES:
                if _timed(oracle, _workload(problem, mode, nodes), REACH_SECONDS) is None:
                    break
                reached = nodes
            cells.append(f"{reached:,}")
        row(problem, mode, *cells)

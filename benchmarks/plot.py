"""Time against size, on logarithmic axes."""

from __future__ import annotations

from benchmarks import workloads
from benchmarks.peers import PEERS
from benchmarks.timing import measure, require_agreement

SIZES = (30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
LIMIT_SECONDS = 10
SOLVERS = ("fast", "baseline", "reference", "sat", "cpsat", "ilp", *PEERS)
TARGET = "docs/images/scaling.svg"


def plot() -> None:
    from matplotlib import rcParams
    from matplotlib.figure import Figure

    points: dict[str, dict[int, float]] = {solver: {} for solver in SOLVERS}
    running = SOLVERS
    for nodes in SIZES:
        instance = workloads.planted("recursive", nodes, nodes // 2)
        timings = {solver: measure(solver, instance, LIMIT_SECONDS, 0.5) for solver in running}
        require_agreement(f"{nodes} nodes", list(timings.values()))
        running = tuple(solver for solver in running if timings[solver].answer is not None)
        for solver in running:
            points[solver][nodes] = timings[solver].seconds

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "treecheck"})
    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.subplots()
    for solver, times in points.items():
        style = "x:" if solver in PEERS else "o-"
        width = 3 if solver == "fast" else 1.2
        axes.loglog(list(times), list(times.values()), style, label=solver, linewidth=width, ms=4)
    axes.set(xlabel="nodes in the host (the pattern has half as many)", ylabel="seconds")
    axes.set_title(f"Planted recursive trees. A line ends where {LIMIT_SECONDS} s are not enough.")
    axes.grid(alpha=0.3)
    axes.legend(ncols=2, loc="lower right")
    figure.savefig(TARGET, metadata={"Date": None, "Creator": None})
    print(f"\nwrote {TARGET}")

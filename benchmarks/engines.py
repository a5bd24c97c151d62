"""`fast` beside its peers and the baseline, in process."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import treecheck as tc
from benchmarks import workloads
from benchmarks.peers import PEERS
from benchmarks.timing import Timing, duration, header, measure, require_agreement, row

PUBLIC_DATA = Path(__file__).resolve().parent.parent.parent / "shared" / "data"
PEER_SECONDS, REAL_PEER_SECONDS, BASELINE_SECONDS = 10, 3, 120
SEEDS = (1, 2, 3)


def real_pairs() -> Iterator[tuple[str, tc.Instance, dict[str, str]]]:
    if not PUBLIC_DATA.is_dir():
        print("(the real pairs are skipped: ../shared/data is absent)")
        return
    lines = (PUBLIC_DATA / "pairs.tsv").read_text().splitlines()
    for pair in csv.DictReader(lines, delimiter="\t"):
        paths = [PUBLIC_DATA / pair[role] for role in ("pattern", "host")]
        name = " in ".join(path.name.replace(".", "_").split("_")[0] for path in paths)
        trees = (tc.read(path, tree=0) for path in paths)
        yield f"{name}, {pair['mode']}", tc.Instance(*trees, mode=pair["mode"]), pair


def _times(slow: Timing, quick: float) -> str:
    ratio = slow.seconds / quick
    return ("> " if slow.answer is None else "") + (
        f"{ratio:,.0f}" if ratio >= 20 else f"{ratio:.1f}"
    )


def _against_peers(name: str, instance: tc.Instance, limit: float, *known: Timing) -> None:
    fast = measure("fast", instance, limit)
    peers = [measure(peer, instance, limit) for peer in PEERS]
    require_agreement(name, [fast, *peers, *known])
    best = min(peers, key=lambda timing: timing.seconds if not timing.failure else 1e9)
    ratios = _times(best, fast.solving), _times(best, fast.seconds)
    row(name, "yes" if fast.answer else "no", duration(fast.solving), *peers, *ratios)


def peers() -> None:
    header("Peers", "input", "answer", "fast", *PEERS, "best peer / fast", "with the checker")
    for kind, make in (("planted", workloads.planted), ("near miss", workloads.near_miss)):
        for shape in workloads.SHAPES:
            for seed in SEEDS:
                _against_peers(
                    f"{kind}, {shape} {seed}", make(shape, 3000, 1500, seed), PEER_SECONDS
                )
    _against_peers("path", workloads.paths(3000), PEER_SECONDS)
    _against_peers("star", workloads.stars(3000), PEER_SECONDS)
    reduction = workloads.reduction_no(8, 8)
    _against_peers(f"reduction, host of {len(reduction.host):,}", reduction, PEER_SECONDS)


def real() -> None:
    header("Real pairs", "input", "answer", "fast", *PEERS, "best peer / fast", "with the checker")
    for name, instance, pair in real_pairs():
        _against_peers(name, instance, REAL_PEER_SECONDS, Timing(0, pair["embeds"] == "true"))


def baseline() -> None:
    header(
        "Baseline", "input", "baseline", "fast", "checker", "baseline / fast", "with the checker"
    )
    largest = list(real_pairs())[-4:]
    cases = [(f"common, {name}", replace(pair, problem="common")) for name, pair, _ in largest]
    cases.append(("bounded reduction, no, N = 1024, D = 32", workloads.reduction_no(1024, 32)))
    for shape in workloads.SHAPES:
        cases.append((f"planted, {shape}, 100,000", workloads.planted(shape, 100_000, 50_000)))
    for name, instance in cases:
        slow, fast = (
            measure(solver, instance, BASELINE_SECONDS, 15) for solver in ("baseline", "fast")
        )
        require_agreement(name, [slow, fast])
        ratios = _times(slow, fast.solving), _times(slow, fast.seconds)
        row(name, slow, duration(fast.solving), duration(fast.verifying), *ratios)


def modes() -> None:
    header("Modes", "planted: 1,000 in 100,000", "root", "anywhere / root", "unrooted / root")
    for shape in workloads.SHAPES:
        instance = workloads.planted(shape, 100_000, 1000)
        root, *others = (
            measure("fast", replace(instance, mode=mode), BASELINE_SECONDS)
            for mode in ("root", "anywhere", "unrooted")
        )
        require_agreement(shape, [root, *others])
        row(shape, root, *(_times(other, root.seconds) for other in others))

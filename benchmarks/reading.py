"""Shows that reading takes linear time and memory in every format, at any depth.

    python benchmarks/reading.py [--nodes N] [FORMAT ...]

Each format reads a path, a star and a random tree, of N and of 8 N nodes. The table gives the cost
of a node at 8 N over its cost at N: 1 is linear, and 8 would be quadratic. graph6 is quadratic by
design, so it is run on small trees and measured by the byte.
"""

import argparse
import random
import tempfile
import time
import tracemalloc
from pathlib import Path

from treecheck.formats.trees import READABLE, WRITABLE, ReadOptions, format_tree, read_tree
from treecheck.model import Tree

GROWTH = 8
# Noise and caches stay below this; anything quadratic is far above it.
TOLERANCE = 3
SHAPES = {
    "path": lambda node, rng: node - 1,
    "star": lambda node, rng: 0,
    "random": lambda node, rng: rng.randrange(node),
}


def cost(format: str, shape: str, nodes: int, path: Path) -> tuple[float, float]:
    """Processor seconds and peak bytes, for each node."""
    rng = random.Random(0)
    tree = Tree([-1, *(SHAPES[shape](node, rng) for node in range(1, nodes))])
    units = path.write_text(format_tree(tree, format))
    if format != "graph6":
        units = nodes
    options = ReadOptions(format=format)
    seconds = []
    for _ in range(3):
        start = time.process_time()
        read = read_tree(path, options)
        seconds.append(time.process_time() - start)
    if (len(read), read.height) != (nodes, tree.height):
        raise SystemExit(f"{format} misread the {shape}")
    tracemalloc.start()
    read_tree(path, options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds) / units, peak / units


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "formats",
        nargs="*",
        metavar="FORMAT",
        default=[name for name in READABLE if name in WRITABLE],
    )
    parser.add_argument("--nodes", type=int, default=2000)
    args = parser.parse_args()
    print(f"{'time, memory':14}" + "".join(f"{shape:>13}" for shape in SHAPES))
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tree")
        for format in args.formats:
            nodes = min(args.nodes, 500) if format == "graph6" else args.nodes
            cells = []
            for shape in SHAPES:
                small, large = (cost(format, shape, n, path) for n in (nodes, GROWTH * nodes))
                ratios = [big / little for big, little in zip(large, small, strict=True)]
                worst = max(worst, *ratios)
                cells.append("{:8.2f}{:5.2f}".format(*ratios))
            print(f"{format:14}" + "".join(cells), flush=True)
    print(f"largest ratio: {worst:.2f}")
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    raise SystemExit(main())

"""What it costs to read one tree of a million nodes, in the formats that large trees come in.

    python -m benchmarks.million [--nodes N] [--repeats R] [FORM ...]

Each figure is for the whole `treecheck info` process: its processor time (the least of the
repeats), that time over Newick's in the same run, and its peak memory. The tree is random, and
every form gives each node the same word: as its label in Newick and GraphML, and as its name in
the tables. The exit status is 1 if a target is missed or the shapes differ.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
from math import inf
from pathlib import Path

from treecheck.formats.trees import format_tree
from treecheck.model import Tree

# The file, and the most that its time may be over Newick's.
FORMS = {
    "newick": ("tree.nwk", 1),
    "csv-edges": ("edges.csv", 3),
    "csv-rows": ("rows.csv", 3),
    "graphml": ("tree.graphml", inf),
}
MOST_MEGABYTES = 500


def write(folder: Path, forms: list[str], nodes: int) -> None:
    rng = random.Random(0)
    parents = [-1, *(rng.randrange(node) for node in range(1, nodes))]
    words = [f"n{node}" for node in range(nodes)]
    edges = [(words[parents[node]], words[node]) for node in range(1, nodes)]
    for form in forms:
        if form == "csv-edges":
            text = "parent,child\n" + "".join(f"{above},{word}\n" for above, word in edges)
        elif form == "csv-rows":
            text = "id,parent\nn0,\n" + "".join(f"{word},{above}\n" for above, word in edges)
        else:
            text = format_tree(Tree(parents, words), form)
        (folder / FORMS[form][0]).write_text(text)


def measure(path: Path) -> tuple[float, float, dict[str, int]]:
    """Processor seconds, peak megabytes, and the shape that was read."""
    command = [sys.executable, "-m", "treecheck", "info", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{path.name} was not read")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, peak / 1e6, json.loads(output)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("forms", nargs="*", metavar="FORM", help=", ".join(FORMS))
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=1)
    args = parser.parse_args()
    if unknown := set(args.forms).difference(FORMS):
        parser.error(f"unknown form {min(unknown)}")
    forms = list(dict.fromkeys(["newick", *(args.forms or FORMS)]))
    print("| form | file, MB | CPU, s | over Newick | peak, MB | shape | target |")
    print("| --- " * 7 + "|")
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        # Written apart: a child's peak memory starts from that of the process that spawns it.
        writer = multiprocessing.Process(target=write, args=(Path(folder), forms, args.nodes))
        writer.start()
        writer.join()
        for form in forms:
            name, most = FORMS[form]
            path = Path(folder, name)
            runs = [measure(path) for _ in range(args.repeats)]
            seconds, peak = min(run[0] for run in runs), max(run[1] for run in runs)
            if form == "newick":
                unit, shape = seconds, runs[0][2]
            same = all(run[2] == shape for run in runs) and shape["nodes"] == args.nodes
            met = seconds <= most * unit and peak <= MOST_MEGABYTES
            failed = failed or not (same and met)
            print(
                f"| {form} | {path.stat().st_size / 1e6:.0f} | {seconds:.1f} "
                f"| {seconds / unit:.1f} | {peak:.0f} | {'same' if same else 'DIFFERS'} "
                f"| {'met' if met else 'MISSED'} |",
                flush=True,
            )
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())

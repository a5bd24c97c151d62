"""`isomorphic`, with its certificate checked, against networkx's `tree_isomorphism`."""

from random import Random
from time import process_time

import networkx as nx

import treecheck as tc
from treecheck.formats.graphs import to_networkx

NODES = 100_000


def renumbered(parents, rng):
    new = rng.sample(range(len(parents)), len(parents))
    result = [-1] * len(parents)
    for node, parent in enumerate(parents[1:], 1):
        result[new[node]] = new[parent]
    return tc.Tree(result)


def timed(call, *arguments, **keywords):
    start = process_time()
    return call(*arguments, **keywords), process_time() - start


def main():
    print("| trees | answer | fast | networkx | ratio |\n| --- | --- | --- | --- | --- |")
    for name, window in (("recursive", NODES), ("deep", 4)):
        rng = Random(0)
        parents = [-1] + [rng.randrange(max(0, n - window), n) for n in range(1, NODES)]
        for other in (parents, [*parents[:-1], parents[parents[-1]]]):
            trees = renumbered(parents, rng), renumbered(other, rng)
            graphs = [nx.Graph(to_networkx(tree)) for tree in trees]
            result, ours = timed(tc.solve, *trees, problem="isomorphic", mode="unrooted")
            pairs, theirs = timed(nx.isomorphism.tree_isomorphism, *graphs)
            assert result.certified
            assert result.answer == bool(pairs)
            answer = "yes" if pairs else "no"
            print(f"| {name} | {answer} | {ours:.2f} s | {theirs:.2f} s | {theirs / ours:.1f} |")


if __name__ == "__main__":
    main()

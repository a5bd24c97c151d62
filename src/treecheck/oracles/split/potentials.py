"""Potentials on leaves, with splits on pairs, that bound one choice of independent pairs.

This is the plainest form of a program's proof, for a kernel that knows nothing of equal subtrees.
Two pairs are *independent* if no leaf of either tree is under both.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from treecheck.model import Clock, Instance, Tree
from treecheck.oracles.exact import SCALE, Branch, Row, Search

Pair = tuple[int, int]


class Potentials(NamedTuple):
    """For leaves of the pattern and of the host, in units of 1 / SCALE. Other leaves have 0.

    For each pair that the splits have left open, the potentials under its two nodes add up to its
    weight or more. No leaf under a taken pair has any.
    """

    ours: dict[int, int]
    theirs: dict[int, int]


def leaf_potentials(
    instance: Instance, weights: Mapping[Pair, int], clock: Clock
) -> tuple[int, list[Pair | Potentials]]:
    """The most that independent pairs weigh together, and its proof: a tree in preorder.

    After a pair comes the proof with that pair taken, and then the one with it left out. In each
    case, the taken pairs' weights and all the potentials add up to less than that most plus 1.
    """
    pairs = [pair for pair, weight in weights.items() if weight > 0]
    leaves = [
        {*_leaves(instance.pattern, u, side=0), *_leaves(instance.host, v, side=1)}
        for u, v in pairs
    ]
    above: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for number, under in enumerate(leaves):
        for leaf in sorted(under):
            above[leaf].append(number)
    rows = [Row(members, [1] * len(members), 1) for members in above.values()]
    search = Search([weights[pair] for pair in pairs], [1] * len(pairs), rows, 0, clock)
    search.run()
    proof: list[Pair | Potentials] = []
    # For each subtree still to come: the leaves under taken pairs, or None if two of them clash.
    waiting: list[set[tuple[int, int]] | None] = [set()]
    for each in search.tree:
        blocked = waiting.pop()
        if isinstance(each, Branch):
            if blocked is None or blocked & leaves[each.variable]:
                waiting += blocked, None
            else:
                proof.append(pairs[each.variable])
                waiting += blocked, blocked | leaves[each.variable]
        elif blocked is not None:
            prices = dict(zip(above, each.prices, strict=True))
            for number, under in enumerate(leaves):
                if number not in each.ranges and not blocked & under:
                    short = weights[pairs[number]] * SCALE - sum(map(prices.__getitem__, under))
                    prices[min(under)] += max(0, short)
            proof.append(potentials := Potentials({}, {}))
            for (side, node), price in prices.items():
                if price and (side, node) not in blocked:
                    potentials[side][node] = price
    return search.value, proof


def _leaves(tree: Tree, node: int, side: int) -> list[tuple[int, int]]:
    span = tree.spans[node]
    return [(side, n) for n in tree.preorder[span.start : span.stop] if not tree.children[n]]

"""Quick bounds on an edit distance, ordered or not.

The upper bound is the cost of a greedy top-down mapping, and the lower bound comes from counting
labels. It takes O((m + n) log(m + n)), plus a test of each regex against each distinct label.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Clock, Instance, Pairs


class Estimate(NamedTuple):
    lower_bound: int
    mapping: Pairs
    cost: int


def common_costs(instance: Instance) -> tuple[int, int, int]:
    """What a delete, an insert and a rename cost. Each is the same for every node."""
    pairing, hosts = instance.pairing, dict(zip(instance.host.labels, count())).values()
    patterns = dict(zip(instance.pattern.labels, count())).values()
    clash = next(((u, v) for u in patterns for v in hosts if not pairing.nodes(u, v)), (0, 0))
    return instance.delete_cost(0), instance.insert_cost(0), instance.rename_cost(*clash)


def estimate(instance: Instance) -> Estimate:
    delete, insert, rename = common_costs(instance)
    m, n = len(instance.pattern), len(instance.host)

    def cost(pairs: int, suiting: int) -> int:
        return (m - pairs) * delete + (n - pairs) * insert + (pairs - suiting) * rename

    mapping = _top_down(Forest(instance, Clock()))
    suiting = [pair for pair in mapping if instance.pairing.nodes(*pair)]
    most = _most_suiting(instance)
    if rename > delete + insert:  # Renaming never pays, so map only the pairs that suit.
        return Estimate(cost(most, most), suiting, cost(len(suiting), len(suiting)))
    return Estimate(cost(min(m, n), most), mapping, cost(len(mapping), len(suiting)))


def _most_suiting(instance: Instance) -> int:
    """An upper bound on how many pairs of any mapping have labels that suit."""
    pairing, haves = instance.pairing, Counter(instance.pairing.haves)
    marks, copies = list(haves), list(haves.values())
    suiting, most = pairing.lookup(range(len(marks)), marks.__getitem__), 0
    for want, wanted in Counter(pairing.wants).items():
        most += min(wanted, sum([copies[mark] for mark in suiting[want]]))
    return min(most, len(instance.host))


def _top_down(forest: Forest) -> Pairs:
    """A greedy mapping: root to root, then children to children, equal subtrees first."""
    instance = forest.instance
    pattern, host = instance.pattern, instance.host
    mapping = [(pattern.root, host.root)]
    for u, v in mapping:
        children, places = pattern.children[u], host.children[v]
        if children and places:
            mapping += (_aligned if instance.ordered else _matched)(forest, children, places)
    return sorted(mapping)


def _aligned(forest: Forest, children: Sequence[int], places: Sequence[int]) -> Pairs:
    """Pair siblings in order: from the right while their subtrees are equal, then from the left."""
    pairs, left, free = [], list(children), list(places)
    while left and free and forest.pattern.shape[left[-1]] == forest.host.shape[free[-1]]:
        pairs.append((left.pop(), free.pop()))
    return [*pairs, *zip(left, free, strict=False)]


def _matched(forest: Forest, children: Sequence[int], places: Sequence[int]) -> Pairs:
    """Pair siblings in any order: equal subtrees first, then the rest by decreasing size."""
    ours, theirs = forest.pattern.shape, forest.host.shape
    alike: defaultdict[int, list[int]] = defaultdict(list)
    for w in places:
        alike[theirs[w]].append(w)
    pairs, left = [], []
    for child in children:
        if alike[ours[child]]:
            pairs.append((child, alike[ours[child]].pop()))
        else:
            left.append(child)
    left.sort(key=lambda child: -forest.size[ours[child]])
    free = sorted(
        (w for same in alike.values() for w in same), key=lambda w: -forest.size[theirs[w]]
    )
    return [*pairs, *zip(left, free, strict=False)]

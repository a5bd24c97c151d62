"""Quick bounds on an edit distance, ordered or not, under any costs.

The upper bound is the cost of a greedy top-down mapping, and the lower bound comes from counting
labels. It takes O((m + n) log(m + n)), plus a test of each regex against each distinct label.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from treecheck.algorithms.fast.distance.tariff import Labels, Tariff
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Pairs


class Estimate(NamedTuple):
    lower_bound: int
    mapping: Pairs
    cost: int


def estimate(forest: Forest, tariff: Tariff) -> Estimate:
    instance, mapping, cost = forest.instance, [], tariff.total
    ours, theirs = tariff.ours, tariff.theirs
    for u, v in _top_down(forest):
        apart = ours.cost[ours.of_node[u]] + theirs.cost[theirs.of_node[v]]
        equal = forest.pattern.shape[u] == forest.host.shape[v]
        if (rename := 0 if equal else instance.rename_cost(u, v)) <= apart:
            mapping.append((u, v))
            cost -= apart - rename
    return Estimate(_lower_bound(tariff), mapping, cost)


def _lower_bound(tariff: Tariff) -> int:
    """The least that the nodes can cost for which there are too few partners that suit.

    Each is left out or renamed. One rename serves at most one such node of each tree.
    """
    ours, theirs = Counter(tariff.ours.of_node), Counter(tariff.theirs.of_node)
    our_partners, their_partners, suit_all = Counter[int](), Counter[int](), 0
    for a, suiting in enumerate(tariff.suiting):
        if len(suiting) == len(theirs):
            our_partners[a], suit_all = len(tariff.theirs.of_node), suit_all + ours[a]
            continue
        for b in suiting:
            our_partners[a] += theirs[b]
            their_partners[b] += ours[a]
    their_partners.update(dict.fromkeys(theirs, suit_all))
    most_suiting = min((ours & our_partners).total(), (theirs & their_partners).total())
    deletes = _least_sums(tariff.ours, ours - our_partners, most_suiting)
    inserts = _least_sums(tariff.theirs, theirs - their_partners, most_suiting)
    rename = min([tariff.usual, *tariff.listed.values(), tariff.total])
    cheapest = min(tariff.ours.cost), min(tariff.theirs.cost)
    fewer, more = sorted((len(deletes) - 1, len(inserts) - 1))

    def with_renames(renames: int) -> int:
        cost = renames * rename
        for sums, least in zip((deletes, inserts), cheapest, strict=True):
            # Once one tree's surplus is used up, each rename takes another node's partner.
            surplus, displaced = len(sums) - 1, max(0, renames - fewer)
            cost += sums[max(0, surplus - renames)] + (displaced * least if surplus > fewer else 0)
        return int(cost)

    return min(map(with_renames, range(more + 1)))


def _least_sums(labels: Labels, surplus: Counter[int], most_suiting: int) -> list[int]:
    """The least cost of leaving out 0, 1, 2... of the nodes that get no partner that suits."""
    costs = [labels.cost[label] for label in surplus.elements()]
    costs += [min(labels.cost)] * (len(labels.of_node) - most_suiting - len(costs))
    return [0, *accumulate(sorted(costs))]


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

"""An edit distance as a maximum: what a mapping saves over deleting and inserting every node.

Any part of a mapping is a mapping. So, whatever the costs, a pair that is forbidden or that saves
less than nothing can be dropped, and a model may treat it as saving 0.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from math import gcd, inf
from typing import NamedTuple

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.limits import ModelTooLarge

#: Table entries allowed for each of --max-variables, as an entry takes far less memory.
ENTRIES_PER_VARIABLE = 10


def saving(instance: Instance, u: int, v: int) -> int:
    """What mapping u to v saves. It is negative if the pair is forbidden, or makes a loss."""
    rename = instance.rename_cost(u, v)
    if rename == inf:
        return -1
    return int(instance.delete_cost(u) + instance.insert_cost(v) - rename)


def priced(instance: Instance, chosen: Pairs) -> tuple[int, Pairs]:
    """(edit cost, mapping), after dropping the pairs that are forbidden or make a loss."""
    kept = sorted(pair for pair in chosen if saving(instance, *pair) >= 0)
    return instance.asks.value_of(instance, kept), kept


class Weights:
    """Whole numbers from 0 up, one for each pair of nodes, that rank mappings as the savings do.

    Nodes of one *kind* have the same weight with every node of the other tree. This needs costs
    that depend only on labels. If pairs save just two amounts, the weights are small.
    """

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        ours = _cost_keys(instance, instance.pattern.labels, instance.delete_cost)
        theirs = _cost_keys(instance, instance.host.labels, instance.insert_cost)
        (self.pattern_kinds, rows), (self.host_kinds, columns) = _kinds(ours), _kinds(theirs)
        if len(rows) * len(columns) > ENTRIES_PER_VARIABLE * options.max_variables:
            raise ModelTooLarge(options)
        table = []
        for u in rows:
            clock.check()
            table.append([saving(instance, u, v) for v in columns])
        amounts = {saved for row in table for saved in row if saved > 0}
        if len(amounts) <= 2:
            two = _two_of(amounts)
            weight = dict(zip(two, _simplest(two, instance), strict=True))
        else:
            unit = gcd(*amounts)
            weight = {amount: amount // unit for amount in amounts}
        self.largest = max(weight.values())
        #: [pattern kind][host kind].
        self.table = [[weight.get(saved, 0) for saved in row] for row in table]

    def of(self, u: int, v: int) -> int:
        return self.table[self.pattern_kinds[u]][self.host_kinds[v]]


def _cost_keys(
    instance: Instance, labels: Sequence[str], cost: Callable[[int], int]
) -> Iterable[Hashable]:
    """All that each node's savings depend on. If labels are ignored, every rename is free."""
    return labels if instance.rule.compares else map(cost, range(len(labels)))


def _kinds(keys: Iterable[Hashable]) -> tuple[list[int], list[int]]:
    """(a number for each node's key, one node for each number)."""
    numbers: dict[Hashable, int] = {}
    kinds = [numbers.setdefault(key, len(numbers)) for key in keys]
    return kinds, list({kind: node for node, kind in enumerate(kinds)}.values())


class Savings(NamedTuple):
    """Two amounts that a pair may save, named for when each kind of edit has one cost."""

    suiting: int
    renamed: int


def _two_of(amounts: Iterable[int]) -> Savings:
    return Savings(*[*sorted(amounts, reverse=True), 0, 0][:2])


def _simplest(savings: Savings, instance: Instance) -> Savings:
    """Small integers that rank all mappings as these do, if no pair saves a third amount.

    A mapping has at most k pairs, where k is the size of the smaller tree. So the ranking depends
    only on how the ratio of the two savings compares with the fractions whose denominator is at
    most k. A descent of the Stern-Brocot tree finds the simplest ratio that compares the same way,
    in O(k) steps.
    """
    suiting, renamed = savings
    if not suiting:
        return Savings(0, 0)
    ratio, most = Fraction(renamed, suiting), min(len(instance.pattern), len(instance.host))
    if ratio.denominator <= most:
        return Savings(ratio.denominator, ratio.numerator)
    low, high = Savings(1, 0), Savings(1, 1)
    while True:
        middle = Savings(low.suiting + high.suiting, low.renamed + high.renamed)
        if middle.suiting > most:
            return middle
        if Fraction(middle.renamed, middle.suiting) < ratio:
            low = middle
        else:
            high = middle

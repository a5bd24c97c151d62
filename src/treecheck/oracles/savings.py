"""An edit distance as a maximum: what a mapping saves over deleting and inserting every node."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from treecheck.model import Instance, Pairs


class Savings(NamedTuple):
    """What one mapped pair saves: `suiting` if the two labels match, else `renamed`."""

    suiting: int
    renamed: int


def true_savings(instance: Instance) -> Savings:
    delete, insert, rename = instance.costs
    return Savings(delete + insert, max(0, delete + insert - rename))


def small_savings(instance: Instance) -> Savings:
    """Small integers that rank all mappings as the true savings do.

    They keep a solver's floating point exact for any costs. A mapping has at most k pairs, where k
    is the size of the smaller tree. So the ranking depends only on how the ratio of the two savings
    compares with the fractions whose denominator is at most k. A descent of the Stern-Brocot tree
    finds the simplest ratio that compares the same way, in O(k) steps.
    """
    suiting, renamed = true_savings(instance)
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


def priced(instance: Instance, chosen: Pairs) -> tuple[int, Pairs]:
    """(edit cost, mapping), after dropping renames that cost more than a delete and an insert."""
    delete, insert, rename = instance.costs
    suits = instance.pairing.nodes
    kept = sorted(pair for pair in chosen if rename <= delete + insert or suits(*pair))
    deleted, inserted = len(instance.pattern) - len(kept), len(instance.host) - len(kept)
    renamed = sum(not suits(*pair) for pair in kept)
    return deleted * delete + inserted * insert + renamed * rename, kept

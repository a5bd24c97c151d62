"""An edit distance as a maximum: what a mapping saves over deleting and inserting every node."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from treecheck.model import Instance, Pairs


class Savings(NamedTuple):
    """For one pair of nodes, by whether their labels suit."""

    suiting: int
    renamed: int


def true_savings(instance: Instance) -> Savings:
    delete, insert, rename = instance.costs
    return Savings(delete + insert, max(0, delete + insert - rename))


def small_savings(instance: Instance) -> Savings:
    """Small numbers that rank all mappings alike, so that floating point is exact for any costs.

    Two mappings differ by at most n renames. So all that matters of the ratio of the savings is how
    it compares with the fractions whose denominator is at most n.
    """
    suiting, renamed = true_savings(instance)
    if not suiting:
        return Savings(0, 0)
    ratio, most = Fraction(renamed, suiting), min(len(instance.pattern), len(instance.host))
    if ratio.denominator <= most:
        return Savings(ratio.denominator, ratio.numerator)
    low, high = Savings(1, 0), Savings(1, 1)
    while True:  # Down the Stern-Brocot tree.
        middle = Savings(low.suiting + high.suiting, low.renamed + high.renamed)
        if middle.suiting > most:
            return middle
        if Fraction(middle.renamed, middle.suiting) < ratio:
            low = middle
        else:
            high = middle


def priced(instance: Instance, chosen: Pairs) -> tuple[int, Pairs]:
    """The cost of a mapping, and the mapping, without the renames that are not worth making."""
    (delete, insert, rename), suits = instance.costs, instance.pairing.nodes
    kept = sorted(pair for pair in chosen if rename <= delete + insert or suits(*pair))
    left_out = (len(instance.pattern) - len(kept)) * delete + (
        len(instance.host) - len(kept)
    ) * insert
    return left_out + rename * sum(not suits(*pair) for pair in kept), kept

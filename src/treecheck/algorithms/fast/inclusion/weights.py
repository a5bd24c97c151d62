"""Finds weights and case splits which show that some children have no places apart in a forest.

Each choice of places that are apart holds so many children of each kind. If no mixture of choices
holds them all, then the dual of that linear program gives weights under which the children outweigh
every choice. It is solved exactly, by the simplex method, with each new choice made as it is
needed. If a mixture does hold them, it uses some node and also a node below it, and we split there.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Any

from treecheck.model import Tree

#: For host nodes, in preorder: the kinds of child that may take each. A kind is a number from 0.
Offers = dict[int, list[int]]
#: Host nodes that are apart, each with the kind that takes it.
Choice = list[tuple[int, int]]
#: A tree of cases in preorder: a host node to split on, or a weight for each kind.
Cases = list[int | list[int]]

# The most that the checker reads.
MOST_NESTED_SPLITS, MOST_WEIGHT = 64, 10**30
#: An operation on fractions takes about as long as this many visits to a node.
FRACTION_WORK = 4


class NoProof(Exception):
    """The proof is left out. The message says why, for a user."""


class Weigher:
    """`copies` counts the children of each kind. `spend` is told of all work, and may raise."""

    def __init__(self, host: Tree, copies: list[int], spend: Callable[[int], None]) -> None:
        self._spans, self._copies, self._spend = host.spans, copies, spend

    def cases(self, offers: Offers) -> Cases:
        """A refutation. The children must have no places apart among the offers."""
        cases: Cases = []
        waiting = [(offers, 0)]
        while waiting:
            offers, depth = waiting.pop()
            found = self._weights_or_split(offers)
            cases.append(found)
            if depth > MOST_NESTED_SPLITS or (isinstance(found, list) and max(found) > MOST_WEIGHT):
                raise NoProof("its proof would need too many cases")
            if isinstance(found, int):
                below = self._spans[found][1:]
                taken = {w: ks for w, ks in offers.items() if self._spans[w].start not in below}
                unused = {w: ks for w, ks in offers.items() if w != found}
                waiting += (taken, depth + 1), (unused, depth + 1)
        return cases

    def _weights_or_split(self, offers: Offers) -> list[int] | int:
        """Leave out the kinds that have enough places to themselves, and weigh the rest."""
        self._spend(2 * sum(map(len, offers.values())) + len(self._copies))
        branches: list[list[int]] = []  # Each highest offer, and those below it.
        for w in offers:
            if not branches or self._spans[w].start not in self._spans[branches[-1][0]]:
                branches.append([])
            branches[-1].append(w)
        own = Counter(offers[w][0] for w, *below in branches if not below and len(offers[w]) == 1)
        needy = [kind for kind, n in enumerate(self._copies) if own[kind] < n]
        number = {kind: new for new, kind in enumerate(needy)}
        kept = {w: [number[kind] for kind in each if kind in number] for w, each in offers.items()}
        copies = [self._copies[kind] for kind in needy]
        found = self._by_simplex({w: each for w, each in kept.items() if each}, copies)
        if isinstance(found, int):
            return found
        return [found[number[kind]] if kind in number else 0 for kind in range(len(self._copies))]

    def _by_simplex(self, offers: Offers, copies: list[int]) -> list[int] | int:
        kinds, size = range(len(copies)), sum(map(len, offers.values()))
        offered = Counter(kind for each in offers.values() for kind in each)
        for scarce in kinds:
            if offered[scarce] < copies[scarce]:
                return [int(kind == scarce) for kind in kinds]
        # The first mixture places each child alone.
        somewhere = {kind: w for w, each in offers.items() for kind in each}
        mixture = Mixture([[(somewhere[kind], kind)] for kind in kinds], copies, self._spend)
        while mixture.total() > 1:
            prices = mixture.prices
            if min(prices) < 0:
                mixture.enter([], {prices.index(min(prices)): -1})
                continue
            unit = lcm(*(price.denominator for price in prices))
            weights = [int(price * unit) for price in prices]
            self._spend(2 * size)
            room, choice = self._heaviest(offers, weights)
            if room < sum(weights[kind] * copies[kind] for kind in kinds):
                return weights
            mixture.enter(choice, Counter(kind for _, kind in choice))
        spans = self._spans
        used = sorted(mixture.nodes(), key=lambda w: spans[w].start)
        nested = [w for w, after in pairwise(used) if spans[after].start in spans[w]]
        # With no nesting the mixture would be a fractional matching, so a whole one would exist.
        assert nested, "the children have places after all"
        return max(nested, key=lambda w: len(spans[w]))

    def _heaviest(self, offers: Offers, weights: list[int]) -> tuple[int, Choice]:
        """The heaviest choice, and its weight."""
        # The best choice among the nodes so far, with the leftmost last.
        chosen: Choice = []
        # The subtrees that are done: where each starts, its best weight, and its part of `chosen`.
        done: list[tuple[int, int, int]] = []
        for w in reversed(offers):
            span, below, first = self._spans[w], 0, len(chosen)
            while done and done[-1][0] < span.stop:
                _, weight, first = done.pop()
                below += weight
            kind = max(offers[w], key=weights.__getitem__)
            if weights[kind] > below:
                chosen[first:] = [(w, kind)]
            done.append((span.start, max(below, weights[kind]), first))
        return sum(weight for _, weight, _ in done), chosen


class Mixture:
    """A basis of the simplex method: amounts of choices that together hold all the children.

    An empty choice stands for a surplus of one kind, which costs nothing.
    """

    def __init__(
        self, singles: list[Choice], copies: list[int], spend: Callable[[int], None]
    ) -> None:
        self._choices, self._spend = singles, spend
        # For each choice: its amount under the key -1, and its row of the inverse of the basis.
        self._rows: list[dict[int, Any]] = [{-1: n, kind: 1} for kind, n in enumerate(copies)]
        #: The dual solution.
        self.prices: list[Any] = [1] * len(copies)

    def total(self) -> Any:
        return sum(row.get(-1, 0) for row, c in zip(self._rows, self._choices, strict=True) if c)

    def nodes(self) -> set[int]:
        used = (c for row, c in zip(self._rows, self._choices, strict=True) if row.get(-1))
        return {w for choice in used for w, _ in choice}

    def enter(self, choice: Choice, column: dict[int, int]) -> None:
        """Bring in a choice that lowers the total. `column` counts its children of each kind."""
        rows = self._rows
        self._spend(2 * FRACTION_WORK * sum(map(len, rows)))
        rates = [sum(x * column[key] for key, x in row.items() if key in column) for row in rows]
        # Breaking ties by the rest of each row keeps the method from cycling.
        tied = [i for i, rate in enumerate(rates) if rate > 0]
        for key in range(-1, len(rows)):
            self._spend(FRACTION_WORK * len(tied))
            ratios = [Fraction(rows[i].get(key, 0), rates[i]) for i in tied]
            least = min(ratios)
            tied = [i for i, ratio in zip(tied, ratios, strict=True) if ratio == least]
            if len(tied) == 1:
                break
        (leaving,) = tied
        pivot = {key: Fraction(x, rates[leaving]) for key, x in rows[leaving].items()}
        for row, rate in zip(rows, rates, strict=True):
            if rate:
                self._spend(FRACTION_WORK * len(pivot))
                for key, x in pivot.items():
                    row[key] = row.get(key, 0) - rate * x
                    if not row[key]:
                        del row[key]
        gain = sum(self.prices[kind] * n for kind, n in column.items()) - bool(choice)
        for kind in pivot.keys() - {-1}:
            self.prices[kind] -= gain * pivot[kind]
        rows[leaving], self._choices[leaving] = pivot, choice

"""The rule of prices: weak duality for the choice of a mapping's highest pairs.

Drop the pairs that save 0. Going down from the roots, each subtree that is reached is either one
end of a highest pair, or *opened*: its root is left out, and its children are reached. So for each
shape, the copies that are paired or opened are no more than those that are roots or are children
of opened ones. Multiply these inequalities by prices from 0 up, and add them: a mapping saves at
most the price of the roots, plus the *gain* of each of its highest pairs and openings, where

- a pair gains the most that it can save with all below it, less the prices of its two shapes;
- an opening gains the prices of the shape's children, less its own.

Good prices leave no gain above 0. Where none are good enough, a proof branches on how many copies
are paired or opened, and has prices for each case.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from treecheck.checker.rejection import Rejected, Unchecked, require
from treecheck.checker.unordered_distance.bounds import TURN, Bounds
from treecheck.checker.unordered_distance.forests import Forest, Subtrees
from treecheck.checker.unordered_distance.savings import FINEST
from treecheck.model.errors import brief

#: What is counted: (p, h) for pairs of two shapes, and (p, None) or (None, h) for openings.
Counted = tuple[int | None, int | None]
#: The least and the most that a count may be.
Ranges = dict[Counted, tuple[int, int]]
_ANY = (0, 1 << 62)
_DEEPEST = 2_000
# Gains are worked out for this many pairs at a time.
_AT_ONCE = 1 << 16


def by_prices(bounds: Bounds, ours: Forest, theirs: Forest, cases: list[Any]) -> int:
    """The cases are a tree in preorder. After a branch comes "more than n", and then the rest."""
    waiting: list[Ranges] = [{}]
    saved = 0
    for case in cases:
        require(waiting, "there are more cases than branches")
        ranges = waiting.pop()
        bounds.spend(TURN * len(ranges))
        if len(ranges) + len(waiting) > _DEEPEST:
            raise Unchecked("the branches go too deep to check")
        match case:
            case ["branch", u, v, n] if type(n) is int and 0 <= n < _ANY[1]:
                require(u is not None or v is not None, "a branch names no node")
                p = None if u is None else bounds.ours.shape(u)
                h = None if v is None else bounds.theirs.shape(v)
                waiting += halves(ranges, (p, h), n)
            case [scale, list(first), list(second)] if type(scale) is int and 0 < scale <= FINEST:
                our_side = _Side(bounds, bounds.ours, ours, first, ranges)
                their_side = _Side(bounds, bounds.theirs, theirs, second, ranges)
                if our_side.possible and their_side.possible:
                    gain = gain_of_pairs(bounds, our_side, their_side, ranges, scale)
                    # Savings are whole numbers, so round down.
                    saved = max(saved, (our_side.worth + their_side.worth + gain) // scale)
            case _:
                raise Rejected(f"{brief(case)} is not a case")
    require(not waiting, "a case is missing")
    return saved


def halves(ranges: Ranges, counted: Counted, n: int) -> list[Ranges]:
    least, most = ranges.get(counted, _ANY)
    parts = (least, min(most, n)), (max(least, n + 1), most)
    return [ranges | {counted: part} for part in parts]


def most_gained(gain: int, limits: tuple[int, int], copies: int) -> int:
    """By a count within these limits, which cannot exceed `copies`."""
    least, most = limits
    return gain * (min(most, copies) if gain > 0 else least)


class _Side:
    """One forest in one case. `listed` has a node and then its price, for some of its shapes.

    Any other shape has the price of its children.
    """

    def __init__(
        self, bounds: Bounds, tree: Subtrees, forest: Forest, listed: list[Any], ranges: Ranges
    ) -> None:
        self.shapes = tree.shapes_in(forest)
        bounds.spend(sum([100 * len(tree.span[shape]) for shape in forest]))
        bounds.spend(4 * TURN * len(self.shapes))
        given, bits = listed[1::2], 2 * bounds.savings.most.bit_length() + 200
        require(len(listed) == 2 * len(given), "a node has no price")
        fit = all(type(price) is int and price >= 0 and not price >> bits for price in given)
        require(fit, "a price is a whole number from 0 up, and not vastly above the costs")
        own = dict(zip(map(tree.shape, listed[::2]), given, strict=True))
        self.prices: dict[int, int] = {}
        gains = {}
        for shape in self.shapes:
            of_children = sum([self.prices[child] for child in tree.below[shape]])
            self.prices[shape] = own.get(shape, of_children)
            gains[shape] = of_children - self.prices[shape]
        #: The price of the roots, and the most that openings gain.
        self.worth = sum([self.prices[shape] for shape in forest])
        #: For each shape, the most copies that can be reached.
        self.copies = Counter(forest)
        #: False if the case opens more copies than can be reached, and so has no mapping.
        self.possible = True
        for shape in reversed(self.shapes):
            limits = ranges.get((shape, None) if tree is bounds.ours else (None, shape), _ANY)
            self.possible &= limits[0] <= self.copies[shape]
            self.worth += most_gained(gains[shape], limits, self.copies[shape])
            for child in tree.below[shape]:
                self.copies[child] += min(limits[1], self.copies[shape])


def gain_of_pairs(bounds: Bounds, ours: _Side, theirs: _Side, ranges: Ranges, scale: int) -> int:
    """The most that the highest pairs gain. Only those that gain or are branched on count."""
    savings, gained = bounds.savings, 0
    counted = {(p, h) for p, h in ranges if p in ours.prices and h in theirs.prices}
    for p, h in counted.union(_gaining(bounds, ours, theirs, scale)):
        own = savings.of(bounds.ours.kind[p], bounds.theirs.kind[h])
        saved = own and own + bounds.known(bounds.ours.below[p], bounds.theirs.below[h])
        gain = saved * scale - ours.prices[p] - theirs.prices[h]
        copies = min(ours.copies[p], theirs.copies[h])
        gained += most_gained(gain, ranges.get((p, h), _ANY), copies)
    return gained


def _gaining(bounds: Bounds, ours: _Side, theirs: _Side, scale: int) -> list[tuple[int, int]]:
    """The pairs whose gain is above 0."""
    savings, found = bounds.savings, []
    if not (ours.shapes and theirs.shapes):
        return []
    kinds = np.array([bounds.theirs.kind[h] for h in theirs.shapes])
    columns = np.array([bounds.columns[bounds.theirs.below[h]] for h in theirs.shapes])
    # No pair saves this much, so cutting prices off there changes no sign and prevents overflow.
    ample = 2 * savings.most * scale
    our_prices, their_prices = (
        np.array([min(price, ample) for price in side.prices.values()], savings.number)
        for side in (ours, theirs)
    )
    height = max(1, _AT_ONCE // len(columns))
    for start in range(0, len(ours.shapes), height):
        shapes = ours.shapes[start : start + height]
        own = np.array([savings.row(bounds.ours.kind[p])[kinds] for p in shapes])
        below = np.array([bounds.row(bounds.ours.below[p])[columns] for p in shapes])
        paid = our_prices[start : start + height, None] + their_prices
        rows, places = ((own > 0) & ((own + below) * scale > paid)).nonzero()
        bounds.spend(3 * own.size + 20 * TURN * len(rows))
        pairs = zip(rows.tolist(), places.tolist(), strict=True)
        found += [(shapes[row], theirs.shapes[place]) for row, place in pairs]
    return found

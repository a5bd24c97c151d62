"""Counts matches, which are the distinct sets of matched host nodes, without listing them.

Take a connected set of host nodes that includes the root of a shape. Its *kind* is the set of
pattern parts that can be mapped onto exactly those nodes. The kind depends only on how many sets of
each kind it takes from the root's children. So a bottom-up dynamic program counts each set once,
under its kind, however many mappings it has.

A shape has at worst (d + 1)^k states, where k is the number of kinds among its children and d the
greatest degree in the pattern. At worst k is itself exponential in the pattern's size.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from math import comb

from treecheck.searching.fits import Fits, place_all
from treecheck.searching.index import BELOW

Kind = frozenset[int]
#: How many sets of each kind are taken from the children.
Taken = tuple[int, ...]


def count_sets(fits: Fits) -> dict[int, int]:
    """The number of matches of the whole pattern, by the shape of their highest node."""
    fitting: defaultdict[int, list[int]] = defaultdict(list)
    for part, ways in enumerate(fits.ways):
        for shape in ways:
            fitting[shape].append(part)
    kinds: dict[int, Counter[Kind]] = {}
    for shape in sorted(fitting):
        below = [kinds[child] for child in fits.index.shapes[shape][BELOW:] if child in kinds]
        kinds[shape] = _kinds(fits, fitting[shape], below)
    tops = fits.subtrees.tops
    return {
        shape: sum(n for kind, n in kinds[shape].items() if not kind.isdisjoint(tops))
        for shape in fits.whole
    }


def _kinds(fits: Fits, parts: list[int], below: list[Counter[Kind]]) -> Counter[Kind]:
    """How many sets of each kind one shape has.

    `parts` are those that fit the shape, and `below` holds the same counts for its children.
    """
    needs = {part: dict(fits.subtrees.distinct[part].arms) for part in parts}
    arms = frozenset(arm for need in needs.values() for arm in need)
    numbers: dict[Kind, int] = {}
    # Children that offer as many sets of each kind are counted together.
    alike: Counter[tuple[tuple[int, int], ...]] = Counter()
    for child in below if arms else ():
        offer: Counter[int] = Counter()
        for kind, sets in child.items():
            if kind & arms:
                offer[numbers.setdefault(kind & arms, len(numbers))] += sets
        if offer:
            alike[tuple(sorted(offer.items()))] += 1
    offers = {arm: {n: 1 for kind, n in numbers.items() if arm in kind} for arm in arms}
    found: Counter[Kind] = Counter()
    for taken, sets in _selections(alike, list(numbers), list(needs.values())).items():
        room = dict(enumerate(taken))
        exact = [part for part, need in needs.items() if sum(need.values()) == sum(taken)]
        whole = (p for p in exact if place_all(needs[p], offers, room, fits.clock) is not None)
        if kind := frozenset(whole):
            found[kind] += sets
    return found


def _selections(
    alike: Counter[tuple[tuple[int, int], ...]], kinds: list[Kind], needs: list[dict[int, int]]
) -> dict[Taken, int]:
    """The number of ways to take at most one set from each child, by how many of each kind.

    `alike` counts the children by their offer, which is pairs (index into `kinds`, number of sets).
    `needs` holds the arms of each part. Selections that no part can use may be left out.
    """
    most = max(sum(need.values()) for need in needs)
    caps = [max(sum(need.get(arm, 0) for arm in kind) for need in needs) for kind in kinds]
    serves = {offer: Kind().union(*(kinds[n] for n, _ in offer)) for offer in alike}
    to_come: Counter[int] = Counter()
    for offer, children in alike.items():
        to_come.update(dict.fromkeys(serves[offer], children))

    def can_complete(taken: Taken) -> bool:
        """Whether `taken` and the children still to come might supply all arms of some part."""
        have = to_come.copy()
        for kind, copies in zip(kinds, taken, strict=True):
            have.update(dict.fromkeys(kind, copies))
        return any(all(have[arm] >= n for arm, n in need.items()) for need in needs)

    ways = {(0,) * len(kinds): 1}
    for offer, children in sorted(alike.items()):
        partial = {(taken, children): number for taken, number in ways.items()}
        for kind, sets in offer:
            after: Counter[tuple[Taken, int]] = Counter()
            for (taken, left), number in partial.items():
                for more in range(min(left, caps[kind] - taken[kind], most - sum(taken)) + 1):
                    grown = (*taken[:kind], taken[kind] + more, *taken[kind + 1 :])
                    after[grown, left - more] += number * comb(left, more) * sets**more
            partial = after
        to_come.subtract(dict.fromkeys(serves[offer], children))
        merged: Counter[Taken] = Counter()
        for (taken, _), number in partial.items():
            merged[taken] += number
        # With one or two kinds there are so few selections that pruning does not pay.
        ways = merged if len(kinds) < 3 else {t: n for t, n in merged.items() if can_complete(t)}
    return ways

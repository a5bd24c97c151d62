"""Counts mappings by memoised recursion: one permanent for each pair of shapes that fits.

At worst that is O(mn) permanents, each exponential in the number of distinct children.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator
from math import perm

from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.permanent import RepeatedRow, permanent

#: A coroutine. It yields pairs of shapes, is sent the number of mappings of each, and returns its
#: own.
Counting = Generator[tuple[int, int], int, int]


def count_mappings(forest: Forest, fitting: set[int]) -> int:
    """The number of mappings of the pattern. `fitting` holds the host tops' shapes that it fits
    in."""
    host, descent = forest.instance.host, Descent(forest)
    tops = [host.root] if forest.instance.mode == "root" else host.order
    copies = Counter(h for h in map(forest.top_shape, tops) if h in fitting)
    known: dict[tuple[int, int], int] = {}
    # The recursion, on an explicit stack of (pair, its suspended count).
    stack = [((-1, -1), _total(forest.root, copies))]
    reply = None
    while True:
        try:
            pair = stack[-1][1].send(reply)  # type: ignore[arg-type]
        except StopIteration as finished:
            pair, _ = stack.pop()
            reply = known[pair] = int(finished.value)
            if not stack:
                return reply
            continue
        reply = known.get(pair)
        if reply is None:
            # Test first whether the pair fits, since a matching is far cheaper than a permanent.
            if descent.fits(*pair):
                stack.append((pair, _ways(forest, *pair)))
            else:
                reply = known[pair] = 0


def _total(root: int, copies: Counter[int]) -> Counting:
    total = 0
    for h, number in copies.items():
        total += number * (yield root, h)
    return total


def _ways(forest: Forest, p: int, h: int) -> Counting:
    """The number of mappings of p into h, top to top. p must fit in h.

    Leaves that fit anywhere stay out of the permanent, and take the remaining places in any order.
    """
    rows: list[RepeatedRow] = []
    anywhere = 0
    for a, copies in forest.branches(p).items():
        if not forest.degree[a] and forest.label[a] == forest.wildcard:
            anywhere = copies
            continue
        entries = {}
        for b in forest.suited(a, h):
            if forest.size[b] < forest.size[a]:
                break
            if ways := (yield a, b) if forest.degree[a] else 1:
                entries[b] = ways
        rows.append((copies, entries))
    spare = forest.degree[h] - forest.degree[p] + anywhere
    placed = permanent(rows, forest.branches(h), forest.clock) if rows else 1
    return placed * perm(spare, anywhere)

"""The number of mappings: a permanent for each pair of shapes that fits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator
from math import perm

from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.permanent import RepeatedRow, permanent

Counting = Generator[tuple[int, int], int, int]


def count_mappings(forest: Forest, fitting: set[int]) -> int:
    """`fitting` holds the host shapes that the whole pattern fits in."""
    host, descent = forest.instance.host, Descent(forest)
    tops = [host.root] if forest.instance.mode == "root" else host.order
    copies = Counter(h for h in map(forest.top_shape, tops) if h in fitting)
    known: dict[tuple[int, int], int] = {}
    stack = [((-1, -1), _total(forest.root, copies))]
    reply = None
    while True:
        try:
            pair = stack[-1][1].send(reply)  # type: ignore[arg-type]
        except StopIteration as finished:
            reply = known[stack.pop()[0]] = int(finished.value)
            if not stack:
                return reply
            continue
        reply = known.get(pair)
        if reply is None:
            # A matching is far cheaper than a permanent, so it goes first.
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
    rows: list[RepeatedRow] = []
    anywhere = 0
    for a, copies in forest.branches(p).items():
        if not forest.degree[a] and forest.label[a] == forest.joker:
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

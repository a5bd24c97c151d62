"""Bipartite matching between the branches of two shapes, with their counts as capacities.

It starts greedily and finishes with augmenting paths, and asks whether an edge exists only when it
needs that edge. For degrees d (pattern) and e (host) it takes O(d^2 e) at worst.

Rows are pattern branches and columns are host branches. `free[b]` counts the unused copies of
column b, and `held[b][a]` the copies that row a has taken.
"""

from __future__ import annotations

from collections.abc import Generator

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.witness import Flow, Hall

#: A coroutine. It yields (pattern shape, host shape) and is sent whether the first fits in the
#: second. It returns (flow, None) on success, and (None, Hall set) on failure.
Matching = Generator[tuple[int, int], bool, tuple[Flow | None, Hall | None]]

# Above this many distinct branches, look them up by label instead of trying each.
INDEX_FROM = 12


def match(forest: Forest, p: int, h: int, start: Flow = ()) -> Matching:
    """Give every child of p its own child of h, asking about as few pairs as possible.

    Returns (flow, None), or (None, Hall set) if that cannot be done. Leaves that fit anywhere are
    left out, so the caller must check that h has at least as many children as p. `start` is an
    earlier flow to begin from; as much of it is kept as h has room for.
    """
    size, degree, label, wildcard = forest.size, forest.degree, forest.label, forest.wildcard
    needs, room = forest.branches(p), forest.branches(h)
    free = room.copy()
    held: dict[int, dict[int, int]] = {}
    if start:
        needs = needs.copy()
        for a, b, count in start:
            kept = min(count, free.get(b, 0))
            if kept:
                needs[a] -= kept
                _take(free, held, a, b, kept)

    for a, need in needs.items():
        if not need or (not degree[a] and label[a] == wildcard):
            continue
        if a in free:
            need -= _take(free, held, a, a, need)
        if need:
            indexed = len(room) > INDEX_FROM and label[a] != wildcard
            used = []
            for b in forest.suited(a, h) if indexed else free:
                if size[b] < size[a]:
                    break
                if b in free and (yield a, b):
                    count = min(need, free[b])
                    used.append((b, count))
                    need -= count
                    if not need:
                        break
            for b, count in used:
                _take(free, held, a, b, count)
        while need:
            forest.clock.check()
            rows, columns, end = yield from _search(forest, h, a, free, held)
            if end < 0:
                return None, (list(rows), list(columns))
            need -= _augment(free, held, rows, columns, end, need)
    return [(a, b, count) for b, assigned in held.items() for a, count in assigned.items()], None


def _take(free: dict[int, int], held: dict[int, dict[int, int]], a: int, b: int, most: int) -> int:
    """Give row a up to `most` free copies of column b, and return how many it got."""
    count = free[b]
    if count > most:
        free[b], count = count - most, most
    else:
        del free[b]
    assigned = held.setdefault(b, {})
    assigned[a] = assigned.get(a, 0) + count
    return count


def _search(
    forest: Forest, h: int, first: int, free: dict[int, int], held: dict[int, dict[int, int]]
) -> Generator[tuple[int, int], bool, tuple[dict[int, int], dict[int, int], int]]:
    """Breadth-first search for an augmenting path from the row `first`.

    Returns the rows reached and the columns reached, each mapped to its predecessor, and the free
    column that ends the path. If there is none, that is -1, and the rows are a Hall set.
    """
    size = forest.size
    rows, queue = {first: -1}, [first]
    columns: dict[int, int] = {}
    for a in queue:
        for b in forest.suited(a, h):
            if size[b] < size[a]:
                break
            if b not in columns and (yield a, b):
                columns[b] = a
                if b in free:
                    return rows, columns, b
                for holder in held[b]:
                    if holder not in rows:
                        rows[holder] = b
                        queue.append(holder)
    return rows, columns, -1


def _augment(
    free: dict[int, int],
    held: dict[int, dict[int, int]],
    rows: dict[int, int],
    columns: dict[int, int],
    end: int,
    most: int,
) -> int:
    """Send up to `most` units along the path that `_search` found, and return how many went."""
    moves = []
    a = columns[end]
    while rows[a] >= 0:
        moves.append((a, rows[a]))
        most = min(most, held[rows[a]][a])
        a = columns[rows[a]]
    count = _take(free, held, columns[end], end, most)
    for leaver, b in moves:
        assigned = held[b]
        assigned[leaver] -= count
        if not assigned[leaver]:
            del assigned[leaver]
        assigned[columns[b]] = assigned.get(columns[b], 0) + count
    return count

"""Lazy bipartite matching between the branches of two shapes, with counts as capacities."""

from __future__ import annotations

from collections.abc import Generator

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.witness import Flow, Hall

#: Yields (pattern shape, host shape) to learn whether the one fits in the other.
Matching = Generator[tuple[int, int], bool, tuple[Flow | None, Hall | None]]

# Above this many distinct branches, look them up by label instead of trying each.
INDEX_FROM = 12


def match(forest: Forest, p: int, h: int, start: Flow = ()) -> Matching:
    """Place every branch of p in a branch of h, asking about as few pairs as it can.

    Returns a flow or a Hall set. Leaves that fit anywhere are left out, so the caller must have
    compared the degrees. `start` is a flow to keep as much of as h has room for.
    """
    size, degree, label, joker = forest.size, forest.degree, forest.label, forest.joker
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
        if not need or (not degree[a] and label[a] == joker):
            continue
        if a in free:
            need -= _take(free, held, a, a, need)
        if need:
            indexed = len(room) > INDEX_FROM and label[a] != joker
            used = []
            for b in forest.suited(a, h) if indexed else free:
                if size[b] < size[a]:
                    break
                if b in free and (yield a, b):
                    used.append((b, min(need, free[b])))
                    need -= used[-1][1]
                    if not need:
                        break
            for b, count in used:
                _take(free, held, a, b, count)
        while need:
            forest.clock.check()
            crowd, reached, end = yield from _search(forest, h, a, free, held)
            if end < 0:
                return None, (list(crowd), list(reached))
            need -= _augment(free, held, crowd, reached, end, need)
    return [(a, b, count) for b, guests in held.items() for a, count in guests.items()], None


def _take(free: dict[int, int], held: dict[int, dict[int, int]], a: int, b: int, most: int) -> int:
    count = free[b]
    if count > most:
        free[b], count = count - most, most
    else:
        del free[b]
    guests = held.setdefault(b, {})
    guests[a] = guests.get(a, 0) + count
    return count


def _search(
    forest: Forest, h: int, first: int, free: dict[int, int], held: dict[int, dict[int, int]]
) -> Generator[tuple[int, int], bool, tuple[dict[int, int], dict[int, int], int]]:
    """Alternating paths from `first`. Returns where each shape was reached from, and a free end."""
    size = forest.size
    crowd, queue = {first: -1}, [first]
    reached: dict[int, int] = {}
    for a in queue:
        for b in forest.suited(a, h):
            if size[b] < size[a]:
                break
            if b not in reached and (yield a, b):
                reached[b] = a
                if b in free:
                    return crowd, reached, b
                for guest in held[b]:
                    if guest not in crowd:
                        crowd[guest] = b
                        queue.append(guest)
    return crowd, reached, -1


def _augment(
    free: dict[int, int],
    held: dict[int, dict[int, int]],
    crowd: dict[int, int],
    reached: dict[int, int],
    end: int,
    most: int,
) -> int:
    """Shift as many branches along the path as it carries."""
    moves = []
    a = reached[end]
    while crowd[a] >= 0:
        moves.append((a, crowd[a]))
        most = min(most, held[crowd[a]][a])
        a = reached[crowd[a]]
    count = _take(free, held, reached[end], end, most)
    for leaver, b in moves:
        guests = held[b]
        guests[leaver] -= count
        if not guests[leaver]:
            del guests[leaver]
        guests[reached[b]] = guests.get(reached[b], 0) + count
    return count

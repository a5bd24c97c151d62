"""Hundreds of hard matchings in one call, each of which decides it.

A counter that is advanced once a phase wraps within such a call, and then spoils a matching that
needs its marks.
"""

from __future__ import annotations

from treecheck.generators.draft import Draft
from treecheck.generators.request import Pair, Request

_MOST_NODES = 1_000


def staircase(width: int) -> tuple[Draft, Draft]:
    """Paths of every length, in opposite orders: one matching is perfect, and greed misses it."""
    pattern, host = Draft(), Draft()
    for length in range(width):
        pattern.add_path(0, 1 + length)
        host.add_path(0, width - length)
    return pattern, host


def marathon(request: Request, pair: Pair) -> Pair:
    """The pair at the end of a spine. Each node of that has a staircase, most of them one step."""
    rng, pattern, host, tips = request.rng, Draft(), Draft(), [0, 0]
    room = min(request.room, _MOST_NODES) - max(len(pair.pattern), len(pair.host))
    spine = rng.randint(260, 330)
    wide = rng.choice((0.01, 0.03))
    while (spine := spine - 1) and len(host) + 25 < room:
        lengths = range(1, rng.randint(3, 7) if request.chance(wide) else 2)
        # The spine goes on last in the pattern and first in the host, so greed takes its place.
        for length in lengths:
            pattern.add_path(tips[0], length)
        above, tips = tips[1], [pattern.add(tips[0]), host.add(tips[1])]
        for length in reversed(lengths):
            host.add_path(above, length)
    if request.labelled:
        pattern.labels = host.labels = ["a"] * len(host)
    if request.chance(0.25):
        pattern, host, tips = host, pattern, tips[::-1]
    pattern, host = pattern.grafted(tips[0], pair.pattern), host.grafted(tips[1], pair.host)
    return Pair(pattern, host, pair.embeds or None, numbered=True)

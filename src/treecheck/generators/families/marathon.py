"""The `marathon` family: hundreds of matchings in one call, all of which must succeed.

It catches a small counter or visit stamp that advances once a phase of matching. That wraps within
such a call, and stale marks then spoil a later matching.
"""

from __future__ import annotations

from treecheck.generators.draft import Draft
from treecheck.generators.request import Pair, Request

_MOST_NODES = 1_000


def staircase(width: int) -> tuple[Draft, Draft]:
    """Two roots with paths of 1 to `width` nodes below them, in opposite orders.

    The children have exactly one perfect matching, and a greedy matcher misses it.
    """
    pattern, host = Draft(), Draft()
    for length in range(width):
        pattern.add_path(0, 1 + length)
        host.add_path(0, width - length)
    return pattern, host


def marathon(request: Request, pair: Pair) -> Pair:
    """The pair at the end of a path of about 300 nodes, each of which needs a matching.

    Each node of that spine also has side paths: usually one leaf, and sometimes a staircase.
    """
    rng, pattern, host = request.rng, Draft(), Draft()
    pattern_tip = host_tip = 0
    room = min(request.room, _MOST_NODES) - max(len(pair.pattern), len(pair.host))
    spine = rng.randint(260, 330)
    wide_share = rng.choice((0.01, 0.03))
    while (spine := spine - 1) and len(host) + 25 < room:
        lengths = range(1, rng.randint(3, 7) if request.chance(wide_share) else 2)
        # The spine's next node is the last child in the pattern and the first in the host, so a
        # greedy matcher gives its place to a side path.
        for length in lengths:
            pattern.add_path(pattern_tip, length)
        above = host_tip
        pattern_tip, host_tip = pattern.add(pattern_tip), host.add(host_tip)
        for length in reversed(lengths):
            host.add_path(above, length)
    if request.labelled:
        pattern.labels = host.labels = ["a"] * len(host)
    if request.chance(0.25):
        pattern, host = host, pattern
        pattern_tip, host_tip = host_tip, pattern_tip
    pattern, host = pattern.grafted(pattern_tip, pair.pattern), host.grafted(host_tip, pair.host)
    return Pair(pattern, host, pair.embeds or None, numbered=True)

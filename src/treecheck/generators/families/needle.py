"""A pattern that has one place in a host, at an end of the numbering or of a block of it."""

from __future__ import annotations

from treecheck.generators.draft import Draft, path_of
from treecheck.generators.request import Pair, Request


def needle(request: Request) -> Pair:
    """Loops that stop one short, and the tails of work done in blocks, lose exactly these."""
    rng = request.rng
    length = rng.randint(1, 2)
    nodes = min(int(2 ** rng.uniform(2, 8)), request.room)
    block = 2 ** rng.randrange(1, nodes.bit_length())
    top = min(rng.choice((1, block - 1, block, nodes, nodes)), nodes - length)
    host = Draft([-1, *map(rng.randrange, range(1, nodes))], rng.choices("ab", k=nodes))
    pattern = path_of("xy"[:length])
    host.labels[top : top + length] = pattern.labels
    if length == 2:
        host.parents[top + 1] = top
    if not request.fitting:
        host.labels[top] = "a"
    return Pair(pattern, host, request.fitting, length - (not request.fitting), numbered=True)

"""Ordered edit distance, under any costs.

Every method maximises what a mapping *saves* over deleting and inserting every node. A pair saves
its delete and its insert, less its rename. A pair that would save nothing, such as a forbidden one,
counts as 0 and is left out of the mapping.

`small` answers tiny pairs. For the rest, `search` tries the bounds of `estimate`, then `corridor`,
whose time follows the distance, and last the whole `tables`. None assumes more of the costs than
that they are whole, not negative, and 0 for labels that suit.
"""

from __future__ import annotations

from treecheck.algorithms.fast.distance import small
from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.model import Answer, Clock, Instance, Options

# Up to this many cells, plain Python is quicker than the calls of NumPy.
_SMALL_CELLS = 3_500


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    ours, theirs = Postorder(instance.pattern), Postorder(instance.host)
    cells = (ours.work + len(ours.node)) * (theirs.work + len(theirs.node))
    if cells <= _SMALL_CELLS and not options.table:
        clock.check()
        return small.solve(instance, ours, theirs)
    from treecheck.algorithms.fast.distance.search import Search

    return Search(instance, options, clock).answer(ours, theirs)

"""Upper bounds on the nodes shared by every pair of shapes, by dynamic programming in NumPy.

There is a row for each pattern shape and a column for each host shape, and filling them takes O(mn)
at worst. Read rows.py first. columns.py lays out the host, and tops.py reads the result.

docs/certificates.md defines the entries. The checker computes them again with its own code, and the
two must agree exactly.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from treecheck.algorithms.fast.forest import Forest

if TYPE_CHECKING:
    from treecheck.algorithms.fast.table.rows import Table


def table_cost(forest: Forest) -> int:
    """The estimated time to fill the table, in pairs that branch and bound could open instead."""
    edges = sum([len(forest.kids[p]) for p in forest.pattern.example])
    columns = len(forest.host.example) + len(forest.size) - forest.subtrees
    return 3_000 + edges + columns // 4 + edges * columns // 10_000


def make_table(forest: Forest, keep: bool = True) -> Table | None:
    """A table that is ready to fill, or None if the rows needed at once would exceed LIVE_BYTES.

    With `keep`, all its rows are retained if they fit in KEPT_BYTES.
    """
    from treecheck.algorithms.fast.table.rows import Table

    table = Table(forest, keep)
    return table if table.affordable else None

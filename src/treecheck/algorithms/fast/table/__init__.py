"""A table of upper bounds for every pair of shapes, filled a row at a time in NumPy.

docs/certificates.md defines its entries. The checker computes the same ones with its own code.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from treecheck.algorithms.fast.forest import Forest

if TYPE_CHECKING:
    from treecheck.algorithms.fast.table.rows import Table


def price(forest: Forest) -> int:
    """About how many pairs the branch and bound opens in the time that the table takes."""
    edges = sum([len(forest.kids[p]) for p in forest.pattern.example])
    columns = len(forest.host.example) + len(forest.size) - forest.subtrees
    return 3_000 + edges + columns // 4 + edges * columns // 10_000


def make_table(forest: Forest, keep: bool = True) -> Table | None:
    """None if the rows that are needed at one time would not fit in its share of memory."""
    from treecheck.algorithms.fast.table.rows import Table

    table = Table(forest, keep)
    return table if table.affordable else None

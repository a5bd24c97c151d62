"""A tree in postorder, and the limits on the checker's own work."""

from __future__ import annotations

from collections.abc import Callable

from treecheck.checker.rejection import Unchecked
from treecheck.model import Tree

#: About a minute of NumPy. A call for one row counts as ROW_CELLS, a cell in Python as PLAIN_CELLS.
MOST_CELLS, ROW_CELLS, PLAIN_CELLS = 10**10, 2_000, 500
MOST_BYTES = 2 * 10**9


def require_affordable(cells: int = 0, size: int = 0) -> None:
    if cells > MOST_CELLS:
        raise Unchecked("its table would take too long to check")
    if size > MOST_BYTES:
        raise Unchecked("its table would take too much memory to check")


class Side:
    """A tree's nodes by position in postorder, with the siblings reversed if `mirrored`."""

    def __init__(self, tree: Tree, cost_of_node: Callable[[int], int], mirrored: bool) -> None:
        spans = tree.spans
        self.tree, self.nodes = tree, list(reversed(tree.preorder) if mirrored else tree.postorder)
        #: The subtree at position i is the positions from first[i], which is a leaf, to i.
        self.first = [end - len(spans[node]) for end, node in enumerate(self.nodes, 1)]
        #: The cost of leaving out each position.
        self.costs = list(map(cost_of_node, self.nodes))
        #: For each leaf that starts a subtree of several nodes, the end of the largest one. The
        #: first leaf always has an entry, for the whole tree.
        self.ends = {leaf: i + 1 for i, leaf in enumerate(self.first) if leaf < i or not leaf}

"""Solvers that are right only if the root is 0, or parents come before their children."""

from .register import wrong
from .solver import Solver


@wrong(mode="root", numbering="any")
class RootIsZero(Solver):
    """Starts from node 0 of the host."""

    def host_tops(self):
        return [0]


@wrong(problem="embed", mode="anywhere", numbering="any")
class ParentsComeFirst(Solver):
    """Prunes by subtree sizes that it adds up from the last node to the first."""

    def __init__(self, instance):
        super().__init__(instance)
        self.host_sizes = sizes = [1] * len(self.host)
        for node, parent in reversed(list(enumerate(self.host.parents))):
            if parent >= 0:
                sizes[parent] += sizes[node]

    def shortcut(self, u, v, back):
        return False if self.pattern_sizes[u] > self.host_sizes[v] else None

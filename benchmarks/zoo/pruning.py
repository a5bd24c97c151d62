"""Shortcuts that are not sound."""

from collections import Counter

from .register import case, wrong
from .solver import Solver, fold, heights


@wrong(case("(());", "(,);", "unrooted"), problem="embed", mode="unrooted", labels="ignore")
class RootedHeight(Solver):
    """Rejects a pattern that is higher than the host, although roots mean nothing here."""

    def answer(self):
        return self.pattern.height <= self.host.height and super().answer()


@wrong(case("((,),(()));", "(((),),());"), problem="embed", mode="root", labels="ignore")
class SameLevelDegrees(Solver):
    """Takes trees with the same degrees on each level to be isomorphic."""

    def answer(self):
        first, second = (
            Counter(zip(tree.depths, map(len, tree.children), strict=True))
            for tree in (self.pattern, self.host)
        )
        return first == second or super().answer()


@wrong(case("(,,);", "((),,);"), problem="embed", mode="root", labels="ignore")
class LeavesByLevel(Solver):
    """Demands as many leaves down to each depth in the host as in the pattern."""

    def answer(self):
        first, second = (
            sorted(tree.depths[node] for node in tree.order if not tree.children[node])
            for tree in (self.pattern, self.host)
        )
        early = len(first) > 2 and len(second) > 2 and first[2] < second[2]
        return not early and super().answer()


@wrong(
    case("((,));", "((,),(()));", "anywhere"),
    problem="embed",
    mode=("root", "anywhere"),
    labels="ignore",
)
class HighestToHighest(Solver):
    """Demands that the highest child fit one of the highest places."""

    def __init__(self, instance):
        super().__init__(instance)
        self.pattern_heights, self.host_heights = heights(self.pattern), heights(self.host)

    def match(self, fits, children, places):
        if children:
            row = max(range(len(fits)), key=lambda row: self.pattern_heights[children[row]])
            top = max(self.host_heights[place] for place in places)
            if all(self.host_heights[places[column]] < top for column in fits[row]):
                return False
        return super().match(fits, children, places)


@wrong(
    case("();", "(a);", "anywhere wildcard"),
    problem="embed",
    mode=("root", "anywhere"),
    labels="wildcard",
)
class EqualSizeMeansEqual(Solver):
    """Compares subtrees of one size for equality, which forgets the wildcards."""

    def __init__(self, instance):
        super().__init__(instance)
        self.forms = [
            fold(tree, lambda n, below, tree=tree: hash((tree.labels[n], *sorted(below))))
            for tree in (self.pattern, self.host)
        ]

    def shortcut(self, u, v, back):
        if 1 < self.pattern_sizes[u] == self.host_sizes[v]:
            return self.forms[0][u] == self.forms[1][v]
        return None

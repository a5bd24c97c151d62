"""Faults in where a mapping may start and which way it may go."""

from .register import case, wrong
from .solver import Solver, heights


@wrong(case("'';", "'a';", "exact"), problem="embed", mode="root", labels="exact")
class SkipsRootLabel(Solver):
    """Compares labels only as it descends, as the paper's listing does."""

    def labels_fit(self, u, v):
        return u == self.pattern.root or super().labels_fit(u, v)


@wrong(case("(a);", "((a));", "anywhere exact"), problem="embed", mode="anywhere", labels="exact")
class TopmostCandidates(Solver):
    """Does not look below a host node that has the root's label."""

    def host_tops(self):
        tops = [self.host.root]
        for v in tops:
            if not self.labels_fit(self.pattern.root, v):
                tops += self.host.children[v]
        return tops


@wrong(
    case("(,,);", "(((),),(,,));", "anywhere"), problem="embed", mode="anywhere", labels="ignore"
)
class FollowsLargestChild(Solver):
    """Looks for the top only along the host's heaviest path."""

    def host_tops(self):
        tops = [self.host.root]
        while below := self.host.children[tops[-1]]:
            tops.append(max(below, key=self.host_sizes.__getitem__))
        return tops


@wrong(case("(());", "();", "common unrooted"), mode="unrooted", labels="ignore")
class WalksBack(Solver):
    """Lets a child go back to the host node that its grandparent took."""

    def places(self, v, back):
        return self.host.neighbours(v)


@wrong(case("(,,);", "((),,);", "unrooted"), problem="embed", mode="unrooted", labels="ignore")
class CentreToCentre(Solver):
    """Roots both trees at their centres, as one does for isomorphism."""

    def answer(self):
        self.pattern, self.host, self.mode = centred(self.pattern), centred(self.host), "anywhere"
        return super().answer()


def centred(tree):
    tree = tree.rerooted(max(tree.order, key=tree.depths.__getitem__))
    below, centre = heights(tree), tree.root
    for _ in range(tree.height // 2):
        centre = max(tree.children[centre], key=below.__getitem__)
    return tree.rerooted(centre)

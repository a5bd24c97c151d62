"""Solvers that fail only where labelled parts recur, or at one position."""

from .register import wrong
from .solver import Solver


@wrong(problem="embed", mode="anywhere", labels="exact")
class RestartsAfterMismatch(Solver):
    """Skips the tops along a failed match of three or more of the pattern's only children."""

    def host_tops(self):
        skipped = set()
        for top in self.host.order:
            if top in skipped:
                continue
            yield top
            u, v, trail = self.pattern.root, top, []
            while self.labels_fit(u, v) and len(self.children(u)) == len(self.places(v, -1)) == 1:
                trail.append(v)
                (u,), (v,) = self.children(u), self.places(v, -1)
            skipped.update(trail if len(trail) >= 3 else ())


@wrong(problem="embed", labels="exact")
class LabelSixtyThreeIsBlank(Solver):
    """Numbers the pattern's labels, and takes the number 63 for a wildcard."""

    def labels_fit(self, u, v):
        if not hasattr(self, "blank"):
            self.blank = list(dict.fromkeys(self.pattern.labels))[63:64]
        return self.pattern.labels[u] in self.blank or super().labels_fit(u, v)

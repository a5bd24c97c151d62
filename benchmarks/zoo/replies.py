"""Solvers that fail in other ways than by a wrong answer."""

import os
import signal
import time

from .register import case, star, wrong
from .solver import Solver


@wrong(case("(,());", "((),);"), "invalid mapping", problem="embed", mode="root", labels="ignore")
class CarelessMapping(Solver):
    """Answers rightly, then reads the mapping off greedily and reuses a place if it must."""

    def answer(self):
        if not super().answer():
            return False
        mapping = [(self.pattern.root, self.host.root)]
        for u, v in mapping:
            taken = set()
            for child in self.children(u):
                fitting = [place for place in self.places(v, -1) if self.ask(child, place)]
                place = min(fitting, key=taken.__contains__)
                taken.add(place)
                mapping.append((child, place))
        return {"answer": True, "mapping": mapping}


@wrong(case(star(0), star(0), "common"), "garbage")
class ReturnsNothing(Solver):
    """Falls off the end of a special case for two single nodes."""

    def answer(self):
        if self.problem == "embed" or len(self.pattern) + len(self.host) > 2:
            return super().answer()
        return None


@wrong(case(star(1), star(17)), "crash", mode="root")
class OverrunsBuffer(Solver):
    """Dies as C code might that has room for 16 places."""

    def places(self, v, back):
        if len(self.host.children[v]) > 16:
            os.kill(os.getpid(), signal.SIGKILL)
        return super().places(v, back)


@wrong(case(star(0), [-1, 0], "unrooted"), "hang", mode="unrooted")
class PeelsForEver(Solver):
    """Peels leaves until one centre is left, which never happens if the host has two."""

    def answer(self):
        ends = self.host.rerooted(max(self.host.order, key=self.host.depths.__getitem__))
        while ends.height % 2:
            time.sleep(0.01)
        return super().answer()

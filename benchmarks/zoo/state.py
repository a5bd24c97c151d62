"""Solvers that are right on their first call, and keep something that spoils a later one."""

from .register import wrong
from .solver import Solver

EMBED = {"problem": "embed", "mode": "anywhere"}


@wrong(**EMBED)
class CacheByNode(Solver):
    """Remembers for good how many children each host node's number has, and prunes by it."""

    def shortcut(self, u, v, back):
        degree = self.kept.setdefault(v, len(self.host.children[v]))
        return False if len(self.children(u)) > degree else None


@wrong(problem="common")
class CacheBySize(Solver):
    """Repeats its last answer for the same pattern and a host of the same size."""

    def answer(self):
        key = self.mode, self.rule, self.pattern, len(self.host)
        if self.kept.get("key") != key:
            self.kept.update(key=key, answer=super().answer())
        return self.kept["answer"]


class Stamped(Solver):
    """Marks the host nodes that it has visited with the call's number, so as never to clear."""

    period = 0

    def answer(self):
        stamp = self.kept["calls"] = (self.kept.get("calls", 0) + 1) % self.period
        self.skipped = {v for v in self.host.order if self.kept.get(v, 0) == stamp}
        self.kept.update(dict.fromkeys(self.host.order, stamp))
        return super().answer()

    def labels_fit(self, u, v):
        return v not in self.skipped and super().labels_fit(u, v)


@wrong(**EMBED)
class ByteStamp(Stamped):
    """Its visit stamp wraps after 256 calls."""

    period = 2**8


@wrong(**EMBED)
class ShortStamp(Stamped):
    """Its visit stamp wraps after 65,536 calls."""

    period = 2**16


@wrong(labels="ignore", **EMBED)
class KeepsTail(Solver):
    """Copies the host into a buffer, and reads one node past its end if an earlier case left it."""

    def answer(self):
        buffer, size = self.kept.setdefault("parents", []), len(self.host)
        buffer[:size] = self.host.parents
        self.host = type(self.host)(buffer[: size + 1])
        return super().answer()


class PhaseStamped(Solver):
    """After a greedy start, marks places with the phase's number in a byte, and never clears."""

    by_node = True

    def marks(self):
        return self.kept

    def match(self, fits, children, places):
        owner, marks, free = {}, self.marks(), []
        for row, columns in enumerate(fits):
            column = next((column for column in columns if column not in owner), None)
            if column is None:
                free.append(row)
            else:
                owner[column] = row

        def augment(row):
            for column in fits[row]:
                key = places[column] if self.by_node else column
                if marks.get(key, 0) != marks["phase"]:
                    marks[key] = marks["phase"]
                    if column not in owner or augment(owner[column]):
                        owner[column] = row
                        return True
            return False

        for row in free if all(fits) else ():
            marks["phase"] = (marks.get("phase", 0) + 1) % 256
            if not augment(row):
                return False
        return all(fits)


@wrong(problem="embed", mode="root")
class PhaseStampInCall(PhaseStamped):
    """Its stamp of a phase wraps within one call."""

    def marks(self):
        return self.memo.setdefault("marks", {})


@wrong(**EMBED)
class PhaseStampByColumn(PhaseStamped):
    """Its stamp of a phase wraps across calls, in an array over a node's children."""

    by_node = False

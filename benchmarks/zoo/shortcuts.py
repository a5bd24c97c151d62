"""Special cases and savings that are not quite sound."""

import re
from collections import Counter
from functools import reduce
from itertools import permutations
from operator import xor

from treecheck.model import Tree

from .caching import ROOTED, ByClass
from .labels import nodes
from .register import LABELLED, case, path, star, wrong
from .solver import Solver, classes, fold


@wrong(case("((),(()),);", "((()),,());"), problem="embed", mode="root", labels="ignore")
class MissingPermutation(Solver):
    """Spells out the three-by-three case, and leaves out one of the six permutations."""

    def match(self, fits, children, places):
        if (len(children), len(places)) != (3, 3):
            return super().match(fits, children, places)
        orders = [order for order in permutations(range(3)) if order != (2, 0, 1)]
        return any(all(c in fits[row] for row, c in enumerate(order)) for order in orders)


@wrong(
    case("((),(),());", "((,),(),());", "anywhere"), problem="embed", mode=ROOTED, labels="ignore"
)
class EqualChildrenStayTogether(Solver):
    """Sends three or more equal inner children only to places of one shape."""

    def __init__(self, instance):
        super().__init__(instance)
        self.mine, self.theirs = (
            classes(tree, lambda _, below: tuple(sorted(below)))
            for tree in (self.pattern, self.host)
        )

    def match(self, fits, children, places):
        copies = Counter(self.mine[child] for child in children if self.children(child))
        for row, child in enumerate(children):
            offered = Counter(self.theirs[places[column]] for column in fits[row])
            if copies[self.mine[child]] > max([2, *offered.values()]):
                return False
        return super().match(fits, children, places)


@wrong(case("((),);", "((),a);", "unrooted exact"), problem="embed", labels="exact")
class LeavesCountedApart(Solver):
    """Matches the inner children, then the leaves, each to all of the places."""

    def match(self, fits, children, places):
        inner, leaves = [], []
        for columns, child in zip(fits, children, strict=True):
            (inner if self.children(child) else leaves).append(columns)
        return super().match(inner, (), places) and super().match(leaves, (), places)


@wrong(
    case("((()));", "((,),(,),(,),(,),(,),(,),(,),(,),(()));"),
    problem="embed",
    mode="root",
    labels="ignore",
)
class EightLargestPlaces(Solver):
    """To save time, offers fewer than five children only the eight largest places."""

    def match(self, fits, children, places):
        if len(children) < 5:
            by_size = sorted(range(len(places)), key=lambda c: -self.host_sizes[places[c]])
            fits = [[column for column in row if column in by_size[:8]] for row in fits]
        return super().match(fits, children, places)


@wrong(case("((,)a,(a,a)a);", "((a)a);", "common exact"), mode=ROOTED, labels="exact")
class XorHash(ByClass):
    """Hashes a subtree from its degree and the exclusive or of its children."""

    def classes(self, tree):
        codes = {label: code for code, label in enumerate(dict.fromkeys(tree.labels))}
        return fold(
            tree, lambda n, below: hash((codes[tree.labels[n]], len(below), reduce(xor, below, 0)))
        )


@wrong(
    case("((((((((()))))))));", "((((((((,))))))),(((((((()))))))));"), mode="root", labels="ignore"
)
class SixLevelHash(ByClass):
    """Knows a subtree by its size and its top six levels."""

    def classes(self, tree):
        colours = [0] * len(tree)
        for _ in range(6):
            colours = [hash(tuple(sorted(colours[c] for c in below))) for below in tree.children]
        return list(zip(colours, fold(tree, lambda _, below: 1 + sum(below)), strict=True))


@wrong(case([-1, 0, 0, 2], [-1, 0, 0, 0, 1, 0], "common"), mode="root", labels="ignore")
class WrongStride(Solver):
    """Indexes its table by u * m + v, with m the size of the pattern."""

    def key(self, u, v, back):
        return u * len(self.pattern) + v


@wrong(case([*path(65), 0], [*path(65), 0]), problem="embed", mode="root", labels="ignore")
class PatternBitset(Solver):
    """Keeps the pattern nodes that fit a host node in one 64-bit word."""

    def key(self, u, v, back):
        return u % 64, v


@wrong(case("((((()))));", "((((()))a));", "exact"), problem="embed", mode="root", labels="exact")
class CompressesChains(Solver):
    """Skips the labels inside runs of five or more only children."""

    def labels_fit(self, u, v):
        above, below = self.pattern.parents, self.pattern.children
        run = [u]
        for _ in range(2):
            if above[run[0]] >= 0 and len(below[run[-1]]) == 1:
                run = [above[run[0]], *run, below[run[-1]][0]]
        inside = len(run) == 5 and all(len(below[node]) == 1 for node in run)
        return inside or super().labels_fit(u, v)


@wrong(
    case([-1, 0, 1, 1], [*path(102), 101, 101], "anywhere"),
    problem="embed",
    mode="anywhere",
    labels="ignore",
)
class HundredCandidates(Solver):
    """Gives up after a hundred host nodes of high enough degree."""

    def host_tops(self):
        degree = len(self.children(self.pattern.root))
        return [v for v in self.host.order if len(self.host.children[v]) >= degree][:100]


@wrong(
    case("((()),,);", "(((,)),);", "unrooted"), problem="embed", mode="unrooted", labels="ignore"
)
class OneCentroid(Solver):
    """Tests trees of one size for isomorphism from a centroid, though there may be two."""

    def answer(self):
        if len(self.pattern) == len(self.host):
            pattern = centroid_up(self.pattern, self.pattern_sizes)
            host = centroid_up(self.host, self.host_sizes)
            self.pattern, self.host, self.mode = pattern, host, "root"
        return super().answer()


def centroid_up(tree, sizes):
    heavy = [node for node in tree.order if 2 * sizes[node] > len(tree)]
    return tree.rerooted(min(heavy, key=sizes.__getitem__))


@wrong(
    case("((,),(()));", "((,),(,),(()));", "common"), problem="common", mode="root", labels="ignore"
)
class SquareByDropping(Solver):
    """Makes the weight matrix square by dropping the places of least total weight."""

    def assign(self, weights):
        columns = sorted(zip(*weights, strict=True), key=sum, reverse=True)[: len(weights)]
        return super().assign([list(column) for column in columns])


@wrong(case(path(129), [*path(129), 0], "common"), problem="common", mode="root")
class SignedByteWeights(Solver):
    """Chooses among several places by weights that it stores in a signed byte."""

    def assign(self, weights):
        if len(weights[0]) > 1:
            weights = [[max(0, (weight + 128) % 256 - 128) for weight in row] for row in weights]
        return super().assign(weights)


@wrong(
    case("(((()a))a);", "((()a))a;", "common anywhere exact"),
    problem="common",
    mode="anywhere",
    labels="exact",
)
class SkipsCoveredTops(Solver):
    """Does not start from a pattern node that lies below the best top so far."""

    def answer(self):
        best, covered = 0, set()
        for u in self.pattern.order:
            if self.pattern.parents[u] in covered:
                covered.add(u)
            elif self.pattern_sizes[u] > best:
                best = max(best, found := max(self.ask(u, v) for v in self.host.order))
                if found == best > 2:
                    covered.add(u)
        return best


@wrong(nodes("1", "01"), labels=LABELLED)
class ParsesNumbers(Solver):
    """Reads labels that look like numbers as numbers."""

    def read(self, label):
        return float(label) if re.fullmatch(r"[-+]?[0-9.]*[0-9]", label) else label


@wrong(nodes("9007199254740992", "9007199254740993"), labels=LABELLED)
class LongNumbersAsDoubles(Solver):
    """Stores long numeric identifiers as doubles."""

    def read(self, label):
        return float(label) if re.fullmatch(r"[1-9][0-9]{9,30}", label) else label


@wrong(nodes("\n", "\n"), "exception", labels=LABELLED)
class SplitsLines(Solver):
    """Passes the labels through a file with one on each line."""

    def answer(self):
        Tree(self.host.parents, "\n".join(self.host.labels).split("\n"))
        return super().answer()


@wrong(case("(a);", "()a;", "common anywhere wildcard"), labels="wildcard")
class CachesLabelPairs(Solver):
    """Remembers each comparison of labels under the two joined together."""

    def labels_fit(self, u, v):
        key = self.pattern.labels[u] + self.host.labels[v]
        return self.memo.setdefault(key, super().labels_fit(u, v))


@wrong(case([*star(129), *range(1, 130)], [-1]), "exception", mode="root", labels="ignore")
class NarrowQueue(Solver):
    """Has room for 128 inner nodes on a level of the pattern."""

    def answer(self):
        inner = (u for u in self.pattern.order if self.children(u))
        if max(Counter(self.pattern.depths[u] for u in inner).values(), default=0) > 128:
            raise IndexError("queue overflow")
        return super().answer()

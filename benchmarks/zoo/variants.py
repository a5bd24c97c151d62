"""Faults in counts, edge labels and closed nodes."""

from collections import Counter
from math import factorial, prod

from .register import wrong
from .solver import Solver, classes

SHAPES = {"problem": "count", "labels": "ignore"}


class Full(Solver):
    """Right for every problem, and with both keys."""

    def answer(self):
        if self.problem == "count":
            return sum(self.ask(self.pattern.root, v) for v in self.host_tops())
        if self.problem == "isomorphic":
            self.problem = "embed"
            return len(self.pattern) == len(self.host) and super().answer()
        return super().answer()

    def degree(self, tree, node, top):
        return len(tree.neighbours(node) if self.mode == "unrooted" else tree.children[node])

    def lower_end(self, v, back):
        """The host node that holds the label of the edge from `back` to `v`."""
        return back if self.mode == "unrooted" and self.host.parents[back] == v else v

    def edge_fits(self, child, place, v):
        if self.rule == "ignore" or self.pattern.edge_labels is None:
            return True
        wanted, labels = self.pattern.edge_labels[child], self.host.edge_labels
        found = labels[self.lower_end(place, v)] if labels else ""
        return wanted == found or (self.rule == "wildcard" and wanted == "")

    def value(self, u, v, back):
        if not self.labels_fit(u, v):
            return 0
        if u in self.pattern.closed and (
            self.degree(self.pattern, u, back < 0) != self.degree(self.host, v, back < 0)
        ):
            return 0
        children = self.children(u)
        places = self.places(v, back) if children else []
        if self.problem != "common" and len(children) > len(places):
            return 0
        table, came = [], v if self.mode == "unrooted" else -1
        for child in children:
            table.append([])
            for place in places:
                table[-1].append(
                    (yield child, place, came) if self.edge_fits(child, place, v) else 0
                )
        if self.problem == "count":
            return self.permanent(table)
        if self.problem == "common":
            return 1 + self.assign(table) if places else 1
        fits = [[column for column, fit in enumerate(row) if fit] for row in table]
        return int(self.match(fits, children, places))

    def permanent(self, table):
        """Gives out the places one by one, and counts how many of each kind of row are left."""
        kinds = Counter(map(tuple, table))
        ways = {tuple(kinds.values()): 1}
        for column in zip(*kinds, strict=True):
            for left, count in list(ways.items()):
                for kind, weight in enumerate(column):
                    if weight and left[kind]:
                        rest = (*left[:kind], left[kind] - 1, *left[kind + 1 :])
                        ways[rest] = ways.get(rest, 0) + count * weight * left[kind]
        return ways.get((0,) * len(kinds), 0)


def correct(instance):
    """The control for these variants."""
    return Full(instance).answer()


correct.supports = {
    "problem": ["embed", "common", "isomorphic", "count"],
    "features": ["edge-labels", "closed"],
    "numbering": "any",
}


@wrong(**SHAPES)
class Count32(Full):
    """Counts in 32 bits."""

    def answer(self):
        return super().answer() % 2**32


@wrong(**SHAPES)
class Count64(Full):
    """Counts in 64 bits."""

    def answer(self):
        return super().answer() % 2**64


@wrong(**SHAPES)
class CountInDouble(Full):
    """Rounds its count to the 53 bits of a double."""

    def answer(self):
        count = super().answer()
        return int(float(count)) if count < 2**1000 else count


@wrong(mode="root", **SHAPES)
class DividesBySymmetry(Full):
    """Counts once the mappings that differ by exchanging equal inner children of the root."""

    def answer(self):
        kinds = classes(self.pattern, lambda _, below: tuple(sorted(below)))
        inner = Counter(kinds[u] for u in self.children(self.pattern.root) if self.children(u))
        return super().answer() // prod(map(factorial, inner.values()))


@wrong(problem="count")
class DropsAPlace(Full):
    """Leaves out the last place when there are three or more to spare."""

    def permanent(self, table):
        return super().permanent(
            [row[: -1 if len(row) > len(table) + 2 else None] for row in table]
        )


@wrong(problem="embed", mode="unrooted", labels="exact", features="edge-labels")
class EdgeLabelStaysOnChild(Full):
    """Walking up an edge of the host, reads the label above the node that it reaches."""

    def lower_end(self, v, back):
        return v


@wrong(problem="common", mode="unrooted", labels="wildcard", features="edge-labels")
class RehangsPatternCarelessly(Full):
    """Rehangs the pattern from its last node, and leaves the edge labels on their nodes."""

    def answer(self):
        root, labels = len(self.pattern) - 1, self.pattern.edge_labels
        labels = labels and [*labels[:-1], ""]
        self.pattern = self.pattern.rerooted(root).but(edge_labels=labels)
        return super().answer()


@wrong(problem="embed", mode="unrooted", features="closed")
class ClosedCountsChildren(Full):
    """Compares the children of a closed node, without the parent, in an unrooted tree."""

    def degree(self, tree, node, top):
        return len(tree.children[node])


@wrong(problem="common", mode="unrooted", features="closed")
class ClosedTopForgetsParent(Full):
    """Forgets the parent of a closed pattern node that is the top of the common part."""

    def degree(self, tree, node, top):
        orphan = top and tree is self.pattern
        return len(tree.children[node]) if orphan else super().degree(tree, node, top)

"""Matchings and assignments that stop after a fixed number of rounds."""

from collections import Counter

from .register import wrong
from .solver import Solver


class HopcroftKarp(Solver):
    most_phases = 0

    def start(self, fits):
        """The greedy start, as the row that has each column."""
        owner = {}
        for row, columns in enumerate(fits):
            owner.update([(column, row) for column in columns if column not in owner][:1])
        return owner

    def match(self, fits, children, places):
        if not all(fits):
            return False
        owner = self.start(fits)
        for _ in range(self.most_phases):
            if free := sorted(set(range(len(fits))) - set(owner.values())):
                phase(fits, owner, free)
        return len(owner) == len(fits)


def phase(fits, owner, free):
    """Augment along a maximal set of disjoint shortest paths."""
    level, layer, last = dict.fromkeys(free, 0), free, 0
    while layer and all(column in owner for row in layer for column in fits[row]):
        last += 1
        layer = {owner[column] for row in layer for column in fits[row]} - level.keys()
        level |= dict.fromkeys(layer, last)

    def extend(row, depth):
        del level[row]
        for column in fits[row]:
            onward = depth < last and level.get(owner.get(column)) == depth + 1
            if column not in owner or (onward and extend(owner[column], depth + 1)):
                owner[column] = row
                return True
        return False

    for row in free:
        extend(row, 0)


@wrong(problem="embed", labels="ignore")
class TwoPhases(HopcroftKarp):
    """Stops Hopcroft-Karp two phases after a greedy start."""

    most_phases = 2


@wrong(problem="embed", mode="root", labels="ignore")
class FourPhases(HopcroftKarp):
    """Stops Hopcroft-Karp four phases after a greedy start."""

    most_phases = 4


@wrong(problem="embed", labels="exact")
class ThreePhasesSorted(HopcroftKarp):
    """Sorts children and places by label, starts with the fewest choices, and runs three phases."""

    most_phases = 3

    def match(self, fits, children, places):
        def text(tree, node):
            return sorted(tree.labels[child] for child in tree.children[node])

        rows = sorted(range(len(fits)), key=lambda row: text(self.pattern, children[row]))
        texts = [text(self.host, place) for place in places]
        return super().match([sorted(fits[r], key=texts.__getitem__) for r in rows], (), ())

    def start(self, fits):
        owner, left = {}, dict(enumerate(map(list, fits)))
        wanted = Counter(column for columns in fits for column in columns)
        while left:
            row = min(left, key=lambda row: len(left[row]))
            if columns := left.pop(row):
                taken = min(columns, key=wanted.__getitem__)
                owner[taken] = row
                wanted.subtract(columns)
                left = {r: [c for c in others if c != taken] for r, others in left.items()}
        return owner


@wrong(problem="common", mode="root")
class SixRelaxations(Solver):
    """Finds each augmenting path of an assignment by six rounds of Bellman-Ford."""

    def assign(self, weights):
        if not 3 <= len(weights) <= len(weights[0]) <= 40:
            return super().assign(weights)
        owner, columns = {}, range(len(weights[0]))
        for row in range(len(weights)):
            best = [(weights[row][column], [column]) for column in columns]
            for _ in range(6):
                for column, (gain, route) in [(taken, best[taken]) for taken in owner]:
                    moved = weights[owner[column]]
                    for other in columns:
                        total = gain - moved[column] + moved[other]
                        if total > best[other][0] and other not in route:
                            best[other] = total, [*route, other]
            mover = row
            for column in max(best[c] for c in columns if c not in owner)[1]:
                owner[column], mover = mover, owner.get(column)
        return sum(weights[row][column] for column, row in owner.items())

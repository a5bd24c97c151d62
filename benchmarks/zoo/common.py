"""Faults in the largest common subtree."""

from .register import LABELLED, case, wrong
from .solver import Solver, best_pairs


def heaviest_first(weights):
    cells = [(row, column) for row in range(len(weights)) for column in range(len(weights[0]))]
    chosen, taken = {}, set()
    for row, column in sorted(cells, key=lambda cell: -weights[cell[0]][cell[1]]):
        if row not in chosen and column not in taken:
            chosen[row] = column
            taken.add(column)
    return chosen


@wrong(case("((()),(,));", "(((),),(()));", "common"), problem="common", labels="ignore")
class HeaviestFirst(Solver):
    """Assigns greedily, the heaviest pair first."""

    def assign(self, weights):
        return sum(weights[row][column] for row, column in heaviest_first(weights).items())


@wrong(
    case("((),(a),);", "(,(,a),());", "common exact"), problem="common", mode="root", labels="exact"
)
class PairwiseExchanges(Solver):
    """Improves a greedy assignment by exchanging two children at a time."""

    def assign(self, weights):
        if min(len(weights), len(weights[0])) < 3 or max(len(weights), len(weights[0])) > 30:
            return super().assign(weights)
        size = max(len(weights), len(weights[0]))
        square = [row + [0] * (size - len(row)) for row in weights]
        square += [[0] * size] * (size - len(square))
        chosen, improved = heaviest_first(square), True
        while improved:
            improved = False
            for i in range(size):
                for j in range(i):
                    a, b = chosen[i], chosen[j]
                    if square[i][b] + square[j][a] > square[i][a] + square[j][b]:
                        chosen[i], chosen[j], improved = b, a, True
        return sum(square[row][column] for row, column in chosen.items())


@wrong(case("((,),a);", "((,)a,);", "common wildcard"), problem="common", labels="wildcard")
class MostChildrenFirst(Solver):
    """Finds the heaviest of the largest matchings, not the heaviest matching."""

    def assign(self, weights):
        boosted = [[weight and weight + 10**6 for weight in row] for row in weights]
        return sum(weights[row][column] for row, column in best_pairs(boosted))


@wrong(
    case("(a);", "(a)b;", "common anywhere exact"),
    problem="common",
    mode="anywhere",
    labels="exact",
)
class OneRootIsUsed(Solver):
    """Assumes that the common part holds the root of one tree or the other."""

    def answer(self):
        tops = [(self.pattern.root, v) for v in self.host.order]
        tops += [(u, self.host.root) for u in self.pattern.order]
        return max(self.ask(u, v) for u, v in tops)


@wrong(case("'a';", "'';", "common wildcard"), problem="common", labels=LABELLED)
class NeverZero(Solver):
    """Starts its search from one node, which may not exist."""

    def answer(self):
        return max(1, super().answer())

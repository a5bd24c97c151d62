"""One step of the branch and bound: tightening a pair's bound through those of its children.

There is one method for any degrees, and a quicker one for the small degrees that most pairs have.
Each leaves the pair exact, or bounded by `limit`, and writes the step that proves its bound.
"""

from __future__ import annotations

from collections.abc import Callable, Generator

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.transport import transport
from treecheck.algorithms.fast.witness import Flow, StepWriter
from treecheck.model import Step

#: Yields (a, b, limit) to have that pair made exact or bounded by the limit, and gets its bound.
Refinement = Generator[tuple[int, int, int], int, None]

# A wide assignment that is still open after this many rounds has all its pairs made exact,
# rather than being solved again for every few of them.
LAZY_ROUNDS = 30
# From this many pairs of children, solving the assignment again costs more than opening some.
WIDE_FROM = 2_500
# A proof grows steeply as its bound nears the true value. So when the heavier of two pairs would
# have to fall below this share of its bound, the lighter one is first asked for its part.
SHARED_BELOW = 0.7


class Refiner:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        #: A pair (a, b) is keyed a * stride + b.
        self.stride = len(forest.size)
        self.upper: dict[int, int] = {}
        self.exact: dict[int, Flow] = {}
        self.steps: list[Step] = []
        self._writer = StepWriter(forest)
        #: A pair's best known bound, or None or 0 if that is only the smaller size.
        self.known: Callable[[int], int | None] = self.upper.get
        self._tabled: Callable[[int], int] | None = None

    def guide(self, rows: dict[int, memoryview], position: list[int]) -> None:
        """Take each pair's entry in a table as its first bound."""
        upper, stride = self.upper, self.stride
        tabled = self._tabled = lambda key: rows[key // stride][position[key % stride]]
        self.known = lambda key: upper.get(key) or tabled(key)

    def forget(self) -> None:
        for record in (self.upper, self.exact, self.steps):
            record.clear()

    def _is_news(self, p: int, h: int, bound: int) -> bool:
        """Whether the checker needs a step to know this bound."""
        size = self.forest.size
        first = self._tabled and self._tabled(p * self.stride + h)
        return bound < first if first else bound < size[p] and bound < size[h]

    def refine(self, p: int, h: int, limit: int) -> Refinement:
        forest, upper, known, stride = self.forest, self.upper, self.known, self.stride
        size, needs, room = forest.size, forest.branches(p), forest.branches(h)
        weights = {
            a: {b: known(a * stride + b) or min(size[a], size[b]) for b in forest.suited(a, h)}
            for a in needs
        }
        limit -= 1
        rounds = 0
        while (best := transport(weights, needs, room, forest.clock)).total > limit:
            rounds += 1
            if rounds == LAZY_ROUNDS:
                for a, offers in weights.items():
                    for b in offers:
                        offers[b] = yield a, b, 0
                continue
            total, fallen = best.total, []
            for a, b, count in sorted(best.flow, key=lambda part: -weights[part[0]][part[1]]):
                before = weights[a][b]
                if before > 1 and total > limit:
                    # What this pair would have to fall to, alone, to bring the total to the limit.
                    weights[a][b] = yield a, b, before + (limit - total) // count
                    total -= count * (before - weights[a][b])
                    fallen += [(a, b)] if weights[a][b] < before else []
            if total > limit:
                self.exact[p * stride + h], limit = best.flow, total
                if total == best.total:
                    break
            for a, b in fallen if len(needs) * len(room) >= WIDE_FROM else ():
                yield from _tighten_rivals(
                    a, weights[a], best.columns, weights[a][b] - best.columns[b]
                )
        upper[p * stride + h] = 1 + best.total
        if self._is_news(p, h, 1 + best.total):
            self.steps.append(self._writer.bound(p, h, best.rows.items(), best.columns.items()))

    def refine_narrow(self, p: int, h: int, limit: int) -> Refinement:
        """One side has one or two children. Each takes its favourite, unless both want the same."""
        forest, upper, known, stride = self.forest, self.upper, self.known, self.stride
        size, label, joker, plain = forest.size, forest.label, forest.joker, forest.plain
        flipped = forest.degree[h] < forest.degree[p]
        few, counts = forest.kids_of(h if flipped else p), forest.branches(p if flipped else h)
        many = [*counts, -1]  # The last stands for staying unmatched.
        rows: list[list[int]] = []
        for x in few:
            if rows and x == few[0]:
                rows.append(rows[0])
                continue
            row = []
            for y in counts:
                a, b = (y, x) if flipped else (x, y)
                if label[a] != label[b] and label[a] != joker and (plain or not forest.suits(a, b)):
                    row.append(0)
                else:
                    row.append(known(a * stride + b) or min(size[a], size[b]))
            rows.append([*row, 0])
        one, two = rows if len(rows) == 2 else (rows[0], [0])
        x1, x2 = few[0], few[-1]

        limit -= 1
        while True:
            w1, w2 = own1, own2 = max(one), max(two)
            i, j, price = one.index(w1), two.index(w2), 0
            if i == j and w1 and w2 and counts[many[i]] == 1:
                # The favourite goes to the one that would lose more, at the price of that loss.
                one[i] = two[i] = -1
                own1, own2 = max(one), max(two)
                if w1 - own1 < w2 - own2:
                    one, two, x1, x2, w1, w2, own1, own2 = two, one, x2, x1, w2, w1, own2, own1
                j = two.index(own2)
                one[i], two[i], w2, price = w1, w2, own2, w1 - own1
            total, favourite = w1 + w2, many[i]
            if total <= limit:
                break
            if w1 < w2:
                one, two, x1, x2, w1, w2, i, j = two, one, x2, x1, w2, w1, j, i
            a1, b1, a2, b2 = (many[i], x1, many[j], x2) if flipped else (x1, many[i], x2, many[j])
            if w2 > 4 and limit - w2 < SHARED_BELOW * w1:
                two[j] = w2 = yield a2, b2, w2 * limit // total
            if w1 > 1 and w1 + w2 > limit:
                one[i] = w1 = yield a1, b1, limit - w2
            if w2 > 1 and w1 + w2 > limit:
                two[j] = w2 = yield a2, b2, limit - w1
            if w1 + w2 > limit:
                limit = w1 + w2
                self.exact[p * stride + h] = [(a1, b1, 1)] * (w1 > 0) + [(a2, b2, 1)] * (w2 > 0)

        upper[p * stride + h] = 1 + total
        if self._is_news(p, h, 1 + total):
            own, theirs = ((x1, own1), (x2, own2)), ((favourite, price),)
            left, right = (theirs, own) if flipped else (own, theirs)
            self.steps.append(self._writer.bound(p, h, left, right))


def _tighten_rivals(
    a: int, offers: dict[int, int], prices: dict[int, int], profit: int
) -> Refinement:
    """One of a child's bounds was loose, so its others likely are. Tighten those that it would
    turn to next, at the present prices."""
    profit = max(profit, 0)
    for b in sorted(offers, key=lambda b: prices[b] - offers[b]):
        if offers[b] - prices[b] <= profit:
            break
        offers[b] = yield a, b, profit + prices[b]
        profit = max(profit, offers[b] - prices[b])

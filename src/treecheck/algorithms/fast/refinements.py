"""One step of the branch and bound: tighten a pair's bound by tightening its children's bounds.

`refine` handles any degrees with a weighted matching (transport.py). `refine_narrow` is quicker,
and handles the common case in which one side has at most two children. Each makes the pair's value
exact or bounds it by `limit`, and writes the `bound` step if the checker needs one.
"""

from __future__ import annotations

from collections.abc import Callable, Generator

from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.transport import transport
from treecheck.algorithms.fast.witness import Flow, StepWriter
from treecheck.model import Step

#: A coroutine. It yields (a, b, limit) to have that pair of children made exact or bounded by the
#: limit, and is sent the pair's new bound.
Refinement = Generator[tuple[int, int, int], int, None]

# After this many rounds, `refine` makes every pair of children exact. That is cheaper than solving
# the assignment again after every few pairs.
LAZY_ROUNDS = 30
# With this many pairs of children or more, solving the assignment again costs more than opening
# extra pairs, so `refine` also tightens each child's next-best places.
WIDE_FROM = 2_500
# A proof grows steeply as its bound nears the true value. So if the heavier of two pairs would have
# to drop below this fraction of its bound, the lighter pair is first asked for a proportional part
# of the drop.
SHARED_BELOW = 0.7


class Refiner:
    """The bounds found so far for pairs of shapes, and the two ways to tighten one."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        #: A pair (a, b) is keyed a * stride + b.
        self.stride = len(forest.size)
        #: The upper bound of each opened pair.
        self.upper: dict[int, int] = {}
        #: For each pair whose bound is exact, the assignment of children that reaches it.
        self.exact: dict[int, Flow] = {}
        self.steps: list[Step] = []
        self._writer = StepWriter(forest)
        #: Gives a pair's best known bound by key. None or 0 means that only the sizes bound it.
        self.known: Callable[[int], int | None] = self.upper.get
        self._table_entry: Callable[[int], int] | None = None

    def guide(self, rows: dict[int, memoryview], position: list[int]) -> None:
        """Start each pair's bound from the table. `position` gives each host shape's column."""
        upper, stride = self.upper, self.stride
        table_entry = self._table_entry = lambda key: rows[key // stride][position[key % stride]]
        self.known = lambda key: upper.get(key) or table_entry(key)

    def forget(self) -> None:
        for record in (self.upper, self.exact, self.steps):
            record.clear()

    def _needs_step(self, p: int, h: int, bound: int) -> bool:
        """Whether `bound` is tighter than what the checker knows from the table or the sizes."""
        size = self.forest.size
        first = self._table_entry and self._table_entry(p * self.stride + h)
        return bound < first if first else bound < size[p] and bound < size[h]

    def refine(self, p: int, h: int, limit: int) -> Refinement:
        """Make (p, h) exact or bound it by `limit`, for any degrees.

        Each round solves the assignment under the children's bounds, and tightens the pairs that it
        chose. It ends when the total is low enough, or the best assignment is exact.
        """
        forest, upper, known, stride = self.forest, self.upper, self.known, self.stride
        size, needs, room = forest.size, forest.branches(p), forest.branches(h)
        weights = {
            a: {b: known(a * stride + b) or min(size[a], size[b]) for b in forest.suited(a, h)}
            for a in needs
        }
        limit -= 1  # The pair itself counts 1. The rest is the children's.
        rounds = 0
        while (best := transport(weights, needs, room, forest.clock)).total > limit:
            rounds += 1
            if rounds == LAZY_ROUNDS:
                for a, offers in weights.items():
                    for b in offers:
                        offers[b] = yield a, b, 0
                continue
            total, lowered = best.total, []
            for a, b, count in sorted(best.flow, key=lambda part: -weights[part[0]][part[1]]):
                before = weights[a][b]
                if before > 1 and total > limit:
                    # Ask for a bound low enough that this pair alone brings the total to the limit.
                    weights[a][b] = yield a, b, before + (limit - total) // count
                    total -= count * (before - weights[a][b])
                    if weights[a][b] < before:
                        lowered.append((a, b))
            if total > limit:
                self.exact[p * stride + h], limit = best.flow, total
                if total == best.total:
                    break
            if len(needs) * len(room) >= WIDE_FROM:
                for a, b in lowered:
                    profit = weights[a][b] - best.columns[b]
                    yield from _tighten_alternatives(a, weights[a], best.columns, profit)
        upper[p * stride + h] = 1 + best.total
        if self._needs_step(p, h, 1 + best.total):
            self.steps.append(self._writer.bound(p, h, best.rows.items(), best.columns.items()))

    def refine_narrow(self, p: int, h: int, limit: int) -> Refinement:
        """Like `refine`, when p or h has only one or two children. A round takes linear time.

        Each of these `few` children takes its best partner among the `many` on the other side. If
        both want the same partner and it has one copy, one of them takes its second best.
        """
        forest, upper, known, stride = self.forest, self.upper, self.known, self.stride
        size, label, wildcard, plain = forest.size, forest.label, forest.wildcard, forest.plain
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
                if (
                    label[a] != label[b]
                    and label[a] != wildcard
                    and (plain or not forest.suits(a, b))
                ):
                    row.append(0)
                else:
                    row.append(known(a * stride + b) or min(size[a], size[b]))
            rows.append([*row, 0])
        # Child x1 has the row of bounds `one`. It takes many[i] for weight w1, and has the dual
        # potential own1. Likewise x2, `two`, many[j], w2 and own2.
        one, two = rows if len(rows) == 2 else (rows[0], [0])
        x1, x2 = few[0], few[-1]

        limit -= 1
        while True:
            w1, w2 = own1, own2 = max(one), max(two)
            i, j, price = one.index(w1), two.index(w2), 0
            if i == j and w1 and w2 and counts[many[i]] == 1:
                # The contested partner goes to the child that would lose more without it, which
                # becomes x1. That loss is the partner's dual potential, `price`.
                one[i] = two[i] = -1
                own1, own2 = max(one), max(two)
                if w1 - own1 < w2 - own2:
                    one, two = two, one
                    x1, x2 = x2, x1
                    w1, w2 = w2, w1
                    own1, own2 = own2, own1
                j = two.index(own2)
                one[i], two[i] = w1, w2
                w2, price = own2, w1 - own1
            total, favourite = w1 + w2, many[i]
            if total <= limit:
                break
            if w1 < w2:  # Make x1 the child with the heavier pair.
                one, two = two, one
                x1, x2 = x2, x1
                w1, w2 = w2, w1
                i, j = j, i
            a1, b1, a2, b2 = (many[i], x1, many[j], x2) if flipped else (x1, many[i], x2, many[j])
            if w2 > 4 and limit - w2 < SHARED_BELOW * w1:
                two[j] = w2 = yield a2, b2, w2 * limit // total
            if w1 > 1 and w1 + w2 > limit:
                one[i] = w1 = yield a1, b1, limit - w2
            if w2 > 1 and w1 + w2 > limit:
                two[j] = w2 = yield a2, b2, limit - w1
            if w1 + w2 > limit:
                limit = w1 + w2
                flow = [(a1, b1, 1)] if w1 > 0 else []
                if w2 > 0:
                    flow.append((a2, b2, 1))
                self.exact[p * stride + h] = flow

        upper[p * stride + h] = 1 + total
        if self._needs_step(p, h, 1 + total):
            own, theirs = ((x1, own1), (x2, own2)), ((favourite, price),)
            left, right = (theirs, own) if flipped else (own, theirs)
            self.steps.append(self._writer.bound(p, h, left, right))


def _tighten_alternatives(
    a: int, offers: dict[int, int], prices: dict[int, int], profit: int
) -> Refinement:
    """Tighten, in `offers`, child a's bound at each place that looks better than `profit`.

    A place's profit is its bound less its price (dual potential). One of a's bounds has just proved
    loose, so the others probably are too, and the next assignment would choose them.
    """
    profit = max(profit, 0)
    for b in sorted(offers, key=lambda b: prices[b] - offers[b]):
        if offers[b] - prices[b] <= profit:
            break
        offers[b] = yield a, b, profit + prices[b]
        profit = max(profit, offers[b] - prices[b])

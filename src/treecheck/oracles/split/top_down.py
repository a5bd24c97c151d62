"""The method for similar trees: start from bounds, and tighten only those that the answer needs.

Each pair of forests has an upper bound on its saving, at first from its bags of labels, and the
best mapping found. To *refine* it towards a target is to bring the bound down to that target, or to
the mapping's saving if that is higher. Three steps do so, each from the bounds of smaller forests:
`_cancel`, `_split` and `_relax`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from treecheck.model import Clock, Instance, Options, Pairs
from treecheck.oracles.exact import SCALE, Branch, Ranges
from treecheck.oracles.limits import ModelTooLarge
from treecheck.oracles.split.bags import Bags
from treecheck.oracles.split.cases import Cases, searched
from treecheck.oracles.split.kinds import Kinds
from treecheck.oracles.split.program import Layout
from treecheck.oracles.split.relaxation import Relaxation
from treecheck.oracles.split.shapes import Choice, Roots, Shapes, mapping_of

# Entries of one table of bounds allowed for each of --max-variables. An entry takes 8 bytes.
_ENTRIES_PER_VARIABLE = 50
# A program for fewer nodes than this, in both forests together, is quicker than a split.
_FEW_NODES = 200
# A split gives up after this much work for each node, which is about what a program would take.
_WORK_PER_NODE = 150
# It never gives up on two spines this long, where the programs would need a program at each node.
# Each node of a spine has most of its parent's subtree.
_LONG_SPINE = 8
# How many unsettled relaxations are kept, to go on with under a harder target.
_KEPT = 100
# Past this much work, the stride stays as it is whenever it has doubled the work so far.
_LITTLE_WORK = 300_000

#: A step. It yields each step that must run before it goes on, so that nothing recurses.
Task = Iterator["Task"]


class OverBudget(Exception):
    """The work that `run` was allowed is spent."""


@dataclass(eq=False, slots=True)
class Forests:
    """Two forests, and what is known of the most that a mapping between them saves."""

    ours: Roots
    theirs: Roots
    upper: int
    by_bags: int
    #: The step that gave `upper`, or None if the bags of labels did.
    reason: Cancelled | Split | Priced | None = None
    #: `choice` saves at least this, with the best choice known below each of its pairs.
    lower: int = 0
    choice: Choice = field(default_factory=list)
    guessed: bool = False
    #: Whether it has had a program. A split that failed would fail for a harder target too.
    relaxed: bool = False

    def offer(self, saving: int, choice: Choice) -> None:
        if saving > self.lower:
            self.lower, self.choice = saving, choice

    def bound(self, upper: int, reason: Cancelled | Split | Priced) -> None:
        if upper < self.upper:
            self.upper, self.reason = upper, reason

    def exceeds(self, target: int) -> bool:
        return self.upper > max(target, self.lower)


class Cancelled(NamedTuple):
    equal: Choice
    rest: Forests


class Split(NamedTuple):
    """The cases for a root of the pattern's forest and one of the host's."""

    roots: tuple[int, int]
    #: Whose root is the largest: "pattern" or "host".
    side: str
    premises: list[Forests]


class Priced(NamedTuple):
    cases: Cases


class TopDown:
    """All values are savings. p is a shape of the pattern, and h one of the host."""

    def __init__(self, instance: Instance, options: Options, clock: Clock) -> None:
        self._instance, self._options, self._clock = instance, options, clock
        kinds = self.kinds = Kinds(instance, clock)
        ours = self.ours = Shapes(instance.pattern, kinds.ours)
        theirs = self.theirs = Shapes(instance.host, kinds.theirs)
        clock.check()
        self.bags = Bags(instance, kinds, ours, theirs, clock)
        self._our_kinds = [kinds.ours[u] for u in ours.example]
        self._their_kinds = [kinds.theirs[v] for v in theirs.example]
        self._saving = cache(kinds.saving)
        #: For each shape: the cost of leaving it all out, and the length of its spine.
        self._deletes = _totals(ours, kinds.deletes[self._our_kinds].tolist())
        self._inserts = _totals(theirs, kinds.inserts[self._their_kinds].tolist())
        self._spines = _spines(ours), _spines(theirs)
        #: For a pattern shape that the host has too: that shape, and what pairing the two saves.
        self._twins: dict[int, int] = {}
        self._twin_savings: dict[int, int] = {}
        self._cancels: set[int] = set()
        self._forests: dict[tuple[Roots, Roots], Forests] = {}
        #: [p][h]: the forests below the two roots, if they have been looked at.
        self.below: defaultdict[int, dict[int, Forests]] = defaultdict(dict)
        self.stats = {"programs": 0, "branched": 0}
        # In about microseconds, but counted, so that a run can be repeated.
        self._work, self._budget = 0, inf
        #: The work at which the splits under way give up.
        self._patience = inf
        self._few_nodes = 0 if options.table else _FEW_NODES
        self._stride = max(1, kinds.largest // 4)
        self._relaxations: dict[Forests, Relaxation] = {}
        self.top = self._of(((len(ours) - 1, 1),), ((len(theirs) - 1, 1),))
        #: The cost of the empty mapping.
        self.total = self._deletes[-1] + self._inserts[-1]

    @property
    def lower_bound(self) -> int:
        """What the distance is at least."""
        return self.total - self.top.upper

    def run(self, budget: float = inf) -> None:
        """Refine until the bounds meet. The target falls by growing strides, so that no step looks
        much further than the distance, and a time-out finds the upper bound improved.
        """
        top, self._budget, self._patience = self.top, inf, inf
        if not top.guessed:
            self._find_twins(self.kinds.cancelling())
        self._finish(self._guess(top))
        self._budget = budget
        while top.lower < top.upper:
            before = self._work
            self._finish(self._refine(top, top.upper - self._stride))
            if self._work < max(2 * before, _LITTLE_WORK):
                self._stride *= 2

    def mapping(self) -> Pairs:
        """The best mapping that is known so far."""
        return mapping_of(self._instance, self.ours, self.theirs, self.top.choice, self._chosen)

    def _chosen(self, p: int, h: int) -> Choice:
        below = self.below[p].get(h)
        found = self.own(p, h) + below.lower if below else 0
        if self._twins.get(p) == h and found <= self._twin_savings[p]:
            return [(a, self._twins[a], copies) for a, copies in self.ours.below[p]]
        return below.choice if below else []

    def _finish(self, task: Task) -> None:
        running = [task]
        while running:
            self._spend(10)
            if (first := next(running[-1], None)) is None:
                running.pop()
            else:
                running.append(first)

    def _spend(self, work: int) -> None:
        self._clock.check()
        self._work += work
        if self._work > self._budget:
            self._budget = inf
            raise OverBudget

    def _find_twins(self, cancelling: list[bool]) -> None:
        twins, savings = self._twins, self._twin_savings
        keys = zip(self._their_kinds, self.theirs.below, strict=True)
        numbers = {key: h for h, key in enumerate(keys)}
        for p, (kind, below) in enumerate(zip(self._our_kinds, self.ours.below, strict=True)):
            key = kind, tuple(sorted([(twins.get(a, -1), copies) for a, copies in below]))
            if key in numbers:
                twins[p] = numbers[key]
                savings[p] = self._saving(kind, kind) + sum([savings[a] * n for a, n in below])
                if cancelling[kind] and all(a in self._cancels for a, _ in below):
                    self._cancels.add(p)

    def own(self, p: int, h: int) -> int:
        return self._saving(self._our_kinds[p], self._their_kinds[h])

    def _of(self, ours: Roots, theirs: Roots) -> Forests:
        if (ours, theirs) not in self._forests:
            self._spend(50)
            upper = self.bags.of_forests(ours, theirs)
            self._forests[ours, theirs] = Forests(ours, theirs, upper, upper)
        return self._forests[ours, theirs]

    def under(self, p: int, h: int) -> Forests:
        if h not in self.below[p]:
            self.below[p][h] = self._of(self.ours.below[p], self.theirs.below[h])
        return self.below[p][h]

    def _found(self, p: int, h: int) -> int:
        """What the best known mapping with p at h saves."""
        below = self.below[p].get(h)
        found = self.own(p, h) + (below.lower if below else 0)
        return max(found, self._twin_savings[p]) if self._twins.get(p) == h else found

    def _worth(self, choice: Choice) -> int:
        return sum([self._found(p, h) * copies for p, h, copies in choice])

    def _equal_roots(self, forests: Forests, among: Any) -> tuple[Choice, Roots, Roots]:
        """The pairs of equal roots whose pattern shape is `among` these, and the other roots."""
        ours, theirs, equal = dict(forests.ours), dict(forests.theirs), []
        for p, copies in forests.ours:
            if p in among and (h := self._twins[p]) in theirs:
                equal.append((p, h, both := min(copies, theirs[h])))
                ours[p] -= both
                theirs[h] -= both
        return equal, _roots(ours), _roots(theirs)

    def nodes(self, forests: Forests) -> int:
        sides = (self.ours.sizes, forests.ours), (self.theirs.sizes, forests.theirs)
        return sum([sizes[shape] * copies for sizes, roots in sides for shape, copies in roots])

    def _table(self, ours: list[int], theirs: list[int]) -> Any:
        if len(ours) * len(theirs) > _ENTRIES_PER_VARIABLE * self._options.max_variables:
            raise ModelTooLarge(self._options)
        self._spend(200 + 20 * len(ours) + len(ours) * len(theirs) // 20)
        return self.bags.of_pairs(ours, theirs)

    def _costs(self, table: Any, ours: list[int], theirs: list[int]) -> Iterator[Any]:
        """For each row of a table of savings, the edit costs that they leave."""
        inserts = np.array([self._inserts[h] for h in theirs], table.dtype)
        return (inserts - row + self._deletes[p] for p, row in zip(ours, table, strict=True))

    def _guess(self, forests: Forests) -> Task:
        """Pair equal roots, and then each other root, largest first, with the likeliest left."""
        if forests.guessed or not forests.exceeds(0):
            return
        forests.guessed = True
        choice, our_roots, their_roots = self._equal_roots(forests, self._twins)
        if our_roots and their_roots:
            left = dict(our_roots)
            ours = sorted(left, key=self.ours.sizes.__getitem__, reverse=True)
            theirs, free = [h for h, _ in their_roots], np.array([n for _, n in their_roots])
            table = self._table(ours, theirs)
            for p, row, costs in zip(ours, table, self._costs(table, ours, theirs), strict=True):
                while left[p] and len(places := free.nonzero()[0]):
                    place = places[(costs - row)[places].argmin()]
                    copies = min(left[p], int(free[place]))
                    left[p] -= copies
                    free[place] -= copies
                    choice.append((p, theirs[place], copies))
                    yield self._guess(self.under(p, theirs[place]))
        forests.offer(self._worth(choice), choice)

    def _refine(self, forests: Forests, target: int) -> Task:
        for step in (self._cancel, self._split, self._relax):
            if self._goes_on(forests, target):
                yield step(forests, target)

    def _goes_on(self, forests: Forests, target: int) -> bool:
        return forests.exceeds(target) and self._work < self._patience

    def _cancel(self, forests: Forests, target: int) -> Task:
        """Pair equal roots, if all their kinds are `cancelling`.

        Take any mapping, and follow each other node through the two equal trees until it comes out.
        That gives a mapping of the rest, since nodes on one path down stay together all the way. By
        the triangle inequality it saves as much, once the equal trees are paired with each other.
        """
        equal, ours, theirs = self._equal_roots(forests, self._cancels)
        if equal:
            rest = self._of(ours, theirs)
            saved = sum([self._twin_savings[p] * copies for p, _, copies in equal])
            yield self._refine(rest, max(target, forests.lower) - saved)
            forests.offer(saved + rest.lower, equal + rest.choice)
            forests.bound(saved + rest.upper, Cancelled(equal, rest))

    def _split(self, forests: Forests, target: int) -> Task:
        """Try the cases for the largest root and its likeliest partner, in large forests.

        The two are paired, or one of them is left out, or the largest goes into another tree. This
        step is taken only if the bags rule the last case out. It holds for any costs. The cases can
        multiply, so it gives up after the work that the program would take.
        """
        ours, theirs = forests.ours, forests.theirs
        sizes = self.ours.sizes, self.theirs.sizes
        nodes = self.nodes(forests)
        if nodes < self._few_nodes or forests.relaxed:
            return
        p = max((p for p, _ in ours), key=sizes[0].__getitem__)
        h = max((h for h, _ in theirs), key=sizes[1].__getitem__)
        self._spend(20 * (len(ours) + len(theirs)))
        side = "pattern" if sizes[0][p] >= sizes[1][h] else "host"
        if side == "pattern":
            h, elsewhere = _best(theirs, lambda h: self.bags.of_forests(((p, 1),), ((h, 1),)))
            others = self._of(_replaced(ours, p, ()), theirs)
        else:
            p, elsewhere = _best(ours, lambda p: self.bags.of_forests(((p, 1),), ((h, 1),)))
            others = self._of(ours, _replaced(theirs, h, ()))
        elsewhere += others.upper
        if elsewhere > max(target, forests.lower):
            return
        patience = self._patience
        if min(self._spines[0][p], self._spines[1][h]) < _LONG_SPINE:
            self._patience = min(patience, self._work + _WORK_PER_NODE * nodes)
        our_rest, their_rest = _replaced(ours, p, ()), _replaced(theirs, h, ())
        own, below, rest = self.own(p, h), self.under(p, h), self._of(our_rest, their_rest)
        for part, other in ((rest, below), (below, rest)):
            yield self._refine(part, max(target, forests.lower) - own - other.upper)
        forests.offer(own + below.lower + rest.lower, [(p, h, 1), *rest.choice])
        opened = (
            self._of(_replaced(ours, p, self.ours.below[p]), theirs),
            self._of(ours, _replaced(theirs, h, self.theirs.below[h])),
        )
        for case in opened:
            yield self._refine(case, max(target, forests.lower))
            forests.offer(case.lower, case.choice)
        most = max(elsewhere, own + below.upper + rest.upper, *(case.upper for case in opened))
        forests.bound(most, Split((p, h), side, [below, rest, others, *opened]))
        self._patience = patience

    def _relax(self, forests: Forests, target: int) -> Task:
        """Solve the program with bounds for weights, refine the pairs that it uses, and repeat."""
        if self._work + 2 * _WORK_PER_NODE * self.nodes(forests) > self._patience:
            self._patience = 0
            return
        yield self._guess(forests)
        if not forests.exceeds(target):
            return
        relaxation = self._relaxations.pop(forests, None) or self._relaxation(forests)
        waiting: list[Ranges] = [{}]
        cases: Cases = []
        upper = 0
        while waiting and self._goes_on(forests, target):
            ranges = waiting.pop()
            if ranges and relaxation.layout.copies(ranges) is None:
                cases.append([])
                continue
            relaxation.narrow(ranges)
            used = relaxation.suggest()
            self._spend(300 + 5 * len(relaxation.pairs))
            fell = yield from self._refine_used(forests, target, relaxation, used)
            if fell or not self._goes_on(forests, target):
                waiting.append(ranges)
                continue
            bound, incomplete = relaxation.price()
            self._spend(relaxation.block.size // 200)
            if not ranges:
                forests.bound(bound // SCALE, Priced([relaxation.prices.copy()]))
            if bound // SCALE <= max(target, forests.lower):
                upper = max(upper, bound // SCALE)
                cases.append(relaxation.prices.copy())
            elif incomplete:
                waiting.append(ranges)
            elif halves := relaxation.halves():
                self.stats["branched"] += not ranges
                cases.append(Branch.between(*halves))
                waiting += halves
            else:
                yield self._close(forests, target, relaxation)
                waiting.append(ranges)
        if not waiting:
            forests.bound(upper, Priced(cases))
        if forests.lower < forests.upper:
            self._relaxations[forests] = relaxation
            if len(self._relaxations) > _KEPT:
                del self._relaxations[next(iter(self._relaxations))]

    def _close(self, forests: Forests, target: int, relaxation: Relaxation) -> Task:
        """Close a gap that is due to floats, by the exact search."""
        block, pairs, known = relaxation.block, list(relaxation.pairs), max(target, forests.lower)
        self._spend(10 * block.size)
        upper, used, cases = searched(block, relaxation.layout, pairs, known, self._clock)
        forests.bound(upper, Priced(cases))
        yield from self._refine_used(forests, target, relaxation, used)

    def layout(self, forests: Forests) -> Layout:
        return Layout((self.ours, forests.ours), (self.theirs, forests.theirs))

    def centre(self, forests: Forests, layout: Layout) -> list[int]:
        """Twice the price that the bags give each constraint."""
        first, second = self.bags.prices(forests.ours, forests.theirs)
        centre: list[int] = first[[self._our_kinds[p] for p in layout.inside[0]]].tolist()
        centre += second[[self._their_kinds[h] for h in layout.inside[1]]].tolist()
        for row, opens in enumerate(layout.opens):
            centre[row] += sum([centre[child] * copies for child, copies in opens.items()])
        return centre

    def _relaxation(self, forests: Forests) -> Relaxation:
        """With the best bounds known for weights, and each shape's likeliest pair to start from."""
        self.stats["programs"] += 1
        forests.relaxed = True
        layout = self.layout(forests)
        ours, theirs = layout.inside
        table = self._table(ours, theirs)
        column_of = {h: column for column, h in enumerate(theirs)}
        for row, p in enumerate(ours):
            for h, below in self.below[p].items():
                if h in column_of and table[row, column_of[h]]:
                    table[row, column_of[h]] = self.own(p, h) + below.upper
        relaxation = Relaxation(table, layout, self.centre(forests, layout), self._clock)
        likeliest = (int(costs.argmin()) for costs in self._costs(table, ours, theirs))
        relaxation.add(enumerate(likeliest))
        return relaxation

    def _refine_used(
        self,
        forests: Forests,
        target: int,
        relaxation: Relaxation,
        used: Sequence[tuple[int, int, float]],
    ) -> Generator[Task, None, bool]:
        """Refine a solution's pairs, each until the solution would miss the target for its sake
        alone, and offer the solution. Returns whether any weight fell.
        """
        layout, block, fell = relaxation.layout, relaxation.block, False
        ours, theirs = layout.inside
        worth = sum([int(block[row, column]) * round(n * SCALE) for row, column, n in used])
        gap = (worth + SCALE // 2) // SCALE - max(target, forests.lower)
        for row, column, _ in sorted(used):
            p, h, weight = ours[row], theirs[column], int(block[row, column])
            if gap > 0 and weight > self._found(p, h):
                own, below = self.own(p, h), self.under(p, h)
                yield self._refine(below, weight - own - gap)
                if own + below.upper < weight:
                    relaxation.lower(row, column, own + below.upper)
                    fell = True
        whole = [(row, len(ours) + column, round(n)) for row, column, n in used if n > 0.501]
        if choice := layout.choice(whole):
            forests.offer(self._worth(choice), choice)
        return fell


def _best(roots: Roots, worth: Callable[[int], int]) -> tuple[int, int]:
    """The root of the most worth, and the worth of the next best of another shape."""
    if len(roots) == 1:
        return roots[0][0], 0
    ranked = sorted([(worth(shape), shape) for shape, _ in roots], reverse=True)
    return ranked[0][1], ranked[1][0]


def _roots(copies: dict[int, int]) -> Roots:
    return tuple(sorted([each for each in copies.items() if each[1]]))


def _replaced(roots: Roots, shape: int, others: Roots) -> Roots:
    """The roots with `others` in place of one copy of `shape`."""
    copies = dict(roots)
    copies[shape] -= 1
    for other, n in others:
        copies[other] = copies.get(other, 0) + n
    return _roots(copies)


def _totals(shapes: Shapes, own: list[int]) -> list[int]:
    totals: list[int] = []
    for amount, below in zip(own, shapes.below, strict=True):
        totals.append(amount + sum([totals[child] * copies for child, copies in below]))
    return totals


def _spines(shapes: Shapes) -> list[int]:
    spines: list[int] = []
    for size, below in zip(shapes.sizes, shapes.below, strict=True):
        heavy = [spines[child] + 1 for child, _ in below if 4 * shapes.sizes[child] >= 3 * size]
        spines.append(max(heavy, default=0))
    return spines

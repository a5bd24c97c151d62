"""Costs for the fuzzer: drawn at random, tested for symmetry, and simplified."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import permutations, product
from math import ceil
from typing import TYPE_CHECKING, Any

from treecheck.model.costs.table import (
    BY_LABEL,
    FORBIDDEN,
    FORBIDDING,
    FRACTIONS,
    UNIT_COSTS,
    Costs,
)
from treecheck.model.decimals import MILLION, Amount, amount, millionths

if TYPE_CHECKING:
    from random import Random

#: What a run may demand of every case's costs. A metric is symmetric too.
SYMMETRIC, METRIC = PROPERTIES = "symmetric", "metric"
_WHOLE = (0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7)
# Eighths are exact even in single precision.
_EIGHTH = MILLION // 8
_MOST_NAMED = 5
# A metric is found by drawing again. After this many misses, the costs come from a narrow range.
_METRIC_ATTEMPTS = 6
# There are 64 ways to choose costs from 1 to 4, so they are tried only on trees up to this size.
_ALL_SMALL_COSTS_UP_TO = 8
# In a larger table, the shrinker drops whole labels before it tries single entries.
_EACH_ENTRY_UP_TO = 40


def drawn(rng: Random, labels: Sequence[str], words: Collection[str]) -> Costs:
    """Random costs for these labels. `words` has the KINDS allowed and the PROPERTIES demanded."""
    kinds = {kind for kind in (BY_LABEL, FRACTIONS, FORBIDDING) if kind in words}
    if kinds:
        kinds = {kind for kind in sorted(kinds) if rng.random() < 0.7} or kinds
    named = rng.sample(labels, min(len(labels), rng.randint(1, _MOST_NAMED)))
    symmetric = SYMMETRIC in words or METRIC in words
    for _ in range(_METRIC_ATTEMPTS):
        costs = _drawn(rng, named if BY_LABEL in kinds else [], kinds, symmetric, None)
        if METRIC not in words or is_metric(costs):
            return costs
    # No cost is more than twice another, so the triangle inequality holds.
    least = rng.randint(1, 4)
    return _drawn(rng, named if BY_LABEL in kinds else [], kinds - {FORBIDDING}, True, least)


def _drawn(
    rng: Random, named: list[str], kinds: set[str], symmetric: bool, least: int | None
) -> Costs:
    """Costs that are mostly small and unequal. Unless there is a `least`, any edit may be free."""
    scale = rng.choice((1, 1, 1, 1, 1, 1, 1, 100))

    def one() -> Amount:
        if least:
            count = rng.randint(least * scale, 2 * least * scale)
        else:
            count = rng.choice(_WHOLE) * scale + rng.randrange(scale)
        return amount(count * _EIGHTH * (rng.choice((1, 2, 4, 8)) if varied else step))

    def rename(out_and_in: Amount, share_forbidden: float) -> Amount:
        if FORBIDDING in kinds and rng.random() < share_forbidden:
            return FORBIDDEN
        if not least and rng.random() < 0.3:  # About as dear as a delete and an insert.
            return amount(max(0, millionths(out_and_in) + rng.randint(-1, 2) * step * _EIGHTH))
        return one()

    step = rng.choice((1, 2, 4)) if FRACTIONS in kinds else 8
    varied = FRACTIONS in kinds and not least
    delete, share = one(), rng.choice((0.3, 0.6, 1))
    insert = delete if symmetric else one()
    deletes = {label: one() for label in named if rng.random() < share}
    inserts = deletes if symmetric else {label: one() for label in named if rng.random() < share}
    renames: dict[str, dict[str, Amount]] = {label: {} for label in named}
    for a, b in permutations(named, 2):
        if rng.random() < share and not (symmetric and a > b):
            renames[a][b] = rename(deletes.get(a, delete) + inserts.get(b, insert), 0.3)
            if symmetric:
                renames[b][a] = renames[a][b]
    defaults = Costs(delete, insert, rename(delete + insert, 0.3 if named else 0.8))
    return defaults.by_label(deletes, inserts, renames)


def _matrix(costs: Costs) -> list[list[Any]]:
    """The cost in units from each label to each other. The last stands for no node at all.

    Two made-up labels stand for all those that have no entry.
    """
    units = costs.in_units
    spare = max(costs.named, key=len, default="")
    labels = [*costs.named, f"{spare}1", f"{spare}2"]
    rows = [
        [0 if a == b else units.renaming(a, b) for b in labels]
        + [units.deletes.get(a, units.delete)]
        for a in labels
    ]
    return [*rows, [units.inserts.get(b, units.insert) for b in labels] + [0]]


def is_symmetric(costs: Costs) -> bool:
    """Whether each edit costs the same as the edit that undoes it."""
    matrix = _matrix(costs)
    return matrix == list(map(list, zip(*matrix, strict=True)))


def is_metric(costs: Costs) -> bool:
    """Whether they are symmetric, no edit is free, and no two edits do the work of one for less.

    A forbidden rename counts as a delete and an insert.
    """
    matrix = _matrix(costs)
    for row in matrix:
        row[:] = [row[-1] + matrix[-1][b] if c == FORBIDDEN else c for b, c in enumerate(row)]
    return is_symmetric(costs) and all(
        0 < matrix[a][c] <= matrix[a][b] + matrix[b][c]
        for a, b, c in permutations(range(len(matrix)), 3)
    )


def relabelled(costs: Costs, names: Mapping[str, str]) -> Costs:
    """The costs after each label in `names` is replaced.

    If two labels become one, it gets the costs of just one of them. So a metric stays a metric.
    """
    sources: dict[str, str] = {}
    for label in sorted(costs.named, key=lambda label: (label not in names, label)):
        sources.setdefault(names.get(label, label), label)
    return _only(costs, {old: new for new, old in sources.items()})


def _only(costs: Costs, names: Mapping[str, str]) -> Costs:
    """The costs with entries only for the labels in `names`, under their new names."""

    def kept(table: Mapping[str, Any]) -> dict[str, Any]:
        return {names[label]: entry for label, entry in table.items() if label in names}

    renames = {label: kept(row) for label, row in kept(costs.renames).items()}
    return costs.by_label(kept(costs.deletes), kept(costs.inserts), renames)


def simpler(costs: Costs, nodes: int, labels: Sequence[str]) -> Iterator[Costs]:
    """Candidates for the shrinker: fewer entries first, then whole numbers, then smaller ones.

    Each change of one cost also comes with its mirror image, for a run that demands symmetry.
    """
    yield from (UNIT_COSTS, Costs(*costs))
    for kept in (labels, *(costs.named - {label} for label in sorted(costs.named))):
        yield _only(costs, {label: label for label in kept})
    entries = _entries(costs)
    few = entries if len(entries) <= _EACH_ENTRY_UP_TO else entries[:3]
    for place, cost in few[3:]:
        yield from _changed(costs, place, None)
        # The default may stand in for the entry.
        yield from (
            each for c in _changed(costs, place[:1], cost) for each in _changed(c, place, None)
        )
    yield costs.in_units
    for step in (MILLION, MILLION // 2):
        yield costs.mapped(lambda c, step=step: amount(ceil(millionths(c) / step) * step))  # type: ignore[misc]
    yield costs.mapped(lambda c: (millionths(c) // MILLION + 1) // 2)
    for place, cost in few:
        whole = (
            millionths(costs.delete + costs.insert + 1 if cost == FORBIDDEN else cost) // MILLION
        )
        for less in dict.fromkeys((1, whole // 2, max(whole - 1, 0), whole, whole + 1, 0.5)):
            yield from _changed(costs, place, less)
    if nodes <= _ALL_SMALL_COSTS_UP_TO:
        for each in sorted(product(range(1, 5), repeat=3), key=sum):
            yield Costs(*each).by_label(costs.deletes, costs.inserts, costs.renames)


#: Where a cost is: its edit, and then the one or two labels of an entry.
_Place = tuple[str, ...]


def _entries(costs: Costs) -> list[tuple[_Place, Amount]]:
    entries: list[tuple[_Place, Amount]] = [((edit,), c) for edit, c in costs._asdict().items()]
    entries += [(("delete", label), cost) for label, cost in costs.deletes.items()]
    entries += [(("insert", label), cost) for label, cost in costs.inserts.items()]
    for label, row in costs.renames.items():
        entries += [(("rename", label, other), cost) for other, cost in row.items()]
    return entries


def _changed(costs: Costs, place: _Place, cost: Amount | None) -> Iterator[Costs]:
    """The costs with one changed, or dropped if `cost` is None; then with its mirror image too."""
    edit, *labels = place
    mirror = {"delete": "insert", "insert": "delete"}.get(edit, edit), *reversed(labels)
    entries: dict[_Place, Any] = dict(_entries(costs))
    for each in dict.fromkeys((place, mirror)):
        entries[each] = cost
        tables: dict[str, dict[str, Any]] = {edit: {} for edit in Costs._fields}
        for (edit, *labels), own in entries.items():
            if own is not None and len(labels) == 1:
                tables[edit][labels[0]] = own
            elif own is not None and labels:
                tables[edit].setdefault(labels[0], {})[labels[1]] = own
        yield Costs(*(entries[edit,] for edit in Costs._fields)).by_label(*tables.values())


def rank(costs: Costs) -> tuple[Any, ...]:
    """A sort key: fewer entries, then fewer forbidden renames and fractions, then smaller costs."""
    every = list(costs.amounts())
    units = [millionths(cost) for cost in every if cost != FORBIDDEN]
    # A cost of 0 is a special case and not a simple one, so it counts as 10.
    total = sum(count or 10 * MILLION for count in units)
    fractions = sum(count % MILLION > 0 for count in units)
    return len(every), len(every) - len(units), fractions, total, units, str(costs)

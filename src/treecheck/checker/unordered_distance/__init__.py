"""Checks that no mapping of unordered trees costs less than a distance. It holds for any costs.

A pair of nodes *saves* what deleting the one and inserting the other cost, less its rename, and a
mapping costs as much as the empty one, less what its pairs save. Any part of a mapping is a
mapping, so a pair that is forbidden or makes a loss counts as saving 0.

Each step bounds what a mapping between two forests can save, from the bounds of other forests.
bounds.py keeps those, and has the rule that needs no step. The rules are below and in prices.py.
"""

from __future__ import annotations

from typing import Any

from treecheck.checker.rejection import Rejected, require, require_within
from treecheck.checker.unordered_distance.bounds import TURN, Bounds
from treecheck.checker.unordered_distance.forests import Forest, swapped
from treecheck.checker.unordered_distance.prices import by_prices
from treecheck.model import Instance
from treecheck.model.errors import brief
from treecheck.model.scopes import UNORDERED_DISTANCE

SCOPE = UNORDERED_DISTANCE


def check(instance: Instance, steps: list[Any], answer: int) -> None:
    require_within(SCOPE, instance, "a bound on unordered forests")
    bounds = Bounds(instance)
    for number, step in enumerate(steps):
        try:
            _take(bounds, step)
        except Rejected as reason:
            raise type(reason)(f"step {number}: {reason}") from None
    pattern, host = instance.pattern, instance.host
    empty = sum(map(instance.delete_cost, pattern.order))
    empty += sum(map(instance.insert_cost, host.order))
    saved = bounds.known(bounds.ours.forest([pattern.root]), bounds.theirs.forest([host.root]))
    require(empty - saved >= answer, "the steps do not rule out a cheaper mapping")


def _take(bounds: Bounds, step: Any) -> None:
    match step:
        case ["tariff", list(first), list(second)]:
            bounds.add_tariff(first, second)
            return
        case [str(rule), first, second, *rest]:
            ours, theirs = bounds.ours.forest(first), bounds.theirs.forest(second)
        case _:
            raise Rejected(f"{brief(step)} is not a step")
    match rule, *rest:
        case "cancel", list(pairs):
            saved = by_cancelling(bounds, ours, theirs, pairs)
        case "split", u, v, "pattern" | "host" as side:
            p, h = bounds.ours.shape(u), bounds.theirs.shape(v)
            saved = by_splitting(bounds, ours, theirs, p, h, side)
        case "prices", list(cases):
            saved = by_prices(bounds, ours, theirs, cases)
        case _:
            raise Rejected(f"{brief(step)} is not a step")
    bounds.record(ours, theirs, saved)


def by_cancelling(bounds: Bounds, ours: Forest, theirs: Forest, nodes: list[Any]) -> int:
    """Equal trees of the two forests may as well be paired, if no detour through their labels pays.

    Take any mapping, and a node outside the equal trees. If it goes into the host's copy, go on
    from the same place in the pattern's copy, and so on until it comes out or is deleted. Two nodes
    of which one is above the other stay in one tree at every hop, as do two whose ends are, so the
    ends make a mapping of the other trees. Each hop through a label x is a detour, and skipping it
    loses no more than pairing x with x saves.
    """
    shapes = [bounds.ours.shape(node) for node in nodes]
    ours, theirs = swapped(ours, shapes), swapped(theirs, shapes)
    saved, savings = 0, bounds.savings
    for shape in shapes:
        bounds.spend(TURN * len(bounds.ours.span[shape]))
        for kind in bounds.ours.kinds_in(shape).tolist():
            require(not savings.detour_pays(kind), "a detour through a cancelled label may pay")
            saved += savings.of(kind, kind)
    return saved + bounds.known(ours, theirs)


def by_splitting(bounds: Bounds, ours: Forest, theirs: Forest, p: int, h: int, side: str) -> int:
    """The cases for a root p of the pattern's forest and a root h of the host's.

    Either one of them is left out, and its children take its place. Or they are paired, and what is
    below them goes below them. Or else both are mapped apart, which `apart` bounds.
    """
    our_rest, their_rest = swapped(ours, [p]), swapped(theirs, [h])
    our_below, their_below = bounds.ours.below[p], bounds.theirs.below[h]
    own = bounds.savings.of(bounds.ours.kind[p], bounds.theirs.kind[h])
    return max(
        bounds.known(swapped(ours, [p], our_below), theirs),
        bounds.known(ours, swapped(theirs, [h], their_below)),
        own + bounds.known(our_below, their_below) + bounds.known(our_rest, their_rest),
        apart(bounds, ours, theirs, p, h, side),
    )


def apart(bounds: Bounds, ours: Forest, theirs: Forest, p: int, h: int, side: str) -> int:
    """The root on this `side` takes its whole tree into one tree of the other forest.

    If that is the other root's tree, or a copy of it, which can stand for it, then the two roots
    are paired or the other is left out. So only trees of other shapes remain.
    """
    if side == "pattern":
        into = [bounds.known((p,), (other,)) for other in set(theirs) - {h}]
        return max(into, default=0) + bounds.known(swapped(ours, [p]), theirs)
    into = [bounds.known((other,), (h,)) for other in set(ours) - {p}]
    return max(into, default=0) + bounds.known(ours, swapped(theirs, [h]))

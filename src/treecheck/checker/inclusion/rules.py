"""The rules which show that the children of a pattern node have no places apart below a host node.

Two host nodes are *apart* if neither is at or above the other, as the images of siblings must be.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from treecheck.checker.inclusion.openings import Budget, Openings
from treecheck.checker.rejection import Rejected, node_of, require
from treecheck.model import Instance, Tree

#: These keep the memory and the arithmetic of a step small.
MOST_NESTED_SPLITS, MOST_WEIGHT = 64, 10**30


class Case(NamedTuple):
    #: For each host node that was split on: whether a child takes it.
    taken: dict[int, bool]
    #: Pairs (child, weight). A weight holds for the child's equal siblings too.
    weights: list[tuple[int, int]]


def sweep_fails(host: Tree, children: list[Openings], v: int, budget: Budget) -> bool:
    """Whether the children cannot be placed in order below v.

    Each takes its first opening to the right of the one before. A child's openings below v are
    apart, so the first also ends first, and no other choice leaves more room for the rest.
    """
    start = host.spans[v].start
    for child in children:
        budget.spend(1)
        place = child.first_below(v, start)
        if place is None:
            return True
        start = host.spans[place].stop
    return False


def short_of_room(
    host: Tree,
    top: int,
    copies: Counter[Openings],
    weights: dict[Openings, int],
    taken: dict[int, bool],
    budget: Budget,
) -> set[int]:
    """The nodes at or below `top` that have less room below them than the children weigh.

    This is Hall's condition with leaves in place of children. Put potential on the host's leaves,
    so that each opening has at least its child's weight under it. Places that are apart share no
    leaf, so the children weigh no more than the total. A subtree's *room* is the least total that
    will do: that of its branches, or the weight of a child that takes it whole, if that is more.
    """
    span = host.spans[top]
    budget.spend(len(span))
    # The heaviest child that may take a node: with its parent anywhere above, or just above.
    from_afar: dict[int, int] = {}
    from_parent: dict[int, int] = {}
    for child, weight in weights.items():
        heaviest, nodes = from_afar if child.descends else from_parent, child.within(span)
        budget.spend(len(nodes))
        for w in nodes:
            if taken.get(w, True):
                heaviest[w] = max(weight, heaviest.get(w, 0))
    need = sum(weight * copies[child] for child, weight in weights.items())
    # The room below each node: for a parent that is higher up, and for a parent at that node.
    passing: dict[int, int] = {}
    stopping: dict[int, int] = {}
    short = set()
    for w in reversed(host.preorder[span.start : span.stop]):
        if stopping.pop(w, 0) < need:
            short.add(w)
        below = passing.pop(w, 0)
        room = max(0 if taken.get(w) else below, from_afar.get(w, 0))
        parent = host.parents[w]
        passing[parent] = passing.get(parent, 0) + room
        stopping[parent] = stopping.get(parent, 0) + max(room, from_parent.get(w, 0))
    return short


def split(taken: dict[int, bool], x: int) -> list[dict[int, bool]]:
    """Two cases that cover `taken`: no child takes x; or one does, and so none goes below it."""
    require(x not in taken, f"host node {x} is split on twice")
    require(len(taken) < MOST_NESTED_SPLITS, "the splits are nested too deeply")
    return [taken | {x: False}, taken | {x: True}]


def read_cases(instance: Instance, u: int, items: Any, budget: Budget) -> list[Case]:
    """Read a tree of cases, given in preorder: a host node is a split, and a list ends a case."""
    require(isinstance(items, list), "the cases are not a list")
    cases, waiting = [], [dict[int, bool]()]
    for item in items:
        require(waiting, "there are more cases than the splits make")
        taken = waiting.pop()
        budget.spend(4 * MOST_NESTED_SPLITS)  # This bounds the memory of the cases.
        if isinstance(item, list):
            cases.append(Case(taken, [_weighed(instance.pattern, u, pair) for pair in item]))
        else:
            waiting += reversed(split(taken, node_of(instance.host, item)))
    require(not waiting, "a case is missing")
    return cases


def _weighed(pattern: Tree, u: int, pair: Any) -> tuple[int, int]:
    require(isinstance(pair, list) and len(pair) == 2, "a case is a list of [child, weight]")
    child, weight = node_of(pattern, pair[0]), pair[1]
    if pattern.parents[child] != u:
        raise Rejected(f"pattern node {child} is not a child of {u}")
    if type(weight) is not int or not 0 <= weight <= MOST_WEIGHT:
        raise Rejected("a weight is not a whole number from 0 to 10**30")
    return child, weight

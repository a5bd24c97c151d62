"""Pairs of trees on which every step of the recursion meets one of two chosen graphs.

A template is a d x d graph that has a perfect matching only thanks to its last cell. Every node
has d - 1 children of new kinds, and a last child of its own kind. New kinds fit as the template
says, so two nodes fit exactly when their last children do, and each pair of nodes sees the
template with or without its last cell. At the bottom, labels decide which kinds fit: a pattern
leaf is a path to its kind's label, and a host leaf is a menu of the kinds that it takes.
"""

from __future__ import annotations

from itertools import product
from math import sqrt

from treecheck.claims.graphs import Counts, matched
from treecheck.model import Instance, Tree
from treecheck.reductions.gadgets import Builder

#: The level at which a kind first appears, and its row or column in the template.
Kind = tuple[int, int]
ROOT: Kind = (-1, 0)


def hardest_template(degree: int, profile: dict[int, Counts]) -> tuple[float, int]:
    """The highest growth base that a template forces on a procedure, and that template."""
    last = 1 << degree * degree - 1
    return max(
        (_largest_eigenvalue(profile[graph | last], profile[graph]), graph | last)
        for graph in range(last)
        if matched(degree)[graph | last] and not matched(degree)[graph]
    )


def family(degree: int, template: int, levels: int, menu_levels: int, fits: bool) -> Instance:
    """Trees of height `levels + menu_levels`, with `fits` as their answer."""
    last = degree - 1

    def kinds_fit(row: Kind, column: Kind) -> bool:
        if row == column == ROOT:
            return fits
        # The younger kind took a new child where the older one took the last.
        r = row[1] if row[0] >= column[0] else last
        c = column[1] if column[0] >= row[0] else last
        return bool(template >> r * degree + c & 1)

    kinds = [ROOT, *product(range(levels), range(last))]
    pattern, leaves = _top(degree, levels)
    labels = {pattern.path(leaf, menu_levels): str(kinds.index(kind)) for leaf, kind in leaves}
    host, leaves = _top(degree, levels)
    menus: dict[int, str] = {}
    for leaf, kind in leaves:
        taken = [str(number) for number, row in enumerate(kinds) if kinds_fit(row, kind)]
        slots = host.fan(leaf, degree**menu_levels, degree)
        menus.update(zip(slots[: len(taken)], taken, strict=True))
    return Instance(_labelled(pattern, labels), _labelled(host, menus), labels="exact", expect=fits)


def _top(degree: int, levels: int) -> tuple[Builder, list[tuple[int, Kind]]]:
    builder = Builder()
    leaves = [(builder.node(-1), ROOT)]
    for level in range(levels):
        new = [(level, place) for place in range(degree - 1)]
        leaves = [(builder.node(node), child) for node, kind in leaves for child in (*new, kind)]
    return builder, leaves


def _labelled(builder: Builder, labels: dict[int, str]) -> Tree:
    return Tree(builder.parents, map(labels.get, range(len(builder.parents))))


def _largest_eigenvalue(top: Counts, bottom: Counts) -> float:
    spread = sqrt((top.yes - bottom.no) ** 2 + 4 * top.no * bottom.yes)
    return (float(top.yes + bottom.no) + spread) / 2

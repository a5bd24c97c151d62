"""Worst-case pairs of trees for the randomized algorithms.

To compare two nodes, an algorithm queries the d x d graph of which children fit which. In these
trees that graph is always one chosen graph, the template, with or without its last cell (the bottom
right edge). The template has a perfect matching with that cell, and none without it.

Each node has a kind. Its first d - 1 children have new kinds, and its last child has the node's own
kind. Kinds fit each other as the template says, so two nodes fit exactly when their last children
do. At the bottom, labels decide which kinds fit. Each pattern branch ends in a path to a leaf
labelled with its kind. Each host branch ends in a menu: a complete tree whose leaves are labelled
with the kinds that fit there.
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
    """(base, template) for the template on which a procedure's queries grow fastest with height.

    `profile` has the procedure's expected yes and no answers on every graph.
    """
    last = 1 << degree * degree - 1
    return max(
        (_largest_eigenvalue(profile[graph | last], profile[graph]), graph | last)
        for graph in range(last)
        if matched(degree)[graph | last] and not matched(degree)[graph]
    )


def family(degree: int, template: int, levels: int, menu_levels: int, fits: bool) -> Instance:
    """An instance for the template, whose answer is `fits`.

    Its trees have `levels` levels that follow the template, above menus of height `menu_levels`.
    """
    last = degree - 1

    def kinds_fit(row: Kind, column: Kind) -> bool:
        if row == column == ROOT:
            return fits
        # Look at the level where the later of the two kinds first appears. A kind that appeared
        # higher up is a last child there.
        (row_level, row_index), (column_level, column_index) = row, column
        r = row_index if row_level >= column_level else last
        c = column_index if column_level >= row_level else last
        return bool(template >> r * degree + c & 1)

    kinds = [ROOT, *product(range(levels), range(last))]
    pattern, leaves = _tree_of_kinds(degree, levels)
    labels = {pattern.path(leaf, menu_levels): str(kinds.index(kind)) for leaf, kind in leaves}
    host, leaves = _tree_of_kinds(degree, levels)
    menus: dict[int, str] = {}
    for leaf, kind in leaves:
        taken = [str(number) for number, row in enumerate(kinds) if kinds_fit(row, kind)]
        slots = host.fan(leaf, degree**menu_levels, degree)
        menus.update(zip(slots[: len(taken)], taken, strict=True))
    return Instance(_labelled(pattern, labels), _labelled(host, menus), labels="exact", expect=fits)


def _tree_of_kinds(degree: int, levels: int) -> tuple[Builder, list[tuple[int, Kind]]]:
    """A complete tree of height `levels`, and (node, kind) for each of its leaves."""
    builder = Builder()
    leaves = [(builder.node(-1), ROOT)]
    for level in range(levels):
        new = [(level, place) for place in range(degree - 1)]
        leaves = [(builder.node(node), child) for node, kind in leaves for child in (*new, kind)]
    return builder, leaves


def _labelled(builder: Builder, labels: dict[int, str]) -> Tree:
    return Tree(builder.parents, map(labels.get, range(len(builder.parents))))


def _largest_eigenvalue(top: Counts, bottom: Counts) -> float:
    """Of the 2 x 2 matrix with these rows: the growth base of the recurrence that they define."""
    spread = sqrt((top.yes - bottom.no) ** 2 + 4 * top.no * bottom.yes)
    return (float(top.yes + bottom.no) + spread) / 2

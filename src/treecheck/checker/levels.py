"""The numbering of shapes.py for a large tree, a whole depth at a time in NumPy.

The nodes of one depth are sorted into kinds: first by their marks, and then by their first, second
and later children in order of kind. Nodes of one kind have equal subtrees, so one of them is
numbered for all. Nothing is hashed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

# A depth with fewer nodes than this, on average, is quicker in plain Python.
LEAST_WIDTH = 500
# A node with more children than this is a kind of its own.
MOST_COMPARED = 6


def number_by_depth(
    parents: Sequence[int], marks: Sequence[Any], shape_of: Callable[[tuple[Any, ...]], int]
) -> tuple[list[int], Sequence[int], list[set[int]]] | None:
    """Each node's shape and depth, and each depth's shapes. None if the tree is too thin."""
    size = len(parents)
    slots = np.fromiter(parents, np.intp, size) + 1
    by_parent, counts = np.argsort(slots, kind="stable"), np.bincount(slots, minlength=size + 1)
    starts, degrees = np.cumsum(counts)[:-1], counts[1:]
    # Each depth lists the children of the one above, parent by parent.
    depths = [by_parent[:1]]
    while (fans := degrees[depths[-1]]).any():
        if len(depths) * LEAST_WIDTH > size:
            return None
        shifts = np.repeat(starts[depths[-1]] - (np.cumsum(fans) - fans), fans)
        depths.append(by_parent[shifts + np.arange(len(shifts))])
    numbers = {mark: number for number, mark in enumerate(set(marks))}
    codes = np.fromiter(map(numbers.get, marks), np.intp, size) if len(numbers) > 1 else slots * 0

    shapes, depth_of, found = np.empty(size, np.intp), np.empty(size, np.intp), []
    kinds, shape_of_kind = np.zeros(0, np.intp), list[int]()
    for depth, nodes in reversed(list(enumerate(depths))):
        fans, base = degrees[nodes], len(shape_of_kind) + 1
        firsts, owners = np.cumsum(fans) - fans, np.repeat(np.arange(len(nodes)) * base, fans)
        children = np.sort(owners + kinds) - owners
        wide = fans > MOST_COMPARED
        kinds = _ranks(np.where(wide, len(numbers) + np.cumsum(wide), codes[nodes]))
        for j in range(min(int(fans.max()), MOST_COMPARED)):
            jth = (children.take(firsts + j, mode="clip") + 1) * (fans > j)
            kinds = _ranks(kinds * base + jth)
        examples = np.empty(kinds.max() + 1, np.intp)
        examples[kinds] = np.arange(len(nodes))
        below, starts_of = (
            np.array(shape_of_kind, np.intp)[children].data,
            firsts[examples].tolist(),
        )
        spans = zip(nodes[examples].tolist(), starts_of, fans[examples].tolist(), strict=True)
        shape_of_kind = [shape_of((marks[v], *sorted(below[at : at + n]))) for v, at, n in spans]
        shapes[nodes], depth_of[nodes] = np.array(shape_of_kind)[kinds], depth
        found.append(set(shape_of_kind))
    return shapes.tolist(), depth_of.data, found[::-1]


def _ranks(values: Any) -> Any:
    """Numbers from 0 that are equal exactly where the values are."""
    if values.max() > 8 * len(values):
        return np.unique(values, return_inverse=True)[1]
    return (np.cumsum(np.bincount(values) > 0) - 1)[values]

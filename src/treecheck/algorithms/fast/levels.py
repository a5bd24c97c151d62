"""Shapes for a large tree, a whole level at a time in NumPy. Exact: nothing is hashed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treecheck.model import Clock, Tree

Ints = NDArray[np.int64]

# A level costs as much in NumPy calls as about this many nodes do in plain Python.
NODES_PER_LEVEL = 1_000
# Nodes of one degree on one level are compared as arrays when there are this many for each child.
ROWS_PER_COLUMN = 32


def number_by_levels(
    tree: Tree, marks: Sequence[Any] | None, add: Callable[[tuple[Any, ...]], int], clock: Clock
) -> tuple[Sequence[int], dict[int, int], Callable[[int], Sequence[int]]] | None:
    """Each node's shape, a node for each shape, and a node's children. None for a narrow tree."""
    size = len(tree)
    parents = np.fromiter(tree.parents, np.int64, size)
    by_parent = np.argsort(parents, kind="stable")[1:]
    degrees = np.bincount(parents + 1, minlength=size + 1)[1:]
    ends = np.cumsum(degrees)
    starts = ends - degrees

    levels = [np.array([tree.root])]
    while len(levels[-1]):
        if len(levels) * NODES_PER_LEVEL > size:
            return None
        counts = degrees[levels[-1]]
        offsets = np.repeat(ends[levels[-1]] - np.cumsum(counts), counts)
        levels.append(by_parent[offsets + np.arange(len(offsets))])

    texts = list(dict.fromkeys(marks)) if marks else [""]
    labels = np.zeros(size, np.int64)
    if marks:
        codes = {text: code for code, text in enumerate(texts)}
        labels = np.fromiter(map(codes.__getitem__, marks), np.int64, size)

    shapes = np.zeros(size, np.int64)
    example: dict[int, int] = {}
    for level in reversed(levels[:-1]):
        clock.check()
        counts = degrees[level]
        for degree in np.flatnonzero(np.bincount(counts)).tolist():
            nodes = level[counts == degree]
            kids = shapes[by_parent[starts[nodes, None] + np.arange(degree)]]
            if degree > 1:
                kids.sort(axis=1)
            if len(nodes) >= ROWS_PER_COLUMN * degree:
                firsts, kinds = _distinct_rows([labels[nodes], *kids.T])
            else:
                firsts = kinds = np.arange(len(nodes))
            rows = zip(labels[nodes[firsts]].tolist(), kids[firsts].tolist(), strict=True)
            found = [add((texts[label], *row)) for label, row in rows]
            example.update(zip(found, nodes[firsts].tolist(), strict=True))
            shapes[nodes] = np.array(found)[kinds]

    # Indexing a memoryview gives plain integers, with no list of millions to build first.
    children, begin, end = by_parent.data, starts.data, ends.data
    return shapes.data, example, lambda node: children[begin[node] : end[node]]


def _distinct_rows(columns: list[Ints]) -> tuple[Ints, Ints]:
    """One row of each kind, and each row's kind."""
    kinds, count = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        low = int(column.min())
        span = int(column.max()) - low + 1
        if span == 1:
            continue
        packed = kinds * span + (column - low)
        if count * span <= 4 * len(column):
            ranks = np.cumsum(np.bincount(packed) > 0)
            kinds, count = ranks[packed] - 1, int(ranks[-1])
        else:
            values, kinds = np.unique(packed, return_inverse=True)
            count = len(values)
    rows = np.zeros(count, np.int64)
    rows[kinds] = np.arange(len(kinds))
    return rows, kinds

"""NumPy versions of the slow steps in `edges`, for graphs large enough to repay the import.

A step returns None on anything unusual, and the plain code then reads it or says what is wrong.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")
Numbers = NDArray[np.intc]


def numbered(
    sources: Sequence[str], targets: Sequence[str]
) -> tuple[list[str], array[int], array[int]] | None:
    """Number the names in order of first mention. Return the names, and both columns as numbers.

    An empty cell becomes -1. Equal names are grouped by sorting their hashes, in O(n log n), which
    misses the cache far less often than a dict. None if two different names share a hash.
    """
    cells = np.empty(2 * len(sources) + 1, object)
    cells[0], cells[1::2], cells[2::2] = "", sources, targets
    hashes = np.zeros(len(cells), np.int64) + hash("")
    hashes[1::2] = np.fromiter(map(hash, sources), np.int64, len(sources))
    hashes[2::2] = np.fromiter(map(hash, targets), np.int64, len(targets))
    order = hashes.argsort().astype(np.intc)
    hashes = hashes[order]
    starts = np.flatnonzero(np.append(True, hashes[1:] != hashes[:-1]))
    del hashes
    # For each cell, the index of the first cell with the same hash.
    first = np.empty(len(cells), np.intc)
    first[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(cells)))
    new = first == np.arange(len(cells), dtype=np.intc)
    if (cells[~new] != cells[first[~new]]).any():
        return None
    numbers = (np.cumsum(new, dtype=np.intc) - 2)[first]
    return cells[new][1:].tolist(), _as_array(numbers[1::2]), _as_array(numbers[2::2])


def parents_of(sources: Sequence[int], targets: Sequence[int], size: int) -> array[int] | None:
    """Each node's parent by these edges, or -1. None if a node has two parents, or is its own."""
    above, below = np.array(sources, np.intc), np.array(targets, np.intc)
    parents = np.full(size, -1, np.intc)
    parents[below] = above
    sound = np.count_nonzero(parents >= 0) == len(above) and (above != below).all()
    return _as_array(parents) if sound else None


def in_preorder(parents: Sequence[int]) -> tuple[Numbers, list[int]] | None:
    """The nodes in preorder, and their parents when so numbered. None if it is no tree.

    Sorting and pointer doubling find each node's successor in preorder, in O(n log n). One loop
    then follows the successors.
    """
    above, size = np.array(parents, np.intc), len(parents)
    if np.count_nonzero(above < 0) != 1:
        return None
    nodes = np.arange(size, dtype=np.intc)
    keys = (above.astype(np.int64) + 1) * size + nodes
    keys.sort()
    by_parent = (keys % size).astype(np.intc)
    root, left, right = int(by_parent[0]), by_parent[:-1], by_parent[1:]
    siblings = above[left] == above[right]
    sibling = np.full(size, -1, np.intc)
    sibling[left[siblings]] = right[siblings]
    # For each node, the nearest of itself and its ancestors with a next sibling, or else the root.
    turn = np.where((sibling >= 0) | (above < 0), nodes, above)
    for _ in range(size.bit_length()):
        turn, before = turn[turn], turn
        if (turn == before).all():
            break
    # A leaf's successor is that next sibling. Any other node's is its first child.
    following = sibling[turn]
    first_children = right[~siblings]
    following[above[first_children]] = first_children
    step, walked, node = _as_array(following), array("i"), root
    while node >= 0:
        walked.append(node)
        node = step[node]
    if len(walked) < size:
        return None
    order = np.array(walked, np.intc)
    number = np.full(size + 1, -1, np.intc)
    number[order] = nodes
    return order, number[above[order]].tolist()


def reordered(items: Sequence[_T], order: Numbers) -> list[_T]:
    found: list[_T] = np.fromiter(items, object, len(items))[order].tolist()
    return found


def _as_array(numbers: Numbers) -> array[int]:
    return array("i", numbers.tobytes())

"""The top-down recursion that the three algorithms share, on an explicit stack."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Any

from treecheck.algorithms.randomized.procedures import Procedure
from treecheck.model import Answer, Clock, Instance, Pairs

#: A missing child. The paper treats it as an empty tree.
EMPTY = -1
#: How a subtree fits: (u, v, the fits of u's children).
Fit = tuple[int, int, list[Any]]


def search(
    instance: Instance, draw: Callable[[Random], Procedure], seed: int, clock: Clock
) -> Answer:
    """Decide whether the pattern embeds, drawing a new procedure for each pair of nodes.

    In the answer's stats, `queries` counts all recursive calls. `base_calls` counts those that
    return at once, because a tree is empty or the labels clash. That is the paper's T(h).
    """
    pattern, host = instance.pattern, instance.host
    below, host_below = pattern.children, host.children
    pairing = instance.pairing
    random = Random(seed)
    stats = {"queries": 0, "base_calls": 0}

    if not pairing.nodes(pattern.root, host.root):
        return Answer(False, stats=stats | {"base_calls": 1})

    # A frame is (u, v, their procedure, the fits of their children by (row, column), the (row,
    # column) of this pair in its parent's procedure).
    stack: list[tuple[int, int, Procedure, dict[tuple[int, int], Fit], tuple[int, int]]]
    stack = [(pattern.root, host.root, draw(random), {}, (0, 0))]
    reply: Any = None
    while True:
        clock.check()
        u, v, procedure, fits, cell_above = stack[-1]
        try:
            row, column = procedure.send(reply)
        except StopIteration as returned:
            stack.pop()
            columns = returned.value
            reply = columns is not None
            if reply:
                fit = (u, v, [fits[row, columns[row]] for row in range(len(below[u]))])
                if not stack:
                    return Answer(True, _flatten(fit), stats=stats)
                _, _, _, parent_fits, _ = stack[-1]
                parent_fits[cell_above] = fit
            elif not stack:
                return Answer(False, stats=stats)
            continue
        stats["queries"] += 1
        child = below[u][row] if row < len(below[u]) else EMPTY
        place = host_below[v][column] if column < len(host_below[v]) else EMPTY
        if EMPTY in (child, place) or not pairing.step(child, v, place):
            stats["base_calls"] += 1
            reply = child == EMPTY
        else:
            stack.append((child, place, draw(random), {}, (row, column)))
            reply = None


def _flatten(top: Fit) -> Pairs:
    fits = [top]
    for _, _, children in fits:
        fits.extend(children)
    return sorted((u, v) for u, v, _ in fits)

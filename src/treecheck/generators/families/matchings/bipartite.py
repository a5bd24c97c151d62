"""Bipartite graphs and weight matrices that are hard to match, each with a known optimum."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

#: For each row, its columns. Every builder joins row i to column i.
Graph = list[set[int]]


def chain(rng: Random, size: int) -> Graph:
    """A path graph. If each row takes its last column, one augmenting path visits all rows."""
    return [{row, row + 1} if row + 1 < size else {row} for row in range(size)]


def _staircase(rng: Random, size: int) -> Graph:
    """Many edges and a single perfect matching."""
    return [{row} | {c for c in range(row, size) if rng.random() < 0.8} for row in range(size)]


def _sparse(rng: Random, size: int) -> Graph:
    extra = rng.randint(1, 3)
    return [{row, *rng.choices(range(size), k=extra)} for row in range(size)]


def _blocks(rng: Random, size: int) -> Graph:
    """Tight Hall sets, joined by edges that no perfect matching uses, so degrees mislead."""
    graph: Graph = []
    while len(graph) < size:
        start = len(graph)
        end = min(size, start + rng.randint(2, 4))
        full = rng.random() < 0.6
        for row in range(start, end):
            columns = set(range(start, end)) if full else {row, row + 1 if row + 1 < end else start}
            if end < size and rng.random() < 0.5:
                columns = {row, rng.randrange(end, size)}
            graph.append(columns)
    return graph


def lure(rng: Random, size: int) -> Graph:
    """Two dense blocks, joined by an edge that no perfect matching uses.

    That edge's row and column have the lowest degrees, so a minimum-degree heuristic takes it.
    """
    half = size // 2
    graph = [set(range(half)) for _ in range(half)]
    graph += [set(range(half + 1, size)) for _ in range(half, size)]
    graph[0] = {0, half}
    graph[half].add(half)
    return graph


def dumbbell(rng: Random, size: int) -> Graph:
    """A chain between two complete blocks of three, so a minimum-degree start has to guess."""
    graph = chain(rng, size)
    for block in (range(3), range(size - 3, size)):
        for row in block:
            graph[row].update(block)
    return graph


def funnel(chains: int) -> Graph:
    """A graph of `chains` chains of different lengths, whose second rows share their columns.

    The search for the shortest augmenting path visits all the shared columns. So even a phase that
    accepts paths of every length repairs only one chain.
    """
    graph = [{row, chains + row} for row in range(chains)]
    graph += [set(range(chains, 2 * chains)) for _ in range(chains)]
    for length in range(chains):
        last = chains + length
        for _ in range(length):
            graph[last].add(len(graph))
            last = len(graph)
            graph.append({last})
    return graph


_BUILDERS: tuple[Callable[[Random, int], Graph], ...] = (chain, _staircase, _sparse, _blocks)


def matchable(rng: Random, size: int) -> Graph:
    """A random graph with `size` rows and columns that has a perfect matching."""
    graph = rng.choice(_BUILDERS)(rng, size)
    if rng.random() < 0.3:
        # Transpose it, as a solver may search from either side.
        return [{row for row in range(size) if column in graph[row]} for column in range(size)]
    return graph


def unmatchable(rng: Random, size: int) -> Graph:
    """A random square graph with no perfect matching: some k rows have only k - 1 columns.

    Where possible every row and column keeps an edge, so a check for isolated ones does not notice.
    """
    graph = matchable(rng, size)
    crowd = rng.sample(range(size), rng.randint(2, max(2, size - 1)))
    lost, *shared = crowd
    for row in crowd:
        graph[row] &= set(shared)
    graph[lost].update(rng.choices(shared, k=2))
    others = [row for row in range(size) if row not in crowd]
    if others:
        graph[rng.choice(others)].add(lost)
    return graph


def seesaw(size: int) -> tuple[list[list[int]], int]:
    """(weights, best total) in which the diagonal is optimal, but rows prefer the next column."""
    weights = [[0] * size for _ in range(size)]
    for row in range(size):
        weights[row][row] = size
        if row:
            weights[row - 1][row] = size + 1
    return weights, size * size


def weight_matrix(rng: Random, rows: int, columns: int) -> tuple[list[list[int]], int]:
    """(weights, best total) for a random assignment problem, built from its dual solution.

    No weight exceeds its row's plus its column's potential, and the diagonal meets that bound, so
    the diagonal is optimal. The largest weights mostly lie off it.
    """
    matched, top = min(rows, columns), rng.randint(1, 3)
    left = [rng.randint(0, top) if row < matched else 0 for row in range(rows)]
    right = [rng.randint(0, top) if column < matched else 0 for column in range(columns)]
    shortfalls = rng.choice(((0, 1, 1), (1,), (0, 1, 2, 9), (1, 1, 9)))
    # Spare rows or columns that are nearly best with every partner look better than the right ones.
    spares_lure = rows != columns and rng.random() < 0.5
    if spares_lure:
        shortfalls = (9,)
        left, right = ([3 if len(side) == matched else 0] * len(side) for side in (left, right))

    def shortfall(row: int, column: int) -> int:
        if row == column:
            return 0
        return 1 if spares_lure and max(row, column) >= matched else rng.choice(shortfalls)

    weights = [
        [max(0, left[row] + right[column] - shortfall(row, column)) for column in range(columns)]
        for row in range(rows)
    ]
    return weights, sum(left) + sum(right)

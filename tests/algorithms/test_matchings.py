"""Each assignment solver against SciPy, with its dual potentials checked."""

from random import Random

import numpy as np
from scipy.optimize import linear_sum_assignment

from treecheck.algorithms.fast.transport import transport
from treecheck.algorithms.reference.assignment import best_assignment
from treecheck.algorithms.reference.matching import HallSet, match_every_row
from treecheck.model import Clock


def matrices(count, top):
    for seed in range(count):
        rng = Random(seed)
        rows, columns = rng.randint(1, 6), rng.randint(1, 6)
        yield rng, [[max(0, rng.randint(-1, top)) for _ in range(columns)] for _ in range(rows)]


def optimum(weights):
    weights = np.array(weights)
    return weights[linear_sum_assignment(weights, maximize=True)].sum()


def test_matching_or_hall_set():
    for _, weights in matrices(500, 1):
        edges = {i: [j for j, w in enumerate(row) if w] for i, row in enumerate(weights)}
        outcome = match_every_row(edges, Clock())
        assert isinstance(outcome, HallSet) == (optimum(weights) < len(weights))
        if isinstance(outcome, HallSet):
            assert {j for i in outcome.rows for j in edges[i]} == set(outcome.columns)
            assert len(outcome.rows) > len(outcome.columns)


def test_hungarian_method():
    for _, weights in matrices(500, 9):
        pairs, rows, columns = best_assignment(weights, Clock())
        assert sum(weights[i][j] for i, j in pairs) == optimum(weights) == sum(rows + columns)
        assert min(rows + columns) >= 0
        assert (np.add.outer(rows, columns) >= weights).all()


def test_transport_with_capacities():
    for rng, weights in matrices(1000, 9):
        supply = {i: rng.choice([1, 1, 2, 5]) for i in range(len(weights))}
        room = {j: rng.choice([1, 1, 2, 5]) for j in range(len(weights[0]))}
        sparse = {i: {j: w for j, w in enumerate(row) if w} for i, row in enumerate(weights)}
        copies = np.repeat(np.repeat(weights, [*supply.values()], 0), [*room.values()], 1)
        total, flow, rows, columns = transport(sparse, supply, room, Clock())
        assert total == optimum(copies) == sum(weights[i][j] * n for i, j, n in flow)
        assert total == sum(rows[i] * supply[i] for i in rows) + sum(
            columns[j] * room[j] for j in columns
        )
        assert all(rows[i] + columns.get(j, 0) >= weights[i][j] for i in supply for j in room)
        assert all(sum(n for i, _, n in flow if i == row) <= supply[row] for row in supply)
        assert all(sum(n for _, j, n in flow if j == column) <= room[column] for column in room)

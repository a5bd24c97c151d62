from itertools import product
from random import Random

import pytest

from treecheck.algorithms.randomized.procedures import binary, draw_general
from treecheck.algorithms.randomized.strategy import follow, symmetries, ternary_strategy
from treecheck.claims.game.exact import profile
from treecheck.claims.graphs import classes, mean_counts
from treecheck.claims.queries import mixed_queries


def test_binary_asks_in_the_order_of_the_listing():
    procedure = binary(0, 0)
    asked = [next(procedure), *map(procedure.send, (True, False, True))]
    assert asked == [(0, 0), (1, 1), (0, 1), (1, 0)]


def test_every_ternary_draw_is_right_and_costs_what_is_verified():
    strategy = ternary_strategy()
    verified = profile(strategy)
    for graph, *_ in classes(3):
        yes = no = 0
        for weight, tree in zip(strategy.weights, strategy.trees, strict=True):
            counts = mean_counts(3, graph, (follow(3, tree, turn) for turn in symmetries(3)))
            yes, no = yes + weight * counts.yes, no + weight * counts.no
        assert (yes, no) == verified[graph]


def test_the_draws_follow_the_analysed_distributions():
    random, strategy = Random(0), ternary_strategy()
    verified = profile(strategy)
    for graph, general in mixed_queries(3).items():
        drawn = mean_counts(3, graph, (draw_general(3, random) for _ in range(600)))
        assert sum(drawn) == pytest.approx(general, abs=0.4)
        drawn = mean_counts(3, graph, (strategy.draw(random) for _ in range(1500)))
        assert drawn == pytest.approx(verified[graph], abs=0.15)


def test_the_general_procedure_decides_every_graph():
    random = Random(1)
    for graph, _ in product(range(0, 1 << 16, 37), range(2)):
        assert 4 <= sum(mean_counts(4, graph, [draw_general(4, random)])) <= 16


def test_a_tree_that_says_yes_too_soon_is_an_error():
    with pytest.raises(ValueError, match="before it has seen a perfect matching"):
        next(follow(3, True, symmetries(3)[0]))

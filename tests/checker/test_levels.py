from random import Random

from samples import random_instances, random_tree

import treecheck as tc
from treecheck.checker import levels, shapes


def partition(numbers):
    first = {}
    return [first.setdefault(number, len(first)) for number in numbers]


def test_numbering_by_depth_finds_the_same_shapes_and_levels(monkeypatch):
    monkeypatch.setattr(levels, "LEAST_WIDTH", 0)
    for rng in map(Random, range(60)):
        trees = (random_tree(rng, rng.randint(1, 120), "ab"[: rng.randint(1, 2)]) for _ in "ph")
        instance, seen = tc.Instance(*trees, labels="exact"), []
        for least in (1, 1000):
            monkeypatch.setattr(shapes, "BY_DEPTH_FROM", least)
            made = shapes.Shapes(instance)
            by_depth = {d: sorted(map(made.down.index, hs)) for d, hs in made.host_levels().items()}
            seen.append((partition(made.pattern + made.down), by_depth, list(made.pattern_depths)))
        assert seen[0] == seen[1]


def test_certificates_hold_under_it(monkeypatch):
    monkeypatch.setattr(levels, "LEAST_WIDTH", 0)
    monkeypatch.setattr(shapes, "BY_DEPTH_FROM", 1)
    assert all(tc.solve(instance).certified for instance in random_instances(200, 14))

from random import Random
from statistics import fmean

import pytest
from samples import BASIC_VARIANTS, LABEL_RULES

from treecheck.claims.cases import small_trees
from treecheck.claims.families import family
from treecheck.claims.growth import random_tree
from treecheck.model import Clock, Instance, Options, Tree
from treecheck.solving.engines import run_engine

DEGREES = {"rand-binary": 2, "rand-ternary": 3, "rand-degree": 5}
LEAF = Tree([-1])
each_engine = pytest.mark.parametrize("engine", DEGREES)


def star(leaves):
    return Tree([-1] + [0] * leaves)


def assert_agrees(engine, instance, seed):
    result = run_engine(engine, instance, Options(seed=seed))
    assert result.status == "decided", result.detail
    assert result.answer is run_engine("reference", instance).answer
    assert result.certified == result.answer
    return result.answer


@each_engine
def test_all_small_trees(engine):
    trees = small_trees(5, DEGREES[engine])
    for seed, pattern in enumerate(trees):
        for host in trees:
            assert_agrees(engine, Instance(pattern, host), seed)


@each_engine
@pytest.mark.parametrize("labels", LABEL_RULES)
def test_random_labelled_trees_in_any_numbering(engine, labels):
    random, yes = Random(5), 0
    for seed in range(100):
        trees = []
        for nodes in (6, 24):
            tree = random_tree(random, nodes, DEGREES[engine], [""] * 7 + ["a"])
            flipped = [-1 if parent < 0 else nodes - 1 - parent for parent in tree.parents]
            trees.append(Tree(flipped[::-1], tree.labels[::-1]))
        yes += assert_agrees(engine, Instance(*trees, labels=labels), seed)
    assert 10 < yes < 95


@each_engine
def test_depth_is_no_obstacle(engine):
    path = Tree(range(-1, 5000))
    assert run_engine(engine, Instance(path, path)).certified


@each_engine
def test_the_seed_fixes_the_run(engine):
    instance = family(2, 0b1101, 3, 2, fits=True)
    stats = [run_engine(engine, instance, Options(seed=seed)).stats for seed in (1, 1, 2)]
    assert stats[0] == stats[1] != stats[2]


@each_engine
def test_other_variants_and_a_spent_clock_are_not_answers(engine):
    for variant in BASIC_VARIANTS:
        status = run_engine(engine, Instance(LEAF, LEAF, *variant)).status
        assert status == ("decided" if variant[:2] == ("embed", "root") else "unsupported")
    assert run_engine(engine, Instance(LEAF, LEAF), clock=Clock(0)).status == "timeout"


@pytest.mark.parametrize(
    ("engine", "leaves"), [("rand-binary", 3), ("rand-ternary", 4), ("rand-degree", 2000)]
)
def test_too_high_a_degree_in_either_tree_is_unsupported(engine, leaves):
    for trees in ((LEAF, star(leaves)), (star(leaves), LEAF)):
        assert run_engine(engine, Instance(*trees)).status == "unsupported"


def test_binary_counts_every_call_with_no_memo():
    # All answers are yes, so each of the 15 nodes makes two calls, and the 8 leaves' are empty.
    complete = Tree([(node - 1) // 2 for node in range(15)])
    stats = run_engine("rand-binary", Instance(complete, complete)).stats
    assert stats == {"queries": 30, "base_calls": 16}


def test_binary_meets_the_recurrence_on_its_worst_graph():
    # The children fit as 10/11. A leaf pair costs two base calls if it fits, and a clash one.
    pattern, host = Tree([-1, 0, 0], ["r", "a", ""]), Tree([-1, 0, 0], "rab")
    instance = Instance(pattern, host, labels="wildcard")
    runs = [run_engine("rand-binary", instance, Options(seed=seed)) for seed in range(2000)]
    mean = fmean(run.stats["base_calls"] for run in runs)
    assert mean == pytest.approx(2.25 * 2 + 0.5, abs=0.1)

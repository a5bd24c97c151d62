from math import inf
from random import Random

from samples import FEATURES, LABEL_RULES, MODES, PROBLEMS, VARIANTS, space_of

from treecheck.generators.cases import generate_case
from treecheck.generators.metamorphic import related_cases
from treecheck.model import Instance, Tree
from treecheck.solving.engines import run_engine

BASIC = [generate_case(4, index, space_of(max_nodes=12)) for index in range(200)]
CASES = BASIC + [generate_case(4, i, space_of(VARIANTS, 12, None, FEATURES)) for i in range(500)]


def answer(instance):
    return run_engine("reference", instance).answer


def most(instance):
    return {"common": len(instance.pattern), "count": inf}.get(instance.problem, 1)


def broken(solve):
    """The names of the relations that a solver breaks."""
    return {
        related.name
        for case in CASES
        for related in related_cases(case, solve(case), Random(case.name))
        if not related.low <= solve(related.instance) <= related.high
    }


def test_a_correct_solver_keeps_every_relation():
    assert broken(answer) == set()


def test_every_relation_catches_arbitrary_answers():
    def guess(instance):
        rng = Random(repr(instance))
        return rng.randint(0, min(most(instance), 20))

    assert broken(guess) == {
        *("renumbered", "rerooted", "swapped", "escaped"),
        *("node opened", "node closed", "edges compared", "edges not compared"),
        *(f"as {problem}" for problem in PROBLEMS),
        *("host grown", "host pruned", "pattern grown", "pattern pruned"),
        *(f"mode {mode}" for mode in MODES),
        *(f"labels {rule}" for rule in LABEL_RULES if rule != "regex"),
    }


def test_each_relation_rules_something_out_and_expects_nothing():
    for case in CASES:
        for _, other, low, high in related_cases(case, answer(case), Random(0)):
            assert 0 <= low <= high <= most(other)
            assert (low, high) != (0, most(other))
            assert other.expect is None


def test_a_basic_case_gains_no_keys():
    for case in BASIC:
        assert not any(other.features for _, other, _, _ in related_cases(case, 1, Random(0)))


def test_deep_trees_are_no_trouble():
    path = Tree(range(-1, 3000))
    assert related_cases(Instance(path, path, mode="unrooted"), True, Random(0))

from random import Random

from treecheck.generators.cases import Space, generate_case
from treecheck.generators.metamorphic import related_cases
from treecheck.model import LABEL_RULES, MODES, Instance, Tree
from treecheck.solving.engines import run_engine

CASES = [generate_case(4, index, Space(max_nodes=12)) for index in range(250)]


def answer(instance):
    return run_engine("reference", instance).answer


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
        return rng.randint(0, 1 if instance.problem == "embed" else len(instance.pattern))

    assert broken(guess) == {
        *("renumbered", "rerooted", "swapped", "as embed", "as common"),
        *("host grown", "host pruned", "pattern grown", "pattern pruned"),
        *(f"mode {mode}" for mode in MODES),
        *(f"labels {rule}" for rule in LABEL_RULES),
    }


def test_each_relation_rules_something_out_and_expects_nothing():
    for case in CASES:
        for _, other, low, high in related_cases(case, answer(case), Random(0)):
            most = 1 if other.problem == "embed" else len(other.pattern)
            assert 0 <= low <= high <= most
            assert (low, high) != (0, most)
            assert other.expect is None


def test_deep_trees_are_no_trouble():
    path = Tree(range(-1, 3000))
    assert related_cases(Instance(path, path, mode="unrooted"), True, Random(0))

from itertools import product

import pytest
from samples import BASIC_VARIANTS, MODES, PROBLEMS, path, random_instances

import treecheck as tc
from treecheck.generators.enumeration import rooted_trees

ENGINES = ("reference", "fast", "brute", "sat", "cpsat", "ilp")


def assert_all_agree(instance, engines=ENGINES, **options):
    results = [tc.solve(instance, engine=engine, **options) for engine in engines]
    results = [r for r in results if (r.engine, instance.problem) != ("ilp", "count")]
    assert {result.status for result in results} == {"decided"}, (instance, results)
    assert len({result.answer for result in results}) == 1, (instance, results)
    assert results[0].certified == (instance.problem != "count" or not results[0].answer)
    assert all(result.mapping for result in results) == bool(results[0].answer)
    return results[0].answer


@pytest.mark.parametrize(("problem", "mode"), list(product(PROBLEMS, MODES)))
def test_every_pair_up_to_five_nodes(problem, mode):
    trees = [tree for nodes in range(1, 6) for tree in rooted_trees(nodes)]
    assert len(trees) == 17
    for pattern, host in product(trees, trees):
        assert_all_agree(tc.Instance(pattern, host, problem, mode))


@pytest.mark.parametrize("variant", BASIC_VARIANTS, ids="-".join)
def test_seeded_labelled_cases_with_and_without_pruning(variant):
    whole = set()
    for number, instance in enumerate(random_instances(30, 6, [variant])):
        answer = assert_all_agree(instance, prune=number % 2 == 0)
        whole.add(answer is True or (answer is not False and answer == len(instance.pattern)))
    assert whole == {True, False}


def test_fast_and_reference_on_larger_cases():
    for instance in random_instances(900, 25):
        assert_all_agree(instance, ("fast", "reference"))


@pytest.mark.parametrize("engine", ["reference", "fast", "sat", "cpsat", "ilp"])
@pytest.mark.parametrize("problem", ["embed", "common"])
def test_depth_is_no_limit(engine, problem):
    pattern = tc.Tree([*range(-1, 2999), 2998])
    expected = False if problem == "embed" else 3000
    assert tc.solve(pattern, path(3005), problem=problem, engine=engine).answer == expected
    assert tc.solve(path(3000), pattern, problem=problem, engine=engine).mapping


@pytest.mark.parametrize("engine", ENGINES)
def test_a_time_out_is_not_an_answer(engine):
    result = tc.solve(path(60), path(70), problem="common", engine=engine, timeout=1e-9)
    assert (result.status, result.answer, result.certified) == ("timeout", None, False)


def test_brute_declines_what_is_not_tiny():
    assert tc.solve(path(500), path(500), engine="brute").status == "unsupported"

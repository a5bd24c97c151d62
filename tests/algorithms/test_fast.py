"""The paths of `fast` that only large inputs take, forced on small ones, and some large inputs."""

from dataclasses import replace
from random import Random

import pytest
from samples import BASIC_VARIANTS, MODES, path, random_instances

import treecheck as tc
from treecheck.algorithms.fast import descent, embed, matching, refinements
from treecheck.reductions import find_orthogonal_pair, reduce_ov

FORCED = {
    "bottom-up": [(embed, "SOLO_STEPS_PER_SHAPE", -(10**6))],
    "hubs": [(descent, "HUB_DEGREE", 0), (matching, "INDEX_FROM", 0)],
    "eager": [(refinements, "LAZY_ROUNDS", 1)],
}


@pytest.mark.parametrize("forced", FORCED)
def test_every_path_agrees_with_the_reference(forced, monkeypatch):
    for setting in FORCED[forced]:
        monkeypatch.setattr(*setting)
    kinds = set()
    for instance in random_instances(900, 14):
        result = tc.solve(instance)
        assert result.certified, (instance, result)
        assert result.answer == tc.solve(instance, engine="reference").answer
        assert bool(result.explanation) == (result.answer is False)
        kinds.update(step[0] for step in result.certificate["steps"])
    assert ("only" in kinds) == (forced == "bottom-up")


def test_equal_children_whose_bounds_are_tightened_unevenly():
    pattern = tc.Tree([-1, 0, 1, 2, 2, 4, 3, 4, 7, 8, 7, 8, 10, 10])
    result = tc.solve(pattern, tc.Tree([-1, 0, 0, 1, 2, 3, 4]), problem="common", mode="anywhere")
    assert (result.answer, result.certified) == (6, True)


@pytest.mark.parametrize("solo_steps", [2, -(10**6)])
def test_places_are_those_where_a_rooted_question_says_yes(solo_steps, monkeypatch):
    monkeypatch.setattr(embed, "SOLO_STEPS_PER_SHAPE", solo_steps)
    for instance in random_instances(200, 7, BASIC_VARIANTS[3:9]):
        pattern, host, labels = instance.pattern, instance.host, instance.labels
        expected = []
        for v in range(len(host)):
            hung = host.rerooted(v)
            if instance.mode == "anywhere":
                kept = [v]
                for node in kept:
                    kept += host.children[node]
                parents = [-1] + [kept.index(host.parents[node]) for node in kept[1:]]
                hung = tc.Tree(parents, [host.labels[node] for node in kept])
            if tc.solve(pattern, hung, labels=labels, engine="brute").answer:
                expected.append(v)
        assert tc.places(pattern, host, mode=instance.mode, labels=labels) == expected


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("problem", ["embed", "common"])
def test_a_huge_star_has_a_tiny_proof(problem, mode):
    leaves = 30_000
    pattern = tc.Tree([-1] + [0] * leaves, ["r"] + ["a"] * leaves)
    host = tc.Tree([-1] + [0] * (leaves + 1), ["r", "b", "b"] + ["a"] * (leaves - 1))
    result = tc.solve(pattern, host, problem=problem, mode=mode, labels="exact")
    assert result.answer == (False if problem == "embed" else leaves)
    assert len(str(result.certificate["steps"])) < 100


def test_a_star_of_distinct_labels():
    names = [str(number) for number in range(20_000)]
    pattern = tc.Tree([-1] + [0] * len(names), ["r", *names])
    host = tc.Tree(pattern.parents, ["r", "other", *names[1:]])
    instance = tc.Instance(pattern, host, "embed", "unrooted", "exact")
    assert tc.solve(instance).answer is False
    assert tc.solve(replace(instance, problem="common")).answer == len(names)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.slow
def test_long_paths(mode):
    assert tc.solve(path(20_000), path(30_000), mode=mode).answer is True
    assert tc.solve(path(30_000), path(20_000), mode=mode, problem="common").answer == 20_000


@pytest.mark.parametrize("construction", ["simple", "bounded"])
def test_a_reduction_is_refuted_with_fewer_steps_than_pairs_of_vectors(construction):
    rng = Random(1)
    a, b = ([[int(rng.random() < 0.7) for _ in range(24)] for _ in range(128)] for _ in "ab")
    assert find_orthogonal_pair(a, b) is None
    result = tc.solve(reduce_ov(a, b, construction)[0])
    assert (result.answer, result.certified) == (False, True)
    assert len(result.certificate["steps"]) < 128 * 128

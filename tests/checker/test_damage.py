"""Each kind of certificate, damaged in each way. The undamaged one is accepted first."""

import json
from dataclasses import replace
from random import Random

import pytest
from samples import ask, random_instances, random_tree

import treecheck as tc
from treecheck.checker import Rejected, check_certificate
from treecheck.generators.enumeration import rooted_trees


def certificate_of(instance, engine="reference"):
    certificate = json.loads(json.dumps(tc.solve(instance, engine=engine).certificate))
    check_certificate(instance, certificate)
    return certificate


def rejects(instance, certificate, reason):
    with pytest.raises(Rejected, match=reason):
        check_certificate(instance, certificate)


YES = ask("((a,b)x,c)r", "((a,b,d)x,c,c)r", "embed", "root", "exact")
# Nodes 2 and 3 both need the one `a`, which no count shows. So the proof has two levels.
NO = ask("((a,a)x)r", "((a,b)x)r", "embed", "root", "exact")
COMMON = ask("((a,a)x,c)r", "((a,b)x,c)r", "common", "root", "exact")


@pytest.mark.parametrize(
    ("mapping", "reason"),
    [
        ([[0, 0], [1, 1], [2, 2], [3, 2], [4, 5]], "host node 2 is used twice"),
        ([[0, 0], [1, 1], [2, 2], [3, 3], [3, 5]], "pattern node 3 is used twice"),
        ([[0, 0], [1, 1], [2, 2], [3, 3]], "has 4 nodes, but the answer needs 5"),
        ([[0, 0], [1, 1], [2, 2], [3, 4], [4, 5]], "different labels"),
        ([[0, 0], [1, 1], [2, 2], [3, 3], [4, -1]], "-1 is not a node"),
        ([[0, 0], [1, True], [2, 2], [3, 3], [4, 5]], "True is not a node"),
        ([[0, 0], [1, 1], [2, 2], [3, 3], [4]], "not a .pattern node, host node. pair"),
        (None, "has 0 nodes"),
    ],
)
def test_damaged_mapping(mapping, reason):
    rejects(YES, certificate_of(YES) | {"mapping": mapping}, reason)


@pytest.mark.parametrize(
    ("mode", "mapping", "reason"),
    [
        ("root", [[0, 1], [1, 2]], "root does not go to the root"),
        ("anywhere", [[0, 1], [1, 0]], "no edge of the host"),
        ("unrooted", [[0, 0], [1, 2]], "no edge of the host"),
        ("unrooted", [[0, 0], [2, 2]], "not connected"),
    ],
)
def test_mapping_that_breaks_the_mode(mode, mapping, reason):
    instance = ask("(())", "(())", "common", mode)
    rejects(instance, certificate_of(instance) | {"answer": 2, "mapping": mapping}, reason)


@pytest.mark.parametrize("engine", ["reference", "fast"])
@pytest.mark.parametrize("instance", [NO, COMMON], ids=["no", "common"])
def test_dropped_step_and_circular_reasoning(instance, engine):
    certificate = certificate_of(instance, engine)
    inner, outer = certificate["steps"]
    rejects(instance, certificate | {"steps": [outer]}, "step 0")
    rejects(instance, certificate | {"steps": [inner]}, "nothing (refutes|bounds)")
    # A step may lean neither on a later one nor on itself.
    rejects(instance, certificate | {"steps": [outer, inner]}, "step 0")
    rejects(instance, certificate | {"steps": [outer, outer]}, "step 0")


def test_two_steps_cannot_refute_each_other_across_an_edge():
    instance = ask("(())", "(())", "embed", "unrooted")
    steps = [["hall", 0, 0, -1, [1], []], ["hall", 1, 1, 0, [2], []]]
    lie = certificate_of(instance) | {"answer": False, "mapping": None}
    rejects(instance, lie | {"steps": steps}, "step 0")
    rejects(instance, lie | {"steps": steps[::-1]}, "step 0")


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (["hall", 1, 1, -1, [2, 3], []], "a place that is not listed"),
        (["hall", 1, 1, -1, [2, 3], [2, 3]], "2 children do not outnumber 2 places"),
        (["hall", 1, 1, -1, [], []], "0 children do not outnumber"),
        (["hall", 1, 1, -1, [2, 1], [2]], "not a child"),
        (["hall", 1, 1, -1, [2, 3], [0]], "not a place"),
        (["hall", 1, 1, 2, [2, 3], []], "only unrooted steps"),
        (["hall", 1, 1], "malformed"),
        (["trust me", 1, 1], "malformed"),
        (None, "malformed"),
    ],
)
def test_damaged_hall_set(step, reason):
    certificate = certificate_of(NO)
    assert certificate["steps"][0] == ["hall", 1, 1, -1, [2, 3], [2]]
    certificate["steps"][0] = step
    rejects(NO, certificate, reason)


def test_naming_a_child_twice_does_not_make_a_crowd():
    instance = ask("(a)r", "(a)r", "embed", "root", "exact")
    lie = {"answer": False, "mapping": None, "steps": [["hall", 0, 0, -1, [1, 1], [1]]]}
    rejects(instance, certificate_of(instance) | lie, "do not outnumber")


def test_confinement():
    steps = [["only", 2, [2]], ["hall", 1, 1, -1, [2], [2]], ["only", 1, []], ["only", 0, []]]
    certificate = certificate_of(NO) | {"steps": steps}
    check_certificate(NO, certificate)
    rejects(NO, certificate | {"steps": [["only", 2, []]]}, "a place that is not listed")
    rejects(NO, certificate | {"steps": steps[2:]}, "a place that is not listed")
    unrooted = replace(NO, mode="unrooted")
    rejects(unrooted, certificate | {"mode": "unrooted"}, "not valid for --mode unrooted")


def test_confinement_on_one_level_says_nothing_about_another():
    # Node 3 has no `a` at its depth. Node 1 has the same shape, and does have one.
    instance = ask("(a,(a))", "(a,(b))", "embed", "root", "exact")
    steps = [["only", 3, []], ["hall", 0, 0, -1, [1], []]]
    rejects(instance, certificate_of(instance) | {"steps": steps}, "step 1")


@pytest.mark.parametrize("engine", ["reference", "fast"])
def test_every_lowered_or_raised_potential(engine):
    count = 0
    for change, reason in ((-1, "sum to less"), (+1, "sum to less|nothing bounds")):
        certificate = certificate_of(COMMON, engine)
        for entry in [entry for step in certificate["steps"] for entry in step[4] + step[5]]:
            entry[1] += change
            rejects(COMMON, certificate, reason)
            entry[1] -= change
            count += 1
    assert count >= 6


@pytest.mark.parametrize("value", [-1, 0.5, float("nan"), True, "1"])
def test_potentials_are_natural_numbers(value):
    certificate = certificate_of(COMMON)
    certificate["steps"][0][5] = [[2, 1], [3, value]]
    rejects(COMMON, certificate, "natural number")


def test_changed_answer():
    certificate = certificate_of(COMMON)
    smaller = [pair for pair in certificate["mapping"] if pair[0] != 4]
    rejects(COMMON, certificate | {"answer": 3, "mapping": smaller}, "nothing bounds")
    rejects(COMMON, certificate | {"answer": 5}, "the answer needs 5")
    rejects(YES, certificate_of(YES) | {"answer": False, "mapping": None}, "nothing refutes")
    rejects(YES, certificate_of(YES) | {"answer": 1}, "true or false")


def test_another_instances_proof():
    twin = ask("((a,a)x)r", "((a,a)x)r", "embed", "root", "exact")
    rejects(twin, certificate_of(NO), "step 0")
    rejects(NO, certificate_of(twin), "different labels")
    rejects(replace(NO, labels="ignore"), certificate_of(NO), "it is about")
    rejects(replace(NO, labels="ignore"), certificate_of(NO) | {"labels": "ignore"}, "step 0")


def mutate(value, rng):
    """Change one place in a nested list."""
    while value and isinstance(inner := rng.choice(value), list) and rng.random() < 0.8:
        value = inner
    index = rng.randrange(len(value)) if value else 0
    action = rng.randrange(4) if value else 0
    if action == 0:
        value.insert(index, rng.choice([*value, rng.randrange(6)]))
    elif action == 1:
        del value[index]
    elif type(value[index]) is int:
        value[index] += rng.choice([-2, -1, 1])
    else:
        rng.shuffle(value)


def test_no_mutated_certificate_proves_a_wrong_answer():
    """Proofs about a neighbouring instance, mutated, are the likeliest to slip through."""
    rng, lies, accepted = Random(0), 0, 0
    for instance in random_instances(700, 6):
        host = instance.host
        other = random_tree(rng, len(host), host.labels)
        hosts = [
            host,
            other,
            tc.Tree(host.parents, other.labels),
            tc.Tree(other.parents, host.labels),
        ]
        targets = [replace(instance, host=host) for host in hosts]
        truths = [tc.solve(target, engine="brute").answer for target in targets]
        text = json.dumps(certificate_of(instance, rng.choice(["fast", "reference"])))
        for _ in range(12):
            forged = json.loads(text)
            if forged["mapping"] and rng.random() < 0.5:
                embed = instance.problem == "embed"
                forged["mapping"] = [] if embed else forged["mapping"][:-1]
                forged["answer"] = False if embed else forged["answer"] - 1
            for _ in range(rng.randrange(3)):
                mutate(rng.choice([forged["steps"], forged["steps"], forged["mapping"] or []]), rng)
            for target, truth in zip(targets, truths, strict=True):
                lies += forged["answer"] != truth
                if tc.verify(target, forged):
                    accepted += 1
                    assert forged["answer"] == truth, (target, forged)
    assert lies > 5000
    assert accepted > 5000


@pytest.mark.parametrize("mode", ["root", "anywhere", "unrooted"])
def test_no_steps_at_all_prove_no_false_no(mode):
    trees = [tree for size in range(1, 6) for tree in rooted_trees(size)]
    accepted = 0
    for case in (tc.Instance(pattern, host, mode=mode) for pattern in trees for host in trees):
        bare = {"format": "treecheck-certificate/1", "answer": False, **case.named_variant}
        if tc.verify(case, bare):
            accepted += 1
            assert not tc.solve(case, engine="brute").answer
    assert accepted > 90

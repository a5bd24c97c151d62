"""A certificate that is valid for one instance is forged for its near twin."""

from dataclasses import replace
from itertools import product

import pytest
from samples import MODES, ask

import treecheck as tc
from treecheck.checker.forms import forms_differ
from treecheck.generators.enumeration import rooted_trees


def with_keys(instance, pattern=None, host=None):
    trees = instance.pattern.but(**pattern or {}), instance.host.but(**host or {})
    return replace(instance, pattern=trees[0], host=trees[1])


CHERRY, CHAIN = ask("(a,b)r", "((c)a,b)r"), ask("(a)b", "(b)a", "embed", "unrooted", "exact")
EDGES = {"edge_labels": ["", "x"]}
# Each is an instance that embeds, and one that differs in one thing and does not.
TWINS = {
    "closed": (with_keys(CHERRY, {"closed": [0, 2]}), with_keys(CHERRY, {"closed": [1, 2]})),
    "closed counts the parent": (
        with_keys(ask("(a)b", "((b)a)", "embed", "unrooted", "exact"), {"closed": [0]}),
        with_keys(ask("(a)b", "((b)a)", "embed", "unrooted", "exact"), {"closed": [1]}),
    ),
    "edge label": (
        with_keys(CHAIN, EDGES, EDGES),
        with_keys(CHAIN, EDGES, {"edge_labels": ["", "y"]}),
    ),
    "expression": (
        ask("('a|ab')", "(ab)", "embed", "root", "regex"),
        ask("('a|ab')", "(abb)", "embed", "root", "regex"),
    ),
}


@pytest.mark.parametrize("engine", ["fast", "reference"])
@pytest.mark.parametrize("problem", ["embed", "common"])
@pytest.mark.parametrize("feature", TWINS)
def test_neither_twins_certificate_proves_the_other(feature, problem, engine):
    yes, no = (replace(twin, problem=problem) for twin in TWINS[feature])
    proofs = [tc.solve(twin, engine=engine) for twin in (yes, no)]
    assert proofs[0].answer > proofs[1].answer
    assert proofs[0].certificate["format"] == "treecheck-certificate/2"
    assert tc.verify(yes, proofs[0])
    assert tc.verify(no, proofs[1])
    assert not tc.verify(no, proofs[0])
    assert not tc.verify(yes, proofs[1])


def test_a_size_and_a_form_cannot_be_forged():
    same, larger = ask("(,)", "(,)", "isomorphic"), ask("(,)", "(,,)", "isomorphic")
    assert "differ in size" in tc.verify(larger, tc.solve(same)).reason
    assert not tc.verify(same, tc.solve(larger))
    distinct = tc.solve(ask("(,)", "(())", "isomorphic")).certificate
    assert "same canonical form" in tc.verify(same, distinct).reason
    assert not tc.verify(replace(larger, problem="embed"), distinct | {"problem": "embed"})
    loose = ask("(,)", "(a,b)", "isomorphic", "root", "wildcard")
    assert not tc.verify(loose, distinct | {"labels": "wildcard"})


def test_only_a_count_of_zero_is_certified():
    none, two = ask("(,)", "()", "count"), ask("(,)", "(,)", "count")
    proof = tc.solve(none).certificate
    assert tc.verify(none, proof).answer == 0
    assert not tc.verify(two, proof)
    assert not tc.verify(two, proof | {"answer": 2, "mapping": [[0, 0], [1, 1], [2, 2]]})


def test_forms_differ_exactly_when_brute_force_finds_no_isomorphism():
    for size, mode in product(range(1, 7), MODES):
        for pair in product(list(rooted_trees(size)), repeat=2):
            instance = tc.Instance(*pair, "isomorphic", mode)
            assert forms_differ(instance) != tc.solve(instance, engine="brute").answer

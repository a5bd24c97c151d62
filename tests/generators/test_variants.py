"""The cases beyond the basic variants: that they are right, and that what is new decides them."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
from samples import (
    BASIC_VARIANTS,
    BEYOND_UNORDERED,
    FEATURES,
    LABEL_RULES,
    MODES,
    VARIANTS,
    space_of,
)

from treecheck.generators.bounds import Wanted
from treecheck.generators.cases import generate_case
from treecheck.generators.families.expressions import TRAPS
from treecheck.generators.sequels import SEQUEL
from treecheck.generators.space import asked_space
from treecheck.generators.table import FAMILIES
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.plan import Plan
from treecheck.solving.engines import run_engine


def answer(case, engine="fast"):
    result = run_engine(engine, case)
    assert result.status == "decided", (case.name, result.detail)
    return result.answer


@cache
def cases(problem=None, rule=None, features=(), most=40, number=400):
    variants = [v for v in VARIANTS if problem in (None, v[0]) and rule in (None, v[2])]
    space = space_of(variants, most, None, features)
    return [generate_case(8, index, space) for index in range(number)]


def share(flags):
    flags = list(flags)
    return sum(flags) / len(flags)


def changed(case, **changes):
    return replace(case, pattern=case.pattern.but(**changes))


def test_a_run_holds_every_family_variant_and_mix_of_features():
    run = cases(features=FEATURES, most=None, number=600)
    assert {case.origin["family"] for case in run} == {
        *FAMILIES,
        SEQUEL,
        "small",
    } - BEYOND_UNORDERED
    assert {case.variant for case in run} == set(VARIANTS)
    mixes = Counter(case.features for case in run)
    assert len(mixes) == 4
    assert min(mixes.values()) > 0.1 * len(run)


@pytest.mark.parametrize("features", [(), ("closed",), ("edge-labels",)])
def test_only_the_features_asked_for_are_used(features):
    assert {case.features for case in cases(features=features)} == {(), features}


@pytest.mark.parametrize("most", [1, 2, 3, 4, 6, 9, 16, 70])
def test_expectations_are_right_within_any_bound(most):
    run = cases(features=FEATURES, most=most, number=600)
    assert max(case.larger_size for case in run) == most
    for case in run:
        assert case.expect in (None, answer(case, "reference")), case.name
        for tree in (case.pattern, case.host):
            assert all(parent < node for node, parent in enumerate(tree.parents))


def test_the_formulas_for_counts_are_right():
    space = asked_space(Wanted(labels=LABEL_RULES), ["counted"])
    run = [generate_case(0, index, space) for index in range(150)]
    known = [case for case in run if case.expect is not None]
    assert len(known) > 100
    assert 2**64 < max(case.expect for case in known) < 10**4000
    assert all(case.expect == answer(case) for case in known)


def test_each_trap_is_what_it_says():
    for test, hits, misses in TRAPS:
        assert all(not test or re.fullmatch(test, label) for label in hits), test
        assert not any(re.fullmatch(test, label) for label in misses), test


@pytest.mark.parametrize("rule", LABEL_RULES)
def test_isomorphism_is_mostly_a_real_question(rule):
    run = cases("isomorphic", rule)
    assert 0.35 < share(map(answer, run)) < 0.65
    unequal = [case for case in run if case.sizes_rule_out]
    assert len(unequal) < 0.15 * len(run)
    assert sum(answer(replace(case, problem="embed")) for case in unequal) > 5


def test_some_isomorphisms_are_large_and_deep():
    space = asked_space(Wanted(), ["large-isomers"])
    run = [generate_case(0, index, space) for index in range(40)]
    assert max(min(case.pattern.height, case.host.height) for case in run) > 500
    assert max(len(case.pattern) for case in run) > 1024


def test_most_counts_can_be_listed():
    counts = [answer(case) for case in cases("count", features=FEATURES, most=None)]
    assert share(count <= 1000 for count in counts) > 0.85
    assert share(count > 1 for count in counts) > 0.25
    assert share(count == 0 for count in counts) > 0.2


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("feature", "key"), [("edge-labels", "edge_labels"), ("closed",) * 2])
def test_a_feature_decides_a_fair_share_of_its_cases(feature, key, mode):
    run = cases(features=FEATURES, number=1500)
    run = [case for case in run if feature in case.features and case.mode == mode]
    assert share(answer(case) != answer(changed(case, **{key: None})) for case in run) > 0.15
    assert 0.25 < share(case.mapping_size(answer(case)) == len(case.pattern) for case in run) < 0.65


def test_expressions_decide_a_fair_share_of_their_cases():
    run = cases(rule="regex")
    for rule in ("wildcard", "ignore"):
        assert share(answer(case) != answer(replace(case, labels=rule)) for case in run) > 0.25


def exhaustive(variants, features=()):
    plan = Plan("exhaust", space_of(tuple(variants), 4, features=features))
    return list(Exhaustive(plan))


def test_exhaust_decorates_every_pair_once_more_when_shapes_are_not_enough():
    def shapes(run):
        return [(case.variant, case.pattern.parents, case.host.parents) for case in run]

    assert len(exhaustive(BASIC_VARIANTS)) == 6 * (8 * 8 + 8 * 8 + 5 * 5)
    regex = [v for v in VARIANTS if v[2] == "regex"]
    for variants, features in ((regex, ()), (regex, FEATURES), (BASIC_VARIANTS, ("closed",))):
        run = exhaustive(variants, features)
        pairs = {}
        for key, case in zip(shapes(run), run, strict=True):
            pairs.setdefault(key, []).append(case)
        bare, again = zip(*pairs.values(), strict=True)
        assert run == exhaustive(variants, features)
        assert not any(case.features or case.pattern.labelled for case in bare)
        assert {feature for case in again for feature in case.features} == set(features)
        fitting = [(a, b) for a, b in zip(bare, again, strict=True) if answer(a)]
        assert 0.2 < share(answer(a) != answer(b) for a, b in fitting) < 0.8

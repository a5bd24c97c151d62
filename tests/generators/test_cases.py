import os
import subprocess
import sys
from collections import Counter
from functools import cache

import pytest
from samples import BASIC_VARIANTS, BEYOND_UNORDERED, space_of

from treecheck.generators.cases import generate_case
from treecheck.generators.sequels import SEQUEL
from treecheck.generators.table import FAMILIES
from treecheck.model import InputError
from treecheck.solving.engines import run_engine

ASKED_FOR = {
    "isomers",
    "large-isomers",
    "far-difference",
    "digit-isomers",
    "counted",
    "expressions",
    "edge-labels",
    "closed",
}
BASIC_FAMILIES = [name for name in FAMILIES if name not in (*ASKED_FOR, *BEYOND_UNORDERED)]


@cache
def opening():
    return [generate_case(5, index) for index in range(1200)]


def answer(case):
    result = run_engine("reference", case)
    assert result.certified, case.name
    return result.answer


def test_a_case_depends_only_on_its_arguments():
    script = (
        "from treecheck.generators.cases import generate_case as g\n"
        "for i in reversed(range(260)): print(ascii(g(5, i).to_json()))"
    )
    expected = [ascii(case.to_json()) for case in reversed(opening()[:260])]
    for hash_seed in ("1", "2"):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
        assert output.splitlines() == expected
    assert generate_case(6, 0).host != opening()[0].host


def test_the_order_of_a_space_does_not_matter():
    one = space_of(BASIC_VARIANTS, families=("star", "path"))
    other = space_of(
        [list(variant) for variant in reversed(BASIC_VARIANTS)], families=["path", "star"]
    )
    assert all(generate_case(0, i, one) == generate_case(0, i, other) for i in range(10))


def test_parents_come_before_children_and_the_origin_is_recorded():
    for index, case in enumerate(opening()):
        for tree in (case.pattern, case.host):
            assert all(parent < node for node, parent in enumerate(tree.parents))
        assert (case.origin["seed"], case.origin["index"]) == (5, index)


@pytest.mark.parametrize("start", [0, 333, 900])
def test_any_few_hundred_cases_hold_every_family_and_variant(start):
    window = opening()[start : start + 400]
    assert {case.origin["family"] for case in window} == {*BASIC_FAMILIES, SEQUEL, "small"}
    assert {case.variant for case in window} == set(BASIC_VARIANTS)
    assert all(case.basic for case in window)


@pytest.mark.parametrize("family", BASIC_FAMILIES)
def test_expectations_are_right(family):
    most, number = (70, 90) if FAMILIES[family].min_nodes < 60 else (300, 30)
    space = space_of(max_nodes=most, families=(family,))
    cases = [generate_case(1, index, space) for index in range(number)]
    claimed = [case for case in cases if case.expect is not None]
    assert claimed or family in ("overlapping",)
    for case in claimed:
        assert case.expect == answer(case), case.name


@pytest.mark.parametrize("family", ["matching", "ov-simple", "ov-bounded"])
def test_constructions_know_both_answers(family):
    space = space_of((("embed", "root", "ignore"),), families=(family,))
    assert {generate_case(0, index, space).expect for index in range(40)} >= {True, False}


@pytest.mark.parametrize("variant", [v for v in BASIC_VARIANTS if v[0] == "embed"], ids="-".join)
def test_about_half_of_each_embed_variant_is_yes(variant):
    cases = [generate_case(2, index, space_of((variant,), max_nodes=70)) for index in range(500)]
    assert 0.35 <= sum(map(answer, cases)) / len(cases) <= 0.65


@pytest.mark.parametrize("most", [1, 2, 3, 5, 8, 10, 12, 16, 20, 40])
def test_max_nodes_is_reached_and_never_passed(most):
    cases = [generate_case(3, index, space_of(max_nodes=most)) for index in range(300)]
    assert max(len(tree) for case in cases for tree in (case.pattern, case.host)) == most
    assert all(case.expect in (None, answer(case)) for case in cases[::3])


def test_limits_come_early_and_stay_affordable():
    cases = opening()
    assert max(min(case.pattern.height, case.host.height) for case in cases) > 1000
    assert max(min(case.pattern.degree, case.host.degree) for case in cases) > 64
    assert max(case.host.degree for case in cases) > 256
    assert max(len(case.host) for case in cases) > 65536
    for case in cases:
        # A Thue-Morse word needs 1,024 letters, and half of them a leaf.
        most = 2_400_000 if case.origin["family"] == "thue-morse" else 1_400_000
        assert len(case.pattern) * len(case.host) < most
    small = Counter(max(len(case.pattern), len(case.host)) <= 25 for case in cases)
    assert small[True] > 3 * small[False]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"families": ("oak",)}, "unknown family 'oak'"),
        ({"families": ()}, "no family builds cases"),
        ({"variants": ()}, "no family builds cases"),
        ({"variants": (("embed", "root"),)}, "is not a problem, mode and rule"),
        ({"max_nodes": 0}, "above max_nodes"),
        (
            {"families": ("weights",), "variants": BASIC_VARIANTS[:9]},
            "weights needs .* problem common",
        ),
        ({"families": ("deep",), "max_nodes": 3}, "deep needs room for 16 nodes"),
        ({"families": ("closed",)}, "closed needs .* the feature closed"),
        ({"features": ("open",)}, "unknown feature 'open'"),
    ],
)
def test_an_impossible_space_is_explained(settings, message):
    with pytest.raises(InputError, match=message):
        generate_case(0, 0, space_of(**settings))

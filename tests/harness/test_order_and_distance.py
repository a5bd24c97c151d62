"""Order, descendants and distance in runs: who is sent them, who is blamed, and what is left."""

import re
from dataclasses import replace
from random import Random

import pytest
from samples import ask, space_of, with_order_or_skips

import treecheck as tc
from treecheck.generators.cases import generate_case
from treecheck.generators.enumeration import ordered_trees
from treecheck.generators.metamorphic import related_cases
from treecheck.generators.numbering import scrambled
from treecheck.model import EXTENDED, UNORDERED, Result
from treecheck.model.result import UNPROVED
from treecheck.solving.blame import judge

FAR = ask("(a,b)r", "(b,c)r", "distance", ordered=True)
BEST, POOR = [(0, 0), (2, 1)], [(0, 0)]


def said(engine, answer, mapping=None):
    return Result(engine, "decided", answer, mapping, stats={UNPROVED: "the proof is too large"})


@pytest.mark.parametrize(
    ("results", "confirmed", "culprits"),
    [
        ([said("fast", 2, BEST)], False, []),
        ([said("fast", 2, BEST), said("reference", 2, BEST)], True, []),
        ([said("cpsat", 2, BEST), said("ilp", 2, BEST)], False, []),
        ([said("fast", 2, BEST), said("yours", 4)], False, ["yours"]),
        ([said("fast", 2, BEST), said("yours", 1)], False, ["unknown"]),
        ([said("fast", 2, BEST), said("sat", 2, BEST), said("yours", 1)], True, ["yours"]),
        (
            [said("fast", 4, POOR), said("sat", 4, POOR), said("yours", 2, BEST)],
            False,
            ["fast", "sat"],
        ),
        ([said("fast", 4, POOR), said("sat", 2, BEST), said("brute", 2, BEST)], True, ["fast"]),
    ],
)
def test_without_a_proof_a_mapping_convicts_and_all_else_takes_two(results, confirmed, culprits):
    ruling = judge(FAR, results)
    assert (ruling.confirmed, [found.culprit for found in ruling.findings]) == (confirmed, culprits)


def test_a_no_with_descendants_takes_two_engines():
    case = replace(ask("(,)", "(())"), pattern=tc.Tree([-1, 0, 0], descendants=[1]))
    assert not judge(case, [said("cpsat", False), said("ilp", False)]).confirmed
    assert judge(case, [said("cpsat", False), said("fast", False)]).answer is False


def sent(**options):
    cases = []

    def solver(case):
        cases.append(case)
        return tc.solve(case).answer

    assert tc.fuzz(solver=solver, cases=60, max_nodes=7, **options).ok
    return cases


def test_a_solver_gets_none_of_it_unasked():
    assert all(map(UNORDERED.takes, sent(problem="all", features="all", labels="all")))
    assert {(c.title, c.format) for c in sent(problem="distance")} == {
        ("distance root exact", "treecheck/3")
    }


def test_what_is_given_holds_for_every_case_and_features_only_allow():
    assert all(case.ordered and case.directed for case in sent(ordered=True))
    for case in sent(descendants=True, numbering="any"):
        assert (case.problem, len(case.pattern.descendants)) == ("embed", len(case.pattern) - 1)
    assert {case.costs for case in sent(costs="2,1,3", ordered=True)} == {(2, 1, 3)}
    assert len({case.costs for case in sent(costs="any", ordered=True)}) > 10
    kinds = {case.features for case in sent(features="ordered,descendants", problem="embed")}
    assert len(kinds) == 4


@pytest.mark.parametrize(
    "options",
    [
        {"ordered": True, "mode": "unrooted"},
        {"descendants": True, "problem": "embed,common"},
        {"problem": "distance", "mode": "anywhere"},
        {"problem": "distance", "closed": "all"},
        {"problem": "embed", "costs": "1,1,1"},
    ],
    ids=str,
)
def test_what_is_not_defined_is_bad_input(options):
    with pytest.raises(tc.InputError, match="is not defined with"):
        tc.fuzz(cases=1, **options)
    with pytest.raises(tc.InputError, match="is not defined with"):
        tc.solve(
            "(a);", "(a);", **options | {"problem": options.get("problem", "embed").split(",")[-1]}
        )


def ignoring_order(case):
    return tc.solve(replace(case, ordered=False)).answer


def swapping_costs(case):
    delete, insert, rename = case.costs
    return float(tc.solve(replace(case, costs=(insert, delete, rename))).answer)


def allowing_nesting(case):
    def fits(u, v):
        inside = case.host.preorder[case.host.spans[v].start + 1 : case.host.spans[v].stop]
        children = case.pattern.children[u]
        return len(children) <= len(inside) and all(
            any(fits(c, w) for w in inside) for c in children
        )

    return fits(case.pattern.root, case.host.root)


def forgetting_the_mapping(case):
    result = tc.solve(case)
    return result.answer, result.mapping[:3]


ROOTED = {"problem": "embed", "mode": "root", "labels": "ignore"}


@pytest.mark.parametrize(
    ("solver", "options", "nodes", "title"),
    [
        (ignoring_order, ROOTED | {"ordered": True}, 8, "embed root ignore ordered"),
        (allowing_nesting, ROOTED | {"descendants": True}, 6, "embed root ignore descendants"),
        (
            swapping_costs,
            {"costs": "any", "ordered": True},
            3,
            # Shrinking keeps an answer too low, or too high, as it was first found.
            "distance root exact ordered costs (1,2,1|2,1,1)",
        ),
        (
            forgetting_the_mapping,
            {"problem": "distance", "ordered": True},
            8,
            "distance root exact ordered",
        ),
    ],
)
def test_a_fault_is_found_and_shrunk_with_its_right_answer(solver, options, nodes, title):
    report = tc.fuzz(
        solver=lambda case: solver(case), cases=500, max_nodes=12, fail_fast=True, **options
    )
    case = report.findings[0].instance
    assert report.findings[0].nodes() == nodes
    assert re.fullmatch(title, case.title)
    assert case.expect == tc.solve(case, engine="brute").answer


def test_a_one_sided_distance_is_an_upper_bound():
    options = {
        "problem": "distance",
        "ordered": True,
        "cases": 40,
        "max_nodes": 6,
        "one_sided": "yes",
    }
    assert tc.fuzz(solver=lambda c: tc.solve(c).answer + (len(c.host) > 3), **options).ok
    assert tc.fuzz(solver=lambda c: 0, **options).exit_status == 1


def test_require_all_beside_a_solver_lets_ilp_stand_in():
    options = {"problem": "distance", "cases": 8, "max_nodes": 5, "require_all": True}
    assert tc.fuzz(solver=lambda case: tc.solve(case, engine="brute").answer, **options).ok


def test_a_command_on_files_is_not_asked_what_it_cannot_be_told():
    report = tc.check(
        ask("(a,b)", "(b,a)", "embed", "root", "exact", ordered=True),
        solver_cmd="echo no # {pattern} {host}",
        features="ordered",
    )
    assert (report.exit_status, report.outcomes["declined"]) == (3, 1)


def test_exhaust_takes_every_order():
    assert [len(set(ordered_trees(n))) for n in range(1, 8)] == [1, 1, 2, 5, 14, 42, 132]
    options = {"max_nodes": 4, "engines": "fast,reference", "jobs": 1}
    assert tc.exhaust(ordered=True, **ROOTED, **options).cases == 9**2
    labelled = tc.exhaust(
        **options | {"max_nodes": 3}, ordered=True, problem="distance", labels="exact"
    )
    assert (labelled.ok, labelled.cases) == (True, (2 + 4 + 16) ** 2)


def test_relations_and_renumbering_hold():
    names = set()
    for seed in range(150):
        case = with_order_or_skips(seed, 7)
        answer = tc.solve(case, engine="reference").answer
        assert tc.solve(scrambled(case, str(seed)), engine="reference").answer == answer
        for name, other, low, high in related_cases(case, answer, Random(seed)):
            assert low <= tc.solve(other, engine="reference").answer <= high, (seed, name)
            names.add(name)
    assert len(names) == 7


def test_the_families_give_both_answers():
    for family in ("in-order", "included"):
        space = space_of((("embed", "root", "exact"),), 30, (family,), EXTENDED.features)
        cases = [generate_case(0, index, space) for index in range(100)]
        assert 25 < sum(tc.solve(case).answer for case in cases) < 75

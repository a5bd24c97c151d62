"""The generators and the shrinker against the wrong solvers. The benchmark runs them all."""

import sys
from dataclasses import replace

import pytest
import samples
from support import PROJECT

import treecheck as tc
from treecheck.generators.cases import generate_case
from treecheck.harness.shrink import Budget, shrink
from treecheck.harness.shrink.order import size_of

sys.path.insert(0, str(PROJECT))
from benchmarks.zoo import hashes, held_out, variants
from benchmarks.zoo.__main__ import fuzz
from benchmarks.zoo.judge import FATAL, space_of, verdict
from benchmarks.zoo.register import solvers
from benchmarks.zoo.solver import correct

ZOO = {solve.__name__: solve for solve in solvers()}
SAFE = [name for name, solve in ZOO.items() if solve.smallest and solve.verdict not in FATAL]
FAMILY_FOR = {
    "phases": ["TwoPhases", "FourPhases", "ThreePhasesSorted", "SixRelaxations"],
    "digit-isomers": ["JoinedClasses", "JoinedRanks"],
    "birthday": ["JoinedClassesShortcut", "SixteenBitShortcut", "ProductOfChildren"],
    "thue-morse": [name for name in ZOO if name.startswith("Polynomial")],
    "isomers": ["SumOfChildren", "XorOfChildren", "FirstCentre", "HeavierCentre"],
    "counted": ["Count32", "Count64", "CountInDouble", "DividesBySymmetry", "DropsAPlace"],
    "edge-labels": ["EdgeLabelStaysOnChild", "RehangsPatternCarelessly"],
    "closed": ["ClosedCountsChildren", "ClosedTopForgetsParent"],
    "marathon": ["PhaseStampInCall"],
    "sweep": ["LabelSixtyThreeIsBlank", "ByteCodes", "HundredCandidates"],
    "repetition": ["RestartsAfterMismatch"],
    "planted": ["RootIsZero", "ParentsComeFirst"],
}


def first_failure(solve, **narrowing):
    space = replace(space_of(solve, 60), **narrowing)
    cases = (generate_case(0, index, space) for index in range(4000))
    return next(case for case in cases if verdict(solve, case))


def test_the_solver_that_they_all_derive_from_is_right():
    for index in range(500):
        assert verdict(correct, generate_case(0, index, samples.space_of(max_nodes=30))) is None


@pytest.mark.parametrize("name", SAFE)
def test_the_declared_counterexample_is_one(name):
    solve = ZOO[name]
    assert solve.smallest.variant in space_of(solve).variants
    assert verdict(solve, solve.smallest) == solve.verdict
    assert verdict(correct, solve.smallest) is None


@pytest.mark.parametrize("name", [name for name in SAFE if size_of(ZOO[name].smallest) < 35])
@pytest.mark.slow
def test_a_small_fault_is_found(name):
    assert verdict(ZOO[name], first_failure(ZOO[name])) == ZOO[name].verdict


@pytest.mark.parametrize("name", ["FirstFit", "OneSwap", "WalksBack", "Truncates", "OneRootIsUsed"])
def test_shrinking_reaches_the_least_known(name):
    solve = ZOO[name]
    budget = Budget(1000, 1e9)
    first = first_failure(solve, variants=(solve.smallest.variant,))
    smallest = shrink(first, lambda case: bool(verdict(solve, case)), budget)
    assert size_of(smallest) == size_of(solve.smallest)


@pytest.mark.parametrize("solve", held_out.WITNESSES, ids=lambda solve: solve.__name__)
def test_each_held_out_solver_is_wrong(solve):
    assert verdict(solve, held_out.WITNESSES[solve]) == "wrong answer"


def test_the_benchmark_drives_the_real_command():
    run = fuzz(ZOO["CarelessMapping"], 0, "--fail-fast", "--jobs", "1", replay=True)
    assert [finding["kind"] for finding in run.findings] == ["invalid mapping"]
    assert run.replays == [1]


def test_the_bases_for_other_variants_are_right():
    space = space_of(variants.correct, 25)
    for case in (generate_case(0, index, space) for index in range(400)):
        assert verdict(variants.correct, case) is None
        if case.problem == "isomorphic" and case.labels != "wildcard" and not case.features:
            assert hashes.Canonical(case).answer() == variants.correct(case)


@pytest.mark.parametrize(("family", "name"), [(f, n) for f in FAMILY_FOR for n in FAMILY_FOR[f]])
@pytest.mark.slow
def test_a_family_exposes_the_faults_that_it_aims_at(family, name):
    space = replace(space_of(ZOO[name]), families=(family,))
    cases = (generate_case(0, index, space) for index in range(200))
    assert next(filter(None, (verdict(ZOO[name], case) for case in cases))) == "wrong answer"


@pytest.mark.parametrize("name", [n for n in ZOO if ZOO[n].__module__.endswith(".state")])
def test_a_solver_with_state_is_right_on_a_first_call(name):
    space = space_of(ZOO[name], 12)
    for index in range(60):
        ZOO[name].solver.kept.clear()
        assert verdict(ZOO[name], generate_case(0, index, space)) is None


def findings_of(name, cases):
    def solver(case):
        return ZOO[name](case)

    solver.supports = ZOO[name].supports | {"max_nodes": 60}
    return tc.fuzz(solver=solver, cases=cases).findings


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SizesHideOneSwap", "SizesHideGreed"])
def test_a_rare_bug_is_not_shrunk_into_a_frequent_one(name):
    faults = ZOO[name].faults
    shown = [[f for f in faults if verdict(f, found.instance)] for found in findings_of(name, 400)]
    assert shown == [[fault] for fault in faults]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["FirstFit", "SkipsRootLabel"])
def test_one_bug_is_one_finding(name):
    assert len(findings_of(name, 400)) == 1


@pytest.mark.slow
def test_a_stamp_of_phases_is_found_across_calls():
    (finding,) = fuzz(ZOO["PhaseStampByColumn"], 0, "--fail-fast", "--shrink-budget=0").findings
    assert "earlier calls in the same process" in finding["reason"]

"""Every case shows in the verdict, files are kept, replays fail, and declarations are honoured."""

import time
from dataclasses import replace
from pathlib import Path

import pytest
from harness.declaring import replay_status, sent_to, write_solver
from samples import ask

import treecheck as tc
from treecheck.formats.instances import write_instance
from treecheck.harness.campaign.findings import Findings
from treecheck.harness.campaign.likeness import covers
from treecheck.harness.campaign.replay import replay_line
from treecheck.harness.judging.run import Run
from treecheck.harness.options import make_plan
from treecheck.harness.solvers.history import Call, with_history
from treecheck.harness.solvers.imported import FunctionSolver
from treecheck.reports.html import report_page
from treecheck.reports.junit import junit_xml
from treecheck.reports.run import finding_lines
from treecheck.reports.terminal import Style
from treecheck.solving.blame import WRONG, Finding
from treecheck.solving.engines import ENGINES

PLAIN = ask("(a)r", "(a,b)r", "embed", "root", "exact")
ORDERED = ask("(a,b)r", "(b,a)r", "embed", "root", "exact", ordered=True)
FAR = ask("(a,b)r", "(b,c)r", "distance", "root", "exact", ordered=True, costs=(1, 2, 1))


def saved(case, culprit="solver"):
    return replace(case, origin={"finding": {"culprit": culprit}})


def solver_with(supports):
    """A right solver, and the list of the cases that it gets."""
    sent = []

    def solver(case):
        sent.append(case)
        return tc.solve(case).answer

    solver.supports = supports
    return solver, sent


@pytest.mark.parametrize("axis", ["problem", "features"])
@pytest.mark.parametrize("supports", [{}, {"features": ["ordered", "costs"]}], ids=str)
def test_all_never_drops_a_saved_finding(axis, supports):
    solver, sent = solver_with(supports)
    assert tc.check(PLAIN, saved(FAR, "another"), solver=solver, **{axis: "all"}).ok
    assert [case.problem for case in sent] == ["embed", "distance"]


def test_every_report_counts_what_the_options_left_out():
    report = tc.check(PLAIN, FAR, problem="embed", engines="fast", jobs=1)
    assert report.ok
    for text in (report.verdict, junit_xml(report), report_page(report)):
        assert "the options left out 1 more case" in text
    assert (report.cases, report.to_json()["left_out"]) == (1, 1)


def test_a_run_that_leaves_out_a_saved_finding_is_undecided():
    solver, _ = solver_with({})
    unit = replace(FAR, ordered=False, costs=(1, 1, 1))
    report = tc.check(unit, saved(FAR), solver=solver, costs="1,1,1")
    assert report.exit_status == 3
    assert "left out 1 more case, including 1 saved finding" in report.verdict


@pytest.mark.parametrize(
    ("supports", "culprit"), [({"problem": "embed"}, "solver"), ({}, "another")], ids=str
)
def test_an_ordered_finding_is_not_sent_to_a_function_that_declared_no_order(supports, culprit):
    solver, sent = solver_with(supports)
    report = tc.check(PLAIN, saved(ORDERED, culprit), solver=solver)
    assert (report.exit_status, [case.ordered for case in sent]) == (3, [False])
    assert tc.check(PLAIN, saved(ORDERED, culprit), solver=solver, features="ordered").ok


@pytest.mark.parametrize(
    ("supports", "options", "holds"),
    [
        ({"costs": "1,1,2"}, {"costs": "any"}, lambda case: case.costs == (1, 1, 2)),
        ({"costs": "any"}, {"costs": "1,1,2"}, lambda case: case.costs == (1, 1, 2)),
        ({"features": []}, {"costs": "any"}, lambda case: case.costs == (1, 1, 1)),
        ({"ordered": False}, {"features": "ordered"}, lambda case: not case.ordered),
        ({"alphabet": "a,b"}, {"alphabet": "b,c"}, lambda case: set(case.host.labels) == {"b"}),
        ({"numbering": "top-down"}, {"numbering": "any"}, lambda case: case.host.root == 0),
    ],
)
def test_no_option_overrides_supports(supports, options, holds):
    solver, sent = solver_with(supports)
    assert tc.fuzz(solver=solver, cases=30, max_nodes=4, **options).ok
    assert len(sent) >= 30
    assert all(map(holds, sent))


@pytest.mark.parametrize(
    ("supports", "options"),
    [
        ({"costs": "1,1,2"}, {"costs": "2,1,1"}),
        ({"features": "closed"}, {"ordered": True}),
        ({"closed": "all"}, {"closed": "inner"}),
    ],
    ids=str,
)
def test_an_option_that_contradicts_supports_is_refused(supports, options):
    with pytest.raises(tc.InputError, match="`supports` rules out"):
        tc.fuzz(solver=solver_with(supports)[0], cases=5, **options)


def test_a_reply_in_a_batch_that_took_too_long_is_a_hang(tmp_path):
    file = tmp_path / "slow.py"
    address = write_solver(file, "case.name == 'slow' and __import__('time').sleep(0.3)")
    solver = FunctionSolver(address, make_plan("check", {"solver": address})[0])
    slow = replace(PLAIN, name="slow")
    try:
        solver.start()
        solver.send_ahead([slow, PLAIN])
        while not sent_to(file):
            time.sleep(0.05)
        time.sleep(0.6)  # As when a second solver is being waited for.
        assert solver.run(slow, 0.2).fault == "hang"
    finally:
        solver.close()


def findings_in(folder):
    plan, _ = make_plan("fuzz", {"out": folder, "solver_cmd": "solver"})
    return Findings(plan, Run(["solver"], ["solver"]))


def wrong_on(case):
    return Finding("solver", WRONG, "it is wrong", case)


def test_a_run_folds_its_own_files_and_not_an_earlier_runs(tmp_path):
    larger = ask("(a)r", "(a,b,c)r", "embed", "root", "exact")
    findings_in(tmp_path / "used").add(wrong_on(larger))
    for folder, files in (("new", 2), ("used", 4)):
        findings = findings_in(tmp_path / folder)
        findings.add(wrong_on(larger))
        findings.add(wrong_on(PLAIN))
        assert (len(findings.all()), len(list((tmp_path / folder).iterdir()))) == (1, files)


def test_a_run_does_not_write_over_another_case_of_the_same_name(tmp_path):
    first, second = wrong_on(PLAIN), wrong_on(ask("(a)r", "(b,a)r", "embed", "root", "exact"))
    for finding in (first, second):
        findings_in(tmp_path).add(finding)
    assert Path(second.path).stem == f"{Path(first.path).stem}-2"
    assert tc.read(first.path).host == PLAIN.host


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [("1,0,1", "1,1,0", False), ("1,0,1", "1,2,1", False), ("1,2,1", "1,3,1", True)],
)
def test_findings_that_differ_in_which_cost_matters_are_two_bugs(one, other, same):
    assert covers(*(wrong_on(replace(FAR, costs=costs)) for costs in (one, other))) == same


@pytest.mark.parametrize("case", [PLAIN, ORDERED, with_history(ORDERED, [Call(FAR, 1)])])
def test_a_replay_line_has_the_settings_of_its_own_cases(case, tmp_path):
    file, path = tmp_path / "solver.py", str(tmp_path / "case.json")
    address = write_solver(file, "case.problem == 'embed'")
    options = {"problem": "embed,distance", "features": "ordered", "costs": "any"}
    plan, _ = make_plan("fuzz", {"solver": address, **options})
    finding = Finding(address, WRONG, "", case)
    write_instance(path, case)
    finding.replay = replay_line(plan, finding, path)
    has_distance = "history" in case.origin
    assert ("--costs" in finding.replay) == has_distance
    assert replay_status(finding) == 1
    assert any(each.problem == "distance" for each in sent_to(file)) == has_distance


def test_one_engines_word_is_not_called_the_right_answer():
    def text(case):
        return "\n".join(finding_lines(wrong_on(case), Style()))

    counted = ask("(a)r", "(a,a)r", "count")
    assert "Unconfirmed, the answer of fast is" in text(counted)
    assert "The right answer is" in text(replace(counted, expect=2))
    assert "The right answer is" in text(FAR)
    assert "The right answer is" in text(PLAIN)


def test_a_run_is_not_called_complete_while_order_is_only_sampled():
    options = {"problem": "embed", "mode": "root", "engines": "fast", "jobs": 1, "cases": 200}
    assert tc.fuzz(max_nodes=5, ordered=True, **options).complete_up_to
    assert not tc.fuzz(max_nodes=5, features="ordered", **options).complete_up_to


def test_a_feature_that_no_engine_takes_is_never_ok_and_never_drawn_unasked(monkeypatch):
    for name, engine in ENGINES.items():
        methods = {
            scope.but(features=tuple(set(scope.features) - {"closed"})): method
            for scope, method in engine.methods.items()
        }
        monkeypatch.setitem(ENGINES, name, engine._replace(methods=methods))
    report = tc.fuzz(features="closed", engines="fast", cases=10, max_nodes=4, jobs=1)
    assert report.exit_status == 3
    assert "no engine takes --features closed" in report.verdict
    for options in ({}, {"features": "all"}):
        assert "closed" not in make_plan("fuzz", options)[0].space.features

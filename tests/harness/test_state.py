"""Bugs that need earlier calls, and bugs that hide behind another."""

import json
import shlex
from pathlib import Path

import pytest
from samples import ask, space_of
from support import treecheck

import treecheck as tc
from treecheck.formats.instances import write_instances
from treecheck.harness.campaign.counter_wraparound import wraparound_case
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.history import history_of, length

FORGETFUL = Path(__file__).with_name("forgetful.py")


def replayed(finding):
    return treecheck(*shlex.split(finding.replay)[1:])


@pytest.mark.slow
def test_the_calls_before_a_failure_are_saved_shrunk_and_replayed(tmp_path):
    solver = f"{FORGETFUL}:by_sizes"
    (finding,) = tc.fuzz(solver=solver, fail_fast=True, out=tmp_path, jobs=1).findings
    assert (finding.kind, length(history_of(tc.read(finding.path)))) == ("wrong answer", 1)
    assert finding.nodes() <= 8
    again = replayed(finding)
    assert (again.returncode, "after 1 earlier call" in again.stdout) == (1, True)
    assert tc.check(tmp_path, solver=tc.solve, jobs=1)


def test_check_finds_them_among_stored_cases(tmp_path):
    cases = [ask("(,)", "(,)"), ask("()", "()"), ask("(,)", "(())")]
    write_instances(tmp_path / "c.jsonl", cases)
    (finding,) = tc.check(tmp_path, solver=f"{FORGETFUL}:by_sizes", jobs=1).findings
    assert "earlier calls in the same process" in finding.reason
    assert finding.replay.startswith("printf")


def test_a_stamp_that_wraps_is_met_on_purpose(tmp_path):
    plan = Plan("fuzz", space_of([("embed", "root", "ignore")]), inline="f")
    solver = f"{FORGETFUL}:stamp_wraps"
    settings = {"solver": solver, "out": tmp_path, "shrink_budget": 0, "jobs": 1}
    (finding,) = tc.check(wraparound_case(plan, 200), **settings).findings
    assert replayed(finding).returncode == 1
    assert length(history_of(wraparound_case(plan, 2000))) > 65_536


def test_a_damaged_history_is_bad_input_but_a_note_is_not(tmp_path):
    for origin, status in (({"history": "made in May"}, 0), ({"history": [1], "finding": {}}, 2)):
        (tmp_path / "c.json").write_text(json.dumps(ask("a", "a", origin=origin).to_json()))
        assert tc.check(tmp_path, engines="fast", jobs=1).exit_status == status


@pytest.mark.slow
def test_a_frequent_bug_does_not_hide_a_rare_one():
    report = tc.fuzz(solver=f"{FORGETFUL}:two_bugs", cases=900, max_nodes=80, engines="fast")
    degrees = [finding.instance.pattern.degree for finding in report.findings]
    assert (min(degrees), max(degrees)) == (0, 33)
    assert len(degrees) < 8


@pytest.mark.parametrize(("numbering", "status"), [(None, 0), ("any", 1)])
def test_numbering_is_tried_on_request_and_else_said_to_be_untried(numbering, status):
    settings = {"cases": 60, "max_nodes": 9, "jobs": 1, "fail_fast": True}
    report = tc.fuzz(solver=f"{FORGETFUL}:root_is_zero", numbering=numbering, **settings)
    assert report.exit_status == status
    untried = " ".join(report.untried)
    for words in ("--numbering any", "over 9 nodes", "degrees over", "edge-labels,closed"):
        assert (words in untried) == report.ok

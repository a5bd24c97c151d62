"""Who is blamed, and who is credited, when no certificate settles a case."""

import copy
import json
from dataclasses import replace

import pytest
from samples import ask

import treecheck as tc
from treecheck.cli.main import main
from treecheck.formats.instances import write_instance
from treecheck.model import OutOfTime
from treecheck.model.integers import dumps
from treecheck.reports.html import report_page
from treecheck.reports.junit import junit_xml
from treecheck.reports.run import report_lines
from treecheck.reports.terminal import Style

SIX = ask("(,)", "(,,)", "count")
HUGE = 10**5000


def blamed(report):
    return [(finding.culprit, finding.kind) for finding in report.findings]


def stall(monkeypatch, *engines):
    def out_of_time(*_):
        raise OutOfTime

    for engine in engines:
        monkeypatch.setattr(f"treecheck.algorithms.{engine}.solve", out_of_time)


@pytest.mark.parametrize("engines", ["ilp", "rand-binary"])
@pytest.mark.parametrize("wrong", [0, 5])
def test_expect_does_not_stand_in_for_an_engine(engines, wrong):
    case = replace(SIX, expect=wrong)
    report = tc.check(case, solver=lambda _: wrong, problem="count", engines=engines)
    assert sorted(blamed(report)) == [("<lambda>", "wrong answer"), ("expect", "wrong expectation")]


def test_nor_for_a_second_engine_or_one_that_had_too_little_time(monkeypatch):
    case = replace(SIX, expect=5)
    settings = {"solver": lambda _: 5, "problem": "count", "timeout": 1e-9}
    monkeypatch.setattr("treecheck.harness.solvers.inline.under_alarm", lambda call, _: call())
    assert ("<lambda>", "wrong answer") in blamed(tc.check(case, **settings))
    monkeypatch.setattr("treecheck.algorithms.fast.counting.count_mappings", lambda *_: 5)
    assert tc.check(case, engines="fast", jobs=1).exit_status == 1


def test_expect_confirms_what_no_engine_can(monkeypatch):
    stall(monkeypatch, "fast", "reference")
    assert tc.check(replace(SIX, expect=6), solver=lambda _: 6, problem="count")
    assert tc.check(SIX, solver=lambda _: 6, problem="count").exit_status == 3


@pytest.mark.parametrize(
    ("answer", "sure", "column", "findings"),
    [
        (6, "yes", "right", []),
        (3, "yes", "declined", []),
        (0, "yes", "declined", []),
        (9, "no", "declined", []),
        (0, "no", "wrong", [("<lambda>", "wrong answer")]),
        (0, None, "wrong", [("<lambda>", "wrong answer")]),
        (9, "yes", "not_run", [("unknown", "disagreement")]),
        (3, None, "not_run", [("unknown", "disagreement")]),
    ],
)
def test_a_count_that_only_one_engine_finishes(answer, sure, column, findings, monkeypatch):
    stall(monkeypatch, "reference")
    report = tc.check(SIX, solver=lambda _: answer, problem="count", one_sided=sure)
    assert (blamed(report), report.columns["<lambda>"][column]) == (findings, 1)
    assert report.outcomes["declined"] == (column == "declined")
    assert all("--solver " in finding.replay for finding in report.findings)


def test_a_mapping_refutes_a_smaller_common_size_and_an_expected_0(monkeypatch):
    stall(monkeypatch, "fast", "reference")
    settings = {"engines": "brute", "jobs": 1}
    report = tc.check(ask("(,,)", "(,)", "common"), solver=lambda _: 2, **settings)
    assert "brute gave a checked mapping of 3 nodes" in report.findings[0].reason
    assert blamed(tc.check(replace(SIX, expect=0), **settings)) == [("expect", "wrong expectation")]


@pytest.mark.parametrize(
    ("problem", "reply", "sure", "kind"),
    [
        ("embed", {"mappings": []}, "yes", None),
        ("embed", {"answer": False, "mappings": []}, "yes", None),
        ("embed", {"answer": True, "mappings": []}, "no", None),
        ("embed", {"answer": True, "mapping": []}, "no", None),
        ("count", {"mappings": []}, "yes", None),
        ("count", {"mappings": [[[0, 0], [1, 1], [2, 2]]]}, "yes", None),
        ("count", {"mappings": [[[0, 0], [1, 1], [2, 1]]]}, "yes", "invalid mapping"),
        ("embed", {"mappings": []}, "no", "wrong answer"),
    ],
)
def test_not_sure_is_no_missing_mapping(problem, reply, sure, kind):
    case = replace(SIX, problem=problem)
    report = tc.check(case, solver=lambda _: reply, problem=problem, one_sided=sure)
    assert [finding.kind for finding in report.findings] == [kind] * bool(kind)
    assert report.columns["<lambda>"]["declined"] == (kind is None)


@pytest.mark.parametrize(
    "reply",
    [
        lambda: {"answer": HUGE},
        lambda: {"answer": -HUGE},
        lambda: {"answer": HUGE, "mapping": [[0, 0]]},
        lambda: {"answer": HUGE, "mappings": [[[0, 0]]]},
        lambda: {"answer": 1, "mapping": [[0, HUGE]]},
        lambda: {"answer": 1, "mapping": [[0, 0, -HUGE]]},
        lambda: {"answer": 1, "mappings": [[[HUGE, 0]]]},
        lambda: {"status": HUGE},
    ],
)
def test_a_huge_number_in_a_reply_is_a_finding(reply, tmp_path):
    settings = {"problem": "common", "cases": 2, "shrink_budget": 3, "out": tmp_path}
    report = tc.fuzz(solver=lambda _: reply(), **settings)
    assert (report.exit_status, report.errors) == (1, [])
    for text in (report_page(report), junit_xml(report), dumps(report.to_json())):
        assert report.findings[0].kind in text
    assert report_lines(report, Style())[-1].startswith("FAILED")


def test_a_huge_number_in_an_error_reply_is_a_finding():
    reply = dumps({"status": "error", "detail": HUGE, "traceback": [HUGE]})
    (finding,) = tc.check(
        ask("a", "a"), solver_cmd=f"read l; echo '{reply}'; read l", jobs=1
    ).findings
    assert finding.kind == "exception"


def places_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places_in(value[key], (*path, key))


@pytest.mark.parametrize("problem", ["embed", "common"])
@pytest.mark.parametrize("how", [{"engine": "reference"}, {"table": True}])
@pytest.mark.slow
def test_a_huge_number_anywhere_in_a_certificate_or_an_instance(problem, how, tmp_path, capsys):
    case = ask("((),(),)", "((,,),,,)", problem, "unrooted")
    files = {"case.json": case.to_json(), "proof.json": tc.solve(case, **how).certificate}
    for name, original in files.items():
        for *path, last in filter(None, places_in(original)):
            write_instance(tmp_path / "case.json", case)
            (tmp_path / "proof.json").write_text(json.dumps(files["proof.json"]))
            inner = damaged = copy.deepcopy(original)
            for key in path:
                inner = inner[key]
            inner[last] = HUGE
            (tmp_path / name).write_text(dumps(damaged))
            status = main(["verify", *(str(tmp_path / file) for file in files), "--json"])
            # A huge potential or limit only weakens a step, which may not have been needed.
            assert status in (1, 2) or (status == 0 and path[0] == "steps")
    assert "Traceback" not in capsys.readouterr().err

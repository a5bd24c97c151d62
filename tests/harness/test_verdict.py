"""What the verdict says, and that no finding in hand is lost."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from samples import ask
from support import PROJECT, treecheck

import treecheck as tc
from treecheck.formats.instances import write_instance, write_instances
from treecheck.reports.junit import junit_xml
from treecheck.solving.blame import judge

PLANTED = Path(__file__).with_name("planted.py")
YES, NO = ask("()", "(,)"), ask("(,)", "()")
ONE_VARIANT = {"problem": "embed", "mode": "root", "labels": "ignore"}


def shell(line, folder):
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"
    options = {"cwd": folder, "env": os.environ | {"PATH": path}}
    return subprocess.run(line, shell=True, capture_output=True, text=True, **options)


def only_up_to(nodes, otherwise):
    return lambda case: tc.solve(case) if case.larger_size <= nodes else {"status": otherwise}


@pytest.mark.parametrize(("declined", "status"), [(9, 0), (10, 3)])
def test_a_tenth_must_be_decided(declined, status):
    report = tc.check([ask("()", "()")] + [YES] * declined, solver=only_up_to(2, "unsupported"))
    assert report.exit_status == status
    assert (report.outcomes["confirmed"], report.outcomes["declined"]) == (1, declined)
    assert ("--max-nodes 2" in report.verdict) == bool(status)
    assert f"decided 1 of {declined + 1} cases ({declined} declined)" in report.verdict
    suites = ElementTree.fromstring(junit_xml(report))
    assert (suites.get("skipped"), suites[0].get("skipped")) == (None, str(declined))
    assert suites.get("errors") == str(status // 3)


def test_a_whole_variant_may_be_declined_unless_all_is_required():
    cases, solver = [ask("()", "()"), ask("()", "(,)", "common")], only_up_to(2, "unsupported")
    assert tc.check(cases, solver=solver)
    assert tc.check(cases, solver=solver, require_all=True).exit_status == 3
    assert tc.check(cases, engines="fast,rand-binary", require_all=True, jobs=1).exit_status == 3
    assert tc.fuzz(cases=60, solver=tc.solve, require_all=True, jobs=1)


def test_one_reported_time_out_is_undecided():
    report = tc.check([ask("()", "()")] * 20 + [YES], solver=only_up_to(2, "timeout"))
    assert (report.exit_status, "--max-nodes 2" in report.verdict) == (3, True)


def test_two_solvers_do_not_confirm_each_other():
    assert not judge(NO, [tc.Result(name, "decided", True) for name in "ab"]).confirmed


def test_a_negative_number_is_no_size():
    (finding,) = tc.check(
        ask("a", "a", "common"), solver_cmd="echo -1 # {pattern} {host}", jobs=1
    ).findings
    assert finding.kind == "garbage"


def test_findings_checked_without_their_solver_say_so(tmp_path):
    tc.check(NO, solver=lambda _: True, out=tmp_path)
    assert "saved against, <lambda>, was not run" in tc.check(tmp_path, engines="fast").verdict


def test_a_solver_may_edit_its_trees_and_share_an_engines_name():
    def fast(instance):
        answer = tc.solve(instance).answer
        instance.host.children[0].clear()
        return answer

    assert tc.check(YES, solver=fast).columns["your fast"]["right"] == 1
    report = tc.check(YES, solver=lambda i: i.host.children[0].clear() or False)
    assert [finding.culprit for finding in report.findings] == ["<lambda>"]
    assert len(YES.host.children[0]) == 2


@pytest.mark.parametrize("saved", [False, True])
def test_instances_with_one_name_stay_apart(saved, tmp_path):
    twins = [ask("(,)", "()", name="x"), ask("(,)", "()", "common", name="x")] * 2
    report = tc.check(twins, solver=lambda _: True, out=tmp_path if saved else None)
    assert len(report.findings) == (2 if saved else 4)
    tests = ElementTree.fromstring(junit_xml(report)).findall("*/testcase[failure]")
    assert len({test.get("name") for test in tests}) == 4


@pytest.mark.parametrize("option", ["--out", "--junit", "--html", "--report"])
def test_outputs_are_checked_before_the_run(option, tmp_path):
    (tmp_path / "file").touch()
    done = treecheck("fuzz", "--solver-cmd", "touch ran", option, "file/x", cwd=tmp_path)
    assert (done.returncode, "file is not a folder" in done.stderr) == (2, True)
    assert os.listdir(tmp_path) == ["file"]


def test_a_command_that_goes_missing_loses_no_finding(tmp_path):
    write_instances(tmp_path / "c.jsonl", [NO, YES, YES])
    (tmp_path / "s").write_text("#!/bin/sh\necho yes; rm s")
    (tmp_path / "s").chmod(0o755)
    words = ["c.jsonl", "--solver-cmd", "./s {pattern} {host}", "--jobs", 1]
    done = treecheck("check", *words, cwd=tmp_path)
    assert (done.returncode, "cannot run it" in done.stderr) == (1, True)
    assert "it answered yes" in done.stdout


@pytest.mark.parametrize(
    "line",
    [
        "treecheck check list.json --solver-cmd 'true %s\\\\\n echo yes # {pattern} {host}'",
        "treecheck check latin.json --encoding cp1252 --solver-cmd 'echo yes # {pattern} {host}'",
        "cat list.json | treecheck check - --solver-cmd 'echo yes # {pattern} {host}'",
        "treecheck check list.json --out o --solver-cmd 'echo yes; touch o # {pattern} {host}'",
    ],
)
def test_the_replay_line_replays(line, tmp_path):
    (tmp_path / "list.json").write_text(json.dumps([YES.to_json(), NO.to_json()]))
    named = json.dumps(NO.to_json() | {"name": "é"}, ensure_ascii=False)
    (tmp_path / "latin.json").write_text(named, encoding="cp1252")
    replay = shell(line, tmp_path).stdout.partition("replay: ")[2].splitlines()[0]
    again = shell(replay, tmp_path)
    assert (again.returncode, "wrong answer from" in again.stdout) == (1, True)


def test_the_replay_line_keeps_drat(monkeypatch):
    monkeypatch.setattr("treecheck.algorithms.brute.solve", lambda *_: 1 / 0)
    (finding,) = tc.check(NO, engines="brute", drat=True, jobs=1).findings
    assert "--drat" in finding.replay


@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
def test_a_broken_standard_output_keeps_the_status(redirection, tmp_path):
    write_instance(tmp_path / "c.json", ask("(,)", "()", expect=True))
    done = shell(f"treecheck check c.json --engines fast {redirection}", tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "Traceback" not in shell(f"treecheck solve 'a;' 'b;' {redirection}", tmp_path).stderr


def test_control_characters_do_not_reach_the_terminal(tmp_path):
    evil = "\x1b[2J"
    write_instance(tmp_path / f"{evil}.json", ask("(,)", "()", name=evil, expect=True))
    (tmp_path / f"{evil}bad.json").write_text("{")
    (tmp_path / f"{evil}.nwk").write_text(f"('{evil}');(b);")
    (tmp_path / "e.csv").write_text(f"parent,child\n{evil},b\nb,{evil}\n")
    for words in (
        ["check", ".", "--engines", "fast"],
        ["solve", f"{evil}.nwk", f"{evil}.nwk"],
        ["solve", f"{evil}bad.json"],
        ["info", "e.csv"],
        ["info", "e.csv", f"--{evil}"],
    ):
        done = treecheck(*words, cwd=tmp_path)
        assert "\\x1b" in done.stdout + done.stderr
        assert "\x1b" not in done.stdout + done.stderr


def test_a_report_keeps_every_key_of_the_first_release():
    stored = json.loads((PROJECT / "tests/stored/1/campaign/run.report").read_text())
    now = tc.fuzz(cases=20, max_nodes=6, solver=lambda _: True, **ONE_VARIANT).to_json()
    assert now["format"] == stored["format"]
    assert stored.keys() <= now.keys()
    for old, new in (
        (stored["outcomes"], now["outcomes"]),
        (stored["engines"]["fast"], now["engines"]["fast"]),
        (stored["findings"][0], now["findings"][0]),
    ):
        assert old.keys() <= new.keys()

import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from samples import ask, space_of
from support import treecheck, wait_until

import treecheck as tc
from treecheck.formats.instances import write_instances
from treecheck.harness.campaign.exhaustive import Exhaustive
from treecheck.harness.plan import Plan

PLANTED = Path(__file__).with_name("planted.py")
BUGGY = {"solver": f"{PLANTED}:sometimes_wrong", "engines": "fast", "max_nodes": 12, "mode": "root"}
BUGGY_FLAGS = [f"--{key.replace('_', '-')}={value}" for key, value in BUGGY.items()]


def start(*words, **options):
    command = [sys.executable, "-m", "treecheck", *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


def essence(report, out):
    """What must not depend on how a campaign was run."""
    counts = {name: row | {"seconds": 0} for name, row in report["engines"].items()}
    files = {file.name: tc.read(file) for file in out.glob("*.json")}
    saved = {name: (i.pattern, i.host, i.expect, i.origin["index"]) for name, i in files.items()}
    return report["outcomes"], report["mix"], counts, saved


def test_a_finding_is_shrunk_saved_and_replays(tmp_path):
    done = treecheck("fuzz", *BUGGY_FLAGS, "--problem", "embed", "--fail-fast", cwd=tmp_path)
    assert done.returncode == 1
    (file,) = (tmp_path / "findings").rglob("*.json")
    instance = tc.read(file)
    assert (len(instance.pattern), len(instance.host)) == (4, 4)
    assert instance.expect == tc.verify(instance, file.with_suffix(".proof")).answer
    assert "The right answer is" in done.stdout
    replay = shlex.split(done.stdout.partition("replay: ")[2].splitlines()[0])
    assert treecheck(*replay[1:], cwd=tmp_path).returncode == 1
    assert (
        treecheck("check", "findings", "--solver", f"{PLANTED}:right", cwd=tmp_path).returncode == 0
    )


@pytest.mark.parametrize(
    ("function", "kind"),
    [("hangs", "hang"), ("crashes", "crash"), ("raises", "exception"), ("flaky", "flaky")],
)
@pytest.mark.slow
def test_shrinking_keeps_the_kind_of_failure(function, kind, tmp_path):
    instance = ask("((),)", "(((),),(,))")
    report = tc.check(
        instance,
        solver=f"{PLANTED}:{function}",
        out=tmp_path,
        timeout=1 if kind == "hang" else 200,
        jobs=1,
    )
    (finding,) = report.findings
    assert finding.kind == kind
    assert len(finding.instance.host) >= 4
    assert finding.nodes() < 12


@pytest.mark.slow
def test_findings_do_not_depend_on_jobs_and_shards_partition_the_cases(tmp_path):
    quick = BUGGY | {"shrink_budget": 25}
    one, three = (tc.fuzz(cases=300, jobs=n, out=tmp_path / str(n), **quick) for n in (1, 3))
    assert one.findings
    assert essence(one.to_json(), tmp_path / "1") == essence(three.to_json(), tmp_path / "3")
    shards = [
        tc.fuzz(cases=300, jobs=1, shard=f"{i}/3", shrink_budget=0, **BUGGY) for i in (1, 2, 3)
    ]
    total = shards[0].tally.counts + shards[1].tally.counts + shards[2].tally.counts
    assert all(total[key] == n for key, n in one.tally.counts.items() if key[2] != "microseconds")


@pytest.mark.slow
def test_a_killed_campaign_resumes_to_the_same_result(tmp_path):
    whole = tc.fuzz(cases=1500, out=tmp_path / "whole", shrink_budget=25, **BUGGY)
    words = ["fuzz", "--cases", 1500, *BUGGY_FLAGS, "--out", tmp_path / "cut", "--json"]
    words += ["--shrink-budget", 25]
    with start(*words) as process:
        wait_until(lambda: list((tmp_path / "cut").glob("*.json")))
        process.kill()
    assert json.loads((tmp_path / "cut/fuzz.state").read_text())["done"] != [[0, 1500]]
    resumed = json.loads(treecheck(*words, "--resume").stdout)
    assert essence(resumed, tmp_path / "cut") == essence(whole.to_json(), tmp_path / "whole")
    other = treecheck(*words, "--resume", "--seed", 5)
    assert (other.returncode, "other settings (seed)" in other.stderr) == (2, True)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_leaves_no_process_and_keeps_the_results(stop, jobs, tmp_path):
    write_instances(tmp_path / "c.jsonl", [ask("()", "()")] * 6 + [ask("()", "(,,)")] * 9)
    words = ["check", tmp_path, "--solver", f"{PLANTED}:hangs", "--timeout", 900, "--jobs", jobs]
    environment = os.environ | {"HANGING": str(tmp_path / "hanging")}
    with start(*words, "--engines", "sat", "--json", env=environment) as process:
        wait_until((tmp_path / "hanging").exists)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        output = process.communicate(timeout=60)[0]

    def alive(member):
        try:
            return member.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert len(family) >= 3
    wait_until(lambda: not any(map(alive, family)))
    if stop != signal.SIGKILL:
        report = json.loads(output)
        assert (process.returncode, report["interrupted"], report["ok"]) == (130, True, False)
        assert report["outcomes"]["confirmed"] >= 5


def test_a_killed_worker_loses_no_case(tmp_path):
    killed = []

    def kill_one(report, _):
        if report.cases and not killed:
            children = psutil.Process().children(recursive=True)
            killed.append(
                next(c for c in children if "treecheck.harness.campaign.worker" in c.cmdline())
            )
            killed[0].kill()

    report = tc.fuzz(cases=600, engines="fast", max_nodes=20, jobs=2, progress=kill_one)
    assert killed
    assert (report.ok, report.cases) == (True, 600)


def test_only_what_a_solver_declares_is_generated():
    report = tc.fuzz(cases=100, solver=f"{PLANTED}:small_and_rooted", jobs=1)
    assert report.ok
    assert report.engines[f"{PLANTED}:small_and_rooted"]["decided"] == 100


def test_large_cases_get_metamorphic_checks_that_can_fail(monkeypatch):
    settings = {"cases": 400, "engines": "fast", "jobs": 1, "max_nodes": 300}
    report = tc.fuzz(**settings)
    assert report.ok
    assert report.related

    from treecheck.generators import metamorphic

    impossible = lambda instance, *_: [metamorphic.Related("false", instance, -2, -1)]  # noqa: E731
    monkeypatch.setattr(metamorphic, "related_cases", impossible)
    assert {finding.kind for finding in tc.fuzz(**settings).findings} == {"broken relation"}


def test_exhaust_visits_each_pair_once():
    variants = [("embed", "root", "ignore"), ("embed", "unrooted", "ignore")]
    cases = Exhaustive(Plan("exhaust", space_of(variants, 5)))
    assert (
        len({(case.pattern, case.host, case.mode) for case in cases}) == 17**2 + 8**2 == cases.total
    )


def test_exhaust_catches_a_bug_and_is_undecided_until_it_is_through(tmp_path):
    assert tc.exhaust(max_nodes=3, solver=f"{PLANTED}:wrong", jobs=1).ok
    assert tc.exhaust(max_nodes=4, solver=f"{PLANTED}:wrong", fail_fast=True).exit_status == 1
    assert tc.exhaust(max_nodes=10, engines="fast", time=0.2, jobs=1).exit_status == 3
    assert treecheck("fuzz", "--cases", 0, cwd=tmp_path).returncode == 3

"""Whole runs with scripted solvers and injected faults, held against the solver's own journal."""

import html
import json
import os
import shlex
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from harness.declaring import OPTIONS, SUPPORTS, is_declared, replay_status, sent_to, write_solver
from samples import random_instances
from support import marked_processes, treecheck

import treecheck as tc
from treecheck.formats.instances import write_instances

SCRIPTED = Path(__file__).with_name("scripted.py")
FAILURES = ("wrong", "die", "garbage")
TWISTS = ("shards", "late hang", "one-sided", "wrong expect", "edited file", "edited environment")
BEHAVIOURS = [("right", 0), ("unsupported", 30), ("unsupported", 95), ("unsupported", 100)]
BEHAVIOURS += [("timeout", 20), *((failure, 0) for failure in ("wrong", *FAILURES))]
COMMANDS = {
    "check": (["check", "cases.jsonl"], 40),
    "fuzz": (["fuzz", "--cases", 40, "--max-nodes", 12], 40),
    "exhaust": (["exhaust", "--max-nodes", 4], 64),
    "pytest": ([], 40),
}
ATTACHMENTS = [
    ["--solver", f"{SCRIPTED}:solve"],
    ["--solver-cmd", shlex.join([sys.executable, str(SCRIPTED)])],
]
RUNS = int(os.environ.get("TREECHECK_WHOLE_RUNS", len(BEHAVIOURS) * len(COMMANDS)))


def seeds(number, quick):
    return [pytest.param(n, marks=[pytest.mark.slow] if n >= quick else []) for n in range(number)]


def set_up(folder, script):
    """The options for running a command under this script."""
    (folder / "script").write_text(json.dumps(script))
    (folder / "journal").touch()
    marks = {"SCRIPT": str(folder / "script"), "TEST_MARK": str(folder)}
    return {"cwd": folder, "env": os.environ | marks}


def read_journal(folder):
    return [json.loads(line) for line in (folder / "journal").read_text().splitlines()]


def deserved_status(journal, require_all):
    """The rules, applied to what the solver itself remembers."""
    actions = Counter(action for action, _, _ in journal)
    if any(actions[failure] for failure in (*FAILURES, "hang")):
        return 1
    too_few = 10 * actions["right"] < len(journal) or not journal
    return 3 if too_few or actions["timeout"] or (require_all and actions["unsupported"]) else 0


def fails(junit):
    tree = ElementTree.parse(junit)
    return bool(tree.findall(".//failure") or tree.findall(".//error"))


@pytest.mark.parametrize("seed", seeds(RUNS, quick=len(BEHAVIOURS)))
def test_the_verdict_is_what_happened(seed, tmp_path):
    rng, command = Random(seed), list(COMMANDS)[seed % len(COMMANDS)]
    behaviour, percent = BEHAVIOURS[seed % len(BEHAVIOURS)]
    fault = rng.choice(["none", "out", "reports", "worker", "interrupt"])
    if command == "pytest" or (command, fault) == ("check", "interrupt"):
        fault = "none"
    script = {"behaviour": behaviour, "percent": percent, "fault": fault}
    script |= {"fault at": rng.randrange(30), "misbehaviour at": rng.randrange(30)}
    write_instances(
        tmp_path / "cases.jsonl", random_instances(40, 8, [("embed", "root", "ignore")])
    )
    options = set_up(tmp_path, script)
    words, cases = COMMANDS[command]
    require_all = command != "pytest" and seed % 7 == 3

    if command == "pytest":
        words = [f"--treecheck-solver={SCRIPTED}:solve", "--junit-xml=r.xml", "cases.jsonl"]
        done = subprocess.run([sys.executable, "-m", "pytest", *words], **options)
    else:
        words = [*words, *rng.choice(ATTACHMENTS)]
        words += ["--problem", "embed", "--mode", "root", "--labels", "ignore", "--timeout", 200]
        # With two workers, an answer could be on its way at the very moment of an interrupt.
        racy = fault == "interrupt" and behaviour in FAILURES
        words += ["--jobs", 2 if fault == "worker" else 1 if racy else rng.choice([1, 2])]
        words += ["--out", "out", "--report", "r.out", "--junit", "r.xml", "--shrink-budget", 5]
        words += ["--html", "reports/r.html", *["--require-all"] * require_all]
        done = treecheck(*words, **options)
        if fault == "interrupt":
            assert (done.returncode, marked_processes(tmp_path)) == (130, [])
            done = treecheck(*words, "--resume", **options)

    journal = read_journal(tmp_path)
    deserved = deserved_status(journal, require_all)
    assert marked_processes(tmp_path) == []
    if command == "pytest":
        assert done.returncode == bool(deserved) == fails(tmp_path / "r.xml")
        return
    broken = fault == "reports" or (fault == "out" and command != "check")
    assert done.returncode == (2 if broken and deserved != 1 else deserved), done.stderr
    assert "Traceback" not in done.stderr

    report = json.loads((tmp_path / "r.out").read_text())
    assert (report["exit_status"], report["cases"]) == (done.returncode, cases)
    assert fails(tmp_path / "r.xml") == bool(done.returncode)
    assert done.stdout.splitlines()[-1].startswith(report["verdict"])
    if fault != "reports":
        assert html.escape(report["verdict"]) in (tmp_path / "reports/r.html").read_text()
    assert len(report["findings"]) == (deserved == 1)
    for finding in report["findings"]:
        assert finding["replay"] in done.stdout
    own = report["columns"][report["solvers"][0]]
    assert sum(own.values()) == cases
    # A resumed run asks cases again, and a failure there is a finding but not one more case.
    assert own["wrong"] == (deserved == 1) or (fault == "interrupt" and not own["wrong"])
    if fault == "none" and deserved != 1:
        said = Counter(action for action, _, _ in journal)
        assert [own[key] for key in ("right", "declined", "timed_out")] == [
            said[key] for key in ("right", "unsupported", "timeout")
        ]
        assert f"decided {said['right']} of {cases} cases" in report["verdict"]


@pytest.mark.parametrize("seed", seeds(max(len(TWISTS), RUNS // 4), quick=len(TWISTS)))
@pytest.mark.slow
def test_nor_does_dividing_limiting_or_resuming_a_run_change_it(seed, tmp_path):
    rng, twist = Random(seed), TWISTS[seed % len(TWISTS)]
    problem = "count" if twist == "wrong expect" else rng.choice(["embed", "count"])
    behaviour = {
        "shards": "stale",
        "late hang": "hang",
        "one-sided": "unsure",
        "wrong expect": "zero",
    }
    script = {"behaviour": behaviour.get(twist, "right"), "percent": 30, "fault": "none"}
    script |= {"fault at": 0, "misbehaviour at": rng.randrange(1, 30)}
    script["one-sided"] = twist == "one-sided"
    options = set_up(tmp_path, script)
    words = ["fuzz", "--cases", 40, "--max-nodes", 8]
    if twist == "wrong expect":
        cases = random_instances(40, 8, [(problem, "root", "ignore")])
        write_instances(tmp_path / "cases.jsonl", [replace(case, expect=0) for case in cases])
        words = ["check", "cases.jsonl", "--engines", "ilp"]
    words += [
        *rng.choice(ATTACHMENTS),
        "--problem",
        problem,
        "--mode",
        "root",
        "--labels",
        "ignore",
    ]
    words += ["--jobs", rng.choice([1, 2]), "--out", "out", "--shrink-budget", 0]
    words += ["--time", 1, "--timeout", 5] if twist == "late hang" else ["--timeout", 200]
    words += ["--one-sided", "yes"] * script["one-sided"]

    shards = rng.choice([2, 4]) if twist == "shards" else rng.choice([1, 1, 2])
    runs = [[*words, "--shard", f"{shard}/{shards}"] for shard in range(shards)]
    statuses = {treecheck(*run, **options).returncode for run in runs}
    if twist.startswith("edited"):
        assert statuses == {0}
        assert {treecheck(*run, "--resume", **options).returncode for run in runs} == {0}
        if twist == "edited file":
            set_up(tmp_path, script | {"behaviour": "zero"})
        else:
            options["env"]["BEHAVIOUR"] = "zero"
        statuses = {treecheck(*run, "--resume", **options).returncode for run in runs}
        assert statuses == {2 if twist == "edited file" else 1}
        return
    deserved = deserved_status(read_journal(tmp_path), False)
    assert (1 in statuses) == (deserved == 1)
    # The whole run finds the stale answers. A slow machine may not get as far as the hang.
    assert deserved == (twist != "one-sided") or twist == "late hang"
    assert statuses == {0} or twist != "one-sided"
    assert marked_processes(tmp_path) == []


@pytest.mark.parametrize("seed", seeds(max(len(SUPPORTS), RUNS // 10), quick=0))
def test_cases_files_and_replay_lines_are_all_accounted_for(seed, tmp_path):
    rng, file, out = Random(seed), tmp_path / "solver.py", tmp_path / "out"
    supports, options = SUPPORTS[seed % len(SUPPORTS)], OPTIONS[seed % len(OPTIONS)]
    run = {
        "cases": 24,
        "min_nodes": 2,
        "max_nodes": 4,
        "jobs": 1,
        "shrink_budget": 20,
        "seed": seed,
        "out": out,
    }

    # The second run finds the first one's bug, and also a simpler one that looks like it.
    for nodes in (3, 2):
        before = set(out.glob("*.json"))
        solver = write_solver(file, f"len(case.host) >= {nodes}", supports)
        found = tc.fuzz(solver=solver, **run, **options).findings
        assert found
        assert before <= set(out.glob("*.json")), "a run removes only its own files"
        assert {replay_status(finding) for finding in found} == {1}
    assert all(is_declared(case, supports) for case in sent_to(file))

    other, supports = tmp_path / "other.py", rng.choice(SUPPORTS)
    solver = write_solver(other, supports=supports)
    report = tc.check(out, solver=solver, jobs=1, **rng.choice(OPTIONS))
    saved, sent = len(list(out.glob("*.json"))), sent_to(other)
    assert all(is_declared(case, supports) for case in sent)
    assert report.cases + report.to_json().get("left_out", 0) == saved
    assert report.exit_status == (0 if len(sent) == saved else 3)

"""Whole runs with scripted solvers and injected faults, held against the solver's own journal."""

import html
import json
import os
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from samples import random_instances
from support import marked_processes, treecheck

from treecheck.formats.instances import write_instances

SCRIPTED = Path(__file__).with_name("scripted.py")
FAILURES = ("wrong", "die", "garbage")
BEHAVIOURS = [("right", 0), ("unsupported", 30), ("unsupported", 95), ("unsupported", 100)]
BEHAVIOURS += [("timeout", 20), *((failure, 0) for failure in ("wrong", *FAILURES))]
COMMANDS = {
    "check": (["check", "cases.jsonl"], 40),
    "fuzz": (["fuzz", "--cases", 40, "--max-nodes", 12], 40),
    "exhaust": (["exhaust", "--max-nodes", 4], 64),
    "pytest": ([], 40),
}
RUNS = int(os.environ.get("TREECHECK_WHOLE_RUNS", len(BEHAVIOURS) * len(COMMANDS)))


def deserved_status(journal, require_all):
    """The rules, applied to what the solver itself remembers."""
    actions = Counter(action for action, _, _ in journal)
    if any(actions[failure] for failure in FAILURES):
        return 1
    too_few = 10 * actions["right"] < len(journal) or not journal
    return 3 if too_few or actions["timeout"] or (require_all and actions["unsupported"]) else 0


def fails(junit):
    tree = ElementTree.parse(junit)
    return bool(tree.findall(".//failure") or tree.findall(".//error"))


@pytest.mark.parametrize("seed", range(RUNS))
def test_the_verdict_is_what_happened(seed, tmp_path):
    rng, command = Random(seed), list(COMMANDS)[seed % len(COMMANDS)]
    behaviour, percent = BEHAVIOURS[seed % len(BEHAVIOURS)]
    fault = rng.choice(["none", "out", "reports", "worker", "interrupt"])
    if command == "pytest" or (command, fault) == ("check", "interrupt"):
        fault = "none"
    script = {"behaviour": behaviour, "percent": percent, "fault": fault}
    script |= {"fault at": rng.randrange(30), "misbehaviour at": rng.randrange(30)}
    (tmp_path / "script").write_text(json.dumps(script))
    (tmp_path / "journal").touch()
    write_instances(
        tmp_path / "cases.jsonl", random_instances(40, 8, [("embed", "root", "ignore")])
    )
    environment = os.environ | {"SCRIPT": str(tmp_path / "script"), "TEST_MARK": str(tmp_path)}
    options = {"cwd": tmp_path, "env": environment}
    words, cases = COMMANDS[command]
    require_all = command != "pytest" and seed % 7 == 3

    if command == "pytest":
        words = [f"--treecheck-solver={SCRIPTED}:solve", "--junit-xml=r.xml", "cases.jsonl"]
        done = subprocess.run([sys.executable, "-m", "pytest", *words], **options)
    else:
        as_command = ["--solver-cmd", shlex.join([sys.executable, str(SCRIPTED)])]
        words = [*words, *rng.choice([["--solver", f"{SCRIPTED}:solve"], as_command])]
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

    journal = [json.loads(line) for line in (tmp_path / "journal").read_text().splitlines()]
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
    assert (sum(own.values()), own["wrong"]) == (cases, deserved == 1)
    if fault == "none" and deserved != 1:
        said = Counter(action for action, _, _ in journal)
        assert [own[key] for key in ("right", "declined", "timed_out")] == [
            said[key] for key in ("right", "unsupported", "timeout")
        ]
        assert f"decided {said['right']} of {cases} cases" in report["verdict"]

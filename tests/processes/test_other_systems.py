"""Windows, and macOS before Python 3.13, simulated by taking away what they lack."""

import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from samples import ask, star
from support import treecheck, wait_until

from treecheck.formats.instances import write_instance
from treecheck.processes import keeper
from treecheck.processes.lines import Died, Hung, LineProcess
from treecheck.processes.portable import PortableProcess

PAIR = ["(,);", "((,),);"]


@pytest.fixture
def windows(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).with_name("like_windows")), os.pathsep)
    monkeypatch.chdir(tmp_path)


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_every_command_has_its_help_on_windows(windows):
    shown = python(
        "import contextlib, signal\n"
        "from treecheck.cli.main import COMMANDS, main\n"
        "assert not hasattr(signal, 'SIGKILL')\n"
        "for words in [[name, flag] for name in COMMANDS for flag in ('-h', '--help')]:\n"
        "    with contextlib.suppress(SystemExit):\n"
        "        main(words)"
    )
    assert shown.count("usage: treecheck fuzz") == 2


def test_every_engine_answers_on_windows(windows):
    done = treecheck("solve", *PAIR, "--engine", "all", "--json", "--certificate", "proof.json")
    assert set(json.loads(done.stdout)["stats"]["engines"].values()) == {"decided"}
    assert (done.returncode, treecheck("verify", *PAIR, "proof.json").returncode) == (0, 0)


def test_a_distance_is_found_on_windows(windows):
    done = treecheck("solve", *PAIR, "--problem", "distance", "--timeout", 60, "--json")
    assert (done.returncode, json.loads(done.stdout)["answer"]) == (0, 2)


@pytest.mark.slow
def test_python_solves_with_every_engine_on_windows(windows):
    shown = python(
        "import treecheck as tc\n"
        "from treecheck.solving.engines import ENGINES\n"
        f"print({{tc.solve(*{PAIR}, engine=e, timeout=60).answer for e in [*ENGINES, 'all']}})"
    )
    assert shown == "{True}\n"


def test_a_time_limit_stops_what_never_looks_at_the_clock_on_windows(windows):
    runaway = ["'(a*)*b';", "a" * 60 + ";", "--labels", "regex"]
    write_instance("pigeons.json", ask(star("", 16), star("", 15)))
    pigeons = ["pigeons.json", "--engine", "sat", "--sat-solver", "cadical195", "--no-prune"]
    for question in runaway, pigeons:
        done = treecheck("solve", *question, "--timeout", 0.1, "--json")
        assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "timeout")


@pytest.mark.parametrize(
    "words",
    [
        ["check"],
        ["fuzz", "--jobs", 1],
        ["exhaust", "--max-nodes", 3],
        ["solve", *PAIR, "--kernel"],
        ["search", *PAIR, "--jobs", 2],
    ],
)
def test_what_needs_posix_is_refused_in_one_line(words, windows):
    done = treecheck(*words)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, done.stdout, os.listdir()) == (2, "", [])
    assert "needs Linux, macOS or another POSIX system" in line


def test_a_portable_child_reports_a_hang_and_a_crash():
    child = PortableProcess()
    child.start([sys.executable, "-c", "raise SystemExit(input())"])
    with pytest.raises(Hung):
        child.receive(0.05)
    child.send("last words")
    with pytest.raises(Died, match="status 1"):
        child.receive(None)
    child.close()
    assert child.stderr == "last words"


def test_the_keeper_works_without_waitid(tmp_path, monkeypatch):
    # As on macOS, it is no subreaper either, and there is no /proc to list its children.
    (tmp_path / "keeper.py").write_text(
        "import os, runpy, sys\n"
        "del os.waitid\n"
        f"names = runpy.run_path({keeper.__file__!r})\n"
        "names['Keeper'].stop.__globals__['_own_children'] = list\n"
        "names['Keeper']().serve()\n"
    )
    monkeypatch.setattr(keeper, "__file__", str(tmp_path / "keeper.py"))
    process, keepers = LineProcess(), set()
    for _ in range(5):
        process.start(["/bin/sh", "-c", "sleep 300 & echo $PPID $$; wait"])
        its_keeper, child = map(int, process.receive(60).split())
        (grandchild,) = psutil.Process(child).children()
        process.stop()
        keepers.add(its_keeper)
        assert not psutil.pid_exists(child)
        wait_until(lambda left=grandchild: has_ended(left))
    process.close()
    assert len(keepers) == 1  # A keeper that crashes is replaced by a new one.


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True

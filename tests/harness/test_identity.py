"""Credit goes only to the code that earned it."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import PROJECT, treecheck

import treecheck as tc

RIGHT = "import treecheck as tc\nBUG = False\ndef solve(i):\n    return BUG or tc.solve(i).answer\n"
WRONG = "def solve(i):\n    return True\n"
FUZZ = ["fuzz", "--cases", 20, "--max-nodes", 8, "--problem", "embed", "--jobs", 1, "--out", "d"]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def script(folder, code):
    """What a script prints of a run on `mine.solve`, with a right `mine` on PYTHONPATH."""
    write(folder, {"installed/mine.py": RIGHT})
    code = f"import sys, treecheck as tc\n{code}\n" + (
        "r = tc.fuzz(solver=mine.solve, problem='embed', cases=20, max_nodes=8, out='d', jobs=2)\n"
        "print(r.exit_status, *[f.replay for f in r.findings[:1]], end='')"
    )
    path = os.pathsep.join(filter(None, [str(folder / "installed"), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


@pytest.mark.parametrize(
    "code",
    [
        "sys.path.insert(0, 'new'); import mine",
        "sys.path.insert(0, 'new'); import mine; del sys.path[0]",
        "sys.path.insert(0, 'new'); import mine, shutil; shutil.copy('installed/mine.py', 'new')",
        "import mine; mine.BUG = True",
        "import mine; mine.solve.__code__ = (lambda i: True).__code__",
    ],
)
def test_the_function_that_the_caller_holds_is_the_one_tested(code, tmp_path):
    write(tmp_path, {"new/mine.py": WRONG})
    assert script(tmp_path, code).startswith("1 ")


def test_its_replay_reaches_the_same_file(tmp_path):
    write(tmp_path, {"new/mine.py": WRONG})
    assert "new/mine.py:solve" in script(tmp_path, "sys.path.insert(0, 'new'); import mine")


def test_an_unchanged_function_still_gets_a_process_of_its_own(tmp_path):
    crash = "import os, re\nP = re.compile('a')\nclass A:\n    x = {1, 'b'}\n"
    write(tmp_path, {"new/mine.py": crash + "def solve(i):\n    P, A().x\n    os._exit(7)\n"})
    assert script(tmp_path, "sys.path.insert(0, 'new'); import mine").startswith("1 ")


@pytest.mark.parametrize(
    ("solver", "edited"),
    [
        (["--solver", "mine.py:solve"], "mine.py"),
        (["--solver", "mine:solve"], "mine.py"),
        (["--solver", "lazy.py:solve"], "mine.py"),
        (["--solver-cmd", "cd . && sh 'run.sh' {pattern} {host} 2>> log"], "run.sh"),
    ],
)
def test_a_checkpoint_is_bound_to_the_solver(solver, edited, tmp_path):
    lazy = "def solve(i):\n    import mine\n    return mine.solve(i)\n"
    write(
        tmp_path, {"mine.py": RIGHT, "lazy.py": lazy, "run.sh": "echo . >&2; echo yes", "log": ""}
    )
    words = [*FUZZ, *solver, "--shrink-budget", 0, "--resume"]
    first = treecheck(*words, cwd=tmp_path)
    assert first.returncode == treecheck(*words, cwd=tmp_path).returncode < 2
    write(tmp_path, {edited: WRONG})
    done = treecheck(*words, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"the solver has changed since it was written ({edited})" in done.stderr


@pytest.mark.parametrize(
    "option", [{"timeout": 9}, {"require_all": True}, {"drat": True}, {"mode": "root"}]
)
def test_a_checkpoint_is_bound_to_the_options(option, tmp_path):
    settings = {"cases": 5, "engines": "fast", "jobs": 1, "out": tmp_path}
    tc.fuzz(**settings)
    with pytest.raises(tc.InputError, match="other settings"):
        tc.fuzz(**settings, **option, resume=True)


def test_another_lambda_earns_its_own_credit(tmp_path):
    settings = {"cases": 20, "problem": "embed", "max_nodes": 8, "out": tmp_path, "resume": True}
    assert tc.fuzz(solver=lambda i: tc.solve(i).answer, **settings)
    with pytest.warns(tc.InputWarning, match="run again"):
        assert tc.fuzz(solver=lambda i: True, **settings).exit_status == 1


def test_checkpoints_of_the_first_format_open_and_keep_their_findings(tmp_path):
    stored = PROJECT / "tests/stored/1/campaign"
    write(tmp_path, {"always_yes.py": RIGHT, "d/fuzz.state": ""})
    words = ["fuzz", "--cases", 20, "--max-nodes", 6, "--out", "d", "--resume"]
    shutil.copy(stored / "clean.state", tmp_path / "d/fuzz.state")
    done = treecheck(*words, "--engines", "fast", cwd=tmp_path)
    assert (done.returncode, "agree on 20 cases" in done.stdout) == (0, True)
    shutil.copy(stored / "with-findings.state", tmp_path / "d/fuzz.state")
    words += ["--problem", "embed", "--mode", "root", "--labels", "ignore"]
    done = treecheck(*words, "--solver", "always_yes.py:solve", cwd=tmp_path)
    assert (done.returncode, "wrong answer from always_yes.py:solve" in done.stdout) == (1, True)
    assert "its cases are run again" in done.stderr


def test_a_checkpoint_of_the_second_format_keeps_its_finding(tmp_path):
    state = (PROJECT / "tests/stored/2/campaign/with-findings.state").read_text()
    write(tmp_path, {"always_yes.py": WRONG, "d/fuzz.state": state})
    words = ["fuzz", "--cases", 20, "--max-nodes", 6, "--out", "d", "--resume"]
    words += ["--problem", "embed", "--mode", "root", "--labels", "ignore"]
    done = treecheck(*words, "--solver", "always_yes.py:solve", cwd=tmp_path)
    (name,) = json.loads(state)["finished"]
    assert done.returncode == 1
    assert name in json.loads((tmp_path / "d/fuzz.state").read_text())["finished"]

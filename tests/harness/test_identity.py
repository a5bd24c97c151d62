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
@pytest.mark.slow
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


SUBTLE = RIGHT.replace("BUG = False", "BUG = False  # The spread of old cases cannot see this.")
SERVE = """import json, sys, treecheck as tc, pkg
for line in sys.stdin:
    answer = pkg.solve(tc.Instance.from_json(json.loads(line)))
    print(json.dumps({"answer": answer}), flush=True)
"""
LOADERS = {
    "relative": "from .core import solve",
    "computed": "solve = __import__('importlib').import_module('pkg.' + 'core').solve",
    "opened": "names = {}; exec(open('pkg/core.py').read(), names); solve = names['solve']",
}


@pytest.mark.parametrize(
    ("loader", "solver"),
    [
        *((loader, {"solver": "pkg:solve"}) for loader in LOADERS),
        ("relative", {"solver_cmd": f"{sys.executable} serve.py"}),
        ("opened", {"solver_cmd": "sh wrapper.sh"}),
    ],
)
def test_it_is_bound_to_whatever_the_solver_loaded(loader, solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lazy = f"def solve(i):\n {LOADERS[loader]}\n open('log', 'a+').write('.')\n return solve(i)"
    write(tmp_path, {"pkg/__init__.py": lazy, "pkg/core.py": RIGHT, "pkg/unused.py": ""})
    write(tmp_path, {"serve.py": SERVE, "wrapper.sh": f"{sys.executable} serve.py"})
    settings = solver | {"problem": "embed", "max_nodes": 6, "jobs": 1, "out": "d", "resume": True}
    assert tc.fuzz(cases=9, **settings)
    write(tmp_path, {"pkg/unused.py": "edited", "log": "edited"})
    assert tc.fuzz(cases=12, **settings).cases == 12
    write(tmp_path, {"pkg/core.py": SUBTLE})
    with pytest.raises(tc.InputError, match=r"solver has changed .*\(pkg/core.py\)"):
        tc.fuzz(cases=12, **settings)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows what a process has mapped")
def test_it_is_bound_to_a_program_that_a_script_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shutil.which("sh"), "program")
    loop = """./program -c 'while read l; do echo "{\\"status\\": \\"unsupported\\"}"; done'"""
    write(tmp_path, {"run.sh": loop})
    settings = {"solver_cmd": "sh run.sh", "cases": 3, "jobs": 1, "out": "d", "resume": True}
    assert tc.fuzz(**settings).columns["sh run.sh"]["declined"] == 3
    with open("program", "ab") as program:
        program.write(b"\0")
    with pytest.raises(tc.InputError, match=r"\(program\)"):
        tc.fuzz(**settings)


def test_the_solver_keeps_its_own_sitecustomize_and_path(tmp_path, monkeypatch):
    check = "assert sys.MARK and not any('recorder' in p for p in sys.path)\n"
    write(
        tmp_path,
        {
            "own/sitecustomize.py": "import sys; sys.MARK = 1",
            "mine.py": f"import sys\n{check}{RIGHT}",
        },
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "own"), prepend=os.pathsep)
    assert treecheck(*FUZZ, "--solver", "mine.py:solve", cwd=tmp_path).returncode == 0


def test_a_lambda_is_bound_to_the_file_that_it_opens(tmp_path):
    def solver(case):
        return bool(data.read_text()) and tc.solve(case).answer

    data = tmp_path / "data"
    settings = {"cases": 9, "problem": "embed", "out": tmp_path, "resume": True, "solver": solver}
    data.write_text("one")
    assert tc.fuzz(**settings)
    data.write_text("two")
    with pytest.warns(tc.InputWarning, match="data that it uses, has changed"):
        assert tc.fuzz(**settings)


@pytest.mark.parametrize(
    ("reply", "status"), [('{"answer": true}', 1), ('{"status": "unsupported"}', 3)]
)
def test_a_change_that_no_file_shows_is_found_by_asking_again(reply, status, tmp_path, monkeypatch):
    def solver(case):
        return json.loads(os.environ["REPLY"]) if "REPLY" in os.environ else tc.solve(case)

    settings = {"cases": 30, "problem": "embed", "max_nodes": 6, "out": tmp_path, "resume": True}
    assert tc.fuzz(solver=solver, **settings)
    monkeypatch.setenv("REPLY", reply)
    with pytest.warns(tc.InputWarning, match="was confirmed then, and is not now"):
        report = tc.fuzz(solver=solver, shrink_budget=0, **settings)
    assert (report.exit_status, report.cases) == (status, 30)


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


@pytest.mark.parametrize("version", [2, 3])
def test_a_checkpoint_of_a_later_format_keeps_its_finding(version, tmp_path):
    state = (PROJECT / f"tests/stored/{version}/campaign/with-findings.state").read_text()
    write(tmp_path, {"always_yes.py": WRONG, "d/fuzz.state": state})
    words = ["fuzz", "--cases", 20, "--max-nodes", 6, "--out", "d", "--resume"]
    words += ["--problem", "embed", "--mode", "root", "--labels", "ignore"]
    done = treecheck(*words, "--solver", "always_yes.py:solve", cwd=tmp_path)
    (name,) = json.loads(state)["finished"]
    assert done.returncode == 1
    assert name in json.loads((tmp_path / "d/fuzz.state").read_text())["finished"]

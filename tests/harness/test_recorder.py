"""The recorder logs a solver's files, and changes nothing else that the solver can see."""

import builtins
import os
import subprocess
import sys
from contextlib import closing

import pytest

import treecheck as tc
from treecheck.harness.solvers.loaded import WRITTEN, LoadLog


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    with closing(LoadLog(str(tmp_path))) as log:
        yield log


def run(code, environment):
    with open("main.py", "w") as script:
        script.write(code)
    command = [sys.executable, "main.py"]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


WAYS_TO_LOAD = {
    "imported.py": "import imported",
    "by_path.py": "machinery.SourceFileLoader('m', F).get_code('m')",
    "run_path.py": "runpy.run_path(F)",
    "opened": "open(file=F)",
    "pathlib": "pathlib.Path(F).read_bytes()",
    "descriptor": "os.open(F, os.O_RDONLY, mode=0o777)",
    "packed": "import bz2; bz2.open(F)",
    "database": "import sqlite3; sqlite3.connect(F)",
    "library": "import ctypes; ctypes.CDLL('./' + F)",
    "native.so": "import native",
    "program": "subprocess.run(['./' + F])",
    "spawned": "os.posix_spawn(F, [F], {})",
    "replaces_us": "os.execl(F, F)",
}


def test_every_way_to_load_a_file_is_logged(log, tmp_path):
    code = "import contextlib, os, pathlib, runpy, subprocess\nfrom importlib import machinery\n"
    for name, way in WAYS_TO_LOAD.items():
        (tmp_path / name).touch()
        code += f"F = {name!r}\nwith contextlib.suppress(OSError, ImportError):\n    {way}\n"
    (tmp_path / "unused.py").touch()
    for _ in "compiled", "from the cache":
        with closing(LoadLog(str(tmp_path))) as fresh:
            assert run(code, fresh.environment()) == (0, "", "")
            found = fresh.new_digests([])
        assert {name for name in found if (tmp_path / name).parent == tmp_path} == {
            "main.py",
            *WAYS_TO_LOAD,
        }
        assert WRITTEN not in [found[name] for name in WAYS_TO_LOAD]


def test_a_file_that_is_also_written_is_not_code(log):
    code = (
        "import os\n"
        "open('a', mode='a'); os.open('b', os.O_CREAT | os.O_WRONLY)\n"
        "open('t', 'x'); os.replace('t', 'c')\n"
        "for name in 'abc': open(name)"
    )
    run(code, log.environment())
    found = log.new_digests([])
    assert [found[name] for name in "abc"] == [WRITTEN] * 3


def test_a_failed_import_in_the_users_sitecustomize_shows(log, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import not_installed")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    alone = run("print(1)", {})
    assert "No module named 'not_installed'" in alone[2]
    assert run("print(1)", log.environment()) == alone


def test_no_audit_hook_slows_the_solver_down(log):
    # Adding a hook raises an event of its own, which a hook that came before it sees.
    code = (
        "import sys\n"
        "sys.addaudithook(lambda event, _: event == 'sys.addaudithook' and print('a hook'))\n"
        "import site\n"
        "site.main()\n"
        "print('treecheck_recorder' in sys.modules)"
    )
    command = [sys.executable, "-S", "-c", code]
    assert subprocess.check_output(command, env=os.environ | log.environment()) == b"True\n"


def test_the_stand_ins_pass_for_the_built_in_functions(log):
    code = (
        "import copy, inspect, io, os, pickle, sqlite3\n"
        "from treecheck.harness.solvers.fingerprint import fingerprint\n"
        "class Holder:\n    opener = open\n"
        "print(open, open is io.open, os.open in os.supports_dir_fd, inspect.isbuiltin(open))\n"
        "print(pickle.loads(pickle.dumps(open)) is copy.deepcopy(open) is open, open.__doc__)\n"
        "print(fingerprint(lambda: (os.replace, io.open, sqlite3.connect)))\n"
        "Holder().opener('absent')"
    )
    alone = run(code, {})
    assert "FileNotFoundError" in alone[2]
    assert run(code, log.environment()) == alone


def test_a_run_leaves_the_callers_functions_as_they_were(tmp_path):
    before, during = builtins.open, []

    def solver(case):
        during.append(builtins.open)
        return tc.solve(case).answer

    assert tc.fuzz(solver=solver, cases=3, max_nodes=4, problem="embed", out=tmp_path)
    assert during[0] is not before
    assert builtins.open is before

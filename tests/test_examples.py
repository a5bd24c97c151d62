import json
import shutil
import subprocess
from importlib.metadata import version

import pytest
from support import PROJECT, treecheck

EXAMPLES = PROJECT / "examples"


def fuzz(folder, *words):
    done = treecheck("fuzz", "--cases", 150, "--jobs", 1, "--json", "--out", folder, *words)
    return json.loads(done.stdout)


def assert_agrees(report, solver):
    assert report["findings"] == []
    assert report["engines"][solver]["decided"] >= 20


@pytest.mark.parametrize(
    ("adapter", "package"),
    [
        ("my_solver.py:solve", "treecheck"),
        ("networkx_solvers.py:vf2", "networkx"),
        ("networkx_solvers.py:tree_isomorphism", "networkx"),
        ("igraph_solver.py:lad", "igraph"),
        ("rustworkx_solver.py:vf2", "rustworkx"),
    ],
)
def test_an_adapter_agrees(tmp_path, adapter, package):
    pytest.importorskip(package)
    solver = str(EXAMPLES / adapter)
    assert_agrees(fuzz(tmp_path, "--solver", solver, "--max-nodes", 20), solver)


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
def test_the_c_solver_agrees(tmp_path):
    program = str(tmp_path / "line_solver")
    source = EXAMPLES / "line_solver.c"
    subprocess.run(["cc", "-Wall", "-Wextra", "-Werror", "-o", program, source], check=True)
    # Unrestricted, so that it must read past every kind of label and decline the rest.
    report = fuzz(tmp_path / "out", "--solver-cmd", program, "--max-nodes", 40, "--cases", 500)
    assert_agrees(report, program)


@pytest.mark.skipif(version("networkx") != "3.6.1", reason="the bug is in networkx 3.6.1")
def test_the_ismags_bug_is_found(tmp_path):
    solver = EXAMPLES / "networkx_solvers.py:ismags"
    (finding,) = fuzz(tmp_path, "--solver", solver, "--fail-fast")["findings"]
    instance = finding["instance"]
    assert (finding["kind"], instance["expect"]) == ("wrong answer", {"answer": True})
    assert len(instance["pattern"]["parents"]) + len(instance["host"]["parents"]) == 3

import subprocess
import sys
from pathlib import Path

import pytest
from samples import ask

from treecheck.formats.instances import write_instances

PLANTED = Path(__file__).parent / "harness" / "planted.py"


@pytest.mark.slow
def test_instance_files_become_tests(tmp_path):
    cases = [ask("()", "()"), ask("()", "(,,)", name="big"), ask("()", "()", "embed", "anywhere")]
    write_instances(tmp_path / "cases.jsonl", cases)

    def run(*words):
        return pytest_in(tmp_path, *words).stdout

    assert "no tests ran" in run()
    output = run(f"--treecheck-solver={PLANTED}:wrong")
    assert "1 failed, 2 passed" in output
    assert "cases.jsonl::big" in output
    assert "The right answer is yes" in output
    assert "2 passed, 1 skipped" in run("-o", f"treecheck_solver={PLANTED}:small_and_rooted")


def pytest_in(folder, *words):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("words", [[], ["-n", "2"]])
@pytest.mark.slow
def test_skipping_everything_does_not_pass(words, tmp_path):
    write_instances(tmp_path / "cases.jsonl", [ask("()", "()", name="same")] * 2)
    done = pytest_in(tmp_path, f"--treecheck-solver={PLANTED}:declines", *words)
    assert (done.returncode, "1 failed, 2 skipped" in done.stdout) == (1, True)
    assert "decided none of 2 cases" in done.stdout


def test_a_named_solver_that_meets_no_instance_does_not_pass(tmp_path):
    (tmp_path / "test_other.py").write_text("def test_other():\n    assert True\n")
    assert pytest_in(tmp_path, f"--treecheck-solver={PLANTED}:wrong").returncode == 1


@pytest.mark.parametrize("timeout", ["30", '"30"'])
@pytest.mark.slow
def test_a_project_with_its_own_settings_and_json(timeout, tmp_path):
    settings = f'[tool.pytest]\ntreecheck_solver = "s.py:f"\ntreecheck_timeout = {timeout}\n'
    (tmp_path / "pyproject.toml").write_text(settings)
    (tmp_path / "s.py").write_text("def f(instance):\n    return True\n")
    write_instances(tmp_path / "below/cases.jsonl", [ask("()", "()")])
    (tmp_path / "below/package.json").write_text('{"name": "x", "host": "y"}')
    done = pytest_in(tmp_path / "below")
    assert (done.returncode, "1 passed" in done.stdout) == (0, True)
    (tmp_path / "below/cut.json").write_text('{"pattern": {"parents": [-1')
    assert "1 failed, 1 passed" in pytest_in(tmp_path / "below").stdout

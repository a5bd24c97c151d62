"""The package installed and used outside the checkout, with this environment's dependencies."""

import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from support import PROJECT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture
def copy(tmp_path):
    for folder in ("src", "instances"):
        shutil.copytree(PROJECT / folder, tmp_path / "copy" / folder)
    for file in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(PROJECT / file, tmp_path / "copy")
    return tmp_path / "copy"


def wheel(project):
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", project.parent, project], check=True)
    return next(project.parent.glob("*.whl"))


def git_url(project):
    git = ["git", "-C", project, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        subprocess.run([*git, *words], check=True)
    return f"git+{project.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
@pytest.mark.slow
def test_check_passes_outside_the_checkout(source, copy, tmp_path):
    if source is git_url and not shutil.which("git"):
        pytest.skip("git is not installed")
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source(copy)], check=True)
    shutil.rmtree(copy)
    command = [sys.executable, site / "bin" / "treecheck", "check", "--shard", "1/5", "--json"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert f"{site}/treecheck/instances/" in done.stdout


@pytest.mark.parametrize(
    ("file", "module"),
    [
        ("checker/proofs.py", "treecheck.algorithms.brute"),
        ("oracles/linear.py", "treecheck.oracles.sat.pruning"),
        ("oracles/sat/encoding.py", "treecheck.algorithms.reference.matching"),
        ("algorithms/fast/embed.py", "treecheck.algorithms.reference.matching"),
        ("searching/fits.py", "treecheck.algorithms.reference.matching"),
        ("solving/engines.py", "treecheck.solving.sandbox"),
        ("kernel/statement.py", "treecheck.checker.shapes"),
        ("model/tree.py", "treecheck.checker"),
        ("harness/judging/run.py", "treecheck.reports.words"),
        ("api/questions.py", "treecheck.harness.plan"),
        ("formats/nested/newick.py", "treecheck.formats.tables.rows"),
    ],
)
def test_the_import_contracts_can_fail(file, module, copy):
    source = copy / "src" / "treecheck" / file
    source.write_text(f"{source.read_text()}\nimport {module}\n")
    script = "from importlinter.cli import lint_imports_command as lint; lint()"
    environment = os.environ | {"PYTHONPATH": str(copy / "src")}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=copy, env=environment, capture_output=True
    )
    assert (done.returncode, b"BROKEN" in done.stdout) == (1, True)


def test_the_lowest_versions_that_we_ask_for_can_be_installed_together():
    wanted = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = {r.name: next(iter(r.specifier)).version for r in map(Requirement, wanted)}
    needs = [Requirement(text) for text in requires("ortools")]
    shared = [need for need in needs if need.name in lowest]
    assert shared
    assert all(need.specifier.contains(lowest[need.name]) for need in shared)

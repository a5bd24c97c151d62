"""`--kernel` and `kernel=True`."""

import json
import re

import pytest
from samples import ask, path
from support import PROJECT, needs_kernel, treecheck

import treecheck as tc
from treecheck.algorithms import fast
from treecheck.checker.proofs import Proof
from treecheck.cli.main import main
from treecheck.model import Answer

COMMANDS = ["solve a; a;", "verify a; a; proof.json", "check", "fuzz", "exhaust --max-nodes 2"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "proof.json").write_text(json.dumps(tc.solve("a;", "a;").certificate))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_missing_kernel_is_one_line(command, monkeypatch, capsys):
    monkeypatch.setenv("TREECHECK_KERNEL", "absent")
    assert main([*command.split(), "--kernel"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "run `make kernel`" in line


@pytest.mark.parametrize(
    "script", ["exit 0", "cat", "while read a && read b; do echo confirmed embed true; done"]
)
def test_another_program_is_not_taken_for_it(script, tmp_path, monkeypatch):
    (fake := tmp_path / "fake").write_text(f"#!/bin/sh\n{script}\n")
    fake.chmod(0o755)
    monkeypatch.setenv("TREECHECK_KERNEL", str(fake))
    with pytest.raises(tc.InputError, match="is not this release's kernel"):
        tc.solve("a;", "a;", kernel=True)


def test_nothing_is_verified_without_it():
    result = tc.solve("a;", "a;")
    assert (result.certified, result.verified) == (True, False)
    assert not tc.verify("a;", "a;", result.certificate).verified


def test_the_proof_assumes_nothing():
    forbidden = (
        r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Extract \w+|ExtrOcaml\w*|Unset)\b"
    )
    sources = {path.name: path.read_text() for path in PROJECT.glob("proof/*.v")}
    assert "Theorem kernel_sound" in sources["Kernel.v"]
    assert [name for name, text in sources.items() if re.search(forbidden, text)] == []


@needs_kernel
@pytest.mark.parametrize("engine", ["fast", "brute", "sat"])
def test_solve(engine):
    done = treecheck("solve", "((,));", "(,,());", "--kernel", "--json", "--engine", engine)
    assert done.returncode == 0
    assert json.loads(done.stdout).items() >= {"answer": False, "verified": True}.items()


@needs_kernel
def test_a_case_that_is_too_large_is_left_out(tmp_path, capsys):
    case = tc.Instance(path(200), path(201), "distance", ordered=True)
    (tmp_path / "deep.json").write_text(json.dumps(case.to_json()))
    assert main(["solve", "deep.json", "--kernel"]) == 3
    assert "too large for the kernel" in capsys.readouterr().out
    assert main(["check", "deep.json", "--engines=fast", "--jobs=1", "--kernel"]) == 0
    assert "the kernel verified 0 cases and left out 1" in capsys.readouterr().out


@needs_kernel
class TestABugInTheChecker:
    """The checker takes any "no" on trust, and the engine says no to everything."""

    CASE = ask("(,)", "(,,)")

    @pytest.fixture(autouse=True)
    def planted(self, monkeypatch):
        monkeypatch.setattr(Proof, "conclude_no_embedding", lambda self: None)
        monkeypatch.setattr(fast, "solve", lambda *_: Answer(False, steps=[]))

    def test_solve(self):
        assert tc.solve(self.CASE).certified
        result = tc.solve(self.CASE, kernel=True)
        assert (result.status, result.answer, result.verified) == ("error", None, False)
        assert main(["solve", "(,);", "(,,);", "--kernel"]) == 1

    def test_verify(self, tmp_path):
        (tmp_path / "proof.json").write_text(json.dumps(tc.solve(self.CASE).certificate))
        words = ["verify", "(,);", "(,,);", "proof.json"]
        assert (main(words), main([*words, "--kernel"])) == (0, 1)

    def test_a_run(self):
        run = {"max_nodes": 3, "problem": "embed", "engines": "fast", "jobs": 1}
        assert tc.exhaust(**run).ok
        report = tc.exhaust(**run, kernel=True)
        assert {finding.kind for finding in report.findings} == {"rejected by the kernel"}

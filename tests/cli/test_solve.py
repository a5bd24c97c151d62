import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from samples import ask, path, star
from support import treecheck

import treecheck as tc
from treecheck.cli.main import COMMANDS, main
from treecheck.formats.instances import write_instance
from treecheck.model import Answer
from treecheck.reductions import reduce_ov


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return call


def test_the_json_result(run):
    status, out, _ = run("solve", "(a,b);", "--labels", "exact", "(c,b,a);", "--json")
    result = json.loads(out)
    assert (status, result["status"], result["answer"], result["certified"]) == (
        0,
        "decided",
        True,
        True,
    )
    assert (result["engine"], sorted(result["mapping"])) == ("fast", [[0, 0], [1, 3], [2, 2]])


def test_a_no_is_explained_and_exits_0(run):
    status, out, _ = run("solve", "((a)x,(a)y)r;", "((a)p,q,s)t;")
    assert status == 0
    assert "2 children (x#1, y#3) have only 1 place to go (p#1)" in out
    assert "Labels were ignored" in out


@pytest.mark.parametrize("engine", ["fast", "reference", "sat", "brute"])
def test_certificates_round_trip(engine, run, tmp_path):
    trees = "((a,a)x)r;", "((a,b)x)r;"
    run("solve", *trees, "--labels", "exact", "--engine", engine, "--certificate", "c.json")
    assert run("verify", *trees, "c.json")[:2] == (
        0,
        "valid: the answer is no (embed root exact)\n",
    )
    assert run("verify", trees[0], trees[0], "c.json")[0] == 1
    assert run("verify", *trees, "c.json", "--labels", "ignore")[0] == 1
    saved = tmp_path / "c.json"
    saved.write_text(saved.read_text().replace("certificate/1", "certificate/9"))
    status, _, err = run("verify", *trees, "c.json")
    assert (status, "c.json: format: treecheck-certificate/9 is newer" in err) == (2, True)


def test_nothing_is_printed_as_an_answer_unless_it_verifies(run, monkeypatch):
    monkeypatch.setattr("treecheck.algorithms.fast.solve", lambda *_: Answer(False, steps=[]))
    status, out, _ = run("solve", "(,);", "(,);", "--json")
    assert (status, json.loads(out)["answer"]) == (1, None)
    status, out, _ = run("solve", "(,);", "(,);", "--engine", "all")
    assert (status, out.startswith("error: fast: it answered no")) == (1, True)


def test_an_instances_expectation_binds_only_its_own_question(run):
    write_instance("i.json", ask("(,)", "((,))", expect=True))
    assert run("solve", "i.json")[0] == 1
    assert run("solve", "i.json", "--problem", "common")[0] == 0


def test_undecided_exits_3(run):
    hard = [star("", 31) + ";", star("", 30) + ";", "--engine", "sat", "--no-prune", "--json"]
    status, out, _ = run("solve", *hard, "--timeout", 0.2)
    assert (status, json.loads(out)["status"], json.loads(out)["answer"]) == (3, "timeout", None)
    status, out, _ = run("solve", *hard, "--max-variables", 10)
    assert (status, "more than 10 variables" in out) == (3, True)


def test_drat_files(run, tmp_path):
    assert "DRAT proof was checked" in run("solve", "(,,);", "(,);", "--drat-out", "p")[1]
    assert (tmp_path / "p.cnf").read_text().startswith("p cnf")
    assert (tmp_path / "p.drat").read_text().endswith("0\n")


def test_collections(run, tmp_path):
    (tmp_path / "hosts.nwk").write_text("(a);\n((b,c)d,e)f;\n")
    status, out, err = run("solve", "(,);", "hosts.nwk")
    assert (out[:3], "first" in err) == ("no:", True)
    status, out, _ = run("solve", "(,);", "hosts.nwk", "--each-host", "--places", "--json")
    assert (status, [json.loads(line)["places"] for line in out.splitlines()]) == (0, [[], [0, 1]])
    assert run("solve", "(,);", "hosts.nwk", "--each-host")[1] == "0\t\tno\n1\t\tyes\n"


def test_an_assumed_root_is_named(run):
    run("convert", "((,));", "--to", "graph6", "--out", "t.g6")
    assert "rooted at" in run("solve", "(,);", "t.g6")[1]
    assert "rooted at" not in run("solve", "(,);", "t.g6", "--mode", "unrooted")[1]


def test_a_reduced_instance_gives_its_witness(run):
    write_instance("ov.json", reduce_ov([[1, 1], [1, 0]], [[1, 0], [0, 1]], "bounded")[0])
    assert json.loads(run("solve", "ov.json", "--json")[1])["witness"]
    assert "orthogonal" in run("solve", "ov.json")[1].lower()


@pytest.mark.parametrize(
    "words",
    [
        ["missing.nwk", "(,);"],
        ["(,);"],
        ["-", "-"],
        ["((a,b);", "(,);"],
        ["(,);", "(,);", "--draw", "."],
    ],
)
def test_bad_input_is_one_line(words, run):
    status, _, err = run("solve", *words)
    assert (status, err.count("\n"), err.startswith("treecheck: error: ")) == (2, 1, True)


def test_a_forgotten_host_and_a_wrong_option_are_named(tmp_path):
    (tmp_path / "t.nwk").write_text("(,);")
    assert "if it is a tree, add a host" in treecheck("solve", tmp_path / "t.nwk").stderr
    done = treecheck("solve", "(,);", "(,);", "--engine", "z3")
    assert (done.returncode, done.stderr.count("\n"), "'z3'" in done.stderr) == (2, 1, True)


def test_a_small_solve_imports_nothing_heavy():
    script = "import sys; from treecheck.cli.main import main\n"
    script += "main(['solve', '(,);', '((),);']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "networkx", "ortools", "pysat", "subprocess"} & set(loaded)


@pytest.mark.parametrize("engine", ["reference", "sat"])
def test_a_long_solve_shows_progress_and_stops_on_ctrl_c(engine, tmp_path):
    fork = tc.Tree([*range(-1, 19_999), 19_998])
    slow = tc.Instance(fork, path(40_000), mode="anywhere")
    write_instance(
        tmp_path / "i.json", slow if engine == "reference" else ask(star("", 31), star("", 30))
    )
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "treecheck", "solve", tmp_path / "i.json", "--no-prune"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        [*command, "--engine", engine], stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        shown = os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    os.close(ours)
    assert f"solving with {engine}".encode() in shown


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"treecheck {command}" in capsys.readouterr().out.partition("example:")[2]


def test_version_names_the_solvers():
    out = treecheck("--version").stdout
    assert all(name in out for name in ("treecheck 0.", "python-sat 1.", "ortools 9.", "SCIP"))


def test_bash_completes_commands_flags_and_values(run):
    script = run("completion", "bash")[1]
    for words, expected in (
        ("sol", "solve"),
        ("fuzz --fail", "--fail-fast"),
        ("solve --mode un", "unrooted"),
    ):
        line = f"COMP_WORDS=(treecheck {words}); COMP_CWORD={len(words.split())}"
        call = f'{script}\n{line}; _shtab_treecheck; echo "${{COMPREPLY[@]}}"'
        assert subprocess.check_output(["bash"], input=call, text=True).strip() == expected


def test_each_host_compares_a_querys_labels(run, tmp_path):
    (tmp_path / "q.query").write_text("(a|b (c))")
    assert run("solve", "q.query", "(c)b;(c)x;", "--each-host")[1].split() == [
        "0",
        "yes",
        "1",
        "no",
    ]

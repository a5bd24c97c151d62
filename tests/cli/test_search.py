import gzip
import json
import tracemalloc
from math import factorial

import pytest
from support import PROJECT

from treecheck.cli.main import main
from treecheck.formats.text import blocks
from treecheck.model.integers import loads
from treecheck.searching import finder, scanner

BANK = PROJECT / "examples" / "sentences.conllu"
QUERY = "(VERB nsubj: (_) obj: (_))"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, command="search"):
        status = main([command, *map(str, words)])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


def test_lines_as_grep_prints_them(run, tmp_path):
    lines = [f"{BANK}:s1:4: cat chased mouse", f"{BANK}:s3:2: Zoë planted trees"]
    assert run(QUERY, BANK) == (0, lines, "")
    assert run("(DET (VERB))", BANK) == (0, [], "")
    (tmp_path / "a.py").write_text("if x:\n    é = 1; print('\x1b')\n", encoding="utf-8")
    line = "a.py:2:12: é = 1; print('\\x1b')"
    assert run("(Call func: (Name id: (print)))", "a.py")[1] == [line]
    assert run("(Call)", "a.py", "--color", "always")[1][0].startswith("\x1b[35ma.py\x1b[0m:")


def test_json(run):
    first = json.loads(run(QUERY, BANK, "--json")[1][0])
    assert (first["name"], first["line"], first["mapping"]) == ("s1", 6, [[0, 0], [1, 1], [2, 4]])
    totals = {"pattern": 0, "trees": 2, "places": 2, "mappings": 2}
    assert run(QUERY, BANK, "--json", "--count")[1] == [json.dumps(totals)]
    hub = "(" + "," * 1999 + ");"
    assert loads(run(hub, hub, "--json", "--count")[1][0])["mappings"] == factorial(2000)


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_rest_run_after_an_unreadable_file(run, tmp_path, jobs):
    for name, text in {"a.py": "f(", "b/c.py": "f()", ".d/e.py": "f()", "notes.txt": "f"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    status, out, err = run("(Call)", "gone.py", ".", "--jobs", jobs)
    assert (status, out, err.count("\n")) == (2, ["./b/c.py:1:1: f()"], 3)
    assert "passed over ./notes.txt" in err
    assert "gone.py: no such file" in err
    assert "a.py: line 1, column 2: not valid Python" in err


@pytest.mark.parametrize(
    ("name", "tree", "fault"),
    [
        ("a.conllu", "1\tw\tw\ta\t_\t_\t0\troot\t_\t_\r\n\r\n", "1\tw\n\n"),
        ("a.nwk", "(a,'x;\n(y')c;\n", "(a,b));\n"),
        ("a.nwk.gz", "(a,b)c;\n", "(a,b));\n"),
        ("a.mrg", "(S\n(a b))\n", "(a b))\n"),
        ("a.bracket", "{a{b}}\n", "{a}}\n"),
        ("a.jsonl", '{"parents": [-1], "labels": ["a"]}\n', '{"parents": [0]}\n'),
    ],
)
def test_cutting_a_file_changes_nothing(run, tmp_path, monkeypatch, name, tree, fault):
    def whole_and_cut(text):
        data = text.encode()
        (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
        whole = run("(a)", name, "--json")
        with monkeypatch.context() as patch:
            patch.setattr(blocks, "BLOCK_BYTES", 100)
            cut = run("(a)", name, "--json")
            assert run("(a)", name, "--json", "--jobs", 2) == cut
        return whole, cut

    whole, cut = whole_and_cut(tree * 60)
    assert (cut, len(cut[1])) == (whole, 60)
    whole, (status, out, err) = whole_and_cut(tree * 60 + fault + tree * 60)
    assert (status, err) == (2, whole[2])
    assert f"line {len(tree.splitlines()) * 60 + 1}" in err
    assert len(out) == 120 if name == "a.conllu" else len(out) <= 61


def test_memory_is_flat(run, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 8000)
    monkeypatch.setattr(scanner, "BATCH_NODES", 500)
    peaks = []
    for copies in (1, 100, 1000):
        (tmp_path / "a.conllu").write_bytes(BANK.read_bytes() * copies)
        tracemalloc.start()
        assert run(QUERY, "a.conllu", "--count")[1][1].split()[0] == str(2 * copies)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]


def test_a_time_out_is_not_a_count_of_nothing(run):
    status, out, err = run("(/(a+)+b/)", "a" * 60 + ";", "--timeout", 0.3, "--count", "--json")
    assert (status, json.loads(out[0])["places"]) == (3, None)
    assert "incomplete" in err


def test_cross_checks(run, monkeypatch):
    status, out, err = run(QUERY, BANK, "--engine", "sat", "--certify", "--mode", "unrooted")
    assert (status, len(out), err.count("3 trees")) == (0, 2, 2)
    monkeypatch.setattr(finder.Finder, "_may_hold_any", lambda *_: False)
    status, out, err = run(QUERY, BANK, "--engine", "sat")
    assert (status, err.count("disagreement")) == (1, 2)


def test_what_is_a_query(run, tmp_path):
    assert len(run("(a,b);", "((a,b),c);")[1]) == 1
    assert len(run("(a,b)", "((a,b),c);")[1]) == 0
    (tmp_path / "wanted").write_text(f"; transitive\n{QUERY}\n(AUX)\n")
    assert [line.split()[1] for line in run("wanted", BANK)[1]] == ["[0]", "[1]", "[0]"]


def test_solve_takes_a_query_from_a_file_or_when_told(run, tmp_path):
    def answer(*words):
        return json.loads(run(*words, "--json", command="solve")[1][0])["answer"]

    (tmp_path / "a.query").write_text("(x (c|d))")
    for host, expected in (("(a,b)x;", False), ("(a,d)x;", True)):
        assert answer("a.query", host) is expected
        assert answer("(x (c|d))", host, "--format", "query") is expected
    assert answer("(x (c))", "(a,b)x;", "--format", "query") is False

"""What every command says of trees that have only names, and when memory runs out."""

import sys

import pytest

import treecheck as tc
from treecheck.cli.main import main
from treecheck.formats.graphs import to_networkx
from treecheck.solving import engines, sandbox

EDGES = "parent,child\nr,a\nr,b\n"


@pytest.mark.parametrize(
    "words",
    [
        ["solve"],
        ["solve", "--json"],
        ["solve", "--each-host"],
        ["search", EDGES],
        ["search", EDGES, "--jobs", "2"],
        ["export", "--to", "cnf"],
    ],
)
def test_names_are_pointed_out_once(capsys, words):
    for more, times in (([], 1), (["--names-as-labels"], 0), (["--labels", "ignore"], 0)):
        main([words[0], "(a,b)r;", EDGES, *words[1:], "--labels", "exact", *more])
        assert "".join(capsys.readouterr()).count("names_as_labels") == times


def test_names_are_pointed_out_once_in_python():
    graph = to_networkx(tc.read(EDGES))
    for ask in (
        lambda **more: tc.solve("(a,b)r;", graph, labels="exact", **more).answer,
        lambda **more: tc.places("(a,b)r;", EDGES, labels="exact", **more),
        lambda **more: list(tc.mappings("(a,b)r;", graph, labels="exact", **more)),
        lambda **more: list(tc.search("(a,b)r;", graph, EDGES, graph, **more)),
    ):
        with pytest.warns(tc.InputWarning, match="names_as_labels") as caught:
            assert not ask()
        assert len(caught) == 1
        assert ask(names_as_labels=True)


def exhausted(*_):
    raise MemoryError


@pytest.mark.parametrize("place", ["algorithms.fast.solve", "formats.nested.newick.read"])
def test_no_memory_is_one_line(monkeypatch, capsys, place):
    monkeypatch.setattr(f"treecheck.{place}", exhausted)
    assert main(["solve", "(a,b);", "(a,b);"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), "out of memory" in err) == ("", 1, True)


def test_no_memory_is_undecided_in_a_run(monkeypatch):
    monkeypatch.setattr("treecheck.algorithms.fast.solve", exhausted)
    result = engines.run_engine("fast", tc.Instance(tc.Tree([-1]), tc.Tree([-1])))
    assert (result.status, result.detail) == ("timeout", "out of memory")


@pytest.mark.parametrize(("words", "status"), [("std::bad_alloc", "timeout"), ("a bug", "error")])
def test_a_native_engine_is_blamed_only_if_it_had_memory(monkeypatch, words, status):
    dying = [sys.executable, "-c", f"raise SystemExit({words!r})"]
    monkeypatch.setattr(sandbox, "python_module", lambda _: dying)
    case = tc.Instance(tc.Tree([-1]), tc.Tree([-1]))
    assert sandbox.Sandbox(["sat"]).run("sat", case, engines.DEFAULT_OPTIONS).status == status


def test_a_mistyped_command(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["serach", "(a)", "(a);"])
    assert "the nearest is `search`" in capsys.readouterr().err


def test_a_picture_is_not_saved_under_another_format_s_name(tmp_path, capsys):
    assert main(["solve", "(a);", "(a);", "--draw", str(tmp_path / "x.PNG")]) == 2
    assert ("writes SVG" in capsys.readouterr().err, list(tmp_path.iterdir())) == (True, [])


def test_escape_codes_reach_a_pipe_but_not_a_terminal(capsys, monkeypatch):
    words = ["convert", "{a\x1b[2J}", "--to", "bracket"]
    assert (main(words), capsys.readouterr().out) == (0, "{a\x1b[2J}\n")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert (main(words), capsys.readouterr().out) == (0, "{a\\x1b[2J}\n")

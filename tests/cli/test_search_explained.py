"""What `search` says beyond the places: hints, captures and sentences."""

import json

import pytest
from support import PROJECT

import treecheck as tc
from treecheck.cli.main import main
from treecheck.formats.text import blocks

BANK = str(PROJECT / "examples/sentences.conllu")
PENN = "(S (V Go))\n(S (NP (D the)\n       (N cat))\n   (VP (V saw)\n       (NP (N us))))\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.mrg").write_text(PENN)

    def search(*words):
        status = main(["search", *map(str, words)])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return search


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["(VREB)"], "no node is labelled 'VREB'; the nearest label is 'VERB'"),
        (["(verb)", "--jobs", 2], "no node is labelled 'verb'; the nearest label is 'VERB'"),
        (["(VERB dobj: (_))"], "no edge is labelled 'dobj'; the nearest label is 'obj'"),
        (["(V.*)"], "needs slashes: /V.*/ matches 'VERB'"),
        (["(/^V/)"], "must match the whole label"),
        (["(plant)"], "give --label-column lemma"),
        (["(VERB (nsubj))"], "an edge is"),
        (["(VERB obj: (_) nsubj: (_))", "--ordered"], "it does without --ordered"),
        (["(VERB obj: (_) !)"], "it does without !"),
        (["(VERB obj: (_) nsubj: (_) !)", "--ordered"], "without both"),
        (["(DET)", "--mode", "root"], "it does with --mode anywhere"),
    ],
)
def test_a_pattern_with_no_match_is_explained(run, words, hint):
    status, out, err = run(words[0], BANK, *words[1:])
    assert (status, out, err.count("\n")) == (0, [], 1)
    assert hint in err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_label_in_a_later_file_is_no_mistake(run, tmp_path, jobs):
    (tmp_path / "q.query").write_text("(VERB) (VERB (S)) (S (Q))")
    err = run("q.query", "a.mrg", BANK, "--jobs", jobs)[2]
    assert err.count("\n") == 1
    assert "pattern 2 matches nowhere: no node is labelled 'Q'" in err


@pytest.mark.parametrize("jobs", [1, 2])
def test_captures(run, jobs):
    query = "(VERB nsubj: (NOUN) @who obj: (_) @what) @the.verb"
    line = f"{BANK}:s1:4: cat chased mouse  @who=cat  @what=mouse  @the.verb=chased"
    assert run(query, BANK, "--jobs", jobs) == (0, [line], "")
    captures = json.loads(run(query, BANK, "--json", "--jobs", jobs)[1][0])["captures"]
    assert captures["who"] == {"node": "3", "text": "cat", "line": 5}


def test_captures_in_code_phrases_and_plain_trees(tmp_path):
    (tmp_path / "a.py").write_text("x = 1\n\xe9 = f(a + 1)\n", "utf-8")
    (match,) = tc.search("(Call func: (_ id: (_) @f) args: (_) @arg)", tmp_path / "a.py")
    assert match.captures["f"]["text"] == "f"
    assert match.captures["arg"] == {"node": "15", "text": "a + 1", "line": 2, "column": 7}
    (match,) = tc.search("(S (NP) @who)", PENN)
    assert match.captures["who"] == {"node": "1", "text": "the cat", "line": 2}
    (match,) = tc.search("(r (_) @x)", tc.Tree([-1, 0], "ra"))
    assert (match.captures, len(match)) == ({"x": {"node": "1", "text": "a"}}, 10)


def test_an_edge_may_still_be_called_like_a_capture():
    assert tc.read("(r (a) @x: (b))", format="query").edge_labels == ("", "", "@x")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("(a (b) @x (c) @x)", "the name @x is used twice"),
        ("(a @x)", "a capture stands after its node"),
        ("VERB", "as in '(VERB)'"),
        ("VP < NP", "a child is written '(VP (NP))'"),
        ("//VP/NP", "a child is written"),
        ("gone.query", "no such file"),
    ],
)
def test_what_is_no_query(run, query, message):
    status, _, err = run(query, BANK)
    assert (status, message in err) == (2, True)


def test_a_match_in_its_sentence(run, monkeypatch):
    assert run("(VP (NP))", "a.mrg")[1] == ["a.mrg:1:6: VP NP"]
    assert run("(VP (NP))", "a.mrg", "--context")[1] == ["a.mrg:4: tree 1: the cat [saw us]"]
    row = json.loads(run("(VP (NP))", "a.mrg", "--json")[1][0])
    assert (row["line"], row["text"], row["words"]) == (4, "VP NP", "saw us")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    (line,) = run("(VERB obj: (NOUN det: (_)))", BANK)[1]
    assert line.endswith("The old cat \x1b[1;31mchased a mouse\x1b[0m .")
    assert "old" not in run("(VERB obj: (NOUN det: (_)))", BANK, "--no-context")[1][0]


@pytest.mark.parametrize("jobs", [1, 2])
def test_columns_and_a_bad_sentence_in_a_file_that_is_cut(run, tmp_path, monkeypatch, jobs):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 100)
    good, bad = "1\tNN\tNOUN\t0\n\n" * 20, "1\tNN\tNOUN\t7\n\n"
    (tmp_path / "a.conllu").write_text(f"# global.columns = ID XPOS UPOS HEAD\n{good}{bad}{good}")
    status, out, err = run("(NOUN)", "a.conllu", "--jobs", jobs)
    assert (status, len(out), err.count("\n")) == (2, 40, 1)
    assert "error: a.conllu: line 42: the head '7'" in err


def test_a_folder_with_files_of_ambiguous_extensions(run, tmp_path):
    (tmp_path / "b.conll").write_text("1\tGo\tgo\tV\t_\t_\t0\troot\t_\t_\n")
    (tmp_path / "c.xml").write_text(
        "<phyloxml><phylogeny><clade><name>V</name></clade></phylogeny></phyloxml>"
    )
    (tmp_path / "pom.xml").write_text("<project/>")
    status, out, err = run("(V !)", ".")
    assert (status, [line.split(":")[0] for line in out]) == (0, ["./b.conll", "./c.xml"])
    assert "passed over ./pom.xml" in err


def test_the_help_begins_with_the_syntax(capsys):
    with pytest.raises(SystemExit):
        main(["search", "--help"])
    assert "(TEST CHILD...)" in "".join(capsys.readouterr().out.splitlines()[:8])

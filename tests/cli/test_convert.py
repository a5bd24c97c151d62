import gzip
import json
import os

from support import treecheck

from treecheck.cli.main import main


def test_json_has_parents_and_labels_for_each_tree(capsys):
    assert main(["convert", "(a,b)r;(,);", "--to", "json"]) == 0
    assert [json.loads(line) for line in capsys.readouterr().out.splitlines()] == [
        {"parents": [-1, 0, 0], "labels": ["r", "a", "b"]},
        {"parents": [-1, 0, 0], "labels": ["", "", ""]},
    ]


def test_a_pipe_gets_utf8_in_any_locale():
    latin = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "latin-1"}
    result = treecheck("convert", "-", "--to", "bracket", input="\ufeff(é,中);", env=latin)
    assert (result.returncode, result.stdout) == (0, "{{é}{中}}\n")


def test_the_extension_of_out_names_the_format(tmp_path):
    assert main(["convert", "{a{b}}", "--out", str(tmp_path / "t.nwk.gz")]) == 0
    assert gzip.decompress((tmp_path / "t.nwk.gz").read_bytes()) == b"(b)a;\n"
    assert main(["convert", "{a{b}}", "--out", str(tmp_path / "t.unknown")]) == 2


def test_lost_names_are_reported(capsys):
    assert main(["convert", "a,b\na,c", "--to", "newick"]) == 0
    out, err = capsys.readouterr()
    assert (out, "--names-as-labels" in err) == ("(,);\n", True)
    assert main(["convert", "a,b\na,c", "--to", "newick", "--names-as-labels"]) == 0
    assert capsys.readouterr() == ("(b,c)a;\n", "")


def test_a_refusal_leaves_the_old_file(tmp_path, capsys):
    out = tmp_path / "t.csv"
    out.write_text("old")
    assert main(["convert", "(a,b);(c,d);", "--out", str(out)]) == 2
    assert "pick one" in capsys.readouterr().err
    assert out.read_text() == "old"
    assert main(["convert", "(a,b);(c,d);", "--out", str(out), "--tree", "1"]) == 0
    assert out.read_text() == "parent,child,label\n0,1,c\n0,2,d\n"

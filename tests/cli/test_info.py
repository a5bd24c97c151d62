import argparse
import json

from support import treecheck

from treecheck.cli.main import main
from treecheck.cli.reading import add_read_options, load_tree


def test_json_lines_hold_exactly_the_four_keys():
    result = treecheck("info", "-", "--json", input="((a,b),c);\nx;\n")
    assert (result.returncode, result.stderr) == (0, "")
    assert [json.loads(line) for line in result.stdout.splitlines()] == [
        {"nodes": 5, "leaves": 3, "height": 2, "degree": 2},
        {"nodes": 1, "leaves": 1, "height": 0, "degree": 0},
    ]


def test_an_instance_has_a_line_for_each_tree(capsys):
    assert main(["info", '{"pattern": {"parents": [-1]}, "host": {"parents": [-1, 0, 0]}}']) == 0
    assert capsys.readouterr().out.splitlines() == [
        "tree 0 (pattern): 1 node, 1 leaf, height 0, degree 0, no labels",
        "tree 1 (host): 3 nodes, 2 leaves, height 1, degree 2, no labels",
        "read as json",
    ]


def test_it_says_which_columns_it_took(capsys):
    assert main(["info", "id,name,boss\n1,Ada,\n2,Bo,1\n"]) == 0
    out, err = capsys.readouterr()
    how = "read as a table: ids in 'id' with their parents in 'boss'"
    assert (out.splitlines()[-1], err) == (how, "")


def test_an_assumed_root_is_named(capsys):
    assert main(["info", "u,v\na,b\nb,c", "--json"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["height"], "rooted at 'a'" in err) == (2, True)
    assert main(["info", "u,v\na,b\nb,c", "--json", "--root", "b"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["height"], err) == (1, "")


def test_bad_input_exits_2_with_one_message(capsys):
    assert main(["info", "absent.nwk"]) == 2
    assert capsys.readouterr() == ("", "treecheck: error: absent.nwk: no such file\n")


def test_an_option_for_one_role_overrules_the_shared_one():
    parser = argparse.ArgumentParser()
    add_read_options(parser, ("pattern", "host"))
    args = parser.parse_args(["--tree", "1", "--host-tree", "0", "--host-root", "b"])
    pattern, host = (load_tree(args, "(a,b);(c,d)r;", role) for role in ("pattern", "host"))
    assert (pattern.labels[pattern.root], host.labels[host.root]) == ("r", "b")

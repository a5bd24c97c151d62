"""Files against literal text, picking, rooting, and limits."""

import subprocess
import sys

import pytest

from treecheck.formats.text import limits
from treecheck.formats.trees import (
    READABLE,
    WRITABLE,
    ReadOptions,
    format_tree,
    read_described,
    read_tree,
    read_trees,
)
from treecheck.model import InputError, InputWarning, Tree

BOTH_WAYS = [name for name in READABLE if name in WRITABLE]

pytestmark = pytest.mark.filterwarnings("error")

NAMED = "#NEXUS\nbegin trees; tree x = a; tree y = b; tree y = c; tree 0 = d; tree 9 = e; end;"


@pytest.mark.parametrize(
    "name", ["tree", "tree.nwk", "a,b", "(old) tree.nwk", "{1}.json", "dir/t.nwk;", "[draft]t"]
)
def test_a_mistyped_file_name_is_never_a_tree(name):
    with pytest.raises(InputError, match="no such file"):
        read_trees(name)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [("a;", 1), ("(a,b)", 3), ("{a{b}}", 2), ("(f x y)", 3), ("[-1,0]", 2), ("a b\nb c", 3)],
)
def test_literal_text(text, nodes):
    assert len(read_tree(text)) == nodes


def test_a_long_literal_is_not_tried_as_a_path():
    assert len(read_tree("(" * 3000 + ")" * 3000 + ";")) == 3001


def test_the_option_overrules_the_extension_and_the_content(sketch):
    assert sketch("(a b)", "t.nwk") == "(a b)"
    assert sketch("(a b)", "t.nwk", format="sexpr") == "a(b)"
    assert sketch("(a b)", "T.MRG") == "a(b)"


@pytest.mark.parametrize(
    ("text", "message"),
    [(" \n", "it is empty"), ("hello", "cannot tell the format"), ("p cnf 1 1\n1 0", "DIMACS")],
)
def test_what_is_no_tree(refusal, text, message):
    assert message in refusal(text)


def test_several_trees_never_silently_mean_the_first():
    with pytest.warns(InputWarning, match="5 trees; using the first"):
        assert read_tree(NAMED).labels == ("a",)


@pytest.mark.parametrize(
    ("pick", "label"), [(0, "a"), (2, "c"), ("1", "b"), ("x", "a"), ("9", "e")]
)
def test_pick(pick, label):
    assert read_tree(NAMED, pick=pick).labels == (label,)


def test_an_index_that_is_also_a_name():
    with pytest.warns(InputWarning, match="the one named so is at 3"):
        assert read_tree(NAMED, pick="0").labels == ("a",)


@pytest.mark.parametrize(
    ("pick", "message"), [("y", "pick by index: 1, 2"), (5, "from 0 to 4"), (-1, "no tree -1")]
)
def test_bad_pick(pick, message):
    with pytest.raises(InputError, match=message):
        read_tree(NAMED, pick=pick)


@pytest.mark.parametrize(("root", "node"), [("b", 2), ("1", 3), (1, 1), ("0", 0)])
def test_a_root_is_a_label_before_it_is_a_number(root, node):
    tree = read_tree("[&U](a,b,1);", ReadOptions(root=root))
    assert (tree.root, tree.root_assumed) == (node, False)


def test_bad_roots(refusal):
    assert "ambiguous: 2 nodes" in refusal("(a,a);", root="a")
    assert "no node's label or number (0 to 2)" in refusal("(a,b);", root="3")
    assert "no node's name or label" in refusal("a,b\n", root="1")


def test_the_root_need_only_be_in_the_picked_tree():
    assert read_tree("(a,b);(c,d);", ReadOptions(root="d"), pick=1).root == 2


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_the_node_limit(monkeypatch, saved, refusal, format):
    text = format_tree(Tree(range(-1, 29)), format)
    monkeypatch.setattr(limits, "MAX_NODES", 30)
    assert len(read_tree(saved(text), ReadOptions(format=format))) == 30
    monkeypatch.setattr(limits, "MAX_NODES", 29)
    assert "more than 29 nodes" in refusal(text, format=format)


@pytest.mark.parametrize("read", [read_trees, read_described])
def test_the_node_limit_covers_all_trees_and_names_the_file(monkeypatch, refusal, read):
    monkeypatch.setattr(limits, "MAX_NODES", 9)
    assert refusal("Ch\n" * 3, "three.g6", read) == "more than 9 nodes, the limit for one file"


def test_the_tree_limit(monkeypatch, refusal):
    monkeypatch.setattr(limits, "MAX_TREES", 2)
    for text in ("(a,b);" * 3, "{a}" * 3, "Ch\n" * 3):
        assert "more than 2 trees" in refusal(text)


def test_reading_newick_imports_nothing_heavy():
    code = (
        "import sys, treecheck.cli.reading, treecheck.formats.instances\n"
        "treecheck.formats.trees.read_tree('(a,b);')\n"
        "print(sorted({'networkx', 'csv', 'gzip', 'pyexpat'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"

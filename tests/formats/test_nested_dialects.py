"""What samplers, placement tools and treebanks add to the nested formats, and reading one tree."""

import random
import warnings
from contextlib import suppress

import pytest

import treecheck as tc
from treecheck.formats.collection import pieces
from treecheck.formats.nested import newick
from treecheck.formats.text import blocks, files, limits
from treecheck.formats.trees import ReadOptions, format_tree, read_tree, read_trees, stream_trees
from treecheck.model import InputError, InputWarning, Tree

pytestmark = pytest.mark.filterwarnings("error")

TAXA = "begin taxa; title 'Set A'; taxlabels p q; end; begin taxa; title B; taxlabels x y; end;"


def nexus(before, trees="tree t = (2,1);"):
    return f"#NEXUS\n{before}\nbegin trees; {trees} end;\n"


def data(matrix, format="", kind="data"):
    return f"begin {kind}; dimensions ntax=2 nchar=4; format {format}; matrix\n{matrix}\n; end;"


READ = [
    (nexus(TAXA, "link taxa = set_a; tree t = (2,1);"), "(q,p)"),
    (nexus(TAXA, "LINK Characters = c Taxa='Set A'; tree t = (2,1);"), "(q,p)"),
    (nexus(TAXA, "tree t = (p,q);"), "(p,q)"),
    (nexus(data("p ACGT\n[note]\n'q r' AC GT")), "(q r,p)"),
    (nexus(data("p AC\nq AC\n\np GT\nq GT", "interleave")), "(q,p)"),
    (nexus(data("p\nAC\nGT\nq A{C G}\n(AT)T", "interleave=no", "characters")), "(q,p)"),
    (nexus(data("p 1.5 2\n3 4 q 1 2\n3 4", "datatype=continuous")), "(q,p)"),
    (nexus("begin taxa; taxlabels p q; end;" + data("q ACGT\np ACGT", "", "characters")), "(q,p)"),
    (nexus("", "translate 1 p, 2 q, k top; tree t = ((1,2)1,r)k;"), "top(1(p,q),r)"),
    ("((p:1{0},q:2e-1{1})x:3{2},r{3})top{4};", "top(x(p,q),r)"),
    ("(p,'two\nlines');", "(p,two\nlines)"),
    ("(p{1},q);", "(p{1},q)"),
    ("(s_[Genus]_x[12].1:1,t[7].2,u[note]);", "(s_[Genus]_x[12].1,t[7].2,u)"),
    ("((p #1,q #1)#1,clone#H1,other#H1,no#2);", "(#1(p #1,q #1),clone#H1,other#H1,no#2)"),
    ("(('#H1',p),'#H1');", "((#H1,p),#H1)"),
    ("1. (S (N p))\n2. (S\n  (CD 3))\n", "S(N(p)) / S(CD(3))"),
    ("1) (S (N p))\n2) (S (N q))\n", "S(N(p)) / S(N(q))"),
]


@pytest.mark.parametrize(("text", "tree"), READ)
def test_read(sketch, text, tree):
    assert sketch(text) == tree


@pytest.mark.parametrize(
    ("text", "tree", "warning"),
    [
        (nexus(TAXA), "(y,x)", "several blocks list taxa.*LINK"),
        (nexus(data("c1 AC\nc2 AC", "transpose")), "(2,1)", "the numbers stay"),
        ("(lo\nng:1.\n5e\n-3,b)to\np;", "top(long,b)", "line 1: a line break inside"),
        ("(p:0.\n1,'lon\ng');", "(p,long)", "a line break inside"),
        ("(p{0},q{1}){2};", "(p,q)", "jplace"),
    ],
)
def test_read_with_a_warning(sketch, text, tree, warning):
    with pytest.warns(InputWarning, match=warning) as caught:
        assert sketch(text) == tree
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (nexus(TAXA, "link taxa = C; tree t = (1,2);"), "LINK names the taxa 'C'"),
        ("((p,(q)x#LGT2:1::0.3),(x#LGT2:1::0.7,r));", "#LGT2 joins two branches"),
        ("((p,(q)#1),(#1,r));", "a network"),
        ("(p,q);\n((p#H1,q),p#H1)", "a network"),
        ("(p:1\nq:2);", "a missing comma"),
        ("((p,", "not closed"),
        ("#NEXUS\nbegin trees; tree t = ((p,", "not closed"),
        ("(p,q);\n((p,q);\n(p,q);", "not closed"),
    ],
)
def test_refused(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("head", ["", "tree s [&lnP=-1] = [&R] "])
def test_a_last_tree_may_be_cut_anywhere(head):
    line = head + "((p[&r={1,2}]:1e-3,'q; r':2):1,s)"
    start = "#NEXUS\nbegin trees;\n" * bool(head) + f"{line};\n" * 2
    for end in range(1, len(line)):
        if line[:end].endswith(";") or line[:end].count("'") % 2:
            continue
        with pytest.warns(InputWarning, match="cut"):
            assert list(map(len, read_trees(start + line[:end]))) == [5, 5]


def test_labels_that_look_like_marks_are_written_quoted():
    tree = Tree([-1, 0, 0, 0, 0], ["#H1", "#H1", "p{0}", "q{1}", "r"])
    assert read_tree(format_tree(tree, "newick")) == read_tree(format_tree(tree, "nexus")) == tree


@pytest.mark.parametrize(("pick", "label"), [(0, "p0"), ("t1500", "p1500"), (1999, "p1999")])
def test_only_the_picked_tree_is_parsed(monkeypatch, pick, label):
    text = nexus("", "".join(f"tree t{n} = (p{n}[&x;],'q;');\n" for n in range(2000)))
    parsed, parse = [], newick.Parser.tree
    monkeypatch.setattr(newick.Parser, "tree", lambda self: parsed.append(1) or parse(self))
    assert read_tree(text, pick=pick).labels[1] == label
    assert len(parsed) == 1


@pytest.mark.parametrize("line", ["(p,q);", "{p{q}{r}}", "(p q r)", '{"parents": [-1, 0, 0]}'])
def test_the_first_tree_does_not_wait_for_the_last(line):
    with pytest.warns(InputWarning, match="several trees; using the first"):
        assert len(read_tree(f"{line}\n" * 2000 + "})")) == 3


def test_picking_hides_no_fault_that_bears_on_the_tree():
    for text, pick in (("(S (N p)) q (V r))", 0), ("(p,q)\n(p,r);\n(p,s);\n", 1)):
        with pytest.raises(InputError):
            read_tree(text, pick=pick)


@pytest.mark.parametrize("read", [tc.read, tc.read_all])
@pytest.mark.parametrize(
    "text", ["(p,q);", '{"pattern": {"parents": [-1]}, "host": {"parents": [-1]}}']
)
def test_a_file_is_read_once(monkeypatch, saved, read, text):
    reads, read_bytes = [], files._read_bytes
    monkeypatch.setattr(files, "_read_bytes", lambda path: reads.append(1) or read_bytes(path))
    read(saved(text))
    assert len(reads) == 1


def test_a_numbered_treebank_in_a_code_page_is_read_in_blocks(monkeypatch, saved):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 64)
    path = saved("".join(f"{n}\t(S (N é))\n" for n in range(50)).encode("cp1252"), "t.mrg")
    with pytest.warns(InputWarning, match="cp1252") as caught:
        found = list(pieces(str(path), ReadOptions()))
    trees = [tree for piece in found for tree in stream_trees(piece.document(ReadOptions()))]
    assert [tree.labels for tree in trees] == [("S", "N", "é")] * 50
    assert len(found) > 1 == len(caught)


@pytest.mark.parametrize(
    ("line", "name"),
    [("{p{q}}", "t.bracket"), ('(p "( (" q)', "t.sexp"), ("[-1,0]", "t.jsonl"), ("(p,q)", "t.nwk")],
)
def test_too_many_trees_are_refused_before_one_is_read(monkeypatch, saved, line, name):
    monkeypatch.setattr(limits, "MAX_TREES", 1500)
    assert read_tree(saved(f"{line}\n" * 1500, name), pick=0)
    with pytest.raises(InputError, match="more than 1,500 trees"):
        read_tree(saved(f"{line}\n" * 1501, name), pick=0)


def test_atoms_are_counted_but_not_the_words_of_a_string(monkeypatch, sketch, refusal):
    monkeypatch.setattr(limits, "MAX_NODES", 3)
    assert sketch('( p "q r s t" u)', "t.sexp") == "p(q r s t,u)"
    assert "more than 3 nodes" in refusal("(p q r s", "t.sexp")


def test_damage_gives_a_tree_or_an_input_error():
    rng = random.Random(5)
    for text, _ in READ * 60:
        letters = list(text)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(letters))
            letters[at : at + rng.randint(0, 2)] = rng.choice([*"()[]{};,:'\"#=\\\n 1", ""])
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            read_tree("".join(letters) + "\n", pick=rng.choice([None, 1, "t"]))


@pytest.mark.parametrize("name", ["t.mrg", "t.txt"])
def test_a_no_break_space_in_a_treebank(sketch, saved, name):
    assert sketch("(NP (CD 2\xa03/4) (N\xa0pints))", name) == "NP(CD(2\xa03/4),N(pints))"
    assert sketch("(NP\xa0(CD\xa02)\xa0x\xa0y)", name) == "NP(CD(2),x,y)"
    tree = tc.read(saved("(CD 2\xa03/4)", "t.mrg"))
    assert tc.read(format_tree(tree, "penn"), format="penn") == tree


@pytest.mark.parametrize(
    ("text", "labels"), [("(S (P () (N a) (P )))", "SP(NaP)"), ("(S (P )) (N a))", "SP)Na")]
)
def test_a_bare_bracket_as_a_word(saved, text, labels):
    with pytest.warns(tc.InputWarning, match="is read as a word"):
        tree = tc.read(saved(text, "t.mrg"))
    assert ("".join(tree.labels), tree.height) == (labels, 2)


def test_an_empty_list_is_no_bare_bracket():
    assert tc.read("(f () (g ()))", format="sexpr").labels == ("f", "", "g", "")

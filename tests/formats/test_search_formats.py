"""Queries, CoNLL-U and Python."""

import random
import re

import pytest
from support import PROJECT

import treecheck as tc

BANK = (PROJECT / "examples" / "sentences.conllu").read_text(encoding="utf-8")


def query(text):
    return tc.read(text, format="query")


def test_a_query():
    tree = query("(VERB nsubj:pass: (A|B!) ; why\n /obl.*/ :(_ (:)) !)")
    edges = ["", "nsubj:pass", "obl.*", ""]
    assert tree == tc.Tree(
        [-1, 0, 0, 2], ["VERB", "A|B", "", ":"], edge_labels=edges, closed=[0, 1]
    )
    assert len(query("(a " * 5000 + ")" * 5000)) == 5000


@pytest.mark.parametrize(
    ("test", "yes", "no"),
    [
        ("a.b|PRP$", ["a.b", "PRP$"], ["axb", "PRP"]),
        (r'"_"|"a \"b\" ;)"|"\n"', ["_", 'a "b" ;)', "\n"], ["a", ""]),
        ('""', [""], ["a"]),
        ("a|_", ["b", ""], []),
        (r"/a\/b/", ["a/b"], ["a"]),
        ("x|/(?i)ab/|y", ["AB", "x"], ["X", "Y"]),
        (r"/(a)\1/|/(b)\1/", ["aa", "bb"], ["ba", "b"]),
    ],
)
def test_tests(test, yes, no):
    for label in yes + no:
        assert tc.solve(query(f"({test})"), tc.Tree([-1], [label])).answer == (label in yes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a\n  (b)", "line 1, column 1: this '(' is never closed"),
        ("(a))", "line 1, column 4: expected '('"),
        ("(a\n b)", "line 2, column 2: expected a child in parentheses"),
        ("(a x: )", "line 1, column 7: expected '(' to begin a child"),
        ("(x: (a))", "line 1, column 2: a node's test comes first"),
        ("()", "line 1, column 2: expected a test"),
        ("(a ! (b))", "line 1, column 6: expected ')' after '!'"),
        ("(a\n (x|/ab[c/))", "line 2, column 8: bad regular expression: unterminated character"),
        ('(a ("b))', "line 1, column 5: this string has no closing"),
    ],
)
def test_bad_queries(refusal, text, message):
    assert refusal(text, "a.query").startswith(message)


@pytest.mark.parametrize(
    "text",
    [
        BANK,
        "\ufeff" + BANK.replace("\n", "\r\n"),
        BANK.rstrip().replace("\n\n", "\n \n\n"),
        BANK.replace("\t", "  "),
        BANK.replace("5\t.\t", "4.1\tgone\t_\tVERB\t_\t_\t_\t_\t4:conj\t_\n5\t.\t"),
    ],
    ids=range(5),
)
def test_conllu(saved, text):
    trees = tc.read_all(saved(text, "a.conllu"))
    assert [tree.title for tree in trees] == ["s1", "s2", "s3"]
    edges = ["", "nsubj", "aux", "advmod", "punct"]
    labels = ["VERB", "PRON", "AUX", "PART", "PUNCT"]
    assert trees[1] == tc.Tree([-1, 0, 0, 0, 0], labels, edge_labels=edges)
    assert trees[1].names == tuple("41235")


def test_conllu_by_content_and_by_column(saved):
    assert tc.read(saved(BANK), tree="s2", label_column="lemma").labels[:3] == ("sleep", "it", "do")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t3\tdet", "\t9\tdet", "line 3: the head '9' is not 0 to 7"),
        ("\t3\tdet", "\t_\tdet", "line 3: the head '_' is not"),
        ("\t3\tdet", "\t0\tdet", "line 6: not a tree: words 1 and 4 both"),
        ("\t3\tdet", "\t1\tdet", "line 3: not a tree: the heads from here lead to a cycle"),
        ("\t3\tdet", "\tdet", "line 3: expected 10 columns"),
        ("\n\n", "\n", "line 12: expected the ID 8, not '1'; a blank line"),
    ],
)
def test_bad_conllu(refusal, old, new, message):
    assert refusal(BANK.replace(old, new), "a.conllu").startswith(message)


@pytest.mark.parametrize(
    ("code", "drawn"),
    [
        ("", "Module"),
        ("x = -42", "Module(Assign(Name(x,Store),UnaryOp(USub,Constant(42))))"),
        ("global a, Call", "Module(Global(a,Call))"),
        ("return", "Module(Return)"),
        ("None, 'a b', b'c'", "Tuple(Constant(None),Constant(a b),Constant(b'c'),Load)"),
        ('{"a": 1, **b}', "Dict(Constant(a),Constant(1),Name(b,Load))"),
        (b"#!python\n# coding: latin-1\n'\xe9'", "Constant(é)"),
        (b"\xef\xbb\xbf'\\d'\r\n", "Constant(\\d)"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_python(sketch, code, drawn):
    assert sketch(code, "a.py") in (drawn, f"Module(Expr({drawn}))")


def test_python_at_its_limits(saved, refusal):
    assert tc.read(saved("1" + "+1" * 1500, "a.py")).height > 1500
    assert len(tc.read(saved("0x" + "f" * 5000, "a.py")).labels[-1]) > 6000
    assert "too deeply" in refusal("1" + "+1" * 100_000, "a.py")
    assert refusal("x = 1\nprint 'a'", "a.py").startswith("line 2, column 1: not valid Python")
    assert "unknown text encoding" in refusal("# coding: nope\n", "a.py")


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.conllu", BANK), ("a.query", '(a x:y: (/b+/|"c" !) (_))'), ("a.py", "def f(a):\n g('x')")],
    ids=["conllu", "query", "python"],
)
def test_damage_gives_trees_or_a_place(saved, name, text):
    rng = random.Random(name)
    for _ in range(400):
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice('()/"|:!\\\t\n0_#') + text[at + rng.randrange(3) :]
        try:
            tc.read_all(saved(damaged, name))
        except tc.InputError as error:
            assert re.search(r": line \d+", str(error))

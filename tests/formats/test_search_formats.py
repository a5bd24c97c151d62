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
    ],
)
def test_a_bad_sentence_is_named_and_left_out(saved, refusal, old, new, message):
    text = BANK.replace(old, new, 1)
    with pytest.warns(tc.InputWarning, match=f"{message}.*the sentence 's1' is left out"):
        assert [tree.title for tree in tc.read_all(saved(text, "a.conllu"))] == ["s2", "s3"]
    assert refusal(text.partition("\n\n")[0], "a.conllu").startswith(message)


def test_sentences_with_no_blank_line_between_them(saved):
    with pytest.warns(tc.InputWarning, match="line 12: a sentence begins here, with no blank"):
        trees = tc.read_all(saved(BANK.replace("\n\n", "\n", 1), "a.conllu"))
    assert trees == tc.read_all(saved(BANK))
    assert [tree.title for tree in trees] == ["s1", "s2", "s3"]


@pytest.mark.parametrize("name", ["a.conllu", "a.conllup", "a.txt"])
def test_conllu_plus_names_its_columns(sketch, name):
    text = "# global.columns = FORM ID HEAD UPOS PARSEME:MWE\n#\t1\t2\tSYM\t*\none\t2\t0\tNUM\t1\n"
    assert sketch(text, name) == "2=NUM(1=SYM)"
    assert sketch(text, name, label_column="parseme:mwe") == "2=1(1=*)"


def test_conllu_plus_without_heads_is_refused(refusal):
    assert "must name ID and HEAD" in refusal("# global.columns = ID FORM\n1\tx\n", "a.conllu")


def test_too_many_sentences_are_refused_before_any_is_parsed(refusal, monkeypatch):
    monkeypatch.setattr("treecheck.formats.text.limits.MAX_TREES", 2)
    assert "more than 2 trees" in refusal("1\tbroken\n\n" * 3, "a.conllu")


def test_python_counts_a_doubled_return_as_two_lines(saved):
    (match,) = tc.search("(Call)", saved(b"x = 1\r\r\nf()\r\r\n", "a.py"))
    assert (match.line, match.text) == (3, "f()")


@pytest.mark.parametrize(
    ("coding", "codec"),
    [("utf-8-with-signature", "utf-8"), ("UTF_8-dos", "utf-8"), ("iso-latin-1-x", "latin-1")],
)
def test_python_takes_the_names_of_encodings_that_python_takes(saved, coding, codec):
    assert "\xe9" in tc.read(saved(f"# coding: {coding}\n'\xe9'".encode(codec), "a.py")).labels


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
@pytest.mark.filterwarnings("ignore::treecheck.InputWarning")
def test_damage_gives_trees_or_a_place(saved, name, text):
    rng = random.Random(name)
    for _ in range(400):
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice('()/"|:!\\\t\n0_#') + text[at + rng.randrange(3) :]
        try:
            tc.read_all(saved(damaged, name))
        except tc.InputError as error:
            assert re.search(r": line \d+", str(error))

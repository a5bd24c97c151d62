"""Newick, NEXUS, bracket notation, S-expressions and treebanks, each detected from its content."""

import pytest

from treecheck.formats.trees import format_tree, read_tree, read_trees
from treecheck.model import InputWarning, Tree

pytestmark = pytest.mark.filterwarnings("error")


def nexus(trees, before=""):
    return f"#NEXUS\n{before}\nbegin trees;\n{trees}\nend;\n"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("((a:1,b:-2.5e-3)95:.5,c:0 #1)r;", "r(95(a,b),c)"),
        ("[&R] (a[one [nested;] 'comment],b:[x]1[y])[z];", "(a,b)"),
        ("(\n  a ,\n  big cat\n)\ntop ;", "top(a,big cat)"),
        ("('it''s','a,(b);',\"c:d\");", "(it's,a,(b);,c:d)"),
        ("(O'Brien,D'Arcy);", "(O'Brien,D'Arcy)"),
        (r"('K\'iche\'','b');", "(K'iche',b)"),
        (r"('dir\','b');", r"(dir\,b)"),
        ("(a,b);(c,d);;\ne;", "(a,b) / (c,d) / e"),
        ("(a,b)x\n(c,d)\n", "x(a,b) / (c,d)"),
        ("(big cat,dog)", "(big cat,dog)"),
        (nexus("translate 1 a, 2 'b c',; tree t=(1,2)1;"), "1(a,b c)"),
        (nexus("translate 1 a; tree t=(1,x); end; begin trees; tree u=(1,x);"), "(a,x) / (1,x)"),
        (nexus("TREE * t = (2,a);", "begin taxa; taxlabels a b; end;"), "(b,a)"),
        (nexus("tree t = (2,1);", "begin taxa; taxlabels 2 1; end;"), "(2,1)"),
        (nexus("tree t = (a,b);", "begin x; tree u = (c,d); y 5'end 'p;q'; end;"), "(a,b)"),
        ("[from a program]\n" + nexus("[tree old = (c,d);] tree t = (a,b);"), "(a,b)"),
        (r"{a b{\{c\}}{}{d\\}}", "a b({c},,d\\)"),
        ("{a\n  {b}\n  {c {d}}\n}\n{e}", "a(b,c(d)) / e"),
        ('; note\n(f "a b" (g x) ; why\n "\\"")', 'f(a b,g(x),")'),
        ("( (S (, ,) (CD 1,000) (: ;) (X )))", "(S(,(,),CD(1,000),:(;),X))"),
        ('(S (Q ") (N x) (Q "))', 'S(Q("),N(x),Q("))'),
        (r"(S (SYM :\)) (N 1\/2))", r"S(SYM(:)),N(1\/2))"),
        (r"(S (SYM \) (N x))", r"S(SYM(\),N(x))"),
    ],
)
def test_read(sketch, text, tree):
    assert sketch(text) == tree


@pytest.mark.parametrize(
    ("text", "tree", "warning"),
    [
        ("Trees, first run\n\n(a,b);", "(a,b)", "line 1: skipped 'Trees, first run'"),
        ("# run (2)\n(a,b);\nend;", "(a,b)", "skipped '# run.*1 more"),
        ("80(a,b);", "(a,b)", "skipped '80'"),
        ("(a:0,5,b:1,25);", "(a,5,b,25)", "not a decimal number"),
        ("(“a, b”,c);", "(“a,b”,c)", "curly quotes"),
        ("(e\u0301,b);", "(e\u0301,b)", "look-alikes differ"),
        ('{"parents": [-1], "labels": ["e\\u0301"]}', "e\u0301", "look-alikes differ"),
        ("((a))", "((a))", "as an S-expression it is another tree"),
        ("#NEXUS\nbegin trees; tree t = (a,b);", "(a,b)", "cut short"),
        (nexus("tre t = (c,d);\ntree u = (a,b);"), "(a,b)", "line 4: skipped 'tre t"),
        ("# case\n{a{b}}\n2.0\n", "a(b)", "skipped '# case'"),
        ("Sentence one\n(S (N x))", "S(N(x))", "skipped 'Sentence one'"),
    ],
)
def test_read_with_a_warning(sketch, text, tree, warning):
    with pytest.warns(InputWarning, match=warning):
        assert sketch(text) == tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a,b)(c,d))", "line 1, column 7: a missing comma"),
        ("(a,b(c,d))", "line 1, column 5: a missing comma"),
        ("(a\n b,c);", "line 2, column 2: a missing comma"),
        ("(a:1 b:2);", "line 1, column 4: '1 b' is not a length"),
        ("((a,b),c;", "line 1, column 9: the tree ends with 1 '(' not closed"),
        ("(a,b));", "line 1, column 6: this ')' closes nothing"),
        ("(a,b),(c,d);", "line 1, column 6: a comma outside"),
        ("(a,\n'b);", "line 2, column 1: this quote is never closed"),
        ("(a[x,b);", "line 1, column 3: this comment is never closed"),
        ("Run (2024)\n(a,b);", "line 2, column 1: a missing ';'"),
        ("(a,b)\nfooter", "line 1, column 6: a missing ';'"),
        (nexus("tree t = (a,b)"), "line 4, column 15: a missing ';'"),
        (nexus("tree t (a,b);"), "line 4, column 8: expected '='"),
        (nexus("translate 1 a 2 b;"), "line 4, column 15: expected ','"),
        (nexus("translate 1 a, 1 b;"), "line 4, column 16: TRANSLATE gives '1' two names"),
        (nexus(""), "no tree was found"),
        ("{a}\n{b{c}\n", "line 2, column 1: this tree has a '{' that is never closed"),
        ("{a{b}c}", "line 1, column 6: expected '{' or '}'"),
        ("{a}}", "line 1, column 4: this '}' closes nothing"),
        ("(S (N x)", "line 1, column 1: this tree has a '(' that is never closed"),
        ("(S (N x)) y (V z))", "line 1, column 11: 'y ' stands outside"),
    ],
)
def test_refused(refusal, text, message):
    assert refusal(text).startswith(message)


def test_underscores_stay_unless_asked(sketch):
    text = "(a_b,'c_d',e_f [x]);"
    assert sketch(text) == "(a_b,c_d,e_f)"
    assert sketch(text, underscores=True) == "(a b,c_d,e f)"
    assert sketch(nexus("translate 1 a_b; tree t=(1,c);"), underscores=True) == "(a b,c)"


def test_names_and_unrooted_marks_survive_nexus():
    trees = read_trees(nexus("tree 'it''s' = [&U] (a,b,c); tree two = [&R] (a,b);"))
    assert [(tree.title, tree.root_assumed) for tree in trees] == [("it's", True), ("two", False)]
    again = read_tree(format_tree(trees[0], "nexus"))
    assert (again.title, again.root_assumed) == ("it's", True)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("newick", "(('c(')b,)a;\n"),
        ("bracket", "{a{b{c(}}{}}\n"),
        ("sexpr", '(a (b "c(") ())\n'),
        ("penn", "(a (b c\\() ())\n"),
    ],
)
def test_written(format, text):
    assert format_tree(Tree([2, 2, -1, 0], ["b", "", "a", "c("]), format) == text

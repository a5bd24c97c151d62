import csv
import io

import pytest

from treecheck.formats.trees import format_tree, read_tree
from treecheck.model import InputError, InputWarning, Tree

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", ["t.csv", "t.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "r,1\nr,01\n1,x\n",
        "r 1\nr   01\n1\tx",
        "PARENT;CHILD\r\n\r\nr;1\r\n;\r\nr;01\r\n1;x\r\n",
        "Child ID\tParent ID\n1\tr\n01\tr\nx\t1\n",
        'sep=|\n"source"|"target"\n"r"|"1"\nr|01\n1|x\n',
        ' from , to \n "r" , "1" \nr,01,,\n1,x\n',
        ",source,target,weight\n0,r,1,5\n1,r,01,5\n2,1,x,5\n",
        "id,note,parent_id\nr,top,\n1,one,r\n01,two,r\nx,three,1\n",
        "taxon,parent\n1,r\n01,r\nx,1\n",
        '# child parent\n1 r\n01 r\n# a note, "unclosed\nx 1\n',
        "parent,child\nr,1\nparent,child\nr,01\n1,x\n",
        ",r,1\n,r,01\n,1,x\n",
        "r -> 1\nr -> 01\n1 -> x\n",
        "r 1 {}\nr 01 {'weight': 3, 'kind': 'a'}\n1 x {'weight': 3, 'kind': 'b'}\n",
    ],
)
def test_the_same_tree_however_saved(sketch, text, name):
    assert sketch(text, name) == "r(1(x),01)"


@pytest.mark.parametrize(
    ("text", "options", "tree"),
    [
        ('parent,child,Label\n,a,top\na,b,"x, ""y"""\n', {}, 'a=top(b=x, "y")'),
        ("parent,child,parent_label,child_label\na,b,p,q\na,c,p,r\n", {}, "a=p(b=q,c=r)"),
        ("id,parent,Kind\n1,,p\n2,1,q\n", {"label_column": "kind"}, "1=p(2=q)"),
        ("a b x\na c\n", {"label_column": "3"}, "a(b=x,c)"),
        ("a,b\n", {"names_as_labels": True}, "a=a(b=b)"),
        ("boss,worker\na,b\n", {"header": True}, "a(b)"),
        ("parent,child\nchild,x\n", {"header": False}, "parent(child(x))"),
        ("root,parent\nparent,child\n", {}, "root(parent(child))"),
        ("u v\nv w\n", {}, "u(v(w))"),
        ("b,a\nc,b\n", {"direction": "child-parent"}, "a(b(c))"),
        ("source,target\nb,a\nc,a\n", {"root": "a"}, "a(b,c)"),
        ("Source,Target,Type\nb,a,Undirected\nc,a,Undirected\n", {}, "b(a(c))"),
        ("Ng, J;Li, K\nNg, J;Oz, M\n", {}, "Ng, J(Li, K,Oz, M)"),
        ("parent,child\nNA,#1\nNA,null\n#1,x\n", {"root": "NA"}, "NA(#1(x),null)"),
        ("r,é\ne\u0301,x\n", {}, "r(é(x))"),
        ("4 3\n0 1\n0 2\n2 3\n", {"header": True}, "0(1,2(3))"),
    ],
)
def test_columns_and_options(sketch, text, options, tree):
    assert sketch(text, **options) == tree


@pytest.mark.parametrize(
    ("text", "tree", "warning"),
    [
        ("Staff, May 2024\n\nChild;Parent\nb;a\n", "a(b)", "line 1: skipped 'Staff, May 2024'"),
        ("3\n0 1\n0 2\n", "0(1,2)", "line 1: skipped '3'"),
        ("child,parent\n1,NULL\n2,1\n", "1(2)", "'NULL' is read as 'no parent'"),
        ("parent,child\nNULL,1\n", "1", "'NULL' is read as 'no parent'"),
        ("child,parent\n1,1\n2,1\n", "1(2)", "its own parent"),
        ("id,parent\n1,0\n2,0\n", "0(1,2)", "has no row"),
        ("b,a\nc,a\n", "a(b,c)", "--direction child-parent"),
        ("a b\nc b\nc d\n", "a(b(c(d)))", "read as undirected"),
        ("a;b;0,5\na;c;1,5\n", "a(b,c)", "columns after the second are ignored"),
        ("parent,child\nchild,x\n", "child(x)", "read as a header"),
        ("2 1\n1 0\n", "2(1(0))", "count the nodes and edges"),
    ],
)
def test_assumptions_are_reported(sketch, text, tree, warning):
    with pytest.warns(InputWarning, match=warning):
        assert sketch(text) == tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("parent,child\na,b\nc,b\n", "line 3: not a tree: b has two parents, a and c"),
        ("parent,child\na,b\na,b\n", "line 3: not a tree: the edge between a and b is given twice"),
        ("parent,child\na,b\nb,b\n", "line 3: not a tree: a cycle: an edge joins b to itself"),
        ("parent,child\nr,s\na,b\nb,a\n", "not a tree: a cycle through a, b"),
        ("a,b\na,c\nb,d\nc,d\n", "line 4: not a tree: d has two parents"),
        ("u,v\na,b\nc,d\n", "not a tree: it is not connected; no path joins a and c"),
        ("upper,lower\na,b\n", "not a tree: two roots, upper and a; if line 1 is a header"),
        ("parent,child\na,Ng, J\n", "line 2: 3 cells, but the header has 2"),
        ("a b\na big cat\n", "line 2: 'a big cat' is not a tree or one edge"),
        ("4 3\n0 1\n0 2\n2 3\n", "line 1 may be an edge, or count the nodes and edges"),
        ('a,b\na,"c\nc,d\n', "line 2: a quoted cell is not closed"),
        ("parent,child,child\na,b,c\n", "two columns are called 'child'"),
        ("parent,child,parent label\na,b,x\na,c,y\n", "line 3: 'a' has two labels"),
        ("parent,child\n", "line 1: a header and no rows"),
        ("hello\n", "line 1: expected two columns"),
    ],
)
def test_refused(refusal, text, message):
    assert refusal(text, "t.csv").startswith(message)


def test_an_unknown_label_column_lists_the_columns(refusal):
    assert refusal("parent,child\na,b\n", label_column="kind").endswith("are parent, child")


def test_a_formula_is_written_as_text_and_read_back(sketch):
    with pytest.warns(InputWarning, match="spreadsheet"):
        text = format_tree(Tree([-1, 0], ["=1+1", "-2"]), "csv")
    assert list(csv.reader(io.StringIO(text)))[1:] == [["", "0", "'=1+1"], ["0", "1", "-2"]]
    assert sketch(text) == "0==1+1(1=-2)"


def test_a_label_that_would_be_trimmed_is_refused():
    with pytest.raises(InputError, match="cannot write csv: the label 'a '"):
        format_tree(Tree([-1], ["a "]), "csv")


@pytest.mark.parametrize("text", ["a\na/b\na/c\n", ".\n./b\n./c.py\n", "/a\n/a/b\n/a/c\n"])
def test_paths_are_recognised_with_no_extension(saved, text):
    assert list(read_tree(saved(text)).parents) == [-1, 0, 0]

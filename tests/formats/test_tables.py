"""The layouts of tables, and the choice between them."""

import contextlib
import json
import random
import warnings
from collections import Counter

import pytest

from treecheck.formats.trees import ReadOptions, read_trees
from treecheck.model import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = [
    ("staff_no,name,boss_no\n7,Ann,\n8,Bo,7\n9,Cy,8\n", "7=Ann(8=Bo(9=Cy))"),
    ("EMPNO,ENAME,JOB,MGR\n7,KING,HEAD,\n5,JONES,MANAGER,7\n", "7=KING(5=JONES)"),
    ("Employee,Supervisor\nc,b\nb,a\n", "a(b(c))"),
    ("Employee,Role,Manager\na,Manager,\nb,Employee,a\n", "a(b)"),
    ("emp,supervisor,from,to\na,,2001,2002\nb,a,2003,2004\n", "a(b)"),
    ("id,parent,target\n1,,50\n2,1,60\n", "1(2)"),
    ("id,name,parent\n1,top,\n2,a,top\n3,b,a\n", "top(a(b))"),
    ("id,code,parent_code\n1,3,\n2,1,3\n3,2,1\n", "3(1(2))"),
    ("id,parent_id,parent_name,name\n1,,,a\n2,1,a,b\n", "1=a(2=b)"),
    ("id,parent,depth\n1,,0\n2,1,1\n3,2,2\n4,1,1\n", "1(2(3),4)"),
    ("id,parent\n1,0\n0,\n2,1\n", "0(1(2))"),
    (
        "taxonID\tparentNameUsageID\tscientificName\nx\t\tFelis\ny\tx\tF. catus\n",
        "x=Felis(y=F. catus)",
    ),
    (
        "1\t|\t1\t|\tno rank\t|\t1\t|\n5\t|\t1\t|\tgenus\t|\t1\t|\n3\t|\t5\t|\tform\t|\t1\t|\n",
        "1(5(3))",
    ),
    (",parent\na,\nb,a\nc,a\n", "a(b,c)"),
    ("parent,child\n,1\n1.0,2\n", "1(2)"),
    ("parent,child\n1.0,1\n1.0,2\n", "1.0(1,2)"),
    ('"id" "parent"\n"1" 5 NA\n"2" 6 5\n', "5(6)"),
    ('"from" "to"\n"1" "r" "a"\n"2" "a" "b"\n', "r(a(b))"),
    ("Source,Target,Id,Label\n0,1,0,x\n0,2,1,y\n", "0(1,2)"),
    ("source,target,label\n,r,x\nr,a,y\n", "r=x(a=y)"),
    ("a\na/b\na/b/c\n", "a=a(a/b=b(a/b/c=c))"),
    (".\n./a b\n./a b/c.txt\n", ".=.(./a b=a b(./a b/c.txt=c.txt))"),
    ("/u/v/\n/u/v/a/\n", "/u/v=v(/u/v/a=a)"),
    ("category\nA\nA > B\nA > B > C\n", "A=A(A > B=B(A > B > C=C))"),
    ("wbs,name\n1,All\n1.1,A\n1.2,B\n", "1=All(1.1=A,1.2=B)"),
    ("a,a.b\na,a.c\na.b,a.b.c\n", "a(a.b(a.b.c),a.c)"),
    ("id,parent,same\n501,,501\n702,501,703\n703,501,703\n", "501(702,703)"),
    ('"","V1","V2"\n"1",7,8\n"2",8,1\n"3",7,2\n', "7(8(1),2)"),
    (",0,1\n0,5,0\n1,5,1\n", "5(0,1)"),
    ("0,1\nr,a\nr,b\n", "r(a,b)"),
    ("Unnamed: 0,0,1\n0,4,1\n1,4,5\n", "4(1,5)"),
    ("X1\tX2\nr\ta\n", "r(a)"),
    ("id,parent,\n1,,x\n2,1,\n", "1(2)"),
    ("| id | boss |\n|:-|-:|\n| a\\|b | |\n| c, d | a\\|b |\n", "a|b(c, d)"),
    (" id | parent\n----+-------\n  7 |\n  8 |      7\n(2 rows)\n", "7(8)"),
    ("+----+-----+\n| id | pid |\n+----+-----+\n| 1 | NULL |\n| 2 | 1 |\n+----+-----+\n", "1(2)"),
    ("id,title,depth\n4,Car,0\n5,Door,1\n6,Lock,2\n7,Seat,1\n", "4=Car(5=Door(6=Lock),7=Seat)"),
    ("node,children\nr,b;a\na,\nb,c\nc,\n", "r(b(c),a)"),
    ("id,left,right\n1,2,3\n2,,\n3,,\n", "1(2,3)"),
    ("kingdom,phylum\nA,B\nA,C\n", "A=A(A/B=B,A/C=C)"),
    ("no,filepath,owner\n1,r,1\n2,r/a,1\n3,r/a/b,1\n", "r=r(r/a=a(r/a/b=b))"),
]
GUESSED = [
    ("node,up,w\n1,0,5\n2,1,6\n3,1,7\n", "1(2,3)"),
    ("1,\n2,1\n3,2\n", "1(2(3))"),
    ("1,Eng,\n2,Eng,1\n3,Eng,1\n", "1(2,3)"),
    (",emp,ref\n0,1,\n1,2,1.0\n2,3,1.0\n", "1(2,3)"),
    ('"emp" "ref"\n"1" 5 NA\n"2" 6 5\n"3" 7 5\n', "5(6,7)"),
    ("4\t./a\n4\t./b\n4\t.\n", ".=.(./a=a,./b=b)"),
    ("a,\na.b,3\na.c,4\n", "a=a(a.b=b,a.c=c)"),
    ("depth,soil\n1,sand\n2,clay\n", "1=sand(2=clay)"),
    ("Teil;Stufe\nRad;0\nFelge;1\nRohr;1\n", "1=Rad(2=Felge,3=Rohr)"),
]


@pytest.mark.parametrize(("text", "tree"), PLAIN)
def test_read_without_doubt(sketch, text, tree):
    assert sketch(text, "t.csv") == tree


@pytest.mark.parametrize(("text", "tree"), GUESSED)
def test_a_guess_is_announced_with_the_options_that_settle_it(sketch, text, tree):
    with pytest.warns(InputWarning, match="on the data alone; if so, give --") as caught:
        assert sketch(text, "t.csv") == tree
    words = str(caught[0].message).partition("if so, give ")[2].split()
    options = {
        flag[2:].replace("-", "_"): value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    }
    assert sketch(text, "t.csv", **options) == tree


@pytest.mark.parametrize("mark", ["", "NULL", "NA", "\\N", "0", "-1", "1", "-1.0"])
@pytest.mark.parametrize("header", ["id,parent", "unit_id,parent_unit"])
def test_the_parent_of_the_root(sketch, header, mark):
    end = ".0" if "." in mark else ""
    assert sketch(f"{header}\n3,2{end}\n1,{mark}\n2,1{end}\n") == "1(2(3))"


@pytest.mark.parametrize(
    ("text", "options", "tree"),
    [
        ("k,p,q\n1,,\n2,1,1\n3,1,2\n", {"parent_column": "q"}, "1(2(3))"),
        ("k,p,q\n1,,\n2,1,1\n3,1,2\n", {"id_column": "1", "parent_column": "2"}, "1(2,3)"),
        ("1,0\n2,1\n3,2\n", {"id_column": "1", "parent_column": "2"}, "1(2(3))"),
        ("id,pid,how\n1,,\n2,1,x\n", {"label_column": "how"}, "1(2=x)"),
        ("a,b,n\nr,x/y,1\nr,,2\n", {"path_columns": "a,b"}, "r=r(r/x\\/y=x/y)"),
        ("k,p,q\n1,2,3\n2,,\n3,,\n", {"children_columns": ["p", "q"]}, "1(2,3)"),
        ("n,what\n3,a\n4,b\n", {"level_column": "n"}, "1=a(2=b)"),
        ("parent,child\nNA,US\nNA,CA\n", {"root": "NA"}, "NA(US,CA)"),
        ("id,parent\n1,\n2,\n3,2\n", {"root": "2"}, "2(3)"),
        ("u,v\na,x\na/b,x/c\n", {"id_column": "v"}, "x=x(x/c=c)"),
        ("id,parent\n1,\n2,1\n3,1\n", {"root": "3"}, "3(1(2))"),
    ],
)
def test_options_settle_it(sketch, text, options, tree):
    assert sketch(text, "t.csv", **options) == tree


@pytest.mark.parametrize(
    ("text", "tree", "warning"),
    [
        ("id,manager,mentor\n1,,\n2,1,1\n3,1,2\n", "1(2,3)", "'mentor' fit too"),
        ("parent,child,mentor\nr,a,\nr,b,a\n", "r(a,b)", "'mentor' fit too"),
        ("x,y,z\nk,a,\nk,b,a\nk,c,b\n", "a(b(c))", "with line 1 as a header"),
        ("staff,boss\nceo,\nboss,ceo\n", "ceo(boss(staff))", "ids in column 1"),
        ("id,parent\n1,NULL\n2,NULL\n3,1\n", "1(3) / 2", "several roots, such as '1' and '2'"),
        ("id,name,pid\n1,a,0\n2,b,0\n3,c,1\n", "1=a(3=c) / 2=b", "several roots"),
        ("a\na/b\nc\nc/d\n", "a=a(a/b=b) / c=c(c/d=d)", "several roots"),
        ("child,parent\na,None\nb,None\n", "a / b", "'None' is read as 'no parent'|several roots"),
        ("id,boss_id,emp_id\n1,1,2\n2,1,3\n3,2,4\n", "1(2(4),3)", "'1' has no row|'id'.* fit too"),
        ("1,-1\n2,1\n3,2\n", "1(2(3))", "ids in column 1"),
        ("r,None\nr,a\nr,b\na,c\n", "r(None,a(c),b)", "--direction parent-child"),
        ("1,0\n2,1\n3,2\n", "3(2(1(0)))", "'0' is read as a node"),
        ("EU,AS\nAS,NA\n", "EU(AS(NA))", "'NA' is read as a node"),
        ("source,target,label\na,b,x\n", "a(b)", "taken to describe the edges"),
        ("emp boss\n1 a NA\n2 b a\n", "a(b)", "R's row names"),
        ("a/b/c\na/d\n", "a=a(a/b=b(a/b/c=c),a/d=d)", "adding 'a' and 1 more"),
    ],
)
def test_doubt_is_said(sketch, text, tree, warning):
    with pytest.warns(InputWarning, match=warning):
        assert sketch(text, "t.csv") == tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,father,mother\n1,,\n2,1,1\n3,1,2\n", "(--id-column id --parent-column mother)"),
        (
            "k,p,q\n1,,\n2,1,1\n3,1,2\n",
            "parents in 'p' (--id-column k --parent-column p), or as ids in",
        ),
        ("name,town,pets\nAnn,Rome,2\nBo,Oslo,5\n", "no column holds parents"),
        ("id,title,indent\n", "a header and no rows"),
        ("id,title,indent\n1,a,0\n2,b,x\n", "line 3: a level is a whole number"),
        ("staff,supervisor\n", "a header and no rows"),
        ("id,parent\n1,\n2,1\n3,9\n", "line 4: not a tree: several roots, as the parent '9'"),
        ("id,parent\n1,\n2,1\n2,1\n", "line 4: not a tree: '2' has two rows"),
        ("id,parent\n1,\n2,3\n3,2\n", "a cycle through"),
        ("a\n" + "a/" * 20_000 + "b\n", "too deep"),
        ("a,b\n" * 5000 + "c," * 5000, "this is no table"),
    ],
    ids=lambda value: value[:30],
)
def test_refused(refusal, text, message):
    assert message in refusal(text, "t.csv")


def no_hierarchy(rng):
    """Small whole numbers, which often happen to fit the ids, beside some words."""
    rows = range(size := rng.randint(2, 12))
    kinds = {
        "age pets kids children visits rooms stars score sales level floor team_id": lambda: [
            rng.randint(rng.randrange(2), rng.choice([2, 3, size])) for _ in rows
        ],
        "rank place seed lane": lambda: rng.sample(range(1, size + 1), size),
        "goals calls": lambda: sorted(rng.randrange(size) for _ in rows),
        "region colour": lambda: rng.choices(["north", "south", ""], k=size),
        "name city": lambda: [f"w{rng.randrange(10**6)}" for _ in rows],
    }
    start = rng.randrange(2)
    columns = {rng.choice(["", "id", "no", "row"]): [start + row for row in rows]}
    for names, values in rng.choices(list(kinds.items()), [4, 2, 2, 1, 1], k=rng.randint(1, 4)):
        columns[rng.choice(names.split())] = values()
    return [list(columns), *zip(*columns.values(), strict=True)]


def test_a_table_with_no_hierarchy_is_never_read_in_silence(saved):
    outcomes = Counter()
    for seed in range(1200):
        header, *rows = no_hierarchy(random.Random(seed))
        text = "".join(",".join(map(str, row)) + "\n" for row in (header, *rows))
        if seed % 4 == 0:
            text = json.dumps([dict(zip(header, row, strict=True)) for row in rows])
        with pytest.raises((InputError, InputWarning)) as objection:
            read_trees(saved(text, "t.csv" if seed % 4 else "t.json"))
        outcomes[objection.type] += 1
    # Otherwise the tables were too easy to refuse.
    assert outcomes[InputWarning] > 100


def test_the_label_of_an_edge_is_read_on_request(saved):
    path = saved("Source,Target,Type,Label\nr,a,Directed,owns\n", "t.csv")
    (tree,) = read_trees(path, ReadOptions(edge_label="Label"))
    assert (tree.labels, tree.edge_labels) == (("", ""), ("", "owns"))


def test_lines_are_counted_across_blocks_and_quoted_breaks(refusal):
    rows = "".join(f'{n},{n - 1},"a\nb"\n' if n % 7 else f"{n},{n - 1},c\n" for n in range(1, 2000))
    text = f"id,parent,note\n0,,\n{rows}5,4,\n"
    assert refusal(text, "t.csv").startswith(f"line {text.count(chr(10))}: not a tree: '5' has two")


SWC = "# cell\n1 1 0 0 0 1 -1\n3 3 2 0 0 1 2 # tip\n2 3 1.5 0 0 1 1\n"


@pytest.mark.parametrize(
    "text",
    [
        SWC,
        SWC.replace(" ", "\t"),
        SWC.replace(" ", ", "),
        SWC.replace(" ", ";").replace(".", ","),
        SWC.replace("-1", "0"),
        SWC.replace("# cell", "n type x y z radius parent"),
        SWC.replace("1 1\n", "1 1.000e+00 7\n"),
    ],
)
def test_swc(sketch, text):
    assert sketch(text, "t.swc") == "1(2(3))"


def test_swc_types_as_labels(sketch):
    assert sketch(SWC, "t.swc", label_column="type") == "1=1(2=3(3=3))"


def test_each_root_of_an_swc_file_has_its_tree(sketch):
    with pytest.warns(InputWarning, match="2 points have no parent"):
        assert sketch(SWC + "9 2 0 0 0 1 -1\n", "t.swc") == "1(2(3)) / 9"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("4 3 0 0 0 1 8", "the parent '8' has no row"),
        ("3 3 0 0 0 1 1", "the id '3' is given twice"),
        ("4 3 0 0", "4 cells"),
        ("4 3 0 0 0 1 1.5", "expected a whole number"),
        ("4 3 0 0 0 1 5\n5 3 0 0 0 1 4", "not a tree: a cycle"),
    ],
)
def test_swc_refused(refusal, row, message):
    assert refusal(SWC + row, "t.swc").startswith(f"line 5: {message}")


def test_damage_gives_a_tree_or_an_input_error(saved):
    rng = random.Random(0)
    samples = [(text, "t.csv") for text, _ in PLAIN + GUESSED] + [(SWC, "t.swc")] * 4
    choices = [{}] * 4 + [{"header": True}, {"header": False}, {"id_column": "1"}]
    choices += [{"parent_column": "2"}, {"edge_label": "3"}, {"label_column": "2"}, {"root": "1"}]
    for _ in range(2000):
        text, name = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = (
                text[:at] + rng.choice(["", *',\n\t "#01./a']) + text[at + rng.choice([0, 1, 9]) :]
            )
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(InputError):
            assert read_trees(saved(text, name), ReadOptions(**rng.choice(choices)))


@pytest.mark.parametrize("seed", range(60))
def test_large_tables_take_another_road_to_the_same_end(saved, monkeypatch, seed):
    rng = random.Random(seed)
    rows = [["", "0", "x"]] + [
        [str(rng.randrange(n)), str(n), rng.choice("xy")] for n in range(1, 30)
    ]
    if seed % 2:
        rng.choice(rows)[rng.randrange(2)] = str(rng.randrange(31))
    rng.shuffle(rows)
    path = saved("parent,child,label\n" + "".join(",".join(row) + "\n" for row in rows), "t.csv")

    def outcome():
        try:
            with warnings.catch_warnings(action="ignore"):
                return read_trees(path)[0].to_json()
        except InputError as error:
            return str(error)

    plain = outcome()
    monkeypatch.setattr("treecheck.formats.assembly.edges.LARGE", 1)
    assert outcome() == plain

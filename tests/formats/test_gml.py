"""GML as several programs write it; networkx is the second opinion."""

import random
import warnings
from contextlib import suppress

import networkx as nx
import pytest

from treecheck.formats.text import limits
from treecheck.formats.trees import ReadOptions, read_tree, read_trees
from treecheck.model import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")


def pair(first="", second="", head="directed 1", edge=""):
    nodes = f"node [ id 0 {first} ]\nnode [ id 1 {second} ]"
    return f"graph [ {head}\n{nodes}\nedge [ source 1 target 0 {edge} ] ]\n"


IGRAPH = """Creator "igraph"\nVersion 1\ngraph\n[\n  directed 1\n  node\n  [\n    id 0
    name "top"\n  ]\n  node\n  [\n    id 1\n    name "low"\n    size NaN\n  ]
  edge\n  [\n    source 0\n    target 1\n    weight -1.5e+3\n  ]\n]\n"""


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (pair('label "x"', 'label "x"'), "1=x(0=x)"),
        (pair(head=""), "0(1)"),
        (pair(head="directed 0 root 1"), "1(0)"),
        (pair(head="", edge="directed 1"), "1(0)"),
        (pair() + pair(head=""), "1(0) / 0(1)"),
        (IGRAPH, "0=top(1=low)"),
        (pair('name "n" label "x"', 'name "m"'), "1(0=x)"),
        (pair('graphics [ id 7 label "no" ] LabelGraphics [ text "x" ]', "Label 5"), "1=5(0=x)"),
        (pair('label "&lt;&#233;&eacute;&#x41; R&D&copy &no;"'), "1(0=<ééA R&D&copy &no;)"),
        (pair('label "&#55357;&#56832;"', 'label "# ] ["'), "1=# ] [(0=\U0001f600)"),
        (pair(r'label "a \"b\" c"', r'label "C:\" kind "x"'), '1=C:\\(0=a "b" c)'),
        (
            '# note\ngraph[edge[source "a" target "b"]node[id "b"] # ]\nnode[id "a"]directed 1]',
            "a(b)",
        ),
        pytest.param(pair("x [ " * 5000 + "]" * 5000), "1(0)", id="deep"),
    ],
)
def test_read(sketch, text, tree):
    assert sketch(text, "t.gml") == tree


def test_options(sketch, saved, refusal):
    text = pair('label "x" Kind "k"', 'graphics [ type "oval" ]', 'label "T"', 'bond "double"')
    assert sketch(text, label_column="Kind") == "0=k(1)"
    assert sketch(text, label_column="graphics.type") == "0(1=oval)"
    assert "no node has the attribute 'size'" in refusal(text, label_column="size")
    tree = read_tree(saved(text), ReadOptions(edge_label="bond"))
    assert (tree.edge_labels, tree.title, tree.root_assumed) == (("", "double"), "T", True)


@pytest.mark.parametrize("seed", range(5))
def test_networkx_agrees(saved, seed):
    graph = nx.relabel_nodes(nx.random_labeled_tree(30, seed=seed), lambda n: f'é"&\\{n}\\')
    graph.graph["root"] = root = list(graph)[7]
    tree = read_tree(saved("\n".join(nx.generate_gml(graph))))
    edges = {(tree.labels[tree.parents[node]], tree.labels[node]) for node in tree.order[1:]}
    assert edges == set(nx.bfs_edges(graph, root))


def test_guesses_are_said(sketch):
    with pytest.warns(InputWarning, match="one node's id and another's label"):
        assert sketch(pair('label "1"', 'label "0"', "root 0")) == "1=0(0=1)"
    with pytest.warns(InputWarning, match="line 5: skipped the hierarchy of clusters"):
        assert sketch(pair() + "rootcluster [ cluster [ vertex 0 ] ]") == "1(0)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pair()[:-2], "line 1, column 7: this '[' is never closed"),
        (pair() + "]", "line 5, column 1: this ']' closes no list"),
        (pair("label"), "line 2, column 19: expected a value for 'label', found ']'"),
        (pair('label "x', 'label "y"'), "line 2, column 19: this string lacks its closing quote"),
        (pair("id 2"), "line 2, column 13: this node has a second 'id'"),
        (pair("graph [ ]"), "line 2, column 13: not a tree: nested graphs"),
        (pair("isGroup 1"), "line 2: not a tree: groups"),
        (pair() + "node [ id 2 ]", "line 5, column 1: this node is not directly inside"),
        (pair(head="node [ id 1 ]"), "line 3: the node '1' is listed twice"),
        (pair(head="edge [ source 1 ]"), "line 1: this edge has no 'target'"),
        (pair(head="edge [ source 1 target 5 ]"), "line 1: an edge names '5'"),
        (pair(head="edge [ source 0 target 1 ]"), "line 4: not a tree: the edge between"),
        (pair(head="directed 2"), "'directed' is '2'"),
    ],
)
def test_refused(refusal, text, message):
    assert refusal(text, "t.gml").startswith(message)


@pytest.mark.parametrize(("key", "what"), [("node", "nodes"), ("graph", "trees")])
def test_limits_are_checked_before_parsing(refusal, monkeypatch, key, what):
    monkeypatch.setattr(limits, f"MAX_{what.upper()}", 20)
    assert refusal("] " + f"{key}\n\t[ ]\n" * 21, "t.gml").startswith(f"more than 20 {what}")


def test_damage_gives_trees_or_an_input_error():
    rng = random.Random(0)
    spare = ["[", "]", '"', "#", "node [", "graph [", "edge [", "root 0", '"&#1114112;"', "\\", ""]
    for _ in range(2000):
        words = IGRAPH.split()
        for _ in range(rng.randint(1, 3)):
            words[rng.randrange(len(words))] = rng.choice(spare + words)
        with warnings.catch_warnings(action="ignore"), suppress(InputError):
            assert read_trees("\n".join(words), ReadOptions(format="gml"))


def test_one_line_with_a_creator_is_recognised(saved):
    path = saved('Creator "a b" Version 1 ' + pair().replace("\n", " "), "unnamed")
    assert len(read_tree(path)) == 2

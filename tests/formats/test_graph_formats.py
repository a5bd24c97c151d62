"""networkx graphs, GraphML, graph6, LAD, the JSON forms and DOT; networkx is the second opinion."""

import json

import networkx as nx
import pytest

from treecheck.formats.graphs import from_networkx, to_networkx
from treecheck.formats.text import limits
from treecheck.formats.trees import format_tree, read_tree
from treecheck.model import InputError, Tree

pytestmark = pytest.mark.filterwarnings("error")

# Each format as networkx writes and reads it.
NETWORKX = {
    "graph6": (nx.to_graph6_bytes, lambda text: nx.from_graph6_bytes(text.strip().encode())),
    "sparse6": (nx.to_sparse6_bytes, lambda text: nx.from_sparse6_bytes(text.strip().encode())),
    "graphml": (lambda graph: "\n".join(nx.generate_graphml(graph)), nx.parse_graphml),
    "edges": (
        lambda graph: "\n".join(nx.generate_edgelist(nx.bfs_tree(graph, 0))),
        lambda text: nx.parse_edgelist(text.splitlines()),
    ),
    "node-link": (
        lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
        lambda text: nx.node_link_graph(json.loads(text), edges="edges"),
    ),
    "tree-data": (
        lambda graph: json.dumps(nx.tree_data(nx.bfs_tree(graph, 0), 0)),
        lambda text: nx.tree_graph(json.loads(text)),
    ),
}


def edges(graph):
    return sorted(sorted(map(int, edge)) for edge in graph.edges())


def graphml(body, default='edgedefault="directed"', before=""):
    return f"<graphml>{before}<graph {default}>{body}</graph></graphml>"


AB = '<node id="a"/><node id="b"/>'


@pytest.mark.parametrize("size", [2, 3, 4, 8, 16, 17, 62, 63, 130])
@pytest.mark.parametrize("format", NETWORKX)
def test_networkx_agrees_both_ways(saved, format, size):
    write, read = NETWORKX[format]
    graph = nx.random_labeled_tree(size, seed=size)
    assert edges(to_networkx(read_tree(saved(write(graph))))) == edges(graph)
    assert edges(read(format_tree(from_networkx(graph), format))) == edges(graph)


def test_roots_of_networkx_graphs():
    def root(graph, **options):
        tree = from_networkx(graph, **options)
        return tree.names[tree.root], tree.root_assumed

    path = [("a", (1, 2)), ((1, 2), 0)]
    assert root(nx.Graph(path)) == ("a", True)
    assert root(nx.Graph(path, root=(1, 2))) == ((1, 2), False)
    assert root(nx.Graph(path, root=(1, 2)), root=0) == (0, False)
    assert root(nx.DiGraph(path).reverse()) == (0, False)
    assert root(nx.DiGraph(path), root=0) == (0, False)


def test_labels_of_networkx_graphs_are_text():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 0, 1: "x"}, "kind")
    tree = from_networkx(graph, label="kind")
    assert tree.labels == ("0", "x", "")
    assert from_networkx(to_networkx(tree)) == tree


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph(), "no nodes"),
        (nx.cycle_graph(3), "a cycle through 0, 1, 2"),
        (nx.empty_graph(2), "not connected"),
        (nx.MultiGraph([(0, 1), (0, 1)]), "given twice"),
        (nx.DiGraph([(0, 2), (1, 2)]), "2 has two parents, 0 and 1.*ask for the root 2"),
        (nx.DiGraph([(0, 1), (2, 3)]), "two roots, 0 and 2"),
        (nx.Graph([(0, 1)], root=7), "the root 7 is not a node"),
    ],
)
def test_graphs_that_are_no_trees(graph, message):
    with pytest.raises(InputError, match=message):
        from_networkx(graph)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (graphml('<edge source="b" target="a"/>' + AB), "b(a)"),
        (graphml(AB + '<edge source="b" target="a" directed="false"/>'), "a(b)"),
        ('\n<!DOCTYPE graphml SYSTEM "absent.dtd">' + graphml('<node id="&lt;"/>', ""), "<"),
        (
            graphml(
                '<node id="a"><data key="d0">x</data></node><node id="b"/>'
                '<edge source="a" target="b"><data key="d0">no</data></edge>',
                before='<key id="d0" attr.name="Label"><default>y</default></key>',
            ),
            "a=x(b=y)",
        ),
        (graphml('<node id="a"><data><y:NodeLabel>x<y:Model/></y:NodeLabel></data></node>'), "a=x"),
        ("\n".join(nx.generate_graphml(nx.Graph([(0, 1)], root=1))), "1(0)"),
        (json.dumps(nx.node_link_data(nx.Graph([(0, 1)], root=1), edges="edges")), "1(0)"),
        ('{"name": "a", "children": [{"name": "b"}, {"name": "c", "children": null}]}', "a(b,c)"),
        ("[-1, 0, 0]\n[1, -1]", "(,) / ()"),
        ("3\n1 2\n1 2\n2 0 1\n", "(())"),
        ("3\n0\n0\n2 0 1\n", "(,)"),
    ],
)
def test_read(sketch, text, tree):
    assert sketch(text) == tree


def test_a_dtd_beside_the_file_is_not_loaded(saved, sketch, refusal):
    dtd = saved('<!ENTITY word "secret"><!ATTLIST node id CDATA "given">', "graph.dtd")
    doctype = f'<!DOCTYPE graphml SYSTEM "{dtd}">'
    assert "this <node> has no 'id'" in refusal(doctype + graphml("<node/>"))
    assert "not expanded" in refusal(doctype + graphml('<node id="a&word;"/>'))
    declared = f'<!DOCTYPE graphml [<!ENTITY % outer SYSTEM "{dtd}"> %outer;]>'
    assert "not expanded" in refusal(declared + graphml('<node id="a"/>'))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t", graphml(AB + '\n<edge source="a" target="c"/>'), "line 2: an edge names 'c'"),
        ("t", graphml(AB + AB), "line 1: the node 'a' is listed twice"),
        ("t", graphml('<node id="a"><graph/></node>'), "line 1: not a tree: nested graphs"),
        ("t", graphml(AB)[:45], "line 1, column 40: not valid XML"),
        ("t.graphml", "<tree/>", "line 1: this is XML, but not GraphML"),
        ("t.g6", "Ch\nBw\n", "line 2: not a tree: a cycle through 0, 1, 2"),
        ("t.g6", "Chh", "line 1: 4 nodes take 1 characters, but there are 2"),
        ("t.s6", ":~~?@????", "line 1: not a tree: too few edges for 16777216 nodes"),
        ("t.lad", "2\n2 1\n1 0\n", "line 2: node 0 has degree 2, but lists 1"),
        ("t.lad", "2\n1 2\n1 0\n", "line 2: node 0 lists 2, but the nodes are 0 to 1"),
        ("t.lad", "3\n1 1\n1 0\n", "the first line promises 3 nodes, but only 2 follow"),
        ("t", '{"id": 1, "children": [{"id": 1}]}', "the node 1 is listed twice"),
        ("t", '{"id": 1, "kids": [{"id": 2}]}', "child nodes must be under 'children'"),
        ("t", '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": "1"}]}', "links: an edge"),
        ("t", '{"parents": [-1]}\n{"parents": [0]}', "line 2: parents: no root"),
        pytest.param("t.json", "[" * 5000 + "]" * 5000, "expected an edge", id="deep"),
        ("t", "digraph { a -> b }", "dot is written, but not read"),
    ],
)
def test_refused(refusal, name, text, message):
    assert refusal(text, name).startswith(message)


def test_a_label_attribute_that_no_node_has(refusal):
    for text in (graphml('<node id="a"/>'), '{"id": 1}', '{"nodes": [{"id": 1}], "edges": []}'):
        assert "no node has the attribute 'kind'" in refusal(text, label_column="kind")


def test_lad_puts_the_root_first_unless_directed():
    tree = Tree([2, 2, -1])
    assert format_tree(tree, "lad") == "3\n2 1 2\n1 0\n1 0\n"
    assert format_tree(tree, "directed-lad") == "3\n0\n0\n2 0 1\n"


def test_graph6_is_refused_where_it_would_be_huge():
    with pytest.raises(InputError, match="use sparse6"):
        format_tree(Tree(range(-1, limits.MAX_GRAPH6_NODES)), "graph6")


def test_labels_stay_text_in_dot():
    text = format_tree(Tree([-1, 0], ['"]; x [', "\\N&lt;\n"]), "dot")
    assert text.splitlines()[1:4] == [
        r'  0 [label="\"]; x ["];',
        r'  1 [label="\\N&amp;lt;\n"];',
        "  0 -> 1;",
    ]

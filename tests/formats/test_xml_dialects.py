"""phyloXML, NeXML, and what GraphML shares with them."""

import random
import warnings
from contextlib import suppress
from xml.etree import ElementTree

import pytest

from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.formats.trees import ReadOptions, read_tree, read_trees
from treecheck.formats.xml import graphml, nexml, parser, phyloxml
from treecheck.model import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")


def clade(name="", *inside):
    return f"<clade>{name and f'<name>{name}</name>'}{''.join(inside)}</clade>"


def phylo(*trees, rooted="true"):
    body = "".join(f'<phylogeny rooted="{rooted}">{tree}</phylogeny>' for tree in trees)
    return f'<phyloxml xmlns="http://www.phyloxml.org">{body}</phyloxml>'


def nex(*trees):
    taxa = '<otus id="o"><otu id="t1" label="Lynx"/><otu id="t2"/></otus>'
    body = f'{taxa}<trees otus="o">{"".join(trees)}</trees>'
    return f'<nex:nexml xmlns:nex="http://www.nexml.org/2009">{body}</nex:nexml>'


def cherry(top='root="true"', more="", element="tree"):
    return (
        f'<{element} id="T"><node id="a" otu="t1"/><node id="r" {top}/><node id="b" otu="t2"/>'
        f'<edge source="r" target="a" length="2"/><edge source="r" target="b"/>{more}</{element}>'
    )


def graph(first, second="", keys='<key id="k" for="node" attr.name="name"/>', more=""):
    nodes = f'<node id="a">{first}</node><node id="b">{second}</node>'
    body = f'<graph edgedefault="directed">{nodes}<edge source="a" target="b"/>{more}</graph>'
    return f"<graphml>{keys}{body}</graphml>"


TAXON = "<taxonomy><code>LYNLY</code><scientific_name>Lynx lynx</scientific_name></taxonomy>"
GENE = "<sequence><symbol>adh</symbol><name>dehydrogenase</name></sequence>"
NAME = '<data key="k">top</data>'
PREFIXED = """<p:phyloxml xmlns:p="http://www.phyloxml.org" xmlns:x="urn:other"><p:phylogeny>
<p:clade><x:name>no</x:name><name xmlns="urn:other">no</name><p:clade><p:name>a</p:name></p:clade>
</p:clade></p:phylogeny></p:phyloxml>"""


@pytest.mark.parametrize(
    ("text", "options", "tree"),
    [
        (phylo("<name>title</name>" + clade("", clade("a"), clade())), {}, "(a,)"),
        (phylo(clade("", GENE, TAXON, clade("", GENE))), {}, "Lynx lynx(dehydrogenase)"),
        (phylo(clade("", TAXON, clade("a"), "<name>late</name>")), {}, "late(a)"),
        (phylo(clade("\n  a &amp;\n  <![CDATA[<b>]]> "), clade("c")), {}, "a & <b> / c"),
        (phylo(clade("", "<reference><name>no</name></reference>")), {}, ""),
        (PREFIXED, {}, "(a)"),
        (phylo(clade("a"), clade("b", TAXON)), {"label_column": "code"}, " / LYNLY"),
        (phylo(clade("b", TAXON)), {"label_column": "taxonomy"}, "Lynx lynx"),
        (phylo(clade("b", GENE)), {"label_column": "sequence/name"}, "dehydrogenase"),
        (phylo(clade("b", '<property ref="x:y">7</property>')), {"label_column": "x:y"}, "7"),
        (nex(cherry()), {}, "r(a=Lynx,b=t2)"),
        (nex(cherry('label="own" otu="t1"')), {}, "r=own(a=Lynx,b=t2)"),
        (nex(cherry('label="own" otu="t1"')), {"label_column": "otu"}, "r=Lynx(a=Lynx,b=t2)"),
        (nex(cherry(more='<rootedge target="r"/>')), {}, "r(a=Lynx,b=t2)"),
        (nex(cherry(more='<rootedge target="a"/>')), {"root": "Lynx"}, "a=Lynx(r(b=t2))"),
        (
            nex('<tree><node id="a"><meta property="x:y" content="7"/></node></tree>'),
            {"label_column": "x:y"},
            "a=7",
        ),
        (graph(NAME), {}, "a=top(b)"),
        (
            graph(NAME, keys='<key id="k" attr.name="name"/><key id="k" for="edge"/>'),
            {},
            "a=top(b)",
        ),
        (graph(NAME, '<data key="label">low</data>'), {}, "a(b=low)"),
        (graph(NAME, '<data key="label">low</data>'), {"label_column": "name"}, "a=top(b)"),
        (graph(NAME, "<data><y:NodeLabel> </y:NodeLabel></data>"), {}, "a=top(b)"),
        (graph(NAME, keys='<key id="k" for="graph" attr.name="name"/>'), {}, "a(b)"),
        (graph("", keys='<key id="k" attr.name="Name"><default>x</default></key>'), {}, "a=x(b=x)"),
    ],
)
def test_read(sketch, text, options, tree):
    assert sketch(text, "t.xml", **options) == tree


def test_titles_and_roots():
    trees = read_trees(phylo("<name>one</name>" + clade("a"), clade("b"), rooted="false"))
    assert [(tree.title, tree.root_assumed) for tree in trees] == [("one", True), ("", True)]
    assert not read_tree(phylo(clade("a"))).root_assumed
    trees = read_trees(nex(cherry(), cherry("")))
    assert [(tree.title, tree.root_assumed) for tree in trees] == [("T", False), ("T", True)]


def test_edge_labels():
    text = phylo(
        clade("", '<clade branch_length="1"/>', clade("", "<branch_length>2</branch_length>"))
    )
    assert read_tree(text, ReadOptions(edge_label="branch_length")).edge_labels == ("", "1", "2")
    assert read_tree(nex(cherry()), ReadOptions(edge_label="length")).edge_labels == ("", "2", "")
    early = '<edge source="b" target="c"><data key="w">x</data></edge><node id="c"/>'
    tree = read_tree(graph("", more=early), ReadOptions(edge_label="w"))
    assert tree.edge_labels == ("", "", "x")


@pytest.mark.parametrize(
    ("text", "warning", "tree"),
    [
        (phylo(clade("a") + '<clade_relation id_ref_0="x"/>'), "may be a network", "a"),
        (phylo("", clade("a")), "with no <clade>", "a"),
        (phylo(clade("a", '<clade xmlns="urn:other"/>')), "skipped 'clade'", "a"),
        (nex(cherry(), cherry(element="network")), "<network> 'T'", "r(a=Lynx,b=t2)"),
        (nex(cherry(element="network"), cherry()), "<network> 'T'", "r(a=Lynx,b=t2)"),
        (graph('<data><node id="c"/></data>'), "skipped a <node>", "a(b)"),
    ],
)
def test_unused_structure_is_said(sketch, text, warning, tree):
    with pytest.warns(InputWarning, match=warning):
        assert sketch(text) == tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (phylo(clade("a") + clade("b")), "a second <clade> at its top"),
        (phylo(clade("a", f"<children>{clade('b')}</children>")), "no <clade> inside 'children'"),
        (phylo(clade("a")).removesuffix("</phyloxml>"), "cut short, inside 'phyloxml'"),
        ('<!DOCTYPE phyloxml [<!ENTITY a "b">]>' + phylo(clade("&a;")), "not expanded"),
        ('<!DOCTYPE nexml SYSTEM "absent.dtd">' + nex(cherry('label="&a;"')), "not expanded"),
        (nex(cherry(element="network")), "is not a tree, and the file has no <tree>"),
        (nex(cherry(more='<edge source="a" target="b"/>')), "b has two parents"),
        (nex(cherry(more='<rootedge target="a"/>')), "'a' is marked as the root.*--root"),
        (nex(cherry('otu="t9"')), "the OTU 't9'"),
        (nex(cherry(more='<node id="a"/>')), "'a' is listed twice"),
        (nex(cherry(more=cherry())), "no <tree> inside 'tree'"),
        (graph('<node id="c"/>'), "no <node> inside 'node'"),
        (graph("<data><graph/></data>"), "nested graphs"),
        (graph("", more="<hyperedge/>"), "hyperedges"),
        (graph("<locator/>"), "in another file"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_trees(text)


@pytest.mark.parametrize("text", [phylo(clade("a")), nex(cherry())])
def test_a_label_that_no_node_has(refusal, text):
    assert "no node has the attribute 'kind'" in refusal(text, label_column="kind")


def test_any_depth_across_chunks(saved):
    depth = 40_000
    tree = read_tree(saved(phylo("<clade><name>é and a</name>" * depth + "</clade>" * depth)))
    assert (tree.height, set(tree.labels)) == (depth - 1, {"é and a"})


def test_edges_wait_for_their_nodes_across_chunks(sketch, refusal, monkeypatch):
    monkeypatch.setattr(parser, "_CHUNK", 7)
    early = '\n<edge source="b" target="c"/><edge source="a" target="d"/><node id="d"/>'
    text = graph('<data key="k">t<b>no</b>op</data>', more=early + '<node id="c"/>')
    assert sketch(text) == "a=top(b(c),d)"
    assert refusal(graph("", more=early)).startswith("line 2: an edge names 'c'")


def test_the_size_of_chunks_changes_no_tree_and_no_message(monkeypatch):
    def outcome(text, options):
        try:
            trees = graphml.read(Document("t", text, options))
            return [(tree.to_json(), tree.root_assumed, type(tree)) for tree in trees]
        except InputError as error:
            return str(error)

    def element(name, attributes):
        data = "".join(
            f'<data key="{rng.choice(["k", "label", "other"])}">{rng.choice(texts)}</data>\n'
            for _ in range(rng.randrange(3))
        )
        return f"<{name} {attributes}>{data}</{name}>" if data else f"<{name} {attributes}/>"

    rng = random.Random(0)
    texts = ["x", "é y", "z\n"] * 9 + ["", "&lt;"]
    strays = '<node id="s"/>' * 40
    odd = [f"<!--{strays}-->", f"<![CDATA[{strays}]]>", f"<?x {strays}?>", '<node id="3"/>']
    odd += ['<edge source="7" target="5"/>', '<edge source="7" target="s"/>', '<node id="\1"/>']
    for _ in range(200):
        parts = [element("node", f'id="{node}"') for node in range(20)]
        parts += [
            element("edge", f'source="{rng.randrange(n)}" target="{n}"') for n in range(1, 20)
        ]
        parts += rng.sample(odd, rng.randrange(2))
        rng.shuffle(parts)
        body = rng.choice(["", "\n  "]).join(parts)
        text = f'<graphml><key id="k" attr.name="name"/><graph>{body}</graph></graphml>'
        options = ReadOptions(edge_label=rng.choice([None, "name"]))
        whole = outcome(text, options)
        with monkeypatch.context() as patch:
            patch.setattr(parser, "_CHUNK", rng.randint(20, 300))
            assert outcome(text, options) == whole


def test_trees_come_before_a_later_fault():
    trees = phyloxml.read(Document("t", phylo(clade("a"), "<clade>"), ReadOptions()))
    assert next(trees).labels == ("a",)
    with pytest.raises(InputError, match="not valid XML"):
        next(trees)


@pytest.mark.parametrize(
    ("root", "element", "what"),
    [
        ("graphml", "<g:node\nid='a'/>", "nodes"),
        ("graphml", "<edge />", "nodes"),
        ("graphml", "<graph/>", "trees"),
        ("phyloxml", "<clade>", "nodes"),
        ("phyloxml", "<phylogeny>", "trees"),
        ("nexml", "<node id='a'/>", "nodes"),
        ("nexml", "<tree id='a'/>", "trees"),
    ],
)
def test_limits_are_checked_before_parsing(refusal, monkeypatch, root, element, what):
    monkeypatch.setattr(limits, f"MAX_{what.upper()}", 20)
    assert refusal(f"<{root}><<{element * 21}").startswith(f"more than 20 {what}")


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (phyloxml, phylo("<name>t</name>" + clade("r", clade("", TAXON), clade("", GENE)))),
        (nexml, nex(cherry(more='<rootedge target="r"/>'), cherry(element="network"))),
        (graphml, graph(NAME, "<data><y:NodeLabel>x</y:NodeLabel></data>")),
    ],
    ids=["phyloxml", "nexml", "graphml"],
)
def test_elements_in_any_arrangement_give_trees_or_an_input_error(reader, text):
    rng = random.Random(0)
    for _ in range(400):
        root = ElementTree.fromstring(text.replace("y:", ""))
        for _ in range(rng.randint(1, 3)):
            moved, place = rng.choices(list(root.iter()), k=2)
            place.insert(0, ElementTree.fromstring(ElementTree.tostring(moved)))
            if moved.attrib and rng.random() < 0.3:
                del moved.attrib[rng.choice(sorted(moved.attrib))]
        options = ReadOptions(edge_label=rng.choice([None, "k", "name"]))
        document = Document("t", ElementTree.tostring(root, encoding="unicode"), options)
        with warnings.catch_warnings(action="ignore"), suppress(InputError):
            assert all(map(len, reader.read(document)))


def test_an_ampersand_that_is_no_entity(sketch, refusal):
    graph = '<graphml>{}<graph edgedefault="directed"><node id="{}"/></graph></graphml>'
    start = '<!DOCTYPE graphml SYSTEM "g.dtd?a&b;">'
    assert sketch(start + graph.format("<!-- R&D; --><?x &y;?>", "a"), "t.graphml") == "a"
    assert "'&b;' are not expanded" in refusal(start + graph.format("<!---->", "&b;"), "t.graphml")

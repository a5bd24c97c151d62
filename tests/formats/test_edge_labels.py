import warnings

import networkx
import pytest

import treecheck as tc
from treecheck.formats.graphs import to_networkx
from treecheck.formats.instances import read_instances, write_instance
from treecheck.formats.registry import FORMATS
from treecheck.formats.trees import WRITABLE, format_tree

pytestmark = pytest.mark.filterwarnings("error")
TREE = tc.Tree([-1, 0, 1, 0], "rabc", edge_labels=["", "x", "<y, z>", ""])
NAMED = {"json": None, "node-link": "label", "graphml": "label"}
NAMED |= dict.fromkeys(["tree-data", "csv", "tsv"], "edge_label")


@pytest.mark.parametrize("format", NAMED)
def test_round_trip_and_rerooting(saved, format):
    path = saved(format_tree(TREE, format))
    assert tc.read(path, edge_label=NAMED[format]) == TREE
    hung = tc.read(path, edge_label=NAMED[format], root="b")
    above = dict(zip(hung.labels, hung.edge_labels, strict=True))
    assert above == {"b": "", "a": "<y, z>", "r": "x", "c": ""}
    if NAMED[format]:
        assert tc.read(path).edge_labels is None
        with pytest.warns(tc.InputWarning, match="not compared"):
            tc.solve(path, TREE, labels="exact")


@pytest.mark.parametrize("format", WRITABLE)
def test_nothing_is_dropped_in_silence(format):
    plain = TREE.but(labels=None, edge_labels=None)
    for key, word, tree in (
        ("edge_labels", "edge labels", TREE.but(labels=None)),
        ("columns", "closed", plain.but(closed=[1])),
    ):
        with warnings.catch_warnings(record=True, action="always") as caught:
            kept = format_tree(tree, format) != format_tree(plain, format)
        assert kept == (key in FORMATS[format].holds)
        assert kept != any(word in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("a b x\nb c y\n", "3"),
        ("source,target,label\na,b,x\nb,c,y\n", "label"),
        ("a b {'kind': 'x'}\nb c {'w': 1, 'kind': 'y'}\n", "kind"),
    ],
)
def test_edge_lists(saved, text, name):
    expected = tc.Tree([-1, 0, 1], edge_labels=["", "x", "y"])
    assert tc.read(saved(text, "a.edges"), edge_label=name) == expected


def test_networkx(saved):
    pattern = networkx.Graph([(0, 1, {"label": 2})])
    host = networkx.Graph([("a", "b", {"label": 1}), ("c", "b", {"label": 2})])
    asked = {"mode": "unrooted", "labels": "exact", "edge_label": "label"}
    assert tc.places(pattern, host, **asked) == ["b", "c"]
    assert tc.verify(pattern, host, tc.solve(pattern, host, **asked), edge_label="label")
    assert len(list(tc.mappings(pattern, host, **asked))) == 2
    for unread in ({"labels": "exact"}, {"edge_label": "label"}):
        with pytest.warns(tc.InputWarning, match="not compared"):
            tc.solve(pattern, host, **unread)
    with pytest.warns(tc.InputWarning, match="no edge"):
        tc.from_networkx(host, edge_label="lable")
    assert tc.from_networkx(to_networkx(TREE), edge_label="label") == TREE
    written = saved("\n".join(networkx.generate_graphml(host)))
    assert tc.read(written, edge_label="label", root="c").edge_labels == ("", "2", "1")


def test_a_long_count_is_stored(tmp_path):
    instance = tc.Instance(TREE, TREE, "count", expect=7**9000)
    write_instance(tmp_path / "a.json", instance)
    assert read_instances(tmp_path / "a.json") == [instance]
    assert tc.read(tmp_path / "a.json") == instance

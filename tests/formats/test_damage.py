"""Damaged input of the kinds that are only read gives a tree or an InputError, and nothing else."""

import json
import random

import pytest

import treecheck as tc

pytestmark = pytest.mark.filterwarnings("ignore::treecheck.InputWarning")

LEAF = {"id": 2, "name": "a"}
SAMPLES = {
    "rows.json": json.dumps([{"id": 1, "name": "r"}, LEAF | {"parent": 1}, {"id": 3, "parent": 1}]),
    "rows.jsonl": '{"id": 1, "children": [2]}\n{"id": 2, "children": []}\n',
    "binary.json": json.dumps({"val": 1, "left": {"val": 2, "left": 4}, "right": None}),
    "wrapped.json": json.dumps({"meta": {}, "tree": [{"name": "r", "children": [LEAF]}]}),
    "treelib.json": json.dumps({"r": {"children": [{"a": {"children": ["b"]}}, "c"]}}),
    "links.json": json.dumps(
        {"nodes": [{"name": "r"}, {"name": "a"}], "links": [{"source": 0, "target": 1}]}
    ),
    "staff.csv": "emp_id,name,mgr_id\n1,Head,NULL\n2,Lead,1.0\n3,Clerk,2.0\n",
    "paths.csv": "id,size\na,\na.b,1\na.b.c,2\n",
    "nodes.dmp": "1\t|\t1\t|\tx\t|\n2\t|\t1\t|\ty\t|\n3\t|\t2\t|\ty\t|\n",
    "cell.swc": "# note\n1 1 0 0 0 1 -1\n2 3 1 0 0 1 1\n3 3 2 0 0 1 2\n",
    "t.gml": 'graph [ directed 1 node [ id 0 label "r" ] node [ id 1 ]'
    " edge [ source 0 target 1 ] ]",
    "phylo.xml": "<phyloxml><phylogeny><clade><clade><name>a</name></clade><clade/></clade>"
    "</phylogeny></phyloxml>",
    "nex.xml": '<nexml><otus id="o"><otu id="x" label="a"/></otus><trees otus="o"><tree id="t">'
    '<node id="r" root="true"/><node id="n" otu="x"/><edge id="e" source="r" target="n"/></tree>'
    "</trees></nexml>",
    "link.nex": "#NEXUS\nbegin taxa; title A; taxlabels x y; end;\nbegin trees; link taxa = A;\n"
    "tree t = (1,2); tree u = (2:0.1{0},1); end;\n",
    "numbered.mrg": "1\t(S (NP a) (VP b))\n2\t(S (VP c))\n",
    "s.conllu": "# sent_id = s\n1\ta\ta\tDET\t_\t_\t2\tdet\t_\t_\n"
    "2\tb\tb\tNOUN\t_\t_\t0\troot\t_\t_\n\n",
    "q.query": '(A|"b" /x.*/: (_ !) ; note\n)',
    "c.py": "def f(x):\n    return x + 1\n",
}
PIECES = [*'{}[]()<>",;:.\t\n-0 1', "null", "[]", "{}", '"children"', '"left"', '"parent"', "\xff"]


def damaged(rng, text):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(text) + 1), rng.randrange(len(text) + 1)
        new = rng.choice(["", rng.choice(PIECES), text[other : other + rng.randint(1, 20)]])
        text = text[:start] + new + text[start + rng.choice([0, 1, 1, 3, 12]) :]
    return text.encode("latin-1")


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_tree_or_a_clean_error(name, tmp_path):
    rng, seen = random.Random(name), set()
    (tmp_path / name).write_text(SAMPLES[name])
    assert len(tc.read(tmp_path / name)) > 1
    for _ in range(400):
        file = tmp_path / rng.choice([name, name, "unnamed"])
        file.write_bytes(damaged(rng, SAMPLES[name]))
        try:
            seen.update(type(tree).__mro__[-2] for tree in tc.read_all(file))
        except tc.InputError as error:
            seen.add(str(error).startswith(f"{file}: "))
    assert seen == {tc.Tree, True}

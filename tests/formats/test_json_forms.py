"""The shapes that hierarchies take in JSON."""

import json
import warnings

import pytest

import treecheck as tc
from treecheck.formats.collection import pieces
from treecheck.formats.text.blocks import BLOCK_BYTES
from treecheck.formats.trees import ReadOptions, format_tree

ROWS = [{"id": "k", "name": "r"}, {"id": "m", "name": "a", "parentId": "k"}]
NESTED = {"name": "r", "children": [{"name": "a"}]}


def newick(data, tmp_path, name="t.json", **options):
    text = data if isinstance(data, str) else json.dumps(data)
    (tmp_path / name).write_text(text)
    return "".join(
        format_tree(t, "newick").strip() for t in tc.read_all(tmp_path / name, **options)
    )


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (ROWS, "(a)r;"),
        (ROWS[::-1], "(a)r;"),
        ({"total": 2, "rows": ROWS}, "(a)r;"),
        ({"nodes": ROWS}, "(a)r;"),
        ([{"id": 1, "name": "r"}, {"id": 2, "name": "a", "parent": {"id": 1}}], "(a)r;"),
        ([{"id": 1, "name": "r", "children": [2]}, {"id": 2, "name": "a"}], "(a)r;"),
        ({"value": 0, "left": None, "right": {"value": 1, "left": 2, "right": None}}, "((2)1)0;"),
        ({"id": 1, "left": {"id": 2}, "right": {"id": 3}}, "(,);"),
        ({"root": {"val": 5, "left": {"val": 3}}}, "(3)5;"),
        ({"ok": True, "data": {"org": NESTED}}, "(a)r;"),
        ({"meta": {"title": "t"}, "tree": [NESTED, NESTED]}, "(a)r;(a)r;"),
        ({"r": {"children": [{"a": {"data": 1}}, "b"], "data": None}}, "(a,b)r;"),
        ({"name": "r", "nodes": [{"name": "a", "nodes": [{"name": "b"}]}]}, "((b)a)r;"),
        ({"name": "r", "children": [{"name": "a", "_children": [{"name": "b"}]}]}, "((b)a)r;"),
        ({"id": 1, "name": "r", "label": "x", "children": [{"id": 2}]}, "('')x;"),
        ({"name": "r", "children": [{"name": "a", "left": 10, "right": 20}]}, "(a)r;"),
        (
            {"nodes": [{"name": "r"}, {"name": "a"}], "links": [{"source": "r", "target": "a"}]},
            "(a)r;",
        ),
        ([NESTED, {"id": 7, "name": "z"}], "(a)r;'z';"),
    ],
)
def test_read_with_no_doubt(data, expected, tmp_path):
    with warnings.catch_warnings(action="error"):
        assert newick(data, tmp_path).replace("''", "") == expected.replace("''", "")


def test_rows_a_line_each_and_rows_whose_keys_are_named(tmp_path):
    assert newick("\n".join(map(json.dumps, ROWS)), tmp_path, "t.jsonl") == "(a)r;"
    odd = [{"x": "r", "y": None, "name": "r"}, {"x": "a", "y": "r", "name": "a"}]
    assert newick(odd, tmp_path, id_column="x", parent_column="y") == "(a)r;"


@pytest.mark.parametrize(
    ("data", "unused"),
    [
        (NESTED | {"staff": [{"name": "b"}]}, "'staff'"),
        ({"id": 1, "next": {"id": 2}}, "'next'"),
        ({"id": 1, "payload": {"size": 2}}, "'payload'"),
        ({"id": 1, "deputy": NESTED}, "'deputy'"),
        (
            {"nodes": [{"id": 1}, {"id": 2, "parent": 1}], "links": [{"source": 2, "target": 1}]},
            "'parent'",
        ),
    ],
)
def test_what_could_be_structure_is_not_dropped_in_silence(data, unused, tmp_path):
    with pytest.warns(tc.InputWarning, match=unused):
        newick(data, tmp_path)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('<?xml version="1.0"?><gexf xmlns="x"><graph/></gexf>', "GEXF"),
        ("<!DOCTYPE html><html></html>", "a web page"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', "Pajek"),
        ("format-version: 1.2\n\n[Term]\nid: X:1\n", "OBO"),
    ],
)
def test_a_format_that_is_not_read_is_named(text, name, tmp_path):
    with pytest.raises(tc.InputError, match=f"this is .*{name}.*, which is not read"):
        newick(text, tmp_path, "t.txt")


def test_a_long_file_of_rows_is_searched_as_one_tree(tmp_path):
    rows = ({"id": i, "parent": i - 1 if i else None, "name": f"n{i}"} for i in range(12_000))
    path = tmp_path / "rows.jsonl"
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    assert path.stat().st_size > 2 * BLOCK_BYTES
    assert len(list(pieces(str(path), ReadOptions()))) == 1


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ('[{"from": "r", "to": "a"}, {"from": "a", "to": "b"}]', "r(a(b))"),
        ('{"edges": [{"Source": 1, "Target": 2}, {"Source": 1, "Target": 3}]}', "1(2,3)"),
        ('[["r", "a"], ["r", "b", {"weight": 2}]]', "r(a,b)"),
        ('{"r": ["b", "a"], "b": ["c"]}', "r(b(c),a)"),
        ('[{"id": 1, "child_ids": [2]}, {"id": 2}]', "1(2)"),
        ('{"id": [5, 6], "parent": [null, 5]}', "5(6)"),
        ('[{"path": "r"}, {"path": "r/a"}]', "r=r(r/a=a)"),
        ('{"ID": 1, "Title": "r", "CHILDREN": [{"ID": 2, "Title": "a"}]}', "1=r(2=a)"),
        ('{"text": "r", "children": [{"text": "a"}]}', "r(a)"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_tables_and_other_spellings(sketch, text, tree):
    assert sketch(text, "t.json") == tree

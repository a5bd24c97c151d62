"""Trees in JSON: our parent lists, instances, and networkx's node-link and nested forms."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator
from typing import Any

from treecheck.formats.assembly.edges import (
    Graph,
    require_label,
    warn_of_no_edge_label,
    written_names,
)
from treecheck.formats.assembly.sourced import Sourced
from treecheck.formats.assembly.walk import nested
from treecheck.formats.json import jsontext
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within
from treecheck.model import InputError, Instance, Tree
from treecheck.model.errors import brief


def read(document: Document) -> Iterator[Tree]:
    found = jsontext.documents(document.text, document.suffix, _decode, document.first_line)
    for line, data in found:
        try:
            if isinstance(data, InputError):
                raise data
            listed = isinstance(data, list) and data and isinstance(data[0], dict)
            for item in data if isinstance(data, list) and listed else [data]:
                yield from _trees(item, document, alone=line is None and not listed)
        except InputError as error:
            raise jsontext.at_line(error, line) from None
        except RecursionError:
            # A message tried to quote a deep value.
            raise InputError("deeply nested JSON that is not a tree of ids and children") from None


def write(tree: Tree) -> str:
    return json.dumps({"parents": tree.parents, "labels": tree.labels} | tree.to_json()) + "\n"


def write_node_link(tree: Tree) -> str:
    ids = _ids(tree)
    edges = [
        {"source": ids[parent], "target": ids[node]} | _edge(tree, node, "label")
        for node, parent in enumerate(tree.parents)
        if parent >= 0
    ]
    nodes = [_attributes(tree, ids, node) for node in range(len(tree))]
    data = {"directed": True, "multigraph": False, "graph": {}, "nodes": nodes, "edges": edges}
    return json.dumps(data) + "\n"


def write_tree_data(tree: Tree) -> str:
    ids = _ids(tree)

    def before(node: int) -> str:
        own = _attributes(tree, ids, node) | _edge(tree, node, "edge_label")
        return json.dumps(own)[:-1] + ', "children": ['

    return nested(tree, before, ", ", lambda _: "]}") + "\n"


def _ids(tree: Tree) -> list[int] | list[str]:
    numbers = list(range(len(tree)))
    names = written_names(tree)
    return numbers if names == list(map(str, numbers)) else names


def _attributes(tree: Tree, ids: list[int] | list[str], node: int) -> dict[str, object]:
    return {"id": ids[node], "label": tree.labels[node]} if tree.labelled else {"id": ids[node]}


def _edge(tree: Tree, node: int, key: str) -> dict[str, object]:
    return {key: tree.edge_labels[node]} if tree.edge_labels and node != tree.root else {}


def _decode(text: str, start: int) -> tuple[Any, int]:
    try:
        return jsontext.decode(text, start)
    except RecursionError:
        from treecheck.formats.json.deepjson import decode_deep

        return decode_deep(text, start)


def _trees(data: object, document: Document, alone: bool) -> Iterator[Tree]:
    if isinstance(data, list):
        yield Tree(data)
    elif not isinstance(data, dict):
        raise InputError(f"expected a JSON object that holds a tree, found {brief(data)}")
    elif "parents" in data:
        yield Tree.from_json(data)
    elif "nodes" in data and "children" not in data:
        yield _node_link(data, document)
    elif "id" in data or "children" in data:
        yield _tree_data(data, document)
    elif data.keys() & {"pattern", "host", "format"}:
        instance = Instance.from_json(data)
        for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
            tree.title = role if alone else f"{instance.name} {role}".strip()
            yield tree
    else:
        wanted = "'parents', 'nodes' and 'edges', 'id' and 'children', or 'pattern' and 'host'"
        raise InputError(f"expected the keys {wanted}; found {brief(list(data))}")


def _node_link(data: dict[str, Any], document: Document) -> Tree:
    keys = [key for key in ("edges", "links") if key in data]
    if len(keys) != 1:
        raise InputError("a node-link graph needs either 'edges' or 'links'")
    directed = data.get("directed", False)
    if not isinstance(directed, bool):
        raise InputError(f"directed: expected true or false, found {brief(directed)}")
    graph, attribute = Graph(document.options.edge_label), document.options.label_column or "label"
    with errors_within("nodes"):
        for item in _objects(data["nodes"]):
            node = graph.declare(_id(item.get("id", len(graph.numbers))))
            if attribute in item:
                graph.labels[node] = _label(item[attribute])
    with errors_within(keys[0]):
        for item in _objects(data[keys[0]]):
            if "source" not in item or "target" not in item:
                raise InputError(f"an edge needs a source and a target: {brief(item)}")
            graph.join(_id(item["source"]), _id(item["target"]))
            graph.describe_edge(item)
    require_label(document.options.label_column, bool(graph.labels))
    about = data["graph"] if isinstance(data.get("graph"), dict) else {}
    root = document.options.root
    marked = None
    if root is None and not directed and about.get("root") is not None:
        marked = _id(about["root"])
        graph.require_root(marked)
    tree = graph.preorder_tree(directed, marked if root is None else root)
    tree.title = _label(about.get("name"))
    return tree


def _tree_data(data: dict[str, Any], document: Document) -> Tree:
    attribute = document.options.label_column
    parents: list[int] = []
    items: list[dict[str, Any]] = []
    stack = [(data, -1)]
    while stack:
        item, parent = stack.pop()
        for key, value in item.items():
            nests = isinstance(value, list) and value and isinstance(value[0], dict)
            if nests and "children" not in item and value[0].keys() & {"id", "name", key}:
                raise InputError(f"child nodes must be under 'children', not under {brief(key)}")
        with errors_within("children"):
            children = [] if item.get("children") is None else _objects(item["children"])
        stack.extend((child, len(parents)) for child in reversed(children))
        parents.append(parent)
        items.append(item)
    require_label(attribute, any(attribute in item for item in items))
    # D3's hierarchies have no ids, and call a label a name.
    attribute = attribute or ("name" if "name" in data and "id" not in data else "label")
    labels = [_label(item.get(attribute)) for item in items]
    graph = Graph()
    if all("id" in item for item in items):
        for item in items:
            graph.declare(_id(item["id"]))
    # This form has no edges of its own: a child holds the label of the edge to it.
    asked = document.options.edge_label
    present = any((asked or "edge_label") in item for item in items[1:])
    if asked is not None and items[1:] and not present:
        warn_of_no_edge_label(asked)
    edges = None if asked is None else ["", *(_label(item.get(asked)) for item in items[1:])]
    tree = Sourced(parents, labels, edge_labels=edges, names=graph.numbers or None)
    tree.unread = "edge_label" if present and asked is None else None
    return tree


def _objects(value: object) -> list[dict[str, Any]]:
    if not isinstance(value, list):
        raise InputError(f"expected a list of objects, found {brief(value)}")
    for item in value:
        if not isinstance(item, dict):
            raise InputError(f"expected an object, found {brief(item)}")
    return value


def _id(value: object) -> Hashable:
    """As Python keys, 1, 1.0 and true would be one node; and a tuple key is a list in JSON."""
    if type(value) in (str, int):
        return value
    if value is None or isinstance(value, dict):
        raise InputError(f"a node's id must be a string or a number, not {brief(value)}")
    return json.dumps(value)


def _label(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return str(value)

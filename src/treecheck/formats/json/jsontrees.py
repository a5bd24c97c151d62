"""The reader of JSON: it decides which form of tree a document has, and calls that form's code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from treecheck.formats.json import jsontext
from treecheck.formats.json.nesting import (
    CAPITALISED,
    Item,
    child_keys,
    from_treelib,
    lower_known_keys,
    members,
    nested_tree,
)
from treecheck.formats.json.nodelink import node_link
from treecheck.formats.json.rows import (
    is_row,
    trees_of_columns,
    trees_of_map,
    trees_of_pairs,
    trees_of_rows,
)
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Instance, Tree
from treecheck.model.errors import brief

_WRAPPER_KEYS = {"tree", "trees", "root", "data", "hierarchy", "graph", "result"}


def read(document: Document) -> Iterator[Tree]:
    found = jsontext.documents(document.text, document.suffix, _decode, document.first_line)
    capitalised = re.search(CAPITALISED, document.text)
    for line, data in found:
        try:
            if capitalised:
                lower_known_keys(data)
            if line is not None and is_row(data):
                # These lines are the rows of one table, so gather the rest of them.
                line, data = None, [data, *(_value_or_raise(*each) for each in found)]
            yield from _trees(_value_or_raise(None, data), document, alone=line is None)
        except InputError as error:
            raise jsontext.at_line(error, line) from None
        except RecursionError:
            # Quoting a deeply nested value in an error message overflowed the stack.
            raise InputError("deeply nested JSON that is not a tree of ids and children") from None


def _value_or_raise(line: int | None, data: object) -> object:
    if isinstance(data, InputError):
        raise jsontext.at_line(data, line)
    return data


def _decode(text: str, start: int) -> tuple[Any, int]:
    try:
        return jsontext.decode(text, start)
    except RecursionError:
        from treecheck.formats.json.deepjson import decode_deep

        return decode_deep(text, start)


def _trees(data: object, document: Document, alone: bool) -> Iterator[Tree]:
    """The trees of one JSON value. Unless it is `alone` in its file, an instance's two trees get
    its name in their titles."""
    if isinstance(data, list) and data and isinstance(data[0], dict):
        yield from _trees_of_list(data, document)
    elif isinstance(data, list) and data and isinstance(data[0], list):
        yield from trees_of_pairs(data, document)
    elif isinstance(data, list):
        yield Tree(data)
    elif not isinstance(data, dict):
        raise InputError(f"expected a JSON object that holds a tree, found {brief(data)}")
    elif "parents" in data:
        yield Tree.from_json(data)
    elif "nodes" in data and "children" not in data and data.keys() & {"edges", "links"}:
        yield node_link(data, document)
    elif child_keys(data):
        yield nested_tree(data, document)
    elif data.keys() & {"pattern", "host"} or str(data.get("format")).startswith("treecheck"):
        instance = Instance.from_json(data)
        for role, tree in (("pattern", instance.pattern), ("host", instance.host)):
            tree.title = role if alone else f"{instance.name} {role}".strip()
            yield tree
    elif isinstance(data.get("id"), list) and (trees := trees_of_columns(data, document)):
        yield from trees
    elif treelib := from_treelib(data):
        yield nested_tree(treelib, document)
    elif wrapped := _wrapped_trees(data, document) or (
        "id" not in data and trees_of_map(data, document)
    ):
        yield from wrapped
    elif "nodes" in data:
        raise InputError("a node-link graph needs either 'edges' or 'links'")
    elif "id" in data:
        yield nested_tree(data, document)
    else:
        wanted = "'parents', 'nodes' and 'edges', 'id' and 'children', or 'pattern' and 'host'"
        raise InputError(f"expected the keys {wanted}; found {brief(list(data))}")


def _trees_of_list(items: list[Any], document: Document) -> Iterator[Tree]:
    """The trees of a list of objects, read as the rows of a table or else as a tree each."""
    if all(map(is_row, items)) and (trees := trees_of_rows(items, document)):
        yield from trees
        return
    references = (key for item in members(items) for key in item if "parent" in key.lower())
    key = next((key for key in references if key != "parents"), None)
    if len(items) > 1 and (key or all(is_row(item) and "children" not in item for item in items)):
        unused = f"{brief(key)} is not used" if key else "no key links them"
        document.warn(
            f"each object is read as a tree, and {unused}; "
            "if they are rows, give --id-column and --parent-column"
        )
    for item in items:
        yield from _trees(item, document, alone=False)


def _wrapped_trees(data: Item, document: Document) -> list[Tree]:
    """The trees inside a wrapper such as {"tree": ...}. One with no title is titled by its key."""
    trees: list[Tree] = []
    wrappers = [data]
    for wrapper in wrappers:
        for key, value in wrapper.items():
            inner, found = members(value), []
            if any(map(_holds_a_tree, inner)):
                found = list(_trees(value, document, alone=False))
            elif isinstance(value, list) and len(inner) == len(value) > 1:
                found = trees_of_rows(inner, document)
            elif (
                key == "edges" and value and isinstance(value, list) and isinstance(value[0], list)
            ):
                found = trees_of_pairs(value, document)
            elif isinstance(value, dict):
                wrappers.append(value)
            if (
                found
                and isinstance(value, list)
                and wrapper.keys() & {"id", "name"} & inner[0].keys()
                and len(found) > 1
                and any(map(_holds_a_tree, inner))
            ):
                raise InputError(f"child nodes must be under 'children', not under {brief(key)}")
            for tree in found:
                tree.title = tree.title or key
            trees += found
    if (
        trees
        and data.keys() & {"id", "name"}
        and not {tree.title for tree in trees} <= _WRAPPER_KEYS
    ):
        document.warn(
            f"the tree is taken from {brief(trees[0].title)}; the object around it is no node"
        )
    return trees


def _holds_a_tree(item: Item) -> bool:
    graph = "nodes" in item and item.keys() & {"edges", "links"}
    return bool(
        graph or isinstance(item.get("parents"), list) or child_keys(item) or from_treelib(item)
    )

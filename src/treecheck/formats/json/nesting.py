"""Trees as nested objects: with `children`, with `left` and `right`, or in treelib's form."""

from __future__ import annotations

from typing import Any

from treecheck.formats.assembly.edges import Graph, require_label, warn_of_no_edge_label
from treecheck.formats.assembly.sourced import Sourced
from treecheck.formats.json.values import label_text, node_id, objects
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

Item = dict[str, Any]
# D3 keeps the children of a collapsed node under "_children".
_LISTS = ("children", "_children")
_SIDES = ("left", "right")
_BINARY_LABELS = ("val", "value", "key", "data")
_TEXT_LABELS = ("text", "title")
_KNOWN = {
    *_LISTS,
    *_SIDES,
    *_TEXT_LABELS,
    "id",
    "name",
    "label",
    "val",
    "value",
    "nodes",
    "edges",
    "links",
    "source",
    "target",
}
#: Finds a known key that begins with a capital, as .NET and Go write them.
CAPITALISED = '"(?=[A-Z])(?i:' + "|".join(sorted(_KNOWN)) + ')"\\s*:'


def members(value: object) -> list[Item]:
    """The dicts in a list, or a list of the value itself if it is a dict. Otherwise empty."""
    return [
        item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)
    ]


def lower_known_keys(data: object) -> None:
    """Change keys such as "Children" to lower case, in place and at every depth.

    A key is left alone if it may be a node's name in a map: if it holds a list of plain values, or
    holds an object and is neither "Left" nor "Right".
    """
    waiting = [data]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list):
            waiting += item
        elif isinstance(item, dict):
            waiting += item.values()
            for key in [k for k in item if k.lower() in _KNOWN and k.lower() not in item]:
                value = item[key]
                if isinstance(value, list):
                    known = bool(members(value)) or (not value and key.lower() in _LISTS)
                else:
                    known = not isinstance(value, dict) or key.lower() in _SIDES
                if known:
                    item[key.lower()] = item.pop(key)


def child_keys(root: Item) -> tuple[str, ...]:
    """The keys under which this object nests its children. Empty if it is not a nested node."""
    if any(isinstance(root.get(side), dict) for side in _SIDES):
        return (*_LISTS, *_SIDES)
    if root.keys() & _LISTS or all(root.get(side, 0) is None for side in _SIDES):
        return _LISTS
    # Any other key counts only if it holds a list here and in a child, and no other key does so.
    own = [key for key, value in root.items() if isinstance(value, list)]
    recurring = [k for k in own if any(isinstance(item.get(k), list) for item in members(root[k]))]
    return tuple(recurring) if len(recurring) == 1 else ()


def from_treelib(data: Item) -> Item | None:
    """Convert treelib's `{"r": {"children": ["leaf", {"inner": {...}}]}}` to objects with "name"
    and "children". None if the data has another form, or its root has no children."""
    root: Item = {}
    stack: list[tuple[object, Item]] = [(data, root)]
    while stack:
        given, item = stack.pop()
        if isinstance(given, str):
            item["name"] = given
            continue
        if not isinstance(given, dict) or len(given) != 1:
            return None
        ((item["name"], inner),) = given.items()
        if not isinstance(inner, dict) or not inner or inner.keys() - {"children", "data"}:
            return None
        if not isinstance(below := inner.get("children", []), list):
            return None
        item["children"] = [{} for _ in below]
        stack += zip(below, item["children"], strict=True)
    return root if root["children"] else None


def nested_tree(root: Item, document: Document) -> Tree:
    keys = child_keys(root) or _LISTS
    parents: list[int] = []
    items: list[Item] = []
    unused: dict[str, None] = {}
    stack = [(root, -1)]
    while stack:
        item, parent = stack.pop()
        children = [child for key in keys for child in _children(item, key)]
        for key, value in item.items():
            if key not in keys and isinstance(value, dict | list) and _may_be_nodes(item, key):
                if isinstance(value, list) and not item.keys() & keys:
                    raise InputError(
                        f"child nodes must be under {keys[0]!r}, not under {brief(key)}"
                    )
                unused[key] = None
        stack.extend((child, len(parents)) for child in reversed(children))
        parents.append(parent)
        items.append(item)
    if len(items) == 1:
        unused |= {key: None for key, value in root.items() if members(value)}
    if unused:
        document.warn(
            f"the objects under {', '.join(map(brief, list(unused)[:3]))} are not read as nodes; "
            f"if they are children, put them under {keys[0]!r}"
        )
    return _assembled(parents, items, _label_key(items, keys, document), document)


def _children(item: Item, key: str) -> list[Item]:
    value = item.get(key)
    if value is None or value == {}:
        return []
    if key in _SIDES and not isinstance(value, list):
        if isinstance(value, dict):
            return [value]
        # A plain value, as in {"left": 2}, is a leaf. It is stored under each likely label key.
        return [dict.fromkeys(("name", *_BINARY_LABELS), value) | {"bare": True}]
    with errors_within(key):
        return objects(value)


def _may_be_nodes(item: Item, key: str) -> bool:
    """Whether a key that is not read holds objects that look like nodes."""
    marks = {"id", "name", key, *_LISTS, *_SIDES}
    for other in members(item[key])[:1]:
        alike = len(other) > 1 and other.keys() <= item.keys()
        return bool(alike or other.keys() & marks)
    return False


def _label_key(items: list[Item], keys: tuple[str, ...], document: Document) -> str:
    """The key that holds the labels: the one asked for, or else the best that the nodes have."""
    asked, root = document.options.label_column, items[0]
    if asked and asked.lower() in _KNOWN and not any(asked in item for item in items):
        asked = asked.lower()
    require_label(asked, any(asked in item for item in items))
    # D3's hierarchies have no ids, and call a label a name.
    if asked or ("name" in root and "id" not in root):
        return asked or "name"
    choices = ("label", "name", *(_BINARY_LABELS if "left" in keys else ()), *_TEXT_LABELS)
    own = [item for item in items if "bare" not in item]
    return next((key for key in choices if any(key in item for item in own)), "name")


def _assembled(parents: list[int], items: list[Item], attribute: str, document: Document) -> Tree:
    labels = [label_text(item.get(attribute)) for item in items]
    graph = Graph()
    if all("id" in item for item in items):
        for item in items:
            graph.declare(node_id(item["id"]))
    # This form has no edges of its own: a child holds the label of the edge to it.
    asked = document.options.edge_label
    present = any((asked or "edge_label") in item for item in items[1:])
    if asked is not None and items[1:] and not present:
        warn_of_no_edge_label(asked)
    edges = None if asked is None else ["", *(label_text(item.get(asked)) for item in items[1:])]
    tree = Sourced(parents, labels, edge_labels=edges, names=graph.numbers or None)
    tree.unread = "edge_label" if present and asked is None else None
    return tree

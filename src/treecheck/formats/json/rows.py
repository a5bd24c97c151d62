"""JSON that is a table: a list of flat objects or of pairs, or a map from nodes to others."""

from __future__ import annotations

from typing import Any

from treecheck.formats.json.nesting import Item, child_keys, members
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_OTHER_FORMS = {"parents", "nodes", "pattern", "host"}


def is_row(item: object) -> bool:
    """Whether a JSON value is an object that is one row of a table, with no nested tree."""
    if not isinstance(item, dict) or item.keys() & _OTHER_FORMS:
        return False
    if "children" in item and not members(item["children"]):
        return True
    inner = (other for value in item.values() for other in members(value))
    return not child_keys(item) and not any(map(child_keys, inner))


def trees_of_rows(rows: list[Item], document: Document) -> list[Tree]:
    """The trees in a list of objects, each a row with keys as headings. [] if no layout fits."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    return _trees(header, [[row.get(key) for row in rows] for key in header], document)


def trees_of_columns(data: Item, document: Document) -> list[Tree]:
    """The trees in {"id": [...], "parent": [...]}, as data frames write it; else []."""
    even = all(isinstance(cells, list) and len(cells) == len(data["id"]) for cells in data.values())
    return _trees(list(data), list(data.values()), document) if even else []


def trees_of_pairs(pairs: list[Any], document: Document) -> list[Tree]:
    """The trees in an edge list [["a", "b"], ...]. networkx's trailing attributes are ignored."""
    for pair in pairs:
        ends = [end for end in pair if not isinstance(end, dict)] if isinstance(pair, list) else []
        if len(ends) != 2 or ends != pair[:2]:
            raise InputError(f"expected an edge, as a list of two nodes; found {brief(pair)}")
    return _trees([], [[pair[end] for pair in pairs] for end in (0, 1)], document)


def trees_of_map(data: Item, document: Document) -> list[Tree]:
    """The trees in a map from each node to its children, or to its parent. [] if it is neither."""
    values = list(data.values())
    lists = [value for value in values if isinstance(value, list)]
    if any(lists) and len(lists) + values.count(None) == len(values):
        plain = all(isinstance(child, str | int) for children in lists for child in children)
        return _trees(["node", "children"], [list(data), values], document) if plain else []
    linked = not lists and not data.keys().isdisjoint(map(_cell, values))
    if linked and len(data) > 1 and not members(values):
        document.warn("read as a map from each node to its parent")
        return _trees(["node", "parent"], [list(data), values], document)
    return []


def _trees(header: list[str], values: list[list[Any]], document: Document) -> list[Tree]:
    from treecheck.formats.layouts.choose import choose
    from treecheck.formats.layouts.sheet import Sheet

    lists = {
        column: [list(map(_cell, cell)) if isinstance(cell, list) else [] for cell in cells]
        for column, cells in enumerate(values)
        if list in set(map(type, cells))
    }
    columns = [list(map(_cell, cells)) for cells in values]
    return choose([Sheet(document, header, columns, lists=lists)]) if any(columns) else []


def _cell(value: Any) -> str:
    """A JSON value as the text of a cell. An object stands for its "id"; null or a list is ""."""
    value = value.get("id") if isinstance(value, dict) else value
    return "" if value is None or isinstance(value, dict | list) else str(value)

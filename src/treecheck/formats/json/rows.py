"""A flat object for each node, which names its parent or lists its children's ids."""

from __future__ import annotations

from typing import Any

from treecheck.formats.json.nesting import Item, child_keys, members
from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

_OTHER_FORMS = {"parents", "nodes", "pattern", "host"}


def is_row(item: object) -> bool:
    """Whether it holds no tree of its own."""
    if not isinstance(item, dict) or item.keys() & _OTHER_FORMS:
        return False
    if "children" in item and not members(item["children"]):
        return True
    inner = (other for value in item.values() for other in members(value))
    return not child_keys(item) and not any(map(child_keys, inner))


def tree_of_rows(rows: list[Item], document: Document) -> Tree | None:
    """None if no key refers to another."""
    from treecheck.formats.assembly.records import tree_of_records

    header = list(dict.fromkeys(key for row in rows for key in row))
    columns = [[_cell(row.get(key)) for row in rows] for key in header]
    lists = [row["children"] for row in rows if isinstance(row.get("children"), list)]
    if any(lists) and "id" in header and not any("parent" in key.lower() for key in header):
        ids, above = columns[header.index("id")], dict[str, str]()
        for own, row in zip(ids, rows, strict=True):
            for child in map(_cell, row.get("children") or ()):
                if above.setdefault(child, own) != own:
                    raise InputError(f"not a tree: {brief(child)} is a child of two nodes")
        if strays := sorted(above.keys() - set(ids)):
            raise InputError(f"children: no object has the id {brief(strays[0])}")
        header, columns = [*header, "parent"], [*columns, [above.get(own, "") for own in ids]]
    return tree_of_records(header, columns, document)


def _cell(value: Any) -> str:
    """A reference may be an object with the id."""
    value = value.get("id") if isinstance(value, dict) else value
    return "" if value is None or isinstance(value, dict | list) else str(value)

"""JSON values as ids and labels."""

from __future__ import annotations

import json
from collections.abc import Hashable
from typing import Any

from treecheck.model import InputError
from treecheck.model.errors import brief


def objects(value: object) -> list[dict[str, Any]]:
    """Return the value if it is a list of JSON objects, and else raise InputError."""
    if not isinstance(value, list):
        raise InputError(f"expected a list of objects, found {brief(value)}")
    for item in value:
        if not isinstance(item, dict):
            raise InputError(f"expected an object, found {brief(item)}")
    return value


def node_id(value: object) -> Hashable:
    """A node's id as a dict key. Strings and integers stay; floats, booleans and lists become JSON.

    Otherwise 1, 1.0 and true would be one key, and a list (networkx's tuple) could be no key.
    """
    if type(value) in (str, int):
        return value
    if value is None or isinstance(value, dict):
        raise InputError(f"a node's id must be a string or a number, not {brief(value)}")
    return json.dumps(value)


def label_text(value: object) -> str:
    return "" if value is None else str(value)

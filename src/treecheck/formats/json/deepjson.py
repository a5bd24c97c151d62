"""JSON of any depth: the standard parser recurses, and a nested tree may be very tall."""

from __future__ import annotations

from json import JSONDecodeError
from typing import Any

from treecheck.formats.json.jsontext import decode, next_offset, unique_keys

_CLOSERS = {"[": "]", "{": "}"}


def decode_deep(text: str, position: int) -> tuple[Any, int]:
    """Like `jsontext.decode`, but with an explicit stack, so that any depth can be read."""
    # For each open bracket: its closer, and the items so far (in an object, keys and values).
    stack: list[tuple[str, list[Any]]] = []
    while True:
        position = next_offset(text, position)
        closer = _CLOSERS.get(text[position : position + 1])
        if closer is None:
            value, position = decode(text, position)
        else:
            position = next_offset(text, position + 1)
            if not text.startswith(closer, position):
                stack.append((closer, []))
                position = _key(text, position, *stack[-1])
                continue
            value = [] if closer == "]" else {}
            position += 1
        while stack:
            closer, items = stack[-1]
            items.append(value)
            position = next_offset(text, position)
            if text.startswith(",", position):
                position = _key(text, position + 1, closer, items)
                break
            if not text.startswith(closer, position):
                raise JSONDecodeError("Expecting ',' delimiter", text, position)
            stack.pop()
            value, position = items, position + 1
            if closer == "}":
                value = unique_keys(list(zip(items[::2], items[1::2], strict=True)))
        else:
            return value, position


def _key(text: str, position: int, closer: str, items: list[Any]) -> int:
    """In an object, add the next key to `items` and return the offset after its colon.

    In a list, return `position` unchanged.
    """
    if closer == "]":
        return position
    position = next_offset(text, position)
    if not text.startswith('"', position):
        raise JSONDecodeError("Expecting property name enclosed in double quotes", text, position)
    key, position = decode(text, position)
    items.append(key)
    position = next_offset(text, position)
    if not text.startswith(":", position):
        raise JSONDecodeError("Expecting ':' delimiter", text, position)
    return position + 1

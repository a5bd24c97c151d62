"""Counting what brackets hold without parsing them, so that too much is refused at once."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from operator import countOf

from treecheck.formats.text import limits

_CHUNK = 1 << 22
_CLASSES = bytes(
    byte if byte in b"()" else 32 if byte < 128 and chr(byte).isspace() else 97
    for byte in range(256)
)


def require_few_groups(text: str, pair: str) -> None:
    """Each outermost pair of these brackets is a tree."""
    if text.count(pair[0]) <= limits.MAX_TREES:
        return
    marks = pair.encode()
    # As signed bytes, these are 1 and -1.
    steps = bytes.maketrans(marks, b"\x01\xff")
    others = bytes(byte for byte in range(256) if byte not in marks)
    depth = groups = 0
    for chunk in _chunks(text):
        moves = chunk.translate(steps, others)
        for _ in range(4):
            # Dropping inner leaves is much quicker than adding them up.
            moves = moves.replace(b"\x01\x01\xff", b"\x01").replace(b"\x01\xff\xff", b"\xff")
        groups += countOf(accumulate(memoryview(moves).cast("b"), initial=depth), 0) - (not depth)
        depth += len(moves) - 2 * moves.count(255)
        limits.require_trees(groups)


def list_nodes(text: str) -> int:
    """The lists, and the atoms that are not first in one. Counting stops above the limit."""
    nodes = 0
    for chunk in _chunks(text):
        shape = chunk.translate(_CLASSES)
        while b"(  " in shape:
            shape = shape.replace(b"  ", b" ")
        nodes += shape.count(b"(") + shape.count(b" a") + shape.count(b")a") - shape.count(b"( a")
        if nodes > limits.MAX_NODES:
            break
    return nodes


def without_strings(text: str) -> str:
    """With a letter for each "string". A regular expression takes several times as long."""
    text = text.replace("\\\\", "a").replace('\\"', "a")
    kept, inside = [], 0
    for start in range(0, len(text), _CHUNK):
        parts = text[start : start + _CHUNK].split('"')
        kept.append("a" * inside + "a".join(parts[inside::2]))
        inside = (inside + len(parts) - 1) % 2
    return "".join(kept)


def _chunks(text: str) -> Iterator[bytes]:
    for start in range(0, len(text), _CHUNK):
        yield text[start : start + _CHUNK].encode("ascii", "replace")

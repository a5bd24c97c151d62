"""Counting trees and nodes without parsing, so that a file over a limit is refused quickly."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from operator import countOf

from treecheck.formats.text import limits

_CHUNK = 1 << 22
_BLANKS = [byte for byte in range(128) if chr(byte).isspace()]
_NOT_ATOM = dict.fromkeys(_BLANKS, ord(" ")) | {byte: byte for byte in b"()"}
# A table for `translate`: parentheses stay, white space becomes " ", and all else becomes "a".
_CLASSES = bytes(_NOT_ATOM.get(byte, ord("a")) for byte in range(256))


def require_few_groups(text: str, pair: str) -> None:
    """Refuse a text with too many trees, counting each outermost `pair` of brackets as a tree.

    It counts the zeros among the prefix sums of +1 and -1, in linear time.
    """
    if text.count(pair[0]) <= limits.MAX_TREES:
        return
    marks = pair.encode()
    # An opening bracket becomes 1, and a closing one 255, which is -1 as a signed byte.
    steps = bytes.maketrans(marks, b"\x01\xff")
    others = bytes(byte for byte in range(256) if byte not in marks)
    depth = groups = 0
    for chunk in _chunks(text):
        moves = chunk.translate(steps, others)
        for _ in range(4):
            # Drop the "()" of "(()" and "())", which is much quicker than summing over it.
            moves = moves.replace(b"\x01\x01\xff", b"\x01").replace(b"\x01\xff\xff", b"\xff")
        # The sums begin with the depth before this chunk, which closes no group if it is 0.
        groups += countOf(accumulate(memoryview(moves).cast("b"), initial=depth), 0) - (not depth)
        depth += len(moves) - 2 * moves.count(255)
        limits.require_trees(groups)


def list_nodes(text: str) -> int:
    """Count the nodes of S-expressions: the lists, and the atoms that are not first in a list.

    Counting stops once it is above MAX_NODES.
    """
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
    """The text with a letter in place of each "string". A regex takes several times as long."""
    text = text.replace("\\\\", "a").replace('\\"', "a")
    # `inside` is 1 if the next chunk begins within a string, else 0.
    kept, inside = [], 0
    for start in range(0, len(text), _CHUNK):
        parts = text[start : start + _CHUNK].split('"')
        outside = "a".join(parts[inside::2])
        kept.append("a" + outside if inside else outside)
        inside = (inside + len(parts) - 1) % 2
    return "".join(kept)


def _chunks(text: str) -> Iterator[bytes]:
    for start in range(0, len(text), _CHUNK):
        yield text[start : start + _CHUNK].encode("ascii", "replace")

"""Reading a file of many trees in blocks, so that memory does not grow with the file's size."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator

from treecheck.formats.text.files import FilePath, opened, require_size, unpacked

#: Some hundreds of sentences: a worthwhile task for a worker, and a few megabytes once parsed.
BLOCK_BYTES = 1 << 18
# A ")" that ends a line, where the next line opens a list, perhaps after a sentence's number.
_LIST_END = rb"\)\s*\n(?=(?:\d+[.:]?[ \t]*)?\()"
# For each format: a pattern for the boundary between two trees, and the pairs of brackets that must
# balance before it for the boundary to be real.
_ENDS = {
    "conllu": (rb"\n[ \t\r]*\n", b""),
    "newick": (rb";[ \t\r]*\n(?=[(\[])", b"()[]"),
    "bracket": (rb"\}\s*\n(?=\{)", b"{}"),
    "sexpr": (_LIST_END, b"()"),
    "penn": (_LIST_END, b"()"),
    "json": (rb"\}\s*\n(?=\{)", b""),
}
#: The formats that `whole_trees` can cut.
DIVISIBLE = tuple(_ENDS)
#: The line in which CoNLL-U Plus names its columns. It also applies to the blocks after it.
COLUMNS_LINE = re.compile(r"#[ \t]*global\.columns[ \t]*=(.*)")


def raw_blocks(path: FilePath) -> Generator[bytes, None, None]:
    """A file's bytes in blocks, unpacked if gzipped. An empty file gives one empty block."""
    with opened(path) as stream, unpacked(stream) as content:
        yield content.read(BLOCK_BYTES)
        yield from iter(lambda: content.read(BLOCK_BYTES), b"")


def whole_trees(blocks: Iterator[bytes], format: str | None) -> Iterator[bytes]:
    """Regroup blocks of bytes so that each new block holds only whole trees.

    No cut is made where the brackets do not balance. With no format, the result is a single block.
    """
    end, marks = _ENDS[format] if format else (b"", b"")
    held = bytearray()
    for block in blocks:
        found = end and re.match(rb"(?s).*" + end, block)
        if found and _balanced(part := bytes(held) + found[0], marks):
            yield part
            held = bytearray(block[found.end() :])
        else:
            held += block
            require_size(len(held))
            if found and len(held) > 64 * BLOCK_BYTES:
                # Stop cutting: the brackets may never balance, and recounting is quadratic.
                end = b""
    yield bytes(held)


def _balanced(data: bytes, marks: bytes) -> bool:
    """Whether each pair, as in b"()[]", opens as often as it closes. Escaped ones do not count."""
    counts = [data.count(mark) - data.count(bytes([ord("\\"), mark])) for mark in marks]
    return counts[::2] == counts[1::2]

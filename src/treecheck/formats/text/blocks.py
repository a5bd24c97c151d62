"""A file of many trees a block at a time, so that its size does not decide the memory used."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator

from treecheck.formats.text.files import FilePath, opened, require_size, unpacked

#: Some hundreds of sentences: enough to share work among, and a few megabytes once read.
BLOCK_BYTES = 1 << 18
# A treebank may have a number before each sentence.
_LIST_END = rb"\)\s*\n(?=(?:\d+[.:]?[ \t]*)?\()"
# For each format, up to the last place where a tree may end, and marks that must pair before it.
_ENDS = {
    "conllu": (rb"\n[ \t\r]*\n", b""),
    "newick": (rb";[ \t\r]*\n(?=[(\[])", b"()[]"),
    "bracket": (rb"\}\s*\n(?=\{)", b"{}"),
    "sexpr": (_LIST_END, b"()"),
    "penn": (_LIST_END, b"()"),
    "json": (rb"\}\s*\n(?=\{)", b""),
}
DIVISIBLE = tuple(_ENDS)
#: CoNLL-U Plus names its columns in such a line, which also holds for the blocks after it.
COLUMNS_LINE = re.compile(r"#[ \t]*global\.columns[ \t]*=(.*)")


def raw_blocks(path: FilePath) -> Generator[bytes, None, None]:
    """The bytes of a file, unpacked if it is gzipped. The first block may be empty."""
    with opened(path) as stream, unpacked(stream) as content:
        yield content.read(BLOCK_BYTES)
        yield from iter(lambda: content.read(BLOCK_BYTES), b"")


def whole_trees(blocks: Iterator[bytes], format: str | None) -> Iterator[bytes]:
    """The same bytes, cut only between trees. With no format, or in doubt, they are not cut."""
    end, marks = _ENDS[format] if format else (b"", b"")
    held = bytearray()
    for block in blocks:
        found = end and re.match(rb"(?s).*" + end, block)
        if found and _paired(part := bytes(held) + found[0], marks):
            yield part
            held = bytearray(block[found.end() :])
        else:
            held += block
            require_size(len(held))
            if found and len(held) > 64 * BLOCK_BYTES:
                end = b""  # The marks may never pair, and counting them again is quadratic.
    yield bytes(held)


def _paired(data: bytes, marks: bytes) -> bool:
    counts = [data.count(mark) - data.count(bytes([ord("\\"), mark])) for mark in marks]
    return counts[::2] == counts[1::2]

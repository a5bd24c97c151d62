"""graph6 and sparse6, nauty's one-line formats for undirected graphs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import isqrt

from treecheck.formats.assembly.edges import numbered_tree
from treecheck.formats.assembly.walk import parents_in, root_first
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import errors_within, numbered_lines
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

# Each character holds six bits, added to the code of "?".
_ZERO = 63
# The number of nodes, in six, three or one characters.
_SIZE = re.compile(r"~~([?-~]{6})|~([?-~]{3})|([?-}])")


def read(document: Document) -> Iterator[Tree]:
    limits.require_trees(document.text.count("\n") - document.text.count("\n\n"))
    for number, line in numbered_lines(document.text):
        line = line.removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
        if line:
            with errors_within(f"line {number}"):
                yield _tree(line)


def fits(line: str) -> bool:
    """Whether a line can be sparse6, or graph6 of the length that its number of nodes requires."""
    try:
        size, body = _split(line)
    except InputError:
        return False
    return line.startswith(":") or len(body) == _length(size)


def write(tree: Tree) -> str:
    size = len(tree)
    if size > limits.MAX_GRAPH6_NODES:
        raise InputError(f"it grows too large above {limits.MAX_GRAPH6_NODES:,} nodes; use sparse6")
    body = bytearray([_ZERO]) * _length(size)
    for low, high in _edges(tree):
        index, bit = divmod(high * (high - 1) // 2 + low, 6)
        body[index] += 32 >> bit
    digits = [size] if size < _ZERO else [_ZERO, size >> 12, size >> 6 & 63, size & 63]
    return bytes(_ZERO + digit for digit in digits).decode() + body.decode() + "\n"


def write_sparse(tree: Tree) -> str:
    import networkx

    graph = networkx.empty_graph(len(tree))
    graph.add_edges_from(_edges(tree))
    return str(networkx.to_sparse6_bytes(graph, header=False).decode())


def _edges(tree: Tree) -> Iterator[tuple[int, int]]:
    for node, parent in enumerate(parents_in(root_first(tree), tree.parents)):
        if parent >= 0:
            yield min(node, parent), max(node, parent)


def _length(size: int) -> int:
    """How many characters graph6 needs for the edges, at one bit for each pair of nodes."""
    return (size * (size - 1) // 2 + 5) // 6


def _split(line: str) -> tuple[int, str]:
    """The number of nodes, and the characters that hold the edges."""
    line = line.removeprefix(":")
    if line.startswith(("&", ";")):
        raise InputError("digraph6 and incremental sparse6 are not read")
    if bad := re.search("[^?-~]", line):
        raise InputError(f"{brief(bad[0])} is not a character of graph6 or sparse6")
    found = _SIZE.match(line)
    if not found:
        raise InputError("the number of nodes is cut short")
    size = 0
    for character in found[found.lastindex or 0]:
        size = size << 6 | ord(character) - _ZERO
    return size, line[found.end() :]


def _tree(line: str) -> Tree:
    size, body = _split(line)
    limits.require_nodes(size)
    edges = _sparse_edges(line, size, body) if line[0] == ":" else _dense_edges(size, body)
    return numbered_tree(size, ((source, target, 0) for source, target in edges), directed=False)


def _sparse_edges(line: str, size: int, body: str) -> list[tuple[int, int]]:
    import networkx

    # Checked first, because networkx builds every node that the line claims to have.
    entries = 6 * len(body) // (1 + max(1, (size - 1).bit_length()))
    if not size - 1 <= entries <= 2 * size + 3:
        amount = "few" if entries < size else "many"
        raise InputError(f"not a tree: too {amount} edges for {size} nodes")
    return list(networkx.from_sparse6_bytes(line.encode()).edges())


def _dense_edges(size: int, body: str) -> list[tuple[int, int]]:
    """Decode graph6's upper triangle, in which the pair low < high is bit C(high, 2) + low."""
    # networkx visits every pair of nodes in Python; this visits only the edges.
    if len(body) != _length(size):
        raise InputError(f"{size} nodes take {_length(size)} characters, but there are {len(body)}")
    edges = []
    for found in re.finditer("[^?]", body):
        for bit in range(6):
            if ord(found[0]) - _ZERO & 32 >> bit:
                index = 6 * found.start() + bit
                high = (1 + isqrt(1 + 8 * index)) // 2
                if high >= size:
                    raise InputError("the padding at the end is not zero")
                edges.append((index - high * (high - 1) // 2, high))
        if len(edges) > size:
            # This many edges must contain a cycle, which the caller will report.
            break
    return edges

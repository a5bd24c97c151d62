"""How much one file may hold. The limits keep a wrong file from exhausting the memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treecheck.model import InputError, Tree

#: After decompression. Ten million nodes of GraphML, the wordiest format, fit.
MAX_BYTES = 1 << 30
#: In one tree file, or in one instance. Several gigabytes once read.
MAX_NODES = 30_000_000
#: A tree costs as much memory as a dozen nodes, however small it is.
MAX_TREES = 2_000_000
#: A reduction turns each vector into many nodes, so far fewer rows are ever of use.
MAX_VECTOR_ROWS = 10_000_000
#: Copying or printing a JSON value recurses, so a deeper one would fail long after it was read.
MAX_JSON_DEPTH = 100
#: graph6 spends a bit on every pair of nodes: 33 MB at this size.
MAX_GRAPH6_NODES = 20_000


def require_nodes(count: int) -> None:
    if count > MAX_NODES:
        raise InputError(f"more than {MAX_NODES:,} nodes, the limit for one file")


def require_trees(count: int) -> None:
    if count > MAX_TREES:
        raise InputError(f"more than {MAX_TREES:,} trees, the limit for one file; split it")


def counted(found: Iterable[Tree]) -> Iterator[Tree]:
    """Yield the trees of one file, and raise InputError once they exceed MAX_NODES or MAX_TREES."""
    nodes = 0
    for count, tree in enumerate(found, 1):
        nodes += len(tree)
        require_nodes(nodes)
        require_trees(count)
        yield tree

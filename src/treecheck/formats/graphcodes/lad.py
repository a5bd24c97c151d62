"""LAD: the number of nodes, then for each node a line with its degree and its neighbours."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from treecheck.formats.assembly.edges import numbered_tree
from treecheck.formats.assembly.walk import parents_in, root_first
from treecheck.formats.text import limits
from treecheck.formats.text.document import Document
from treecheck.formats.text.files import numbered_lines
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def read(document: Document) -> Iterator[Tree]:
    size, arcs = _arcs(document.text)
    # Some programs list an undirected edge at both of its ends, and some at one.
    edges = [
        (source, target, line)
        for (source, target), line in arcs.items()
        if source <= target or (target, source) not in arcs
    ]
    # Directed if no edge is listed at both ends, and no node is listed as a neighbour twice.
    downward = len({target for _, target, _ in edges}) == len(arcs)
    yield numbered_tree(size, edges, downward or document.options.format == "directed-lad")


def fits(text: str) -> bool:
    """Whether the first line counts the lines after it. In an edge list, one fewer would follow."""
    limits.require_nodes(text.count("\n") - 1)
    lines = (line for _, line in numbered_lines(text) if not line.startswith("#"))
    return next(lines, "") == str(sum(1 for _ in lines))


def write(tree: Tree) -> str:
    tree = Tree(parents_in(root_first(tree), tree.parents))
    return _lists(len(tree), (sorted(tree.neighbours(node)) for node in range(len(tree))))


def write_directed(tree: Tree) -> str:
    return _lists(len(tree), tree.children)


def _lists(size: int, lists: Iterable[Sequence[int]]) -> str:
    lines = (" ".join(map(str, (len(nodes), *nodes))) + "\n" for nodes in lists)
    return f"{size}\n" + "".join(lines)


def _numbers(text: str) -> Iterator[tuple[int, list[int]]]:
    for number, line in numbered_lines(text):
        if not line.startswith("#"):
            if not re.fullmatch(r"(?:[0-9]{1,18}+(?:\s++|\Z))++", line):
                raise InputError(f"line {number}: expected whole numbers, found {brief(line)}")
            yield number, list(map(int, line.split()))


def _arcs(text: str) -> tuple[int, dict[tuple[int, int], int]]:
    """The number of nodes, and the line of each (node, neighbour)."""
    lines = _numbers(text)
    number, first = next(lines, (1, []))
    if len(first) != 1:
        raise InputError(f"line {number}: expected the number of nodes, alone on its line")
    size, node = first[0], -1
    limits.require_nodes(size)
    arcs: dict[tuple[int, int], int] = {}
    for node, (number, (degree, *neighbours)) in enumerate(lines):
        place = f"line {number}: node {node}"
        if node == size:
            raise InputError(f"line {number}: more lines than the {size} nodes of the first line")
        if degree != len(neighbours):
            raise InputError(f"{place} has degree {degree}, but lists {len(neighbours)} nodes")
        for other in neighbours:
            if other >= size:
                raise InputError(f"{place} lists {other}, but the nodes are 0 to {size - 1}")
            if (node, other) in arcs:
                raise InputError(f"{place} lists {other} twice")
            arcs[node, other] = number
    if node + 1 < size:
        raise InputError(f"the first line promises {size} nodes, but only {node + 1} follow")
    return size, arcs

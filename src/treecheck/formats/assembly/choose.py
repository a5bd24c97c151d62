"""Choosing one tree of a file, and the root of a tree."""

from __future__ import annotations

import re

from treecheck.formats.text.document import Document
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief


def pick_tree(trees: list[Tree], pick: int | str | None, document: Document) -> Tree:
    count = len(trees)
    if pick is None:
        if count > 1:
            document.warn(
                f"it holds {count} trees; using the first (--tree picks one by name or index, 0 to "
                f"{count - 1})"
            )
        return trees[0]
    named = [index for index, tree in enumerate(trees) if tree.title and tree.title == pick]
    index = _number(pick, count)
    if index is not None:
        if named and index not in named:
            document.warn(f"using the tree at index {index}; the one named so is at {named[0]}")
        return trees[index]
    if len(named) == 1:
        return trees[named[0]]
    if named:
        places = ", ".join(map(str, named[:10]))
        raise InputError(f"{len(named)} trees are named {brief(pick)}; pick by index: {places}")
    titles = list(dict.fromkeys(tree.title for tree in trees if tree.title))
    names = f", and the names begin {', '.join(map(brief, titles[:5]))}" if titles else ""
    raise InputError(f"there is no tree {brief(pick)}; indices run from 0 to {count - 1}{names}")


def with_root(tree: Tree, root: str | int) -> Tree:
    """Hung from the node with this name, else this label, else (if it has no names) number."""
    nodes: list[int] = []
    if tree.names is not None:
        nodes = [node for node, name in enumerate(tree.names) if name == root]
        nodes = nodes or [node for node, name in enumerate(tree.names) if str(name) == str(root)]
    if not nodes and root:
        nodes = [node for node, label in enumerate(tree.labels) if label == root]
    if len(nodes) > 1:
        raise InputError(f"the root {brief(root)} is ambiguous: {len(nodes)} nodes are called so")
    number = nodes[0] if nodes else _number(root, len(tree) if tree.names is None else 0)
    if number is None:
        kinds = f"label or number (0 to {len(tree) - 1})" if tree.names is None else "name or label"
        raise InputError(f"the root {brief(root)} is no node's {kinds}")
    return tree.rerooted(number)


def _number(value: object, count: int) -> int | None:
    if re.fullmatch("0|[1-9][0-9]{0,9}", str(value)) and int(str(value)) < count:
        return int(str(value))
    return None

"""Choosing one tree of a file, and the root of a tree."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.text.document import Document, Unread
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

#: How many nodes to read past the picked tree. It is enough to count the trees of a small file.
_LOOK_AHEAD = 1_000


def pick_tree(trees: Iterator[Tree], pick: int | str | None, document: Document) -> Tree:
    """The tree whose index or title is `pick`. With None, the first, and a warning of any others.

    An index takes precedence over a title. Reading stops soon after the tree is found. `trees` must
    not have been started, because this sets `document.wanted` for their reader.
    """
    index = 0 if pick is None else _number_below(pick, 10**10)
    document.wanted = lambda tree_index, title: tree_index == index or title == pick
    titles, found, complete = _scan(trees, index, pick, document)
    count = len(titles)
    named = [tree_index for tree_index, title in enumerate(titles) if title and title == pick]
    if pick is None and count > 1:
        many, last = (count, f"0 to {count - 1}") if complete else ("several", "from 0")
        document.warn(
            f"it holds {many} trees; using the first (--tree picks one by name or index, {last})"
        )
    if index in found:
        if named and index not in named:
            document.warn(f"using the tree at index {index}; the one named so is at {named[0]}")
        return found[index]
    if len(named) == 1:
        return found[named[0]]
    if named:
        places = ", ".join(map(str, named[:10]))
        raise InputError(f"{len(named)} trees are named {brief(pick)}; pick by index: {places}")
    titles = list(dict.fromkeys(filter(None, titles)))
    names = f", and the names begin {', '.join(map(brief, titles[:5]))}" if titles else ""
    raise InputError(f"there is no tree {brief(pick)}; indices run from 0 to {count - 1}{names}")


def _scan(
    trees: Iterator[Tree], index: int | None, pick: int | str | None, document: Document
) -> tuple[list[str], dict[int, Tree], bool]:
    """Read until the pick is settled. Return the titles seen, a dict by index of the trees that
    match `index` or `pick`, and whether the end of the file was reached."""
    titles: list[str] = []
    found: dict[int, Tree] = {}
    # A title must be unique, so read on until there are as many trees with this title as there are
    # occurrences of it in the text.
    mentions = 0
    if index is None:
        name = re.escape(str(pick))
        mentions = len(re.findall(rf"{name}(?![\w.-])(?<![\w.-]{name})", document.text))
    ahead = 0
    try:
        for tree_index, tree in enumerate(trees):
            titles.append(tree.title)
            if index in found or (index is None and found and len(found) >= mentions):
                ahead += len(tree)
                if ahead > _LOOK_AHEAD:
                    return titles, found, False
            if not isinstance(tree, Unread) and (
                tree_index == index or (pick and tree.title == pick)
            ):
                found[tree_index] = tree
    except InputError as error:
        # An error right after the picked tree is fatal: a stray bracket may have ended it early.
        if not ahead:
            raise
        document.warn(f"reading stopped, past the tree that is used, at: {error}")
        return titles, found, False
    return titles, found, True


def with_root(tree: Tree, root: str | int) -> Tree:
    """The tree rerooted at the node with the name `root`, or else with that label.

    If the tree has no names, `root` may also be a node's number.
    """
    nodes: list[int] = []
    if tree.names is not None:
        nodes = [node for node, name in enumerate(tree.names) if name == root]
        nodes = nodes or [node for node, name in enumerate(tree.names) if str(name) == str(root)]
    if not nodes and root:
        nodes = [node for node, label in enumerate(tree.labels) if label == root]
    if len(nodes) > 1:
        raise InputError(f"the root {brief(root)} is ambiguous: {len(nodes)} nodes are called so")
    number = nodes[0] if nodes else _number_below(root, len(tree) if tree.names is None else 0)
    if number is None:
        kinds = f"label or number (0 to {len(tree) - 1})" if tree.names is None else "name or label"
        raise InputError(f"the root {brief(root)} is no node's {kinds}")
    return tree.rerooted(number)


def _number_below(value: object, count: int) -> int | None:
    """`value` as an integer from 0 to `count` - 1, or None if it does not spell one."""
    if re.fullmatch("0|[1-9][0-9]{0,9}", str(value)) and int(str(value)) < count:
        return int(str(value))
    return None

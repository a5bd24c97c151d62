"""Choosing one tree of a file, and the root of a tree."""

from __future__ import annotations

import re
from collections.abc import Iterator

from treecheck.formats.text.document import Document, Unread
from treecheck.model import InputError, Tree
from treecheck.model.errors import brief

#: So many nodes are read past the picked tree, which is enough to count the trees of a small file.
_LOOK_AHEAD = 1_000


def pick_tree(trees: Iterator[Tree], pick: int | str | None, document: Document) -> Tree:
    """Reads little more of `trees` than it must. They must not have been started."""
    index = 0 if pick is None else _number(pick, 10**10)
    document.wanted = lambda place, title: place == index or title == pick
    titles, found, complete = _scan(trees, index, pick, document)
    count = len(titles)
    named = [place for place, title in enumerate(titles) if title and title == pick]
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
    """The titles that were seen, the trees that may be meant, and whether the file was finished."""
    titles: list[str] = []
    found: dict[int, Tree] = {}
    # A name must be unique, so reading goes on while the text may hold it again.
    mentions = 0
    if index is None:
        name = re.escape(str(pick))
        mentions = len(re.findall(rf"{name}(?![\w.-])(?<![\w.-]{name})", document.text))
    ahead = 0
    try:
        for place, tree in enumerate(trees):
            titles.append(tree.title)
            if index in found or (index is None and found and len(found) >= mentions):
                ahead += len(tree)
                if ahead > _LOOK_AHEAD:
                    return titles, found, False
            if not isinstance(tree, Unread) and (place == index or (pick and tree.title == pick)):
                found[place] = tree
    except InputError as error:
        # A fault right after the tree may mean that a stray bracket ended it too early.
        if not ahead:
            raise
        document.warn(f"reading stopped, past the tree that is used, at: {error}")
        return titles, found, False
    return titles, found, True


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

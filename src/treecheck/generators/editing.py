"""Every edit of a tree, for the generators and the shrinker alike.

An edit takes a Tree or a Draft, and returns a changed copy of the same type in about linear time.
It carries all the tree's columns and names none. Except where it renumbers, it keeps the relative
order of the node numbers, on which a failure may depend.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import eq
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from treecheck.model import Tree
from treecheck.model.keys import COLUMNS, LABELS, Column

if TYPE_CHECKING:  # --solver-python imports this module, in a Python as old as 3.10.
    from typing import Self


class Editable(Protocol):
    """All that an edit knows of a tree."""

    @property
    def parents(self) -> Sequence[int]: ...
    def columns(self) -> dict[str, Sequence[Any]]: ...
    @classmethod
    def from_columns(cls, parents: Sequence[int], columns: Mapping[str, Sequence[Any]]) -> Self: ...


T = TypeVar("T", bound=Editable)


def declared(key: str) -> Column:
    """The declaration of one of a tree's `columns()`."""
    return COLUMNS.get(key, LABELS)


def shape_of(tree: Editable) -> Tree:
    """A Tree with the same parents, for its traversals."""
    return tree if isinstance(tree, Tree) else Tree(tree.parents)


def subtree(tree: Editable, top: int) -> list[int]:
    """`top` and the nodes below it, in increasing order."""
    inside, parents = {top}, tree.parents
    for node in shape_of(tree).order:
        if parents[node] in inside:
            inside.add(node)
    return sorted(inside)


def renumbered(tree: T, kept: Sequence[int], parents: Sequence[int] | None = None) -> T:
    """The tree on the connected nodes `kept`, numbered in that order.

    If `parents` is given, it is used in place of the tree's own.
    """
    parents = tree.parents if parents is None else parents
    number = {node: position for position, node in enumerate(kept)}
    columns = {key: [values[node] for node in kept] for key, values in tree.columns().items()}
    return tree.from_columns([number.get(parents[node], -1) for node in kept], columns)


def arranged(tree: T, children: Sequence[Sequence[int]]) -> T:
    """The tree with these lists of children, numbered breadth first. Unlisted nodes are lost."""
    parents = list(tree.parents)
    order = [parents.index(-1)]
    for node in order:
        order += children[node]
        for child in children[node]:
            parents[child] = node
    return renumbered(tree, order, parents)


def mirrored(tree: T) -> T:
    return arranged(tree, [siblings[::-1] for siblings in shape_of(tree).children])


def is_top_down(tree: Tree) -> bool:
    """Whether the root is 0 and parents come before their children."""
    return isinstance(tree.order, range)


def top_down(tree: Tree) -> Tree:
    """The tree with root 0 and parents before children, renumbered only if it must be."""
    return tree if is_top_down(tree) else renumbered(tree, tree.preorder)


def is_in_preorder(tree: Tree) -> bool:
    """Whether the nodes are numbered in preorder. If so, `spliced` keeps left-to-right order."""
    return all(map(eq, tree.preorder, range(len(tree))))


def in_preorder(tree: Tree) -> Tree:
    return tree if is_in_preorder(tree) else renumbered(tree, tree.preorder)


def numbered_like(old: Tree, new: Tree) -> Tree:
    """`new`, renumbered top-down if `old` was top-down, and otherwise unchanged."""
    return top_down(new) if is_top_down(old) else new


def swapped(tree: T, one: int, other: int) -> T:
    """With the numbers of two nodes exchanged."""
    order = list(range(len(tree.parents)))
    order[one], order[other] = other, one
    return renumbered(tree, order)


def spliced(tree: T, nodes: Iterable[int]) -> T:
    """The tree without these nodes. The root is never removed.

    The children of a removed node move up to the nearest remaining ancestor.
    """
    parents = list(tree.parents)
    gone = set(nodes) - {parents.index(-1)}
    if not gone:
        return tree
    for node in shape_of(tree).order:
        if parents[node] in gone:
            parents[node] = parents[parents[node]]
    return renumbered(tree, [node for node in range(len(parents)) if node not in gone], parents)


def cut(tree: T, tops: Iterable[int]) -> T:
    """Without the subtrees of these nodes. The root stays."""
    parents = tree.parents
    gone = set(tops) - {parents.index(-1)}
    for node in shape_of(tree).order:
        if parents[node] in gone:
            gone.add(node)
    return renumbered(tree, [node for node in range(len(parents)) if node not in gone])


def narrowed(tree: Tree, degree: int | None) -> Tree:
    """The tree with each node's smallest subtrees cut off, to leave at most `degree` children."""
    if degree is None or tree.degree <= degree:
        return tree
    ranked = (sorted(below, key=lambda node: -len(tree.spans[node])) for below in tree.children)
    return cut(tree, [node for below in ranked for node in below[degree:]])


def hoisted(tree: T, top: int) -> T:
    """Only the subtree of `top`."""
    return renumbered(tree, subtree(tree, top))


def relinked(tree: T, new_parents: Mapping[int, int]) -> T:
    """With some nodes moved, given as {node: new parent}. The result may not be top-down."""
    parents = [new_parents.get(node, above) for node, above in enumerate(tree.parents)]
    return tree.from_columns(parents, tree.columns())


def moved(tree: Tree, node: int, parent: int) -> Tree:
    """The tree with `node` moved under `parent`; unchanged if `parent` is in `node`'s subtree."""
    if parent in subtree(tree, node):
        return tree
    return numbered_like(tree, relinked(tree, {node: parent}))


def extended(tree: T, parent: int, label: str, text: str = "") -> T:
    """With a new leaf under `parent`, numbered last. Its other labels are `text`."""
    columns = tree.columns()
    for key, values in columns.items():
        other = text if declared(key).is_text else declared(key).blank
        columns[key] = [*values, label if key == "labels" else other]
    return tree.from_columns([*tree.parents, parent], columns)


def assigned(tree: T, key: str, node: int, value: Any) -> T:
    """With this value for one node in one column. Unchanged if either is missing."""
    columns = tree.columns()
    if key not in columns or node < 0:
        return tree
    columns[key] = [*columns[key][:node], value, *columns[key][node + 1 :]]
    return tree.from_columns(tree.parents, columns)


def keeping(tree: T, is_kept: Callable[[str], bool]) -> T:
    """With only the labels, and those optional columns whose key `is_kept`."""
    columns = tree.columns()
    kept = {key: values for key, values in columns.items() if key == "labels" or is_kept(key)}
    return tree if len(kept) == len(columns) else tree.from_columns(tree.parents, kept)


def text_keys(tree: Editable) -> list[str]:
    """The keys of the columns that hold labels, "labels" first."""
    return [key for key in tree.columns() if declared(key).is_text]


def texts(tree: Editable) -> list[str]:
    """The labels of the nodes, then those of each other column of text."""
    found: list[str] = []
    for key, values in tree.columns().items():
        if (column := declared(key)).is_text:
            start = len(found)
            found += values
            if column.held_by != "node":
                del found[start + tree.parents.index(-1)]
    return found


def renamed(tree: T, names: Mapping[str, str]) -> T:
    """With each of its `texts` that is in `names` replaced."""
    columns = tree.columns()
    for key in text_keys(tree):
        columns[key] = [names.get(label, label) for label in columns[key]]
    return tree.from_columns(tree.parents, columns)

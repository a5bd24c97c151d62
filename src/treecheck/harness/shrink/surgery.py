"""Edits that return a changed copy of one tree, each in about linear time.

Except where they renumber, they keep the relative order of the node numbers, on which a failure may
depend.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from operator import eq

from treecheck.generators.numbering import is_top_down, renumbered
from treecheck.model import Tree


def preorder(tree: Tree, top: int | None = None) -> list[int]:
    order, waiting = [], [tree.root if top is None else top]
    while waiting:
        order.append(waiting.pop())
        waiting += reversed(tree.children[order[-1]])
    return order


def sizes(tree: Tree) -> list[int]:
    """The number of nodes in each node's subtree."""
    counts = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        counts[tree.parents[node]] += counts[node]
    return counts


def top_down(tree: Tree) -> Tree:
    """The tree with root 0 and parents before children, renumbered only if it must be."""
    return tree if is_top_down(tree) else renumbered(tree, preorder(tree))


def is_in_preorder(tree: Tree) -> bool:
    """Whether the nodes are numbered in preorder. If so, `spliced` keeps left-to-right order."""
    return all(map(eq, tree.preorder, range(len(tree))))


def in_preorder(tree: Tree) -> Tree:
    return tree if is_in_preorder(tree) else renumbered(tree, tree.preorder)


def numbered_like(old: Tree, new: Tree) -> Tree:
    """`new`, renumbered top-down if `old` was top-down, and otherwise unchanged."""
    return top_down(new) if is_top_down(old) else new


def rerooted(tree: Tree, root: int) -> Tree:
    return numbered_like(tree, tree.rerooted(root))


def swapped(tree: Tree, one: int, other: int) -> Tree:
    """With the numbers of two nodes exchanged."""
    order = list(range(len(tree)))
    order[one], order[other] = other, one
    return renumbered(tree, order)


def spliced(tree: Tree, nodes: Iterable[int]) -> Tree:
    """The tree without these nodes. The root is never removed.

    The children of a removed node move up to the nearest remaining ancestor, with their edge
    labels.
    """
    gone = set(nodes) - {tree.root}
    if not gone:
        return tree
    parents = list(tree.parents)
    for node in tree.order:
        if parents[node] in gone:
            parents[node] = parents[parents[node]]
    return renumbered(tree, [node for node in range(len(tree)) if node not in gone], parents)


def cut(tree: Tree, tops: Iterable[int]) -> Tree:
    """Without the subtrees of these nodes. The root stays."""
    gone = set(tops) - {tree.root}
    for node in tree.order:
        if tree.parents[node] in gone:
            gone.add(node)
    return spliced(tree, gone)


def narrowed(tree: Tree, degree: int | None) -> Tree:
    """The tree with each node's smallest subtrees cut off, to leave at most `degree` children."""
    if degree is None or tree.degree <= degree:
        return tree
    counts = sizes(tree)
    ranked = (sorted(below, key=lambda node: -counts[node]) for below in tree.children)
    return cut(tree, [node for below in ranked for node in below[degree:]])


def hoisted(tree: Tree, top: int) -> Tree:
    """Only the subtree of `top`."""
    return renumbered(tree, sorted(preorder(tree, top)))


def moved(tree: Tree, node: int, parent: int) -> Tree:
    """The tree with `node` moved under `parent`; unchanged if `parent` is in `node`'s subtree."""
    if parent in preorder(tree, node):
        return tree
    parents = list(tree.parents)
    parents[node] = parent
    return numbered_like(tree, tree.but(parents=parents))


def extended(tree: Tree, parent: int, label: str, edge: str = "") -> Tree:
    """The tree with a new leaf under `parent`, numbered last."""
    edges = tree.edge_labels and [*tree.edge_labels, edge]
    return tree.but(
        parents=[*tree.parents, parent], labels=[*tree.labels, label], edge_labels=edges
    )


def texts(tree: Tree) -> tuple[str, ...]:
    """The labels of the nodes, then of the edges."""
    return tree.labels + (tree.edge_labels or ())


def relabelled(tree: Tree, nodes: Collection[int], label: str) -> Tree:
    return tree.but(labels=[label if n in nodes else old for n, old in enumerate(tree.labels)])


def edges_relabelled(tree: Tree, nodes: Collection[int], label: str) -> Tree:
    """With this label on the edges above these nodes, if the tree has edge labels."""
    if tree.edge_labels is None:
        return tree
    edges = enumerate(tree.edge_labels)
    return tree.but(edge_labels=[label if n in nodes and n != tree.root else e for n, e in edges])


def renamed(tree: Tree, names: Mapping[str, str]) -> Tree:
    """The tree with node labels and non-empty edge labels replaced according to `names`."""
    edges = tree.edge_labels and [label and names.get(label, label) for label in tree.edge_labels]
    return tree.but(labels=[names.get(label, label) for label in tree.labels], edge_labels=edges)

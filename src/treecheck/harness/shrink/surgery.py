"""Edits to one tree. They keep the nodes' relative order, on which a failure may depend."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from treecheck.model import Tree


def preorder(tree: Tree, top: int | None = None) -> list[int]:
    order, waiting = [], [tree.root if top is None else top]
    while waiting:
        order.append(waiting.pop())
        waiting += reversed(tree.children[order[-1]])
    return order


def sizes(tree: Tree) -> list[int]:
    counts = [1] * len(tree)
    for node in reversed(tree.order[1:]):
        counts[tree.parents[node]] += counts[node]
    return counts


def renumbered(tree: Tree, kept: Sequence[int], parents: Sequence[int] | None = None) -> Tree:
    """The connected nodes `kept`, numbered in that order."""
    parents = tree.parents if parents is None else parents
    number = {node: position for position, node in enumerate(kept)}
    return Tree([number.get(parents[n], -1) for n in kept], [tree.labels[n] for n in kept])


def top_down(tree: Tree) -> Tree:
    """With the root at 0 and parents before children, renumbered only if it must be."""
    return tree if isinstance(tree.order, range) else renumbered(tree, preorder(tree))


def spliced(tree: Tree, nodes: Iterable[int]) -> Tree:
    """Without these nodes; their children move up. The root stays."""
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


def hoisted(tree: Tree, top: int) -> Tree:
    """Only the subtree of `top`."""
    return renumbered(tree, sorted(preorder(tree, top)))


def moved(tree: Tree, node: int, parent: int) -> Tree:
    """With `node` under another parent, unless that lies in its own subtree."""
    above = parent
    while above not in (node, -1):
        above = tree.parents[above]
    if above == node:
        return tree
    parents = list(tree.parents)
    parents[node] = parent
    return top_down(Tree(parents, tree.labels))


def extended(tree: Tree, parent: int, label: str) -> Tree:
    return Tree([*tree.parents, parent], [*tree.labels, label])


def relabelled(tree: Tree, nodes: Collection[int], label: str) -> Tree:
    return Tree(tree.parents, [label if n in nodes else old for n, old in enumerate(tree.labels)])


def renamed(tree: Tree, names: Mapping[str, str]) -> Tree:
    return Tree(tree.parents, [names.get(label, label) for label in tree.labels])

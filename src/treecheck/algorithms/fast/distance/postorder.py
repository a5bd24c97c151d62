"""A tree laid out in postorder, as all of Zhang and Shasha's tables need it."""

from __future__ import annotations

from treecheck.model import Tree


class Postorder:
    """A tree's nodes by their position in postorder, from right to left if `mirrored`."""

    def __init__(self, tree: Tree, mirrored: bool = False) -> None:
        self.mirrored = mirrored
        children, waiting = tree.children, [tree.root]
        self.node: list[int] = []
        while waiting:
            self.node.append(node := waiting.pop())
            waiting += reversed(children[node]) if mirrored else children[node]
        self.node.reverse()
        #: The subtree at position i is the positions from first[i] to i.
        self.first: list[int] = []
        sizes, parents = [1] * len(self.node), tree.parents
        for end, node in enumerate(self.node, 1):
            self.first.append(end - sizes[node])
            sizes[parents[node]] += sizes[node]
        #: For each leaf, its keyroot: the highest node whose subtree starts with that leaf.
        self.keyroot = {leaf: i for i, leaf in enumerate(self.first)}
        #: This tree's factor in the time to fill all tables.
        self.work = 1 + sum(self.keyroot.values()) - sum(self.keyroot)

    def parents(self) -> list[int]:
        """The position of each position's parent. The root's is the one after the last."""
        first = self.first
        parents = [len(first)] * len(first)
        for i, leaf in enumerate(first):
            child = i - 1
            while child >= leaf:
                parents[child], child = i, first[child] - 1
        return parents

    def levels(self) -> list[int]:
        """For each position, how many keyroots are above its own."""
        first, parents = self.first, self.parents()
        levels = [0] * len(first)
        for i in reversed(range(len(first) - 1)):
            levels[i] = levels[parents[i]] + (first[i] != first[parents[i]])
        return levels

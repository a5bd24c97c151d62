"""Indexes the labellings of a shape, once each up to isomorphism, without listing them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from math import comb, prod

from treecheck.model import Tree


class Labellings:
    """`self[i]`, for i below `total`, is the i-th labelling of `shape` with `words`.

    A node takes any word, and each group of its isomorphic children takes any multiset of their
    labellings. An index is decoded as a mixed-radix number, with at most one binary search a node.
    Counting uses canonical strings of the subtrees, which is O(n^2) in the n nodes.

    A `free` tree is rooted at its one or two centres, which every isomorphism preserves. In an
    `ordered` tree, no two children are interchangeable.
    """

    def __init__(
        self, shape: Tree, words: Sequence[str], free: bool, ordered: bool = False
    ) -> None:
        self._shape, self._words, self._ordered = shape, words, ordered
        tops = _centres(shape) if free else [shape.root]
        tree, size = shape.rerooted(tops[0]), len(shape)
        # For each node: its subtree's canonical form, its children grouped by form, and the number
        # of labellings of its subtree.
        self._forms = [""] * size
        self._child_groups: list[list[list[int]]] = [[] for _ in range(size)]
        self._ways = [0] * size
        for node in reversed(tree.order):
            below = [child for child in tree.children[node] if child not in tops]
            self._forms[node] = f"({''.join(sorted(self._forms[child] for child in below))})"
            self._child_groups[node] = self._grouped(below)
            self._ways[node] = len(words) * prod(map(self._multisets, self._child_groups[node]))
        self._tops = self._grouped(tops)
        self.total = prod(map(self._multisets, self._tops))

    def __getitem__(self, number: int) -> Tree:
        labels, pending = [""] * len(self._shape), list(self._unrank(number, self._tops))
        for node, own in pending:
            rest, word = divmod(own, len(self._words))
            labels[node] = self._words[word]
            pending += self._unrank(rest, self._child_groups[node])
        return Tree(self._shape.parents, labels)

    def _grouped(self, nodes: Iterable[int]) -> list[list[int]]:
        groups: dict[object, list[int]] = {}
        for node in nodes:
            groups.setdefault(node if self._ordered else self._forms[node], []).append(node)
        return list(groups.values())

    def _multisets(self, group: list[int]) -> int:
        """The number of ways to label a group of interchangeable subtrees."""
        return comb(self._ways[group[0]] + len(group) - 1, len(group))

    def _unrank(self, number: int, groups: list[list[int]]) -> Iterator[tuple[int, int]]:
        """Split a labelling's index into (node, index of its subtree's labelling) for `groups`.

        Each group's multiset is decoded by the combinatorial number system.
        """
        for first, *others in groups:
            number, rank = divmod(number, self._multisets([first, *others]))
            for left, node in zip(range(len(others) + 1, 1, -1), others, strict=True):
                ways = range(self._ways[node])
                own = bisect_right(ways, rank, key=lambda n: comb(n + left - 1, left)) - 1
                rank -= comb(own + left - 1, left)
                yield node, own
            yield first, rank


def _centres(tree: Tree) -> list[int]:
    left = set(tree.order)
    while len(left) > 2:
        left = {node for node in left if len(left.intersection(tree.neighbours(node))) > 1}
    return sorted(left)

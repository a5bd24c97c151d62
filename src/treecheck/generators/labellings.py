"""Every labelling of a shape, once each up to isomorphism, by its number and without a list."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from math import comb, prod

from treecheck.model import Tree


class Labellings:
    """A node takes any word, and each group of its equal children any multiset of labellings.

    A `free` tree hangs from its one or two centres, which every isomorphism keeps. In an `ordered`
    one, no two children are interchangeable.
    """

    def __init__(
        self, shape: Tree, words: Sequence[str], free: bool, ordered: bool = False
    ) -> None:
        self._shape, self._words, self._ordered = shape, words, ordered
        tops = _centres(shape) if free else [shape.root]
        tree, size = shape.rerooted(tops[0]), len(shape)
        self._forms = [""] * size
        self._twins: list[list[list[int]]] = [[] for _ in range(size)]
        self._ways = [0] * size
        for node in reversed(tree.order):
            below = [child for child in tree.children[node] if child not in tops]
            self._forms[node] = f"({''.join(sorted(self._forms[child] for child in below))})"
            self._twins[node] = self._grouped(below)
            self._ways[node] = len(words) * prod(map(self._multisets, self._twins[node]))
        self._tops = self._grouped(tops)
        self.total = prod(map(self._multisets, self._tops))

    def __getitem__(self, number: int) -> Tree:
        labels, pending = [""] * len(self._shape), list(self._share_out(number, self._tops))
        for node, own in pending:
            rest, word = divmod(own, len(self._words))
            labels[node] = self._words[word]
            pending += self._share_out(rest, self._twins[node])
        return Tree(self._shape.parents, labels)

    def _grouped(self, nodes: Iterable[int]) -> list[list[int]]:
        groups: dict[object, list[int]] = {}
        for node in nodes:
            groups.setdefault(node if self._ordered else self._forms[node], []).append(node)
        return list(groups.values())

    def _multisets(self, twins: list[int]) -> int:
        return comb(self._ways[twins[0]] + len(twins) - 1, len(twins))

    def _share_out(self, number: int, groups: list[list[int]]) -> Iterator[tuple[int, int]]:
        """Each node with its own labelling's number, by the combinatorial number system."""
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

"""Numbers the distinct subtrees of a batch of hosts, so that equal ones are searched only once.

A distinct subtree is called a shape. Shapes are found by hash-consing, in expected linear time, and
serve all patterns. Children are not sorted, so subtrees that differ in order are two shapes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import compress, count, repeat
from typing import Any

from treecheck.model import Tree
from treecheck.model.pairing import Test, passes
from treecheck.searching.pattern_subtrees import Part

#: Positions in a shape, which is the tuple (label, label of the edge above, *child shape numbers).
#: A root's edge is None.
LABEL, EDGE, BELOW = 0, 1, 2


class Index:
    def __init__(self, trees: Sequence[Tree]) -> None:
        numbers: defaultdict[tuple[Any, ...], int] = defaultdict(count().__next__)
        #: For each tree, the number of each node's shape.
        self.shape_of = [_number(tree, numbers) for tree in trees]
        #: Each shape, by its number. Children come before their parents.
        self.shapes = list(numbers)
        self.roots = {row[tree.root] for tree, row in zip(trees, self.shape_of, strict=True)}
        self._by_label: defaultdict[str, list[int]] = defaultdict(list)
        for number, shape in enumerate(self.shapes):
            self._by_label[shape[LABEL]].append(number)
        self.labels = self._by_label.keys()
        self._labelled: dict[Test, list[int]] = {}

    @cached_property
    def sizes(self) -> list[int]:
        sizes: list[int] = []
        for shape in self.shapes:
            sizes.append(1 + sum([sizes[child] for child in shape[BELOW:]]))
        return sizes

    def labelled(self, test: Test) -> Collection[int]:
        """The numbers of all shapes whose root label passes the test."""
        if test is None:
            return range(len(self.shapes))
        if isinstance(test, str):
            return self._by_label.get(test, ())
        if test not in self._labelled:
            groups = (group for label, group in self._by_label.items() if passes(test, label))
            self._labelled[test] = [number for group in groups for number in group]
        return self._labelled[test]

    def compatible(self, part: Part, among: Collection[int], unrooted: bool) -> Collection[int]:
        """The shapes in `among` whose root has the label, edge label and degree that `part`
        needs."""
        shapes = self.shapes
        for field, test in ((EDGE, part.edge), (LABEL, part.label)):
            if test is not None:
                present = {shapes[number][field] for number in among}
                good = {label for label in present if passes(test, label)}
                if len(good) < len(present):
                    among = [number for number in among if shapes[number][field] in good]
        if part.degree is None:
            return among
        length = part.degree + BELOW
        # In unrooted mode, the parent counts towards a node's degree.
        return [n for n in among if len(shapes[n]) + (unrooted and n not in self.roots) == length]

    def children(self, numbers: Iterable[int]) -> set[int]:
        shapes = self.shapes
        return {child for number in numbers for child in shapes[number][BELOW:]}

    def nodes(self, tree: int, wanted: Collection[int]) -> Iterable[int]:
        """The nodes of the tree with the index `tree` whose shape is in `wanted`."""
        return compress(count(), map(wanted.__contains__, self.shape_of[tree]))


def _number(tree: Tree, numbers: defaultdict[tuple[Any, ...], int]) -> list[int]:
    """The shape number of each node. New shapes are added to `numbers`."""
    # Each node's shape as it is being built. A spare list at the end serves the root's parent, -1.
    drafts: list[list[Any]] = [*map(list, zip(tree.labels, tree.edge_labels or repeat(""))), []]  # noqa: B905
    drafts[tree.root][EDGE] = None
    shape_of, parents = [0] * len(tree), tree.parents
    for node in reversed(tree.order):
        shape_of[node] = number = numbers[tuple(drafts[node])]
        drafts[parents[node]].append(number)
    return shape_of

"""Numbers the distinct subtrees of a tree, its shapes, by their canonical forms.

A shape's number is higher than those of its children, so the root's shape is the last.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from heapq import heappop, heappush

from treecheck.model import Instance, Pairs, Tree
from treecheck.model.pairing import Mark

#: The roots of a forest: (shape, how many), ascending.
Roots = tuple[tuple[int, int], ...]
#: Pairs of subtrees, none above another: (pattern shape, host shape, how many such pairs).
Choice = list[tuple[int, int, int]]


def _numbered(tree: Tree, marks: Sequence[Mark], numbers: dict[object, int]) -> list[int]:
    shapes = [0] * len(tree)
    for node in reversed(tree.order):
        below = sorted([shapes[child] for child in tree.children[node]])
        shapes[node] = numbers.setdefault((marks[node], *below), len(numbers))
    return shapes


def equal_mapping(instance: Instance) -> Pairs:
    """The mapping that needs no edit if the two trees are equal, and otherwise an empty list.

    It is optimal for any costs, as none is negative and a pair whose labels suit costs 0.
    """
    pattern, host = instance.pattern, instance.host
    numbers: dict[object, int] = {}
    ours = _numbered(pattern, instance.pairing.wants, numbers)
    theirs = _numbered(host, instance.pairing.haves, numbers)
    mapping = [(pattern.root, host.root)] if ours[pattern.root] == theirs[host.root] else []
    for u, v in mapping:
        places = sorted(host.children[v], key=theirs.__getitem__)
        mapping += zip(sorted(pattern.children[u], key=ours.__getitem__), places, strict=True)
    return mapping


class Shapes:
    def __init__(self, tree: Tree, marks: Sequence[Mark]) -> None:
        self._tree, self._shape_of = tree, _numbered(tree, marks, {})
        #: For each shape: one node that has it, and how many children it has of each shape.
        self.example = list({self._shape_of[node]: node for node in reversed(tree.order)}.values())
        self.children = [Counter(self._shape_of[c] for c in tree.children[n]) for n in self.example]
        self.below: list[Roots] = [tuple(sorted(each.items())) for each in self.children]
        self.sizes = [len(tree.spans[node]) for node in self.example]
        self.inside = cache(self._inside)

    def __len__(self) -> int:
        return len(self.example)

    def _inside(self, roots: Roots) -> list[int]:
        """The shapes of all the nodes of a forest, ascending."""
        preorder, spans = self._tree.preorder, (self.span(shape) for shape, _ in roots)
        return sorted({self._shape_of[n] for at in spans for n in preorder[at.start : at.stop]})

    @cached_property
    def above(self) -> dict[Roots, int]:
        """For each forest that is all the children of a node: such a node."""
        return dict(zip(self.below, self.example, strict=True))

    def span(self, shape: int) -> range:
        """The positions in preorder of one subtree of this shape."""
        return self._tree.spans[self.example[shape]]

    def pick(self, roots: Iterable[int], wanted: Iterable[int]) -> list[int]:
        """A node of a forest for each wanted shape, none above another. There must be such nodes.

        Greedy, from the highest shape down: keep as many subtrees of a shape as are wanted, and
        search inside the rest. Subtrees of one shape are equal, so it does not matter which are
        kept.
        """
        wanted = list(wanted)
        spare: defaultdict[int, list[int]] = defaultdict(list)
        needed = Counter(wanted)
        for root in roots:
            spare[self._shape_of[root]].append(root)
        waiting = sorted(-shape for shape in spare)
        while needed:
            shape = -heappop(waiting)
            for node in spare[shape][needed.pop(shape, 0) :]:
                for child in self._tree.children[node]:
                    if self._shape_of[child] not in spare:
                        heappush(waiting, -self._shape_of[child])
                    spare[self._shape_of[child]].append(child)
        free = {shape: iter(spare[shape]) for shape in wanted}
        return [next(free[shape]) for shape in wanted]


def mapping_of(
    instance: Instance,
    ours: Shapes,
    theirs: Shapes,
    top: Choice,
    below: Callable[[int, int], Choice],
) -> Pairs:
    """The pairs of nodes, given the highest pairs of shapes and those `below` each pair."""
    pattern, host = instance.pattern, instance.host
    mapping: Pairs = []
    waiting: list[tuple[Choice, Sequence[int], Sequence[int]]]
    waiting = [(top, [pattern.root], [host.root])]
    for choice, our_roots, their_roots in waiting:
        pairs = [(p, h) for p, h, copies in choice for _ in range(copies)]
        us = ours.pick(our_roots, (p for p, _ in pairs))
        vs = theirs.pick(their_roots, (h for _, h in pairs))
        for (p, h), u, v in zip(pairs, us, vs, strict=True):
            mapping.append((u, v))
            if more := below(p, h):
                waiting.append((more, pattern.children[u], host.children[v]))
    return mapping

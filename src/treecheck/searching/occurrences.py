"""Reads the places and mappings of one pattern in one tree off the table that fits.py made."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from treecheck.model import Tree
from treecheck.searching.fits import Fits
from treecheck.searching.pattern_subtrees import HERE

#: (a part of the pattern, the host node that the part's root goes to).
State = tuple[int, int]


class Occurrences:
    """The occurrences of one pattern in one host.

    `highest` lists each host node that is the highest of some mapping. In the rooted modes those
    are the places of the pattern's root. In unrooted mode the root may go further down.
    """

    def __init__(self, fits: Fits, host: Tree, shape_of: list[int], highest: list[int]) -> None:
        self.fits, self.host, self.highest = fits, host, highest
        self._shape_of, self._subtrees = shape_of, fits.subtrees
        self._predecessor: dict[State, State | None] = {}
        self._grouped: dict[int, dict[int, list[int]]] = {}

    @property
    def places(self) -> list[int]:
        return sorted(self._reached) if self._subtrees.mode == "unrooted" else self.highest

    @property
    def mappings(self) -> int:
        """The number of mappings. Valid only if `fits` was made with `counting`."""
        return sum([self.fits.whole[self._shape_of[v]] for v in self.highest])

    def mapping(self, place: int) -> list[int]:
        """The host node of each pattern node, in one mapping that puts the root at `place`."""
        trail = [self._reached[place]]
        while earlier := self._predecessor[trail[-1]]:
            trail.append(earlier)
        part, v = trail.pop()
        image = [0] * len(self._subtrees.pattern)
        stack = [(self._subtrees.tops[part][0], -1, part, v)]
        while stack:
            u, came_from, part, v = stack.pop()
            image[u] = v
            arms, toward = self._subtrees.arms(u, came_from), self._subtrees.distinct[part].toward
            pinned = None
            if toward is not None and toward != HERE:
                _, pinned = trail.pop()
                stack.append((arms[toward][0], u, toward, pinned))
            if not arms:
                continue
            shape = None if pinned is None else self._shape_of[pinned]
            free: dict[int, Iterator[int]] = {}
            for arm, below, copies in self.fits.flow(part, self._shape_of[v], shape) or ():
                if below not in free:
                    free[below] = iter(self._children(v)[below])
                for _ in range(copies):
                    w = next(w for w in free[below] if w != pinned)
                    stack.append((arms[arm].pop(0), u, arm, w))
        return image

    def matches(self, v: int) -> Iterator[list[int]]:
        """One mapping for each distinct set of matched host nodes whose highest node is v."""
        seen: set[tuple[int, ...]] = set()
        for top, nodes in self._subtrees.tops.items():
            if self._shape_of[v] in self.fits.ways[top]:
                for image in self._images(nodes[0], v):
                    if (key := tuple(sorted(image))) not in seen:
                        seen.add(key)
                        yield list(image)

    @cached_property
    def _reached(self) -> dict[int, State]:
        """Each place of the pattern's root, with the state in which it was reached.

        A breadth-first search from the highest nodes, down the arms that hold the pattern's root.
        It costs one matching for each state and distinct child shape, and fills in `_predecessor`.
        """
        fits, shape_of, seen = self.fits, self._shape_of, self._predecessor
        tops = self._subtrees.tops
        queue = [(top, v) for top in tops for v in self.highest if shape_of[v] in fits.ways[top]]
        seen.update(dict.fromkeys(queue))
        reached: dict[int, State] = {}
        for part, v in queue:
            toward = self._subtrees.distinct[part].toward
            if toward is None or toward == HERE:
                reached.setdefault(v, (part, v))
                continue
            for shape, nodes in self._children(v).items():
                if (toward, nodes[0]) in seen or shape not in fits.ways[toward]:
                    continue
                if fits.flow(part, shape_of[v], shape) is not None:
                    queue += [(toward, w) for w in nodes]
                    seen.update(((toward, w), (part, v)) for w in nodes)
        return reached

    def _children(self, v: int) -> dict[int, list[int]]:
        """The children of host node v, grouped by shape."""
        if v not in self._grouped:
            groups = self._grouped[v] = {}
            for w in self.host.children[v]:
                groups.setdefault(self._shape_of[w], []).append(w)
        return self._grouped[v]

    def _images(self, top: int, v: int) -> Iterator[list[int]]:
        """Every mapping that puts pattern node `top` highest, at v, up to swaps of equal siblings.

        This backtracks, and takes exponential time at worst. It yields the same list each time,
        changed in place.
        """
        inner, queue = [], [(top, -1)]
        for u, came_from in queue:
            if arms := self._subtrees.arms(u, came_from):
                inner.append((u, arms))
                queue += [(child, u) for nodes in arms.values() for child in nodes]
        image = [v] * len(self._subtrees.pattern)
        steps = [(u, arms, rank) for u, arms in inner for rank in range(len(arms))]
        choices: dict[int, list[tuple[list[int], list[int]]]] = {}

        def choose(u: int, arms: dict[int, list[int]], rank: int) -> Iterator[bool]:
            if not rank:
                below, ways = self.host.children[image[u]], self.fits.ways
                fitting = ([w for w in below if self._shape_of[w] in ways[arm]] for arm in arms)
                # The arm with the fewest candidates goes first, so that others do not take them.
                choices[u] = sorted(
                    zip(arms.values(), fitting, strict=True), key=lambda c: len(c[1])
                )
            taken = {image[child] for nodes, _ in choices[u][:rank] for child in nodes}
            nodes, candidates = choices[u][rank]
            for chosen in combinations([w for w in candidates if w not in taken], len(nodes)):
                for child, w in zip(nodes, chosen, strict=True):
                    image[child] = w
                yield True

        stack = [iter([True])]
        while stack:
            if not next(stack[-1], False):
                stack.pop()
            elif len(stack) > len(steps):
                yield image
            else:
                stack.append(choose(*steps[len(stack) - 1]))

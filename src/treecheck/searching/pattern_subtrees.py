"""Numbers the distinct subtrees of a pattern, called parts, once for a whole search.

They are found by hash-consing with sorted children. For m nodes that takes O(m log m) time, and at
worst O(m^2 log m) in unrooted mode.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from treecheck.model import Tree
from treecheck.model.pairing import Pairing, Test, demand

#: In `Part.toward`: the part's own root is the pattern's root.
HERE = -1


class Part(NamedTuple):
    """A subtree of the pattern. In unrooted mode it may hang away from any neighbour.

    `label`, `degree` and `edge` are what its root requires of a host node; None allows anything.
    """

    label: Test
    degree: int | None
    edge: Test
    #: (part number, copies) for each distinct child subtree. These are called its arms.
    arms: tuple[tuple[int, int], ...]
    #: The arm that holds the pattern's root, or HERE, or None if this part does not hold it.
    toward: int | None


class PatternSubtrees:
    """The parts of one pattern.

    Every mapping has one node that is highest in the host. In unrooted mode that may be any pattern
    node, so the pattern is rerooted at each node in turn. The search then only looks downwards.
    """

    def __init__(self, pattern: Tree, mode: str, rule: str) -> None:
        self.pattern, self.mode, self.rule = pattern, mode, rule
        #: Each part, by its number. Children come before their parents.
        self.distinct: list[Part] = []
        self.sizes: list[int] = []
        self._numbers: dict[Part, int] = {}
        pairing = Pairing(pattern, pattern, mode, rule)
        wants = pairing.wants
        if pairing.plain:
            wants = [(demand(rule, label), None, None) for label in wants]
        #: The literal node labels. A tree that lacks one of them cannot hold the pattern.
        self.needed = frozenset(label for label, _, _ in wants if isinstance(label, str))
        children, parents, root = pattern.children, pattern.parents, pattern.root
        #: `down[u]` is the part that is u's subtree. `up[u]`, in unrooted mode only, is the rest of
        #: the pattern, rooted at u's parent.
        self._down, self._up = down, up = [0] * len(pattern), [HERE] * len(pattern)
        for u in reversed(pattern.order):
            arms = Counter(down[child] for child in children[u])
            down[u] = self._number(wants[u], arms, HERE if u == root else None)
        #: Each part that is the whole pattern, with the nodes at which rerooting gives that part.
        self.tops = {down[root]: [root]}
        for u in pattern.order if mode == "unrooted" else ():
            arms = Counter(down[child] for child in children[u])
            label, degree, _ = wants[u]
            if u != root:
                arms[up[u]] += 1
                self.tops.setdefault(self._number((label, degree, None), arms, up[u]), []).append(u)
            seen: dict[int, int] = {}
            for child in children[u]:
                if down[child] not in seen:
                    _, _, edge = wants[child]
                    rest = arms - Counter([down[child]])
                    seen[down[child]] = self._number((label, degree, edge), rest, up[u])
                up[child] = seen[down[child]]
        self._parents = parents

    def arms(self, u: int, came_from: int) -> dict[int, list[int]]:
        """The neighbours of pattern node u except `came_from`, grouped by the part rooted at
        each."""
        found: dict[int, list[int]] = {}
        for child in self.pattern.children[u]:
            if child != came_from:
                found.setdefault(self._down[child], []).append(child)
        if self._parents[u] not in (came_from, -1):
            found[self._up[u]] = [self._parents[u]]
        return found

    def _number(
        self, want: tuple[Test, int | None, Test], arms: Counter[int], toward: int | None
    ) -> int:
        part = Part(*want, tuple(sorted(arms.items())), toward)
        if part not in self._numbers:
            self._numbers[part] = len(self.distinct)
            self.distinct.append(part)
            self.sizes.append(1 + sum(self.sizes[arm] * copies for arm, copies in part.arms))
        return self._numbers[part]

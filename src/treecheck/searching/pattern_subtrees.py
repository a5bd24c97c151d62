"""A pattern as its distinct subtrees, made once for a whole search."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from treecheck.model import Tree
from treecheck.model.pairing import Pairing, Test, demand

#: In `Part.toward`: the part begins at the pattern's root.
HERE = -1


class Part(NamedTuple):
    """A pattern node and all that hangs from it. The first three are its mark, as in `Pairing`."""

    label: Test
    degree: int | None
    edge: Test
    #: The parts that hang from it, and how many there are of each.
    arms: tuple[tuple[int, int], ...]
    #: The arm that holds the pattern's root, or HERE, or None if this part does not hold it.
    toward: int | None


class PatternSubtrees:
    """Every mapping has one node that is highest in the host. Unrooted, that may be any pattern
    node, so the pattern is hung from each in turn, and the search only ever looks downwards."""

    def __init__(self, pattern: Tree, mode: str, rule: str) -> None:
        self.pattern, self.mode, self.rule = pattern, mode, rule
        #: Arms come before the parts that they hang from.
        self.distinct: list[Part] = []
        self.sizes: list[int] = []
        self._numbers: dict[Part, int] = {}
        pairing = Pairing(pattern, pattern, mode, rule)
        wants = pairing.wants
        if pairing.plain:
            wants = [(demand(rule, label), None, None) for label in wants]
        #: A tree that lacks one of these cannot hold the pattern.
        self.needed = frozenset(want[0] for want in wants if isinstance(want[0], str))
        children, parents, root = pattern.children, pattern.parents, pattern.root
        #: For each node, itself as seen from its parent, and its parent as seen from it.
        self._down, self._up = down, up = [0] * len(pattern), [HERE] * len(pattern)
        for u in reversed(pattern.order):
            arms = Counter(down[child] for child in children[u])
            down[u] = self._number(wants[u], arms, HERE if u == root else None)
        #: The parts that are the whole pattern, and the nodes at which each begins.
        self.tops = {down[root]: [root]}
        for u in pattern.order if mode == "unrooted" else ():
            arms = Counter(down[child] for child in children[u])
            if u != root:
                arms[up[u]] += 1
                self.tops.setdefault(self._number((*wants[u][:2], None), arms, up[u]), []).append(u)
            seen: dict[int, int] = {}
            for child in children[u]:
                if down[child] not in seen:
                    want, rest = (*wants[u][:2], wants[child][2]), arms - Counter([down[child]])
                    seen[down[child]] = self._number(want, rest, up[u])
                up[child] = seen[down[child]]
        self._parents = parents

    def arms(self, u: int, came: int) -> dict[int, list[int]]:
        """The neighbours of a pattern node but `came`, by the part that each begins."""
        found: dict[int, list[int]] = {}
        for child in self.pattern.children[u]:
            if child != came:
                found.setdefault(self._down[child], []).append(child)
        if self._parents[u] not in (came, -1):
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

"""The number of mappings: Edmonds-Matula with a permanent in place of each matching.

There are O(mn) questions. The permanent for a node with d children has up to 2^d states.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator

from treecheck.algorithms.reference.recursion import Question, Recursion
from treecheck.model import Unsupported


class Counting(Recursion[int]):
    def total(self) -> int:
        return sum(self.ask((self.pattern.root, v, -1)) for v in self.host_tops())

    def answer(self, u: int, v: int, came_from: int) -> Generator[Question, int, int]:
        """In how many ways can the subtree of u be mapped with u at v?"""
        if not self.pairing.nodes(u, v) or self.pattern_size[u] > self.room(v, came_from):
            return 0
        rows = []
        for child in self.pattern.children[u]:
            row = []
            for place in self.places(v, came_from):
                along = self.pairing.edges(child, v, place)
                row.append((yield self.below(child, place, v)) if along else 0)
            if not any(row):
                return 0
            rows.append(tuple(row))
        return self._permanent(rows) if rows else 1

    def _permanent(self, rows: list[tuple[int, ...]]) -> int:
        """The sum, over all ways to give each row a column of its own, of the product of entries.

        Each column in turn goes to one waiting row, or to none. Equal rows are of one kind, so a
        state need only say how many of each kind are waiting.
        """
        kinds, columns = Counter(rows), len(rows[0])
        last_chance = [max(j for j in range(columns) if kind[j]) for kind in kinds]
        ways = Counter({tuple(kinds.values()): 1})
        for j in range(columns):
            takers = [(k, kind[j]) for k, kind in enumerate(kinds) if kind[j]]
            after = ways.copy()
            for waiting, number in ways.items():
                self.clock.check()
                for k, entry in takers:
                    if waiting[k]:
                        fewer = (*waiting[:k], waiting[k] - 1, *waiting[k + 1 :])
                        after[fewer] += number * waiting[k] * entry
                if len(after) * len(kinds) > 10 * self._most_answers:
                    raise Unsupported("too many states to count; raise --max-variables")
            ways.clear()
            for waiting, number in after.items():
                stranded = any(waiting[k] for k, _ in takers if last_chance[k] == j)
                if not stranded and sum(waiting) < columns - j:
                    ways[waiting] = number
        return sum(ways.values())

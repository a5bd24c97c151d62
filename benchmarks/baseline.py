"""The yardstick: memoised Edmonds-Matula on shared subtrees, in plain Python. Rooted, unlabelled.

It gives a bare answer, with no mapping and no proof. It skips pairs by size, stops at a child
that has no place, and solves assignments of one or two children directly.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any

import treecheck as tc
from treecheck.algorithms.reference.assignment import best_assignment
from treecheck.algorithms.reference.matching import HallSet, match_every_row
from treecheck.model import Clock

Call = Generator[tuple[int, int], Any, Any]


class Baseline:
    def __init__(self) -> None:
        self.known: dict[tuple[int, ...], int] = {}
        self.kids: list[tuple[int, ...]] = []
        self.size: list[int] = []
        self.memo: dict[tuple[int, int], Any] = {}
        self.clock = Clock()

    def number(self, tree: tc.Tree) -> list[int]:
        shapes = [0] * len(tree)
        for node in reversed(tree.order):
            kids = tuple(sorted([shapes[child] for child in tree.children[node]]))
            if kids not in self.known:
                self.known[kids] = len(self.kids)
                self.kids.append(kids)
                self.size.append(1 + sum([self.size[kid] for kid in kids]))
            shapes[node] = self.known[kids]
        return shapes

    def ask(self, function: Callable[[int, int], Call], pair: tuple[int, int]) -> Any:
        memo = self.memo
        stack, reply = [] if pair in memo else [(pair, function(*pair))], None
        while stack:
            try:
                asked = stack[-1][1].send(reply)
                stack.append((asked, function(*asked)))
                reply = None
            except StopIteration as done:
                reply = memo[stack.pop()[0]] = done.value
        return memo[pair]

    def fits(self, p: int, h: int) -> Call:
        memo, size, needs, room = self.memo, self.size, self.kids[p], self.kids[h]
        if len(needs) > len(room):
            return False
        edges: dict[int, list[int]] = {}
        for i, a in enumerate(needs):
            row = edges[i] = []
            for j, b in enumerate(room):
                known = size[a] <= size[b] and (a == b or memo.get((a, b)))
                if known or (known is None and (yield a, b)):
                    row.append(j)
            if not row:
                return False
        return len(needs) < 2 or not isinstance(match_every_row(edges, self.clock), HallSet)

    def shared(self, p: int, h: int) -> Call:
        memo, needs, room = self.memo, self.kids[p], self.kids[h]
        if not needs or not room:
            return 1
        weights = []
        for a in needs:
            row = []
            for b in room:
                row.append(memo.get((a, b)) or (yield a, b))
            weights.append(row)
        if len(needs) == 1 or len(room) == 1:
            return 1 + max(map(max, weights))
        if len(needs) == len(room) == 2:
            return 1 + max(weights[0][0] + weights[1][1], weights[0][1] + weights[1][0])
        return 1 + sum(weights[i][j] for i, j in best_assignment(weights, self.clock).pairs)


def solve(instance: tc.Instance) -> bool | int:
    state = Baseline()
    pattern, host = state.number(instance.pattern), state.number(instance.host)
    patterns, hosts = [pattern[instance.pattern.root]], [host[instance.host.root]]
    if instance.mode == "anywhere":
        hosts = sorted(set(host), key=state.size.__getitem__, reverse=True)
    if instance.problem == "embed":
        return any(state.ask(state.fits, (patterns[0], h)) for h in hosts)
    if instance.mode == "anywhere":
        patterns = sorted(set(pattern), key=state.size.__getitem__, reverse=True)
    best = 0
    for p in patterns:
        for h in hosts:
            if min(state.size[p], state.size[h]) <= best:
                break
            best = max(best, state.ask(state.shared, (p, h)))
    return best

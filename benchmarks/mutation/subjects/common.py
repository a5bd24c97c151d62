"""Memoised assignment of children, by the Hungarian method with potentials."""

from functools import cache
from math import inf


def heaviest(weights):
    if len(weights) > len(weights[0]):
        weights = list(zip(*weights, strict=True))
    width = len(weights[0])
    left, right, owner = [0] * len(weights), [0] * width, {}
    for row in range(len(weights)):
        slack, via, seen = [inf] * width, {}, set()
        at, column = row, None
        while at is not None:
            rest = [c for c in range(width) if c not in seen]
            for c in rest:
                gap = left[at] + right[c] - weights[at][c]
                if gap < slack[c]:
                    slack[c], via[c] = gap, column
            column = min(rest, key=slack.__getitem__)
            step = slack[column]
            left[row] -= step
            for c in seen:
                left[owner[c]] -= step
                right[c] += step
            for c in rest:
                slack[c] -= step
            seen.add(column)
            at = owner.get(column)
        while column is not None:
            owner[column] = owner.get(via[column], row)
            column = via[column]
    return sum(weights[row][column] for column, row in owner.items())


def solve(case):
    pattern, host = case.pattern, case.host

    @cache
    def best(u, v, back):
        wanted = pattern.labels[u]
        joker = case.labels == "ignore" or (case.labels == "wildcard" and wanted == "")
        if not joker and wanted != host.labels[v]:
            return 0
        around = host.neighbours(v) if case.mode == "unrooted" else host.children[v]
        places = [w for w in around if w != back]
        if not pattern.children[u] or not places:
            return 1
        return 1 + heaviest([[best(c, w, v) for w in places] for c in pattern.children[u]])

    if case.mode == "root":
        return best(pattern.root, host.root, -1)
    return max(best(u, v, -1) for u in range(len(pattern)) for v in range(len(host)))

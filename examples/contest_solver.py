"""Rooted isomorphism as a contest asks it: each tree is n, then n - 1 edges from 1."""

import sys

numbers = iter(map(int, sys.stdin.read().split()))
known = {}


def read_shape():
    size = next(numbers)
    neighbours = [[] for _ in range(size + 1)]
    for _ in range(size - 1):
        a, b = next(numbers), next(numbers)
        neighbours[a].append(b)
        neighbours[b].append(a)
    order, shape = [(1, 0)], {}
    for node, parent in order:
        order += [(other, node) for other in neighbours[node] if other != parent]
    for node, parent in reversed(order):
        below = tuple(sorted(shape[other] for other in neighbours[node] if other != parent))
        shape[node] = known.setdefault(below, len(known))
    return shape[1]


print("YES" if read_shape() == read_shape() else "NO")

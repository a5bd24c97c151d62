"""Canonical numbers from the root or the centres, and a matching where there are wildcards."""

from functools import cache


def centres(tree):
    degree = [len(tree.neighbours(v)) for v in range(len(tree))]
    layer, left = [v for v in range(len(tree)) if degree[v] <= 1], len(tree)
    while left > 2:
        left -= len(layer)
        inner = []
        for v in layer:
            for w in tree.neighbours(v):
                degree[w] -= 1
                if degree[w] == 1:
                    inner.append(w)
        layer = inner
    return layer


def form(tree, node, labelled, numbers):
    below = sorted(form(tree, child, labelled, numbers) for child in tree.children[node])
    key = (tree.labels[node] if labelled else "") + "|" + ",".join(map(str, below))
    return numbers.setdefault(key, len(numbers))


def suits(pattern, host):
    @cache
    def fits(u, v):
        if pattern.labels[u] != "" and pattern.labels[u] != host.labels[v]:
            return False
        owner = {}

        def place(child, seen):
            for w in host.children[v]:
                if w not in seen and fits(child, w):
                    seen.add(w)
                    if w not in owner or place(owner[w], seen):
                        owner[w] = child
                        return True
            return False

        return all(place(child, set()) for child in pattern.children[u])

    return fits(pattern.root, host.root)


def solve(case):
    pattern, hosts = case.pattern, [case.host]
    if len(pattern) != len(case.host):
        return False
    if case.mode == "unrooted":
        pattern = pattern.rerooted(centres(pattern)[0])
        hosts = [case.host.rerooted(centre) for centre in centres(case.host)]
    if case.labels == "wildcard":
        return any(suits(pattern, host) for host in hosts)
    numbers, labelled = {}, case.labels == "exact"
    wanted = form(pattern, pattern.root, labelled, numbers)
    return any(form(host, host.root, labelled, numbers) == wanted for host in hosts)

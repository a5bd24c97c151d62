"""Memoised matching of children, by Hopcroft-Karp after a greedy start."""

from functools import cache


def saturates(fits):
    owner, free = {}, []
    for row, columns in enumerate(fits):
        spare = [column for column in columns if column not in owner]
        if spare:
            owner[spare[0]] = row
        else:
            free.append(row)

    def extend(row, level):
        depth = level.pop(row)
        for column in fits[row]:
            if column not in owner or (
                level.get(owner[column]) == depth + 1 and extend(owner[column], level)
            ):
                owner[column] = row
                return True
        return False

    while free:
        level, queue = dict.fromkeys(free, 0), list(free)
        for row in queue:
            for column in fits[row]:
                if column in owner and owner[column] not in level:
                    level[owner[column]] = level[row] + 1
                    queue.append(owner[column])
        left = [row for row in free if not extend(row, level)]
        if len(left) == len(free):
            return False
        free = left
    return True


def solve(case):
    pattern, host = case.pattern, case.host

    @cache
    def fits(u, v, back):
        wanted = pattern.labels[u]
        joker = case.labels == "ignore" or (case.labels == "wildcard" and wanted == "")
        if not joker and wanted != host.labels[v]:
            return False
        places = list(host.children[v])
        if case.mode == "unrooted" and host.parents[v] >= 0:
            places.append(host.parents[v])
        places = [w for w in places if w != back]
        if len(pattern.children[u]) > len(places):
            return False
        return saturates([[w for w in places if fits(c, w, v)] for c in pattern.children[u]])

    tops = [host.root] if case.mode == "root" else range(len(host))
    return len(pattern) <= len(host) and any(fits(pattern.root, v, -1) for v in tops)

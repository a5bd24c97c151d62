"""Zhang and Shasha's tables in plain Python, for trees of a few nodes."""

from __future__ import annotations

from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.model import Answer, Instance


def solve(instance: Instance, ours: Postorder, theirs: Postorder) -> Answer:
    deletes = list(map(instance.delete_cost, ours.node))
    inserts = list(map(instance.insert_cost, theirs.node))
    own = _savings(instance, ours, theirs, deletes, inserts)
    # What two subtrees save if their roots map to each other.
    paired = [row.copy() for row in own]
    m, n, our_first, their_first = len(deletes), len(inserts), ours.first, theirs.first

    def filled(a: int, rows_end: int, b: int, columns_end: int) -> list[list[int]]:
        """The best saving for each two prefixes of the forests that start at leaves a and b."""
        row = [0] * (columns_end - b + 1)
        table, columns = [row], range(b, columns_end)
        for i in range(a, rows_end):
            earlier, pairs, above = table[our_first[i] - a], paired[i], row
            on_path, best, row = our_first[i] == a, 0, [0]
            for j in columns:
                before = their_first[j] - b
                if on_path and not before:
                    offer = pairs[j] = own[i][j] + above[j - b]
                else:
                    offer = earlier[before] + pairs[j]
                if offer > best:
                    best = offer
                if above[j - b + 1] > best:
                    best = above[j - b + 1]
                row.append(best)
            table.append(row)
        return table

    # A leaf has nothing below it, so it needs no table. The roots' table is always made, and last.
    our_tops, their_tops = (
        [*sorted(top for leaf, top in side.keyroot.items() if 0 < leaf < top), len(side.node) - 1]
        for side in (ours, theirs)
    )
    for i in our_tops:
        for j in their_tops:
            table = filled(our_first[i], i + 1, their_first[j], j + 1)
    distance = sum(deletes) + sum(inserts) - table[m][n]

    mapping, forests = [], [(table, 0, m, 0, n)]
    for table, a, i, b, j in forests:
        while here := table[i - a][j - b]:
            if here == table[i - a - 1][j - b]:
                i -= 1
            elif here == table[i - a][j - b - 1]:
                j -= 1
            else:
                i, j = i - 1, j - 1
                mapping.append((ours.node[i], theirs.node[j]))
                if (our_first[i], their_first[j]) != (a, b):
                    below = our_first[i], i, their_first[j], j
                    if paired[i][j] > own[i][j]:
                        forests.append((filled(*below), *below))
                    i, j = our_first[i], their_first[j]
    return Answer(distance, sorted(mapping))


def _savings(
    instance: Instance, ours: Postorder, theirs: Postorder, deletes: list[int], inserts: list[int]
) -> list[list[int]]:
    """What each pair of positions saves. The costs are asked once for each two labels."""
    labels = [instance.host.labels[v] for v in theirs.node]
    examples = dict(zip(labels, zip(theirs.node, inserts, strict=True), strict=True)).items()
    rows: dict[str, list[int]] = {}
    for u, delete in zip(ours.node, deletes, strict=True):
        if (label := instance.pattern.labels[u]) not in rows:
            saved = {}
            for other, (v, insert) in examples:
                rename = instance.rename_cost(u, v)
                saved[other] = delete + insert - rename if rename < delete + insert else 0
            rows[label] = [saved[other] for other in labels]
    return [rows[instance.pattern.labels[u]] for u in ours.node]

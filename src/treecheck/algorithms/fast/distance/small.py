"""Zhang and Shasha's tables in plain Python, for trees of a few nodes."""

from __future__ import annotations

from itertools import count

from treecheck.algorithms.fast.distance.postorder import Postorder
from treecheck.model import Answer, Instance

Table = list[list[int]]


def solve(instance: Instance, ours: Postorder, theirs: Postorder) -> Answer:
    deletes = list(map(instance.delete_cost, ours.node))
    inserts = list(map(instance.insert_cost, theirs.node))
    tables = _filled(ours, theirs, _savings(instance, ours, theirs, deletes, inserts))
    mapping, forests = [], [(0, len(deletes), 0, len(inserts))]
    for a, i, b, j in forests:
        table = tables[a, b]
        while here := table[i - a][j - b]:
            if here == table[i - a - 1][j - b]:
                i -= 1
            elif here == table[i - a][j - b - 1]:
                j -= 1
            else:
                mapping.append((ours.node[i - 1], theirs.node[j - 1]))
                our_leaf, their_leaf = ours.first[i - 1], theirs.first[j - 1]
                if our_leaf < i - 1 and their_leaf < j - 1:
                    forests.append((our_leaf, i - 1, their_leaf, j - 1))
                i, j = our_leaf, their_leaf
    return Answer(
        sum(deletes) + sum(inserts) - tables[0, 0][-1][-1], sorted(mapping), [["forests"]]
    )


def _filled(ours: Postorder, theirs: Postorder, own: Table) -> dict[tuple[int, int], Table]:
    """For two leaves, the best saving for each two prefixes of their keyroots' subtrees."""
    # What two subtrees save if their roots map to each other.
    paired, tables = list(map(list.copy, own)), {}
    our_first, their_first, our_tops = ours.first, theirs.first, _with_tables(ours)
    for their_top in _with_tables(theirs):
        b = their_first[their_top]
        columns = [(j, their_first[j] - b, j - b + 1) for j in range(b, their_top + 1)]
        for our_top in our_tops:
            a, row = our_first[our_top], [0] * (len(columns) + 1)
            table = tables[a, b] = [row]
            for i in range(a, our_top + 1):
                off_path, pairs, above = our_first[i] - a, paired[i], row
                earlier, best, row = table[off_path], 0, above.copy()
                for j, before, column in columns:
                    if before or off_path:
                        offer = earlier[before] + pairs[j]
                    else:
                        offer = pairs[j] = own[i][j] + above[column - 1]
                    if offer > best:
                        best = offer
                    if best > row[column]:
                        row[column] = best
                table.append(row)
    return tables


def _with_tables(tree: Postorder) -> list[int]:
    """The keyroots in order, so the root is last. Other leaves have nothing below to tabulate."""
    return sorted([top for leaf, top in tree.keyroot.items() if leaf < top or not leaf])


def _savings(
    instance: Instance, ours: Postorder, theirs: Postorder, deletes: list[int], inserts: list[int]
) -> Table:
    """What each pair of positions saves. The costs are asked once for each two labels."""
    our_labels, their_labels = instance.pattern.labels, instance.host.labels
    labels = [their_labels[v] for v in theirs.node]
    examples = [
        (label, theirs.node[j], inserts[j]) for label, j in dict(zip(labels, count())).items()
    ]
    rows: dict[str, list[int]] = {}
    rename_cost, saved = instance.rename_cost, {}
    for i, u in enumerate(ours.node):
        if our_labels[u] not in rows:
            for label, v, insert in examples:
                apart, rename = deletes[i] + insert, rename_cost(u, v)
                saved[label] = apart - rename if rename < apart else 0
            rows[our_labels[u]] = list(map(saved.__getitem__, labels))
    return [rows[our_labels[u]] for u in ours.node]

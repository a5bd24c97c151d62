"""The step ["forests"]: the whole recurrence, in plain Python, for small trees.

Take the pattern's positions from a leaf a to i, and the host's from a leaf b to j. A mapping of
these two forests leaves out i, or leaves out j, or maps i to j, since it keeps postorder. In the
last case it keeps ancestry, so it maps the nodes below i to those below j, and the nodes before i's
subtree to those before j's. The best saving is the largest of the three cases.
"""

from __future__ import annotations

from treecheck.checker.ordered_distance.sides import PLAIN_CELLS, Side, require_affordable
from treecheck.model import Instance


def rules_out(instance: Instance, pattern: Side, host: Side, limit: int) -> bool:
    """Whether every mapping costs more than `limit`."""
    rows, columns = (sum(side.ends.values()) - sum(side.ends) for side in (pattern, host))
    require_affordable(rows * columns * PLAIN_CELLS)
    # paired[i][j] is what the pair saves. The table of its two first leaves adds what is below it.
    paired = _savings(instance, pattern, host)
    # Later leaves come first, since their subtrees lie inside the forests of earlier ones.
    their_leaves = sorted(host.ends, reverse=True)
    for a in sorted(pattern.ends, reverse=True):
        for b in their_leaves:
            best = _best_saving(paired, pattern, a, host, b)
    return sum(pattern.costs) + sum(host.costs) - best > limit


def _best_saving(paired: list[list[int]], pattern: Side, a: int, host: Side, b: int) -> int:
    """Fill the table of the forests from a and from b, and return its last entry."""
    columns = list(enumerate(host.first[b : host.ends[b]], b))
    table = [[0] * (len(columns) + 1)]
    for i in range(a, pattern.ends[a]):
        without_i, before_i, pairs = table[-1], table[pattern.first[i] - a], paired[i]
        starts_at_a, best, row = pattern.first[i] == a, 0, [0]
        for j, first in columns:
            if starts_at_a and first == b:
                pairs[j] += without_i[j - b]
            # So far `best` is the case without j.
            if (mapped := before_i[first - b] + pairs[j]) > best:
                best = mapped
            if without_i[j - b + 1] > best:
                best = without_i[j - b + 1]
            row.append(best)
        table.append(row)
    return best


def _savings(instance: Instance, pattern: Side, host: Side) -> list[list[int]]:
    """What each pair saves, or 0 if it saves nothing. Costs depend only on the labels."""
    our_labels = [instance.pattern.labels[u] for u in pattern.nodes]
    their_labels = [instance.host.labels[v] for v in host.nodes]
    examples = {label: j for j, label in enumerate(their_labels)}.items()
    rows = {}
    for label, i in {label: i for i, label in enumerate(our_labels)}.items():
        saved = {}
        for other, j in examples:
            left_out = pattern.costs[i] + host.costs[j]
            rename = instance.rename_cost(pattern.nodes[i], host.nodes[j])
            saved[other] = left_out - rename if rename < left_out else 0
        rows[label] = [saved[other] for other in their_labels]
    return [rows[label].copy() for label in our_labels]

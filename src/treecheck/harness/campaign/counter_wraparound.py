"""Cases that follow a long run of calls, for a visit stamp that wraps.

A few calls on ever smaller trees leave each its own stamp on a band of nodes. Tiny calls, which
touch none of those, fill up the period. The case itself then meets every band, so it finds a
period that is anywhere near.
"""

from __future__ import annotations

from treecheck.generators.bounds import PLAIN
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.history import Call, with_history
from treecheck.model import UNORDERED, Instance, Tree

# Where in a run they come: an index, and then a period and which variant. None of them
# takes the place of a case that has a sequel.
_SHORT = {200 + 48 * turn: (1 << 8, turn) for turn in range(4)}
_LONG_AT, _LONG_PERIOD = 2_000, 1 << 16
# A run of a given number of cases gets them only from here, as they are many calls for one case.
_ROUND = 100_000
_BANDS = 7


def wraparound_case(plan: Plan, index: int) -> Instance | None:
    rounds, position = divmod(index, _ROUND)
    period, turn = (_LONG_PERIOD, rounds) if position == _LONG_AT else _SHORT.get(position, (0, 0))
    least = max(plan.space.bounds.min_nodes, 2)
    remembering = [n for n in plan.solvers if not plan.attached.runs_once_a_case(n)]
    wanted = plan.command == "fuzz" and remembering and not plan.families
    if not (period and wanted and (plan.cases is None or rounds)):
        return None
    if least + _BANDS + 1 > (plan.space.bounds.max_nodes or period):
        return None
    kinds = [variant for variant in plan.space.variants if variant[2] == plan.space.variants[0][2]]
    variant = kinds[turn % len(kinds)]
    if not UNORDERED.has(variant):
        return None
    if variant[2] == "regex" and plan.space.bounds.alphabet:
        return None  # Its words need not be expressions.

    def twins(nodes: int) -> Instance:
        degree, alphabet = plan.space.bounds.max_degree or nodes, plan.space.bounds.alphabet
        label = "a" if alphabet == PLAIN else alphabet[0] if alphabet else ""
        tree = Tree([(node - 1) // degree for node in range(nodes)], [label] * nodes)
        return Instance(tree, tree, *variant, origin={"family": "soak", "index": index})

    calls = [Call(twins(least + band)) for band in range(_BANDS, 0, -1)]
    calls.append(Call(twins(least), period - _BANDS + _BANDS // 2))
    return with_history(twins(least + _BANDS + 1), calls)

"""Cases that follow a long run of calls, for a visit stamp that wraps.

Calls on large trees leave stamps that tiny calls do not touch. After a whole period of tiny calls,
a large one takes those stamps for its own.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from treecheck.generators.bounds import PLAIN
from treecheck.generators.families.marathon import staircase
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.history import Call, with_history
from treecheck.model import EXTENDED, Instance, Tree

#: From the parents of two trees to a case.
Ask = Callable[[list[int], list[int]], Instance]

# A run of a given number of cases gets them only from here, as they are many calls for one case.
_ROUND = 100_000
_BANDS = 7


def _counting_calls(period: int, ask: Ask, least: int, degree: int) -> list[Call]:
    """Ever smaller trees leave each its own stamp on a band of nodes. The last call meets every
    band, so it finds a period that is anywhere near."""

    def twins(nodes: int) -> Instance:
        parents = [(node - 1) // degree for node in range(nodes)]
        return ask(parents, parents)

    bands = [Call(twins(least + band)) for band in range(_BANDS, 0, -1)]
    filler = Call(twins(least), period - _BANDS + _BANDS // 2)
    return [*bands, filler, Call(twins(least + _BANDS + 1))]


def _counting_phases(period: int, ask: Ask, least: int, degree: int) -> list[Call]:
    """Only a hard matching advances or reads such a stamp, and nobody knows by how much. So a wide
    one recurs after narrow ones, at every distance."""

    def hard(width: int) -> Instance:
        pattern, host = staircase(width)
        for tree in (pattern, host):
            tree.add_path(max(tree.leaves(), key=tree.tree().depths.__getitem__), least - len(tree))
        return ask(pattern.parents, host.parents)

    wide, narrow = Call(hard(min(degree, _BANDS + 1))), hard(2)
    gaps = (Call(narrow, times) for times in range(period, period // 5, -3))
    return [wide, *(call for gap in gaps for call in (gap, wide))]


# By index: the calls, and which variant. None takes the place of a small pair or parts a group.
_RUNS = {200 + 48 * turn: (partial(_counting_calls, 1 << 8), turn) for turn in range(4)}
_RUNS |= {1_200: (partial(_counting_phases, 1 << 8), 0)}
_RUNS |= {2_000: (partial(_counting_calls, 1 << 16), 0)}


def follows_many_calls(plan: Plan, index: int) -> bool:
    wanted = index % _ROUND in _RUNS and plan.command == "fuzz" and not plan.families
    return wanted and plan.has_long_lived_solver and (plan.cases is None or index >= _ROUND)


def wraparound_case(plan: Plan, index: int) -> Instance | None:
    if not follows_many_calls(plan, index):
        return None
    bounds, (calls_for, turn) = plan.space.bounds, _RUNS[index % _ROUND]
    kinds = [variant for variant in plan.space.variants if variant[2] == plan.space.variants[0][2]]
    variant = kinds[(turn + index // _ROUND) % len(kinds)]
    # An alphabet's words need not be expressions.
    if not EXTENDED.has(variant) or (variant[2] == "regex" and bounds.alphabet):
        return None
    label = "a" if bounds.alphabet == PLAIN else bounds.alphabet[0] if bounds.alphabet else ""

    def ask(*parents: list[int]) -> Instance:
        pattern, host = (Tree(each, [label] * len(each)) for each in parents)
        origin = {"family": "soak", "index": index}
        return bounds.imposed_on(Instance(pattern, host, *variant, origin=origin))

    *calls, last = calls_for(ask, max(bounds.min_nodes, 2), bounds.max_degree or _ROUND)
    return with_history(last.instance, calls) if bounds.admits(last.instance) else None

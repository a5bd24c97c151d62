"""Cases that follow a long run of calls, to catch a solver whose visit counter wraps around.

A solver may avoid clearing its "visited" array by stamping the entries with a counter. A call on
large trees leaves stamps in entries that calls on tiny trees do not touch. Once enough tiny calls
have wrapped an 8-bit or 16-bit counter, the next large call mistakes those stamps for its own.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from treecheck.generators.bounds import PLAIN
from treecheck.generators.families.marathon import staircase
from treecheck.harness.plan import Plan
from treecheck.harness.solvers.history import Call, with_history
from treecheck.model import EXTENDED, Instance, Tree

#: Builds a case from the parent arrays of a pattern and a host.
Ask = Callable[[list[int], list[int]], Instance]

# The schedule in _RUNS repeats after this many cases. With --cases the first round is left out,
# since each of its entries makes many calls but counts as one case.
_ROUND = 100_000
_BANDS = 7


def _counting_calls(period: int, ask: Ask, least: int, degree: int) -> list[Call]:
    """The calls that expose a counter which advances once a call, and wraps after `period`.

    Calls on ever smaller trees leave a different stamp on each of `_BANDS` nodes. Then come about
    `period` tiny calls. The last call visits all those nodes, so it meets a stale stamp even if the
    true period is a few more or less.
    """

    def twins(nodes: int) -> Instance:
        parents = [(node - 1) // degree for node in range(nodes)]
        return ask(parents, parents)

    bands = [Call(twins(least + band)) for band in range(_BANDS, 0, -1)]
    filler = Call(twins(least), period - _BANDS + _BANDS // 2)
    return [*bands, filler, Call(twins(least + _BANDS + 1))]


def _counting_phases(period: int, ask: Ask, least: int, degree: int) -> list[Call]:
    """The calls that expose a counter which advances in each phase of a matching algorithm.

    Only a hard matching advances or reads such a counter, and we do not know how many phases it
    takes. So a wide matching is repeated after runs of narrow ones, of every third length from
    `period` down to a fifth of it.
    """

    def hard(width: int) -> Instance:
        pattern, host = staircase(width)
        for tree in (pattern, host):
            tree.add_path(max(tree.leaves(), key=tree.tree().depths.__getitem__), least - len(tree))
        return ask(pattern.parents, host.parents)

    wide, narrow = Call(hard(min(degree, _BANDS + 1))), hard(2)
    gaps = (Call(narrow, times) for times in range(period, period // 5, -3))
    return [wide, *(call for gap in gaps for call in (gap, wide))]


# For a case's index: the function that builds its calls, and which variant to use. These indexes
# avoid the small pairs, and the cases that are grouped with a sequel.
_RUNS = {200 + 48 * turn: (partial(_counting_calls, 1 << 8), turn) for turn in range(4)}
_RUNS |= {1_200: (partial(_counting_phases, 1 << 8), 0)}
_RUNS |= {2_000: (partial(_counting_calls, 1 << 16), 0)}


def follows_many_calls(plan: Plan, index: int) -> bool:
    """Whether the schedule puts a wrap-around case at this index of this run."""
    wanted = index % _ROUND in _RUNS and plan.command == "fuzz" and not plan.families
    return wanted and plan.has_long_lived_solver and (plan.cases is None or index >= _ROUND)


def wraparound_case(plan: Plan, index: int) -> Instance | None:
    """The wrap-around case for this index, with the calls that precede it as its history.

    None if the schedule has none here, or if the run's bounds and variants do not allow it.
    """
    if not follows_many_calls(plan, index):
        return None
    bounds = plan.space.bounds
    calls_for, turn = _RUNS[index % _ROUND]
    _, _, rule = plan.space.variants[0]
    kinds = [(problem, mode, own) for problem, mode, own in plan.space.variants if own == rule]
    variant = kinds[(turn + index // _ROUND) % len(kinds)]
    # The words of an alphabet may not be valid regular expressions.
    if not EXTENDED.has(variant) or (rule == "regex" and bounds.alphabet):
        return None
    label = ""
    if bounds.alphabet:
        label = "a" if bounds.alphabet == PLAIN else bounds.alphabet[0]

    def ask(*parents: list[int]) -> Instance:
        pattern, host = (Tree(each, [label] * len(each)) for each in parents)
        origin = {"family": "soak", "index": index}
        return bounds.enforced_on(Instance(pattern, host, *variant, origin=origin))

    *calls, last = calls_for(ask, max(bounds.min_nodes, 2), bounds.max_degree or _ROUND)
    return with_history(last.instance, calls) if bounds.admits(last.instance) else None

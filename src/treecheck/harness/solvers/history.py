"""A case's history: the calls that a solver's process must get first for the case to fail.

It is stored in the instance, as `origin["history"]`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from treecheck.model import InputError, Instance

MOST_CALLS = 10_000_000


class Call(NamedTuple):
    instance: Instance
    times: int = 1


def history_of(instance: Instance) -> list[Call]:
    """The calls in the instance's history, or none if it has no history.

    `origin` is free-form, so a `history` of another shape is ignored as a user's own note. In a
    saved finding, it raises InputError.
    """
    if "history" not in instance.origin:
        return []
    entries = instance.origin["history"]
    shaped = isinstance(entries, list) and all(
        isinstance(entry, dict) and entry.keys() == {"instance", "times"} for entry in entries
    )
    if not shaped and "finding" not in instance.origin:
        return []
    try:
        if not shaped or not all(
            type(e["times"]) is int and 0 < e["times"] <= MOST_CALLS for e in entries
        ):
            raise InputError('expected a list of {"instance": ..., "times": N}')
        return [Call(Instance.from_json(entry["instance"]), entry["times"]) for entry in entries]
    except InputError as error:
        raise error.within("origin: history") from None


def with_history(instance: Instance, calls: Sequence[Call]) -> Instance:
    origin = {key: value for key, value in instance.origin.items() if key != "history"}
    if calls:
        origin["history"] = [
            {"instance": replace(call, origin={}).to_json(), "times": times}
            for call, times in calls
        ]
    return replace(instance, origin=origin)


def length(calls: Sequence[Call]) -> int:
    """The number of calls, counting repeats."""
    return sum(call.times for call in calls)

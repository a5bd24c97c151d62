"""Lists of mappings: enumerating them with each one checked, and checking a solver's list."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from treecheck.algorithms.fast import listing
from treecheck.algorithms.fast.inclusion import listing as inclusion
from treecheck.checker import Rejected, check_mapping, check_witness
from treecheck.model import (
    EXTENDED,
    INCLUSION,
    ORDERED,
    UNORDERED,
    Clock,
    Instance,
    Pairs,
    method_for,
)
from treecheck.model.errors import brief

LISTED = EXTENDED.but(problem=("embed", "isomorphic", "count"))
_METHODS = {UNORDERED: listing.mappings, ORDERED: inclusion.mappings, INCLUSION: inclusion.mappings}


def checked_mappings(instance: Instance, clock: Clock) -> Iterator[Pairs]:
    for mapping in method_for(_METHODS, instance, "listing mappings")(instance, clock):
        check_mapping(instance, mapping, len(instance.pattern))
        yield mapping


def fault_in(
    instance: Instance, listed: list[Pairs], answer: int, complete: bool
) -> tuple[str, str, dict[str, Any]] | None:
    """The first invalid, repeated or missing mapping in a solver's list; None if there is none.

    A fault is (kind, description, stats for drawing it). Missing mappings are looked for only if
    the list should be `complete`, and never for `common` or `distance`. The description quotes the
    missing mapping, which proves the fault.
    """
    seen: dict[frozenset[tuple[int, ...]], int] = {}
    for number, mapping in enumerate(listed):
        try:
            check_witness(instance, mapping, answer or instance.asks.whole_pattern)
        except Rejected as reason:
            return (
                "invalid mapping",
                f"in mappings[{number}], {reason}",
                {"claimed": mapping, "offending": reason.pair},
            )
        first = seen.setdefault(frozenset(map(tuple, mapping)), number)
        if first != number:
            return "repeated mapping", f"mappings[{number}] is mappings[{first}] again", {}
    for mapping in (
        checked_mappings(instance, Clock()) if complete and LISTED.takes(instance) else ()
    ):
        if frozenset(mapping) not in seen:
            shown = brief(list(map(list, mapping)))
            return "missing mapping", f"its {len(listed):,} mappings lack the valid one {shown}", {}
    return None

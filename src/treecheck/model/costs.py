"""What each kind of edit costs, for `distance`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from treecheck.model.declared import at_least
from treecheck.model.errors import InputError, brief, require_known_keys

ABOUT_COSTS = "for distance: what a delete, an insert and a rename cost (default: 1,1,1)"


class Costs(NamedTuple):
    delete: int = 1
    insert: int = 1
    rename: int = 1

    def __str__(self) -> str:
        return ",".join(map(str, self))


UNIT_COSTS = Costs()
#: The costs of a delete, an insert and a rename, in any form that `as_costs` takes.
CostsLike = str | tuple[int, ...] | list[int] | Mapping[str, int]


def as_costs(given: Any) -> Costs:
    """Parse and validate "1,1,2", three numbers, or a dict in which a missing cost is 1."""
    values = given
    if isinstance(given, str) and re.fullmatch(r"( *-?[0-9]{1,4000} *,){3}", f"{given},"):
        values = list(map(int, given.split(",")))
    elif isinstance(given, Mapping):
        require_known_keys(given, Costs._fields)
        values = [given.get(key, 1) for key in Costs._fields]
    if not isinstance(values, list | tuple) or len(values) != 3:
        raise InputError(f"expected three whole numbers, delete,insert,rename: {brief(given)}")
    costs = []
    for key, value in zip(Costs._fields, values, strict=True):
        try:
            costs.append(at_least(0)(value))
        except InputError as error:
            raise error.within(key) from None
    return Costs(*costs)

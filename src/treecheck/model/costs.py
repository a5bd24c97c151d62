"""What each kind of edit costs, for `distance`, and the key of a question that holds it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any, NamedTuple

from treecheck.model.declared import Option, at_least
from treecheck.model.errors import InputError, brief, require_known_keys
from treecheck.model.keys import Key

#: The setting of a run's --costs that varies them.
ANY_COSTS = "any"
# There are 64 ways to choose costs from 1 to 4, so they are tried only on trees up to this size.
_ALL_SMALL_COSTS_UP_TO = 8


class Costs(NamedTuple):
    delete: int = 1
    insert: int = 1
    rename: int = 1

    def __str__(self) -> str:
        return ",".join(map(str, self))

    def reversed(self) -> Costs:
        """The costs under which editing the host into the pattern costs the same."""
        return Costs(self.insert, self.delete, self.rename)

    def in_words(self) -> str:
        return f"at {self.delete} a delete, {self.insert} an insert and {self.rename} a rename"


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


def _run_setting(given: Any) -> str:
    return ANY_COSTS if given == ANY_COSTS else str(as_costs(given))


@dataclass(frozen=True, kw_only=True)
class CostsKey(Key):
    def to_json(self, value: Costs) -> Any:
        return value._asdict()

    def draw(self, rng: Random, labels: Sequence[str], setting: Any) -> Costs:
        """Costs that are mostly small and unequal. Any edit may be free.

        A rename often costs about as much as a delete plus an insert.
        """
        scale = rng.choice((1, 1, 1, 1, 1, 1, 1, 100))
        delete, insert, rename = rng.choices((0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7), k=3)
        if rng.random() < 0.3:
            rename = max(0, delete + insert + rng.randint(-1, 2))
        return Costs(*(cost * scale + rng.randrange(scale) for cost in (delete, insert, rename)))

    def simpler(self, value: Costs, nodes: int, labels: Sequence[str]) -> Iterable[Costs]:
        """All set to 1, or all halved; then each lowered alone; then any choice from 1 to 4."""
        yield UNIT_COSTS
        yield Costs(*((cost + 1) // 2 for cost in value))
        for edit, cost in value._asdict().items():
            for less in (1, cost // 2, max(cost - 1, 0)):
                yield value._replace(**{edit: less})
        if nodes <= _ALL_SMALL_COSTS_UP_TO:
            yield from (Costs(*each) for each in sorted(product(range(1, 5), repeat=3), key=sum))

    def rank(self, value: Costs) -> Any:
        # A cost of 0 is a special case and not a simple one, so it counts as 10.
        return sum(cost or 10 for cost in value), value

    @property
    def run_option(self) -> Option:
        about = f"{self.option.help}; any varies them"
        return self.option._replace(default=None, help=about, check=_run_setting)

    def fixed_by(self, setting: str | None) -> Costs | None:
        return None if setting in (None, ANY_COSTS) else as_costs(setting)

    def setting_for(self, value: Costs) -> str:
        return str(value)


COSTS = CostsKey(
    "not every edit costs 1",
    option=Option(
        UNIT_COSTS,
        "for distance: what a delete, an insert and a rename cost (default: 1,1,1)",
        "D,I,R",
        as_costs,
    ),
    only_with={"problem": ("distance",)},
    share=0.8,
    since=3,
)

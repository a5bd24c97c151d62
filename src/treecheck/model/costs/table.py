"""`Costs`: what each delete, insert and rename costs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from math import gcd, inf
from typing import Any, NamedTuple

from treecheck.model.decimals import MILLION, Amount, amount, millionths
from treecheck.model.integers import digits, dumps

#: The cost of a rename that is forbidden.
FORBIDDEN = inf
#: The ways in which costs can go beyond three whole numbers.
BY_LABEL, FRACTIONS, FORBIDDING = KINDS = "by-label", "fractions", "forbidden"


class _Defaults(NamedTuple):
    delete: Amount = 1
    insert: Amount = 1
    rename: Amount = 1


class Costs(_Defaults):
    """The three default costs, which it unpacks as, and the costs of single labels.

    It is immutable. Engines get the costs of nodes from an Instance's three functions. They may
    read the tables only to learn which labels are special.
    """

    #: For a label: the cost of leaving out a pattern node, and of leaving out a host node.
    deletes: Mapping[str, Amount] = {}
    inserts: Mapping[str, Amount] = {}
    #: For a pattern label, and then a host label: the cost of mapping one to the other.
    renames: Mapping[str, Mapping[str, Amount]] = {}
    #: The user's functions, if the tables were made from them. Other trees need other tables.
    functions: Any = None

    def by_label(
        self,
        deletes: Mapping[str, Amount],
        inserts: Mapping[str, Amount],
        renames: Mapping[str, Mapping[str, Amount]],
    ) -> Costs:
        """The same defaults, with these tables."""
        costs = Costs(*self)
        costs.deletes, costs.inserts = dict(deletes), dict(inserts)
        costs.renames = {label: dict(row) for label, row in renames.items() if row}
        return costs

    def renaming(self, label: str, other: str) -> Amount:
        """The cost of mapping a pattern label to a host label that does not suit it."""
        return self.renames[label].get(other, self.rename) if label in self.renames else self.rename

    @cached_property
    def named(self) -> frozenset[str]:
        """The labels in the tables. All other labels cost the same."""
        targets = (other for row in self.renames.values() for other in row)
        return frozenset((*self.deletes, *self.inserts, *self.renames, *targets))

    def amounts(self) -> Iterator[Amount]:
        """Every cost: the three defaults, and then the entries of the tables."""
        yield from (*self, *self.deletes.values(), *self.inserts.values())
        for row in self.renames.values():
            yield from row.values()

    @cached_property
    def kinds(self) -> frozenset[str]:
        """Which of the KINDS it has."""
        costs = set(self.amounts())
        has = self.named, any(type(c) is not int for c in costs - {FORBIDDEN}), FORBIDDEN in costs
        return frozenset(kind for kind, used in zip(KINDS, has, strict=True) if used)

    def mapped(self, change: Callable[[Any], Amount]) -> Costs:
        """With `change` applied to each cost but those that forbid."""

        def changed(table: Mapping[Any, Amount]) -> dict[Any, Amount]:
            return {key: cost if cost == FORBIDDEN else change(cost) for key, cost in table.items()}

        renames = {label: changed(row) for label, row in self.renames.items()}
        defaults = Costs(*changed(self._asdict()).values())
        return defaults.by_label(changed(self.deletes), changed(self.inserts), renames)

    @cached_property
    def _unit(self) -> int:
        """The common unit in millionths: the largest that divides 1 and every cost."""
        return gcd(MILLION, *map(millionths, set(self.amounts()) - {FORBIDDEN}))

    @cached_property
    def in_units(self) -> Costs:
        """The same costs as whole numbers of their common unit."""
        return self.mapped(self.to_units) if FRACTIONS in self.kinds else self

    def to_units(self, cost: Amount) -> int:
        """A cost, or a sum of costs, in the common unit. Anything else is rounded down."""
        return millionths(cost) // self._unit

    def from_units(self, units: int) -> Any:
        return units if self._unit == MILLION else amount(units * self._unit)

    def reversed(self) -> Costs:
        """The costs under which editing the host into the pattern costs the same."""
        renames: dict[str, dict[str, Amount]] = {}
        for label, row in self.renames.items():
            for other, cost in row.items():
                renames.setdefault(other, {})[label] = cost
        defaults = Costs(self.insert, self.delete, self.rename)
        return defaults.by_label(self.inserts, self.deletes, renames)

    def to_json(self) -> dict[str, Any]:
        """As in an instance file, with the labels sorted."""
        data = _nulled(self._asdict())
        for label in sorted({*self.deletes, *self.inserts, *self.renames}):
            row = _nulled(dict(sorted(self.renames.get(label, {}).items())))
            own = self.deletes.get(label), self.inserts.get(label), row or None
            entry = {k: cost for k, cost in zip(self._fields, own, strict=True) if cost is not None}
            data.setdefault("by_label", {})[label] = entry
        return data

    def in_words(self) -> str:
        delete, insert, rename = map(_in_digits, self)
        renames = "no rename" if self.rename == FORBIDDEN else f"{rename} a rename"
        exceptions = " unless its label has a cost of its own" if self.named else ""
        return f"at {delete} a delete, {insert} an insert and {renames}{exceptions}"

    def __str__(self) -> str:
        """The text that --costs takes. Equal costs, and only they, have the same text."""
        return self._text

    @cached_property
    def _text(self) -> str:
        if self.named:
            return dumps(self.to_json(), separators=(",", ":"))
        return ",".join(map(_in_digits, self))

    def __repr__(self) -> str:
        defaults = super().__repr__()
        return (
            f"{defaults[:-1]}, by_label={self.to_json()['by_label']})" if self.named else defaults
        )

    def __eq__(self, other: object) -> bool:
        """Without tables, it also equals a tuple of its three numbers."""
        tables = (getattr(other, key, {}) for key in ("deletes", "inserts", "renames"))
        return super().__eq__(other) is True and (self.deletes, self.inserts, self.renames) == (
            *tables,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "functions"}

    def __hash__(self) -> int:
        return hash(self._text) if self.named else super().__hash__()


def _nulled(costs: dict[str, Any]) -> dict[str, Any]:
    return {key: None if cost == FORBIDDEN else cost for key, cost in costs.items()}


def _in_digits(cost: Amount) -> str:
    return "null" if cost == FORBIDDEN else digits(cost)


UNIT_COSTS = Costs()

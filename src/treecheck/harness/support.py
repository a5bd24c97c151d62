"""What a solver under test is sent: what it declares or the user asks for, else the basic cases."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from treecheck.generators.bounds import Bounds, Wanted
from treecheck.model import BASIC, InputError, Instance, Scope
from treecheck.model.declared import checked, declared, one_of, option
from treecheck.model.errors import brief, require_known_keys
from treecheck.model.questions import Variant, every_question


@dataclass(frozen=True)
class Support(Wanted):
    """Its fields are the keys of a function's `supports`."""

    one_sided: str | None = option(
        None, "only this answer is a claim; the other is not sure", "{yes,no}", one_of("yes", "no")
    )
    on_timeout: str = option(
        "fail",
        "decline: a case that reaches the time limit is declined, and fewer like it are sent",
        "{fail,decline}",
        one_of("fail", "decline"),
    )

    def narrowed(self, own: Support) -> Support:
        """The user's options, together with what a solver declares."""
        changes: dict[str, Any] = {}
        for key, row in declared(self).items():
            users, solvers = getattr(self, key), getattr(own, key)
            if solvers != row.default:
                changes[key] = solvers if users == row.default else row.narrow(users, solvers)
        return replace(self, **changes)

    def takes(self, instance: Instance) -> bool:
        # A saved finding is of a case that was asked for once.
        if "finding" in instance.origin:
            return self.scope(every_question()).takes(instance) and self.admits(instance)
        scope, variants = self._usual
        return scope.takes(instance) and instance.variant in variants and self.admits(instance)

    @cached_property
    def _usual(self) -> tuple[Scope, set[Variant]]:
        return self.scope(BASIC), set(self.variants(BASIC))


def declared_support(function: object) -> Support:
    supports = getattr(function, "supports", {})
    try:
        if not isinstance(supports, Mapping):
            raise InputError(f"expected a dict, found {brief(supports)}")
        require_known_keys(supports, declared(Support))
        return checked(Support, supports, str)
    except InputError as error:
        raise error.within("supports") from None


def widest(supports: Sequence[Support]) -> Bounds:
    """Bounds that leave each solver its cases. A solver is not sent those outside its own."""

    def greatest(limits: list[int | None]) -> int | None:
        return max(filter(None, limits)) if all(limits) else None

    return replace(
        supports[0],
        min_nodes=min(each.min_nodes for each in supports),
        max_nodes=greatest([each.max_nodes for each in supports]),
        max_degree=greatest([each.max_degree for each in supports]),
        alphabet=next(filter(None, (each.alphabet for each in supports)), None),
        numbering="any" if all(each.numbering == "any" for each in supports) else "top-down",
        equal_sizes=all(each.equal_sizes for each in supports),
    )

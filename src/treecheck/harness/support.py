"""Which cases a solver under test is sent.

It gets what it declares in `supports` or the user asks for, and by default the basic cases.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from treecheck.generators.bounds import Bounds, Wanted
from treecheck.model import BASIC, InputError, Instance, Scope
from treecheck.model.declared import checked, declared, one_of, option
from treecheck.model.errors import brief, require_known_keys
from treecheck.model.questions import Variant
from treecheck.model.scopes import every_question


@dataclass(frozen=True)
class Support(Wanted):
    """The cases that a solver takes. The fields are the keys of a function's `supports` dict."""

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
        """These options, which are the user's, restricted by the solver's `own` declaration."""
        changes: dict[str, Any] = {}
        for key, row in declared(self).items():
            users, solvers = getattr(self, key), getattr(own, key)
            if solvers != row.default:
                changes[key] = solvers if users == row.default else row.narrow(users, solvers)
        return replace(self, **changes)

    def takes(self, instance: Instance) -> bool:
        # A saved finding was asked for by the run that found it, so it need not be a basic case.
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
    """Bounds for generating cases, wide enough to give each of these solvers its own.

    A solver is still not sent a case that is outside its own bounds.
    """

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

"""Which cases a solver under test is sent.

It gets what it declares in `supports` or the user asks for, and by default the basic cases.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from treecheck.generators.bounds import SETTINGS, Bounds, Wanted
from treecheck.generators.editing import is_top_down
from treecheck.model import BASIC, FEATURES, InputError, Instance, Scope
from treecheck.model.declared import checked, declared, flag, one_of, option
from treecheck.model.errors import brief, require_known_keys
from treecheck.model.keys import Names
from treecheck.model.questions import AXES, KEYS, VARIANT_KEYS, Variant, feature_of
from treecheck.model.scopes import every_question


@dataclass(frozen=True)
class Support(Wanted):
    """The cases that a solver takes. The options are the keys of a function's `supports` dict."""

    one_sided: str | None = option(
        None,
        "only this answer is a claim; the other is not sure",
        "{yes,no}",
        one_of("yes", "no"),
        narrow=lambda users, solvers: solvers,
    )
    on_timeout: str = option(
        "fail",
        "decline: a case that reaches the time limit is declined, and fewer like it are sent",
        "{fail,decline}",
        one_of("fail", "decline"),
    )

    #: In a user's options: the axes for which they wrote `all`.
    said_all: Names = ()
    #: In a solver's declaration: the keys that it has, even if their value is the default.
    stated: Names = ()
    #: After `narrowed`: the user's options and the solver's declaration. A case must suit both.
    sides: tuple[Support, ...] = ()
    #: What a saved finding may call the solver.
    known_as: Names = ()

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Support:
        return checked(cls, data, said_all=tuple(data["said_all"]), stated=tuple(data["stated"]))

    def narrowed(self, own: Support) -> Support:
        """These options, which are the user's, restricted by the solver's `own` declaration."""
        changes: dict[str, Any] = {}
        for key, row in declared(self).items():
            users, solvers = getattr(self, key), getattr(own, key)
            if solvers != row.default or key in own.stated:
                changes[key] = solvers if users == row.default else row.narrow(users, solvers)
        return replace(self, **changes, stated=own.stated, sides=(self, own))

    @cached_property
    def refused(self) -> set[str]:
        """The features that the solver's declaration rules out, whatever the user asks for."""
        if not self.sides:
            return set()
        _, own = self.sides
        unlisted = set(FEATURES).difference(own.features) if own.features is not None else set()
        turned_off = {feature_of(key) for key in own.stated if key in SETTINGS}
        return (unlisted | turned_off) - set(map(feature_of, own.settings))

    def require_agreement(self) -> None:
        """Raise InputError if the user fixes a setting in a way that the solver rules out."""
        if not self.sides:
            return
        users, own = self.sides
        for name, setting in users.settings.items():
            if name not in KEYS:
                agreed = own.settings.get(name, setting) == setting
                agreed &= feature_of(name) not in self.refused
            elif (value := users.fixed.get(name)) is None:
                agreed = True
            elif feature_of(name) in self.refused:
                agreed = value == KEYS[name].default
            else:
                agreed = KEYS[name].allows(own.settings.get(name, setting), value)
            if not agreed:
                raise InputError(f"{flag(name)} asks for cases that `supports` rules out")

    def scope(self, default: Scope) -> Scope:
        scope = super().scope(default)
        return scope.but(features=tuple(f for f in scope.features if f not in self.refused))

    def takes(self, instance: Instance) -> bool:
        """Whether the solver may be sent this case."""
        scope, variants = self._usual
        asked = scope.takes(instance) and instance.variant in variants
        if not (asked or self._owes(instance)) or not self.admits(instance):
            return False
        only_top_down = "numbering" in self.stated and self.numbering != "any"
        if only_top_down and not (is_top_down(instance.pattern) and is_top_down(instance.host)):
            return False
        # A bare feature may stand for only some of its key's values.
        for name in KEYS.keys() - self.settings if instance.features else ():
            if not KEYS[name].allows(None, getattr(instance, name)):
                return False
        return all(side.admits(instance) for side in self.sides)

    def keeps_finding(self, instance: Instance) -> bool:
        """Whether it is a saved finding that the options allow, where `all` rules nothing out."""
        if "finding" not in instance.origin:
            return False
        named = {axis: getattr(self, axis) for axis in AXES if axis not in self.said_all}
        scope = every_question().but(
            **{k: names for k, names in named.items() if names is not None}
        )
        scope = scope.but(features=(*scope.features, *map(feature_of, self.settings)))
        return scope.takes(instance) and self.admits(instance)

    def _owes(self, instance: Instance) -> bool:
        """Whether it is a saved finding that the solver gets although nobody asked for its kind.

        The run that found it did ask. That vouches for it to the solver that it was saved against,
        and to any solver under `all`. A function with `supports` needs that and the features too,
        because a solver that overlooks a key gives a right answer to another question. A solver
        that declares nothing needs only one of the two.
        """
        users, own = self.sides or (self, _SILENT)
        if not users.keeps_finding(instance):
            return False
        for axis in VARIANT_KEYS:
            if getattr(instance, axis) not in (getattr(own, axis) or AXES[axis]):
                return False
        vouched = bool(users.said_all) or saved_against(instance) in self.known_as
        features = {*self.scope(BASIC).features, *(own.features or ())}
        has_its_features = features.issuperset(instance.features)
        return (vouched and has_its_features) if own.stated else (vouched or has_its_features)

    @cached_property
    def _usual(self) -> tuple[Scope, set[Variant]]:
        return self.scope(BASIC), set(self.variants(BASIC))


_SILENT = Support()


def saved_against(instance: Instance) -> str:
    """The culprit that a saved finding names, or "" for any other instance."""
    note = instance.origin.get("finding")
    return str(note.get("culprit")) if isinstance(note, dict) else ""


def declared_support(function: object) -> Support:
    supports = getattr(function, "supports", {})
    try:
        if not isinstance(supports, Mapping):
            raise InputError(f"expected a dict, found {brief(supports)}")
        require_known_keys(supports, declared(Support))
        return checked(
            Support, supports, str, stated=tuple(k for k in supports if supports[k] is not None)
        )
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
        sides=(),
        min_nodes=min(each.min_nodes for each in supports),
        max_nodes=greatest([each.max_nodes for each in supports]),
        max_degree=greatest([each.max_degree for each in supports]),
        alphabet=next(filter(None, (each.alphabet for each in supports)), None),
        numbering="any" if all(each.numbering == "any" for each in supports) else "top-down",
        equal_sizes=all(each.equal_sizes for each in supports),
    )

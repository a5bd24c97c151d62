"""What a run may generate."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from treecheck.generators.bounds import NO_BOUNDS, Bounds, Wanted
from treecheck.model import BASIC, FEATURES, InputError, Instance
from treecheck.model.errors import brief, require_choice
from treecheck.model.keys import Names
from treecheck.model.questions import Variant, feature_of
from treecheck.model.scopes import every_question


@dataclass(frozen=True)
class Space:
    """The variants, features, bounds and families that a run draws its cases from."""

    variants: tuple[Variant, ...] = BASIC.variants()
    #: The features that cases may use, such as edge labels or closed nodes.
    features: Names = ()
    bounds: Bounds = NO_BOUNDS
    #: None is the fuzzer's default mix: every family that suits, small pairs and sequels.
    families: Names | None = None

    def __post_init__(self) -> None:
        # Tuples in a fixed order, so that equal spaces give equal cases however they were written.
        given, known = [tuple(variant) for variant in self.variants], every_question().variants()
        for variant in given:
            if variant not in known:
                raise InputError(f"variants: {brief(variant)} is not a problem, mode and rule")
        object.__setattr__(self, "variants", tuple(v for v in known if v in given))
        object.__setattr__(self, "features", _in_order("feature", self.features, FEATURES))
        if self.families is not None:
            from treecheck.generators.table import NAMED

            object.__setattr__(self, "families", _in_order("family", self.families, NAMED))

    @property
    def optional_features(self) -> Names:
        """The allowed features that the bounds do not fix, so a case may have them or not."""
        fixed = (*self.bounds.imposed, *map(feature_of, self.bounds.fixed))
        return tuple(feature for feature in self.features if feature not in fixed)

    def require_room(self) -> None:
        """Raise InputError unless some trees keep to the bounds."""
        least, most = self.bounds.min_nodes, self.bounds.max_nodes
        if most is not None and least > most:
            raise InputError(f"min_nodes is {least}, above max_nodes, {most}")
        if not all(self.bounds.words(rule) for _, _, rule in self.variants):
            raise InputError("alphabet: under regex, at least one word must be a valid expression")

    def holds(self, case: Instance) -> bool:
        known = case.variant in self.variants and set(case.features) <= set(self.features)
        return known and self.bounds.admits(case)


def _in_order(what: str, names: Names, known: Collection[str]) -> Names:
    for name in names:
        require_choice(what, name, known)
    return tuple(name for name in known if name in names)


def asked_space(wanted: Wanted, families: Iterable[str] | None = None) -> Space:
    """The space for these options and family names. What they leave open is the basic variants.

    Naming a family also enables the problem, label rule and features that it needs.
    """
    from treecheck.generators.table import NAMED

    names = None if families is None else _in_order("family", tuple(families), NAMED)
    named = [NAMED[name] for name in names or ()]
    # A scope lists basic choices first, so a family adds a non-basic one only if it has no basic
    # one.
    problems = *BASIC.problem, *(family.scope.problem[0] for family in named)
    rules = *BASIC.labels, *(family.scope.labels[0] for family in named)
    default = BASIC.but(problem=problems, labels=rules)
    wanted.require_defined()
    needed = (feature for family in named for feature in family.needs)
    return Space(
        wanted.variants(default), (*wanted.scope(default).features, *needed), wanted, names
    )

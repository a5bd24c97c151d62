"""Which cases are wanted: their bounds, and the questions that they ask."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any, TypeVar

from treecheck.generators.editing import renumbered, texts
from treecheck.model import (
    LABEL_RULES,
    PROBLEMS,
    UNORDERED,
    InputError,
    Instance,
    Scope,
    Tree,
)
from treecheck.model.declared import at_least, listed, one_of, option, some_of, switch
from treecheck.model.errors import brief
from treecheck.model.keys import COLUMNS, Names
from treecheck.model.pairing import demand, expression, passes
from treecheck.model.questions import (
    AXES,
    KEYS,
    VARIANT_KEYS,
    Variant,
    describe_axis,
    feature_of,
    why_undefined,
)
from treecheck.model.scopes import every_question

#: The alphabet of non-empty lower-case ASCII words.
PLAIN = ("plain",)
_Class = TypeVar("_Class", bound=type)


#: The options that restrict a feature in every case: one for each key of a question, and one for
#: each column that has an option. Each is a field of Bounds.
SETTINGS = {name: column.option for name, column in COLUMNS.items() if column.option}
SETTINGS |= {name: key.run_option._replace(narrow=key.narrowed) for name, key in KEYS.items()}


def _with_settings(cls: _Class) -> _Class:
    """Add a field for each of SETTINGS to a class that is about to become a dataclass."""
    cls.__annotations__ = cls.__annotations__ | dict.fromkeys(SETTINGS, "Any")
    for name, row in SETTINGS.items():
        setattr(cls, name, option(*row))
    return cls


def _shared_alphabet(users: Names, solvers: Names) -> Names:
    """The labels that both allow, or the solver's if there are none."""
    words, other = (solvers, users) if users == PLAIN else (users, solvers)
    return tuple(filter(Bounds(alphabet=other).allows, words)) or solvers


def _alphabet(given: Any) -> Names:
    words = given.split(",") if isinstance(given, str) else listed(given)
    if set(map(type, words)) != {str}:
        raise InputError(f"must be plain or some strings, not {brief(given)}")
    return tuple(sorted(words) if isinstance(given, set | frozenset) else dict.fromkeys(words))


def _size(default: int | None, help: str, narrow: object) -> Any:
    return option(default, help, "N", at_least(1), int, affects="cases", narrow=narrow)


@dataclass(frozen=True)
@_with_settings
class Bounds:
    """Restrictions on the cases of a run. Those on size, degree and labels apply to both trees."""

    min_nodes: int = _size(1, "in each tree", max)
    max_degree: int | None = _size(None, "children of a node, in every mode", min)
    #: Applies to node and edge labels under every rule. The empty label is allowed only if listed.
    alphabet: Names | None = option(
        None,
        "the only labels; plain: lower-case ASCII words",
        "A,B",
        _alphabet,
        narrow=_shared_alphabet,
    )
    numbering: str = option(
        "top-down",
        "any: the root may be any node, and a child may come before its parent "
        "(default: top-down; any in a run with no solver)",
        "{any,top-down}",
        one_of("any", "top-down"),
        affects="cases",
        narrow=lambda users, solvers: solvers,
    )
    max_nodes: int | None = _size(None, "in each tree", min)
    equal_sizes: bool = option(False, "both trees have as many nodes", "", switch, affects="cases")

    if TYPE_CHECKING:
        # Those of SETTINGS whose meaning some generator reads.
        closed: str | None = None
        ordered: bool = False

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Those of SETTINGS that were given, with their values."""
        values = {name: getattr(self, name) for name in SETTINGS}
        return {name: value for name, value in values.items() if value != SETTINGS[name].default}

    @cached_property
    def fixed(self) -> dict[str, Any]:
        """For each key of a question that may have only one value, that value."""
        values = {name: key.fixed_by(self.settings.get(name)) for name, key in KEYS.items()}
        return {name: value for name, value in values.items() if value is not None}

    @cached_property
    def imposed(self) -> Names:
        """The features that every case must have. They rule out the variants that lack them.

        A key that belongs to some problems is not among them, as it restricts only their cases.
        """
        keys = (k for k, v in self.fixed.items() if v != KEYS[k].default and not KEYS[k].owners)
        return tuple(map(feature_of, (*self._marks, *keys)))

    @cached_property
    def _marks(self) -> dict[str, Any]:
        return {name: value for name, value in self.settings.items() if name in COLUMNS}

    def _marked(self, pattern: Tree) -> Tree:
        """The pattern with exactly those nodes on each list that its setting puts there."""
        if not self._marks:
            return pattern
        marked = pattern.but(**dict.fromkeys(self._marks)).marked(self._marks)
        return pattern if marked == pattern else marked

    def allows(self, label: str) -> bool:
        if self.alphabet == PLAIN:
            return re.fullmatch("[a-z]+", label) is not None
        return self.alphabet is None or label in self.alphabet

    def words(self, rule: str) -> tuple[str, ...]:
        """Labels that either tree may have under this rule, the simplest first."""
        if self.alphabet is None or self.alphabet == PLAIN:
            return ("", *ascii_lowercase) if self.alphabet is None else tuple(ascii_lowercase)
        words = []
        for word in sorted(self.alphabet, key=bool):
            with suppress(InputError):
                if LABEL_RULES[rule].expressions:
                    expression(word)
                words.append(word)
        return tuple(words)

    def neutral_word(self, rule: str) -> str:
        """An allowed label that matches itself under `rule`, or else the first allowed label.

        With such a label on every node, the answer depends only on the shapes.
        """
        words = self.words(rule)
        return next((word for word in words if passes(demand(rule, word), word)), words[0])

    def admits(self, instance: Instance) -> bool:
        """Whether the instance meets every bound but `numbering`, which is not checked."""
        pattern, host = instance.pattern, instance.host
        if self.equal_sizes and len(pattern) != len(host):
            return False
        if self._marked(pattern) is not pattern:
            return False
        for name, setting in self.settings.items():
            if has_key(instance, name) and not KEYS[name].allows(setting, getattr(instance, name)):
                return False
        return self._admits(pattern) and self._admits(host)

    def enforced_on(self, instance: Instance) -> Instance:
        """The instance with `equal_sizes` and the SETTINGS enforced, where they are set.

        The larger tree is truncated. If anything changes, `expect` is dropped.
        """
        pattern, host = instance.pattern, instance.host
        if self.equal_sizes and len(pattern) != len(host):
            size = min(len(pattern), len(host))
            pattern, host = (renumbered(t, sorted(t.order[:size])) for t in (pattern, host))
        pattern = self._marked(pattern)
        keys = {
            name: value
            for name, value in self.fixed.items()
            if has_key(instance, name) and value != getattr(instance, name)
        }
        if pattern is instance.pattern and host is instance.host and not keys:
            return instance
        return replace(instance, pattern=pattern, host=host, expect=None, **keys)

    def _admits(self, tree: Tree) -> bool:
        size = len(tree.parents)
        if not self.min_nodes <= size <= (self.max_nodes or size):
            return False
        if self.max_degree and tree.degree > self.max_degree:
            return False
        if self.alphabet is None:
            return True
        return all(map(self.allows, set(texts(tree))))


NO_BOUNDS = Bounds()


def has_key(instance: Instance, name: str) -> bool:
    """Whether `name` is a key of a question, and not one that belongs only to other problems."""
    return name in KEYS and (not KEYS[name].owners or instance.owns(name))


def _some_of(axis: str, given: Any) -> Names:
    """Validate a list of names for one axis, expanding `all` to those of unordered questions.

    So a solver that declares `all` is not sent order, descendants or distance unless it asks.
    """
    names = [
        name
        for word in listed(given)
        for name in (getattr(UNORDERED, axis) if word == "all" else [word])
    ]
    return some_of("feature" if axis == "features" else axis, AXES[axis], names)


def _features(given: Any) -> Names:
    names = [str(name).replace("_", "-") for name in listed(given) if name != ""]
    return () if names in ([], ["none"]) else _some_of("features", names)


def _axis(key: str, check: object = None) -> Any:
    return option(
        None,
        describe_axis(key),
        "A,B",
        check or partial(_some_of, key),
        affects="cases",
        narrow=lambda users, solvers: tuple(name for name in users if name in solvers),
    )


@dataclass(frozen=True)
class Wanted(Bounds):
    """The bounds, and the questions that were asked for. None leaves an axis to a default."""

    problem: Names | None = _axis("problem")
    mode: Names | None = _axis("mode")
    labels: Names | None = _axis("labels")
    features: Names | None = _axis("features", _features)

    def scope(self, default: Scope) -> Scope:
        """The questions asked for, with `default` on each axis that was not given."""
        asked = {axis: getattr(self, axis) for axis in AXES}
        scope = default.but(**{axis: names for axis, names in asked.items() if names is not None})
        if self._owned and self.problem is None:
            scope = scope.but(problem=tuple(p for key in self._owned for p in KEYS[key].owners))
        return scope.but(features=(*scope.features, *map(feature_of, self.settings)))

    @property
    def _owned(self) -> Names:
        """The keys that were set and belong to some problems. Setting one asks for those."""
        return tuple(name for name in self.settings if name in KEYS and KEYS[name].owners)

    def variants(self, default: Scope, every_rule: bool = False) -> tuple[Variant, ...]:
        """The wanted (problem, mode, label rule) triples that are defined under the bounds.

        A distance gets only its default label rule, unless rules were named or `every_rule` is set.
        """

        def has_wanted_rule(problem: str, mode: str, rule: str) -> bool:
            row = PROBLEMS[problem]
            return (
                every_rule
                or bool(self.labels)
                or row.default_labels == "ignore"
                or rule == row.default_labels
            )

        defined = (v for v in self.scope(default).variants() if not why_undefined(v, self.imposed))
        return tuple(variant for variant in defined if has_wanted_rule(*variant))

    def require_defined(self) -> None:
        """Raise InputError if the user's options do not combine, such as costs but no distance."""
        scope = self.scope(every_question())
        # (scope, features): the scope must have a variant that is defined with those features.
        demands = [(scope, (*self.imposed, *map(feature_of, self._owned)))]
        for axis in VARIANT_KEYS:
            if not set(names := getattr(self, axis) or ()) >= set(getattr(UNORDERED, axis)):
                demands += [(scope.but(**{axis: (name,)}), self.imposed) for name in names]
        for (problems, modes, rules, *_), features in demands:
            reasons = [why_undefined(v, features) for v in product(problems, modes, rules)]
            if reasons and all(reasons):
                raise InputError(reasons[0])

"""Which cases are wanted: their bounds, and the questions that they ask."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from string import ascii_lowercase
from typing import Any

from treecheck.generators.numbering import renumbered
from treecheck.model import FEATURES, LABEL_RULES, InputError, Instance, Scope, Tree
from treecheck.model.declared import at_least, listed, one_of, option, some_of, switch
from treecheck.model.errors import brief
from treecheck.model.pairing import demand, expression, passes
from treecheck.model.questions import AXES, Names, describe_axis
from treecheck.model.tree import ABOUT_CLOSINGS, CLOSINGS

#: The alphabet of non-empty lower-case ASCII words.
PLAIN = ("plain",)


def _alphabet(given: Any) -> Names:
    words = given.split(",") if isinstance(given, str) else listed(given)
    if set(map(type, words)) != {str}:
        raise InputError(f"must be plain or some strings, not {brief(given)}")
    return tuple(sorted(words) if isinstance(given, set | frozenset) else dict.fromkeys(words))


def _size(default: int | None, help: str, narrow: object) -> Any:
    return option(default, help, "N", at_least(1), int, bears_on="cases", narrow=narrow)


@dataclass(frozen=True)
class Bounds:
    """They hold for both trees."""

    min_nodes: int = _size(1, "in each tree", max)
    max_degree: int | None = _size(None, "children of a node, in every mode", min)
    #: It holds for nodes and edges under every rule. The empty label too must be listed.
    alphabet: Names | None = option(
        None, "the only labels; plain: lower-case ASCII words", "A,B", _alphabet
    )
    numbering: str = option(
        "top-down",
        "any: the root may be any node, and a child may come before its parent "
        "(default: top-down; any in a run with no solver)",
        "{any,top-down}",
        one_of("any", "top-down"),
        bears_on="cases",
    )
    max_nodes: int | None = _size(None, "in each tree", min)
    equal_sizes: bool = option(False, "both trees have as many nodes", "", switch, bears_on="cases")
    closed: str | None = option(None, ABOUT_CLOSINGS, "{all,inner}", one_of(*CLOSINGS))

    def allows(self, label: str) -> bool:
        if self.alphabet == PLAIN:
            return re.fullmatch("[a-z]+", label) is not None
        return self.alphabet is None or label in self.alphabet

    def words(self, rule: str) -> tuple[str, ...]:
        """Labels that either tree may have under this rule, the simplest first."""
        if self.alphabet is None or self.alphabet == PLAIN:
            return ("",) * (self.alphabet is None) + tuple(ascii_lowercase)
        words = []
        for word in sorted(self.alphabet, key=bool):
            with suppress(InputError):
                if LABEL_RULES[rule].expressions:
                    expression(word)
                words.append(word)
        return tuple(words)

    def neutral_word(self, rule: str) -> str:
        """One that suits itself, if any does. On every node, it leaves a question of shape."""
        words = self.words(rule)
        return next((word for word in words if passes(demand(rule, word), word)), words[0])

    def admits(self, instance: Instance) -> bool:
        """Whether it keeps to all but the numbering, which is a matter for the generators."""
        pattern, host = instance.pattern, instance.host
        if self.equal_sizes and len(pattern) != len(host):
            return False
        if self.closed and pattern != pattern.but(closed=None).closing(self.closed):
            return False
        return self._admits(pattern) and self._admits(host)

    def imposed_on(self, instance: Instance) -> Instance:
        """With the sizes evened and the nodes closed, as far as that is asked."""
        pattern, host = instance.pattern, instance.host
        if self.equal_sizes and len(pattern) != len(host):
            size = min(len(pattern), len(host))
            pattern, host = (renumbered(t, sorted(t.order[:size])) for t in (pattern, host))
        if self.closed:
            pattern = pattern.but(closed=None).closing(self.closed)
        if pattern is instance.pattern:
            return instance
        return replace(instance, pattern=pattern, host=host, expect=None)

    def _admits(self, tree: Tree) -> bool:
        size = len(tree.parents)
        if not self.min_nodes <= size <= (self.max_nodes or size):
            return False
        if self.max_degree and tree.degree > self.max_degree:
            return False
        if self.alphabet is None:
            return True
        edges = (edge for node, edge in enumerate(tree.edge_labels or ()) if node != tree.root)
        return all(map(self.allows, {*tree.labels, *edges}))


NO_BOUNDS = Bounds()


def _features(given: Any) -> Names:
    names = [str(name).replace("_", "-") for name in listed(given) if name != ""]
    return () if names in ([], ["none"]) else some_of("feature", FEATURES, names)


def _axis(key: str, check: object = None) -> Any:
    return option(
        None,
        describe_axis(key),
        "A,B",
        check or partial(some_of, key, AXES[key]),
        bears_on="cases",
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
        asked = {axis: getattr(self, axis) for axis in AXES}
        scope = default.but(**{axis: names for axis, names in asked.items() if names is not None})
        return scope.but(features=(*scope.features, "closed")) if self.closed else scope

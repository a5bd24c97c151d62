"""What a solver can be given, besides the variant and the greatest size."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from treecheck.model import InputError, Instance, Tree
from treecheck.model.errors import brief, require_choice
from treecheck.model.pairing import expression

#: The alphabet of non-empty lower-case ASCII words.
PLAIN = ("plain",)
#: The names of the options, and of the keys of `supports`.
BOUND_KEYS = ("min_nodes", "max_degree", "alphabet", "numbering")


@dataclass(frozen=True)
class Bounds:
    """They hold for both trees."""

    min_nodes: int = 1
    #: The most children of a node, in every mode.
    max_degree: int | None = None
    #: The only labels of nodes and edges, under every rule; the empty one too must be listed.
    alphabet: tuple[str, ...] | None = None
    #: "any", or "top-down": the root is 0, and parents come before their children.
    numbering: str = "top-down"

    @classmethod
    def of(cls, given: dict[str, Any]) -> Bounds:
        """From options or `supports`, which may hold other keys. Raises InputError."""
        fields = {key: given[key] for key in BOUND_KEYS if given.get(key) is not None}
        for key in ("min_nodes", "max_degree"):
            if type(fields.get(key, 1)) is not int or fields.get(key, 1) < 1:
                raise InputError(f"{key} must be a positive integer, not {brief(fields[key])}")
        require_choice("numbering", fields.get("numbering", "any"), ("any", "top-down"))
        if "alphabet" in fields:
            words = fields["alphabet"]
            words = words.split(",") if isinstance(words, str) else words
            words = sorted(words, key=str) if isinstance(words, set | frozenset) else words
            if not (isinstance(words, list | tuple) and set(map(type, words)) == {str}):
                raise InputError(f"alphabet must be plain or some strings, not {brief(words)}")
            fields["alphabet"] = tuple(dict.fromkeys(words))
        return cls(**fields)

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
                if rule == "regex":
                    expression(word)
                words.append(word)
        return tuple(words)

    def require_consistent(self, max_nodes: int | None, rules: Iterable[str]) -> None:
        if max_nodes is not None and self.min_nodes > max_nodes:
            raise InputError(f"min_nodes is {self.min_nodes}, above max_nodes, {max_nodes}")
        if not all(map(self.words, set(rules))):
            raise InputError("alphabet: under regex, at least one word must be a valid expression")

    def admits(self, instance: Instance) -> bool:
        """Whether it keeps to all but the numbering, which is a matter for the generators."""
        return self._admits(instance.pattern) and self._admits(instance.host)

    def _admits(self, tree: Tree) -> bool:
        if len(tree) < self.min_nodes or (self.max_degree and tree.degree > self.max_degree):
            return False
        if self.alphabet is None:
            return True
        edges = (edge for node, edge in enumerate(tree.edge_labels or ()) if node != tree.root)
        return all(map(self.allows, {*tree.labels, *edges}))


NO_BOUNDS = Bounds()

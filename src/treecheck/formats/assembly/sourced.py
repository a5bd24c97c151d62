"""A tree that remembers what its source said beyond its nodes and edges."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from treecheck.formats.text.files import warn
from treecheck.model import Tree


class Spot(NamedTuple):
    """Where something is in its file, counted from 1, and the text to show for it."""

    line: int | None
    column: int | None
    text: str


class Source(ABC):
    """The text that a tree was read from, for showing a match in it."""

    @abstractmethod
    def match(self, place: int, nodes: Sequence[int]) -> Spot:
        """Of a match with these nodes. An empty text means that their labels are shown."""

    @abstractmethod
    def node(self, node: int) -> Spot:
        """Of one node, with the text that it stands for."""

    def sentence(self, nodes: Sequence[int]) -> tuple[Sequence[str], Sequence[int]]:
        """The words, if it is a sentence; and the positions of the matched ones, in order."""
        return (), ()

    def phrase(self, nodes: Sequence[int]) -> str | None:
        """The words that a match covers, where its nodes are not words themselves."""
        return None

    def other_labels(self) -> Mapping[str, Sequence[str]]:
        """The labels that each other value of --label-column would give."""
        return {}


class Sourced(Tree):
    """Equal to the plain tree with the same nodes: none of this bears on an instance's answer."""

    #: The label rule that its labels were written for.
    rule: str | None = None
    #: The edge attribute that looked like labels, but that nobody asked to read.
    unread: str | None = None
    source: Source | None = None
    #: In a query, the node of each `@name`.
    captures: Mapping[str, int] = {}

    def but(self, **changes: Any) -> Tree:
        copy = Sourced.__new__(Sourced)
        vars(copy).update(vars(super().but(**changes)))
        copy.rule, copy.unread = self.rule, self.unread
        copy.source, copy.captures = self.source, self.captures
        return copy


def source_of(tree: Tree) -> Source | None:
    return tree.source if isinstance(tree, Sourced) else None


def captures_of(tree: Tree) -> Mapping[str, int]:
    return tree.captures if isinstance(tree, Sourced) else {}


def implied_rule(tree: Tree) -> str | None:
    return tree.rule if isinstance(tree, Sourced) else None


def unread_attribute(tree: Tree) -> str | None:
    return tree.unread if isinstance(tree, Sourced) else None


def warn_of_uncompared(pattern: Tree, rule: str) -> None:
    """Say so if a "yes" under this rule would pass over something that the pattern spells out."""
    if name := unread_attribute(pattern):
        also = ", and a label rule such as exact" if rule == "ignore" else ""
        warn(
            f"the pattern's edges have the attribute {name!r}, which is not compared; "
            f"give --edge-label {name} (in Python, edge_label={name!r}){also}"
        )
    elif rule == "ignore" and pattern.names and any(pattern.edge_labels or ()):
        warn("the pattern's edge labels are not compared; choose a label rule such as exact")
    elif implied_rule(pattern) and rule in ("exact", "wildcard"):
        warn(f"a query's tests are regular expressions, but the rule {rule} compares them as text")

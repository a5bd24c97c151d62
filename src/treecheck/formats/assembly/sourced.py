"""Trees that keep extra facts from their file, such as where each node stands in the text."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from treecheck.formats.text.files import warn
from treecheck.model import Tree


class Spot(NamedTuple):
    """A position in a file, with line and column counted from 1, and the text to show for it."""

    line: int | None
    column: int | None
    text: str


class Source(ABC):
    """The text that a tree was read from, for showing a match in it."""

    @abstractmethod
    def match(self, place: int, nodes: Sequence[int]) -> Spot:
        """The position and text of a match, given the host nodes that it uses and its `place`, the
        node to which the pattern's root is mapped. If the text is empty, the caller shows labels.
        """

    @abstractmethod
    def node(self, node: int) -> Spot:
        """The position of one node, and the source text that it stands for."""

    def sentence(self, nodes: Sequence[int]) -> tuple[Sequence[str], Sequence[int]]:
        """The sentence's words, and the sorted indices of those matched; empty if no sentence."""
        return (), ()

    def phrase(self, nodes: Sequence[int]) -> str | None:
        """The words that a match covers, if nodes are phrases as in a treebank; else None."""
        return None

    def other_labels(self) -> Mapping[str, Sequence[str]]:
        """The labels that each other value of --label-column would give."""
        return {}


class Sourced(Tree):
    """A Tree with extra facts from its reader. Equality and an instance's answer ignore them."""

    #: The label rule that its labels are meant for: "regex" for a query.
    rule: str | None = None
    #: The edge attribute that looked like a label, but was not asked for with --edge-label.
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
    """Warn if the label rule would ignore the pattern's edge labels, or take its regular
    expressions for plain text."""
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

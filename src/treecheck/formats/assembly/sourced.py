"""A tree that remembers what its source said beyond its nodes and edges."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from treecheck.formats.text.files import warn
from treecheck.model import Tree


class Spot(NamedTuple):
    """Where a match is in its file, counted from 1, and the text to show for it."""

    line: int | None
    column: int | None
    text: str


class Sourced(Tree):
    """Equal to the plain tree with the same nodes: none of this bears on an instance's answer."""

    #: The label rule that its labels were written for.
    rule: str | None = None
    #: The edge attribute that looked like labels, but that nobody asked to read.
    unread: str | None = None
    #: From a match's place and all its nodes to where it is.
    locate: Callable[[int, Sequence[int]], Spot] | None = None

    def but(self, **changes: Any) -> Tree:
        copy = Sourced.__new__(Sourced)
        vars(copy).update(vars(super().but(**changes)))
        copy.rule, copy.unread, copy.locate = self.rule, self.unread, self.locate
        return copy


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

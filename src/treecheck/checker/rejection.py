"""The exception that the checker raises, and its guards against malformed evidence."""

from __future__ import annotations

from typing import Any

from treecheck.model import Instance, Scope, Tree
from treecheck.model.errors import brief


class Rejected(Exception):
    """The evidence does not prove the claim. The message names the nodes at fault."""

    def __init__(self, complaint: str, pair: Any = None) -> None:
        super().__init__(complaint)
        #: For a mapping: the pair at fault, if it is one pair.
        self.pair = pair


class Unchecked(Rejected):
    """Checking the evidence would take too much time or memory. It may be right or wrong."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def require_within(scope: Scope, instance: Instance, what: str) -> None:
    """Reject an instance outside `scope`, the questions for which the rule `what` is sound."""
    if not scope.takes(instance):
        raise Rejected(
            f"{what} is not valid for {scope.lacks(instance.variant, instance.features)}"
        )


def node_of(tree: Tree, value: Any) -> int:
    """A node number from untrusted data. Python would let -1 or True index a list."""
    if type(value) is not int or not 0 <= value < len(tree.parents):
        raise Rejected(f"{brief(value)} is not a node (0 to {len(tree) - 1})")
    return value

"""Listing mappings, for Python callers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Unpack

from treecheck.api.arguments import InstanceLike, NodeKey, QuestionKeywords, TreeLike
from treecheck.api.questions import as_instance, node_keys
from treecheck.model import Clock, InputError
from treecheck.solving.listing import LISTED, checked_mappings


def mappings(
    pattern: TreeLike | InstanceLike,
    host: TreeLike | None = None,
    *,
    edge_label: str | None = None,
    names_as_labels: bool = False,
    **question: Unpack[QuestionKeywords],
) -> Iterator[list[tuple[NodeKey, NodeKey]]]:
    """Iterate lazily over every mapping of the whole pattern. Each has been checked.

    The time between two mappings is polynomial, except with descendants and no order.

    Args:
        pattern, host: Two trees, or one instance, as for `solve`.
        edge_label, names_as_labels, **question: As for `solve`. The `problem` is "embed" (the
            default), "isomorphic" or "count".

    Returns:
        An iterator of mappings, each a list of (pattern node, host node) pairs.

    Raises:
        InputError: A tree cannot be read, or mappings are not listed for this question.

    Example:
        >>> import treecheck as tc
        >>> sorted(sorted(mapping) for mapping in tc.mappings("(,);", "(,);"))
        [[(0, 0), (1, 1), (2, 2)], [(0, 0), (1, 2), (2, 1)]]
    """
    instance = as_instance(pattern, host, question, edge_label, names_as_labels)
    if lacking := LISTED.lacks(instance.variant, instance.features):
        raise InputError(f"mappings of the whole pattern are not listed for {lacking}")
    left, right = node_keys(pattern, instance.pattern), node_keys(host, instance.host)
    return (
        [(left[u], right[v]) for u, v in found] for found in checked_mappings(instance, Clock())
    )

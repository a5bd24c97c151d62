"""Listing mappings, for Python callers."""

from __future__ import annotations

from collections.abc import Iterator

from treecheck.api.arguments import InstanceLike, NodeKey, TreeLike
from treecheck.api.questions import as_instance, node_keys
from treecheck.model import Clock, InputError
from treecheck.solving.listing import LISTED, checked_mappings
from treecheck.solving.questions import with_node_lists


def mappings(
    pattern: TreeLike | InstanceLike,
    host: TreeLike | None = None,
    *,
    problem: str | None = None,
    mode: str | None = None,
    labels: str | None = None,
    ordered: bool | None = None,
    descendants: bool = False,
    edge_label: str | None = None,
    names_as_labels: bool = False,
) -> Iterator[list[tuple[NodeKey, NodeKey]]]:
    """Iterate lazily over every mapping of the whole pattern. Each has been checked.

    The time between two mappings is polynomial, except with descendants and no order.

    Args:
        pattern, host: Two trees, or one instance, as for `solve`.
        problem: "embed" (the default), "isomorphic" or "count".
        mode, labels, ordered, descendants, edge_label, names_as_labels: As for `solve`.

    Returns:
        An iterator of mappings, each a list of (pattern node, host node) pairs.

    Raises:
        InputError: A tree cannot be read, or mappings are not listed for this question.

    Example:
        >>> import treecheck as tc
        >>> sorted(sorted(mapping) for mapping in tc.mappings("(,);", "(,);"))
        [[(0, 0), (1, 1), (2, 2)], [(0, 0), (1, 2), (2, 1)]]
    """
    variant = {"problem": problem, "mode": mode, "labels": labels, "ordered": ordered}
    instance = as_instance(pattern, host, edge_label, names_as_labels, **variant)
    instance = with_node_lists(instance, None, descendants)
    if lacking := LISTED.lacks(instance.variant, instance.features):
        raise InputError(f"mappings of the whole pattern are not listed for {lacking}")
    left, right = node_keys(pattern, instance.pattern), node_keys(host, instance.host)
    return (
        [(left[u], right[v]) for u, v in found] for found in checked_mappings(instance, Clock())
    )

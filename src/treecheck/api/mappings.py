"""Listing mappings, for Python callers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from treecheck.api.questions import _instance, _keys
from treecheck.model import Clock, InputError
from treecheck.solving.listing import LISTED, checked_mappings
from treecheck.solving.questions import with_node_lists


def mappings(
    pattern: object, host: object = None, **question: Any
) -> Iterator[list[tuple[Any, Any]]]:
    """Every mapping of the whole pattern, lazily, as `solve` gives one. Each has been checked.

    The keywords are `mode`, `labels`, `ordered`, `descendants`, `edge_label`, `names_as_labels` and
    `problem="isomorphic"`.
    """
    descendants = question.pop("descendants", False)
    known = "problem", "mode", "labels", "ordered", "edge_label", "names_as_labels"
    for key in question.keys() - known:
        raise TypeError(f"mappings() got an unexpected keyword argument {key!r}")
    instance = with_node_lists(_instance(pattern, host, **question), None, descendants)
    if lacking := LISTED.lacks(instance.variant, instance.features):
        raise InputError(f"mappings of the whole pattern are not listed for {lacking}")
    left, right = _keys(pattern, instance.pattern), _keys(host, instance.host)
    return (
        [(left[u], right[v]) for u, v in found] for found in checked_mappings(instance, Clock())
    )

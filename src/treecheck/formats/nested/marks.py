"""Marks that dialects of Newick append to a label: jplace's {0} and Extended Newick's #H1."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container

_EDGE_NUMBER = re.compile(r"(?s)(.*?)\s*\{(\d+)\}")
_HYBRID = re.compile(r"(?s)(.*)(#([A-Za-z]*)\d+)")


def every_edge_is_numbered(labels: list[str], quoted: Container[str]) -> bool:
    """Whether there are at least two labels below the root, each with a distinct unquoted {n}."""
    found = [label not in quoted and _EDGE_NUMBER.fullmatch(label) for label in labels[1:]]
    return len({each[2] for each in found if each}) == len(found) > 1


def without_edge_numbers(labels: list[str], quoted: Container[str]) -> list[str]:
    return [
        found[1] if label not in quoted and (found := _EDGE_NUMBER.fullmatch(label)) else label
        for label in labels
    ]


def hybrid_mark(parents: list[int], labels: list[str], quoted: Container[str]) -> str | None:
    """A mark, such as "#H1", that gives some node two parents; None if there is none.

    Extended Newick writes such a node once under each parent. All copies but one are leaves.
    """
    inner = set(parents)
    # From (mark, its letters) to the (name, whether it is an inner node) of each node with it.
    marked: defaultdict[tuple[str, str], list[tuple[str, bool]]] = defaultdict(list)
    for node, label in enumerate(labels):
        if "#" in label and label not in quoted and (found := _HYBRID.fullmatch(label)):
            marked[found[2], found[3]].append((found[1].strip(), node in inner))
    for (mark, kind), nodes in marked.items():
        leaves = [name for name, is_inner in nodes if not is_inner]
        clades = {name for name, is_inner in nodes if is_inner}
        if kind.upper() in ("H", "R", "LGT"):
            # Leaves with different names, such as a#H1 and b#H1, are different nodes.
            if "" in leaves or (leaves and clades) or len(set(leaves)) < len(leaves):
                return mark
        elif ("" in leaves and clades) or clades.intersection(leaves):
            # PAML marks many branches #1, but none of its leaves is nameless or repeats a clade.
            return mark
    return None

"""Turns the mapping of an edit distance into the edits that change the pattern into the host."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from treecheck.model import Instance, Pairs
from treecheck.model.words import spell
from treecheck.reports.words import node_name

EDITS_LISTED = 40


class Edit(NamedTuple):
    #: "delete", "insert" or "rename".
    edit: str
    #: The node in each tree that it concerns, if there is one.
    pattern: int | None
    host: int | None
    cost: int


def edits_of(instance: Instance, mapping: Pairs) -> list[Edit]:
    image = dict(mapping)
    edits, used = [], set(image.values())
    for u in instance.pattern.preorder:
        if u not in image:
            edits.append(Edit("delete", u, None, instance.delete_cost(u)))
        elif not instance.pairing.nodes(u, image[u]):
            edits.append(Edit("rename", u, image[u], instance.rename_cost(u, image[u])))
    inserted = (v for v in instance.host.preorder if v not in used)
    return edits + [Edit("insert", None, v, instance.insert_cost(v)) for v in inserted]


def describe_edits(instance: Instance, edits: Sequence[Edit]) -> list[str]:
    lines, priced = [], "costs" in instance.features
    for edit in edits[:EDITS_LISTED]:
        nodes = (instance.pattern, edit.pattern), (instance.host, edit.host)
        names = " to ".join(node_name(tree, node) for tree, node in nodes if node is not None)
        lines.append(f"{edit.edit} {names}" + (f" (costs {spell(edit.cost)})" if priced else ""))
    if len(edits) > EDITS_LISTED:
        lines.append(f"and {len(edits) - EDITS_LISTED:,} more edits; --json lists them all")
    return lines

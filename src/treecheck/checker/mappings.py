"""The definition: what makes a list of pairs a copy of part of the pattern in the host."""

from __future__ import annotations

from typing import Any

from treecheck.model import UNORDERED, Instance, Tree
from treecheck.model.errors import brief
from treecheck.model.questions import Scope

#: The questions whose definition `check_mapping` states.
MAPPINGS = UNORDERED


class Rejected(Exception):
    """The evidence does not prove the claim. The message names the nodes at fault."""

    def __init__(self, complaint: str, pair: Any = None) -> None:
        super().__init__(complaint)
        #: For a mapping: the pair at fault, if it is one pair.
        self.pair = pair


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def require_within(scope: Scope, instance: Instance, what: str) -> None:
    if not scope.takes(instance):
        raise Rejected(
            f"{what} is not valid for {scope.lacks(instance.variant, instance.features)}"
        )


def node_of(tree: Tree, value: Any) -> int:
    """A node number from untrusted data. Python would let -1 or True index a list."""
    if type(value) is not int or not 0 <= value < len(tree.parents):
        raise Rejected(f"{brief(value)} is not a node (0 to {len(tree) - 1})")
    return value


def check_mapping(instance: Instance, pairs: Any, size: int) -> None:
    """Return only if `pairs` maps a connected part of the pattern, of `size` nodes, rightly."""
    require_within(MAPPINGS, instance, "this check of a mapping")
    if pairs == [] and size == 0:
        return
    pattern, host = instance.pattern, instance.host
    require(isinstance(pairs, list | tuple), "the mapping is not a list of pairs")
    image: dict[int, int] = {}
    taken: set[int] = set()
    for pair in pairs:
        if type(pair) not in (list, tuple) or len(pair) != 2:
            raise Rejected(f"{brief(pair)} is not a [pattern node, host node] pair")
        u, v = node_of(pattern, pair[0]), node_of(host, pair[1])
        if u in image or v in taken:
            repeated = f"pattern node {u}" if u in image else f"host node {v}"
            raise Rejected(f"{repeated} is used twice", (u, v))
        image[u] = v
        taken.add(v)
    if len(image) != size:
        raise Rejected(f"the mapping has {len(image)} nodes, but the answer needs {brief(size)}")
    require(not (size and instance.sizes_rule_out), "the trees differ in size")

    tops, pairing = [], instance.pairing
    shape_only = pairing.plain and instance.labels == "ignore"
    for u, v in image.items():
        if not (shape_only or pairing.nodes(u, v)):
            closed = ", or the closed one another degree" * (u in pattern.closed)
            raise Rejected(
                f"pattern node {u} and host node {v} have different labels{closed}", (u, v)
            )
        above = image.get(pattern.parents[u])
        if above is None:
            tops.append(u)
        elif host.parents[v] != above and (instance.mode != "unrooted" or host.parents[above] != v):
            edge = f"{pattern.parents[u]}-{u}"
            raise Rejected(
                f"the pattern's edge {edge} goes to {above}-{v}, no edge of the host", (u, v)
            )
        elif not (pairing.plain or pairing.edges(u, above, v)):
            edge = f"{pattern.parents[u]}-{u}"
            raise Rejected(
                f"the pattern's edge {edge} goes to {above}-{v}, of another label", (u, v)
            )
    top = (tops[-1], image[tops[-1]]) if tops else None
    if len(tops) > 1:
        raise Rejected(f"the mapped part is not connected: it has the tops {tops[:5]}", top)
    if image and instance.mode == "root" and image.get(pattern.root) != host.root:
        raise Rejected("the root does not go to the root", top)

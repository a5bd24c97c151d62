"""Checks a list of pairs against the definition of a mapping, and against the claimed answer.

It takes linear time, plus a sort where ancestry or order is checked.
"""

from __future__ import annotations

from math import inf
from typing import Any

from treecheck.checker.ancestry import check_ancestry, check_order
from treecheck.checker.rejection import Rejected, node_of, require, require_within
from treecheck.model import DISTANCE, EXTENDED, UNORDERED, Instance
from treecheck.model.errors import brief
from treecheck.model.words import spell

#: The questions whose definition this module states.
MAPPINGS = EXTENDED
_KEEPING_EDGES = EXTENDED.but(problem=UNORDERED.problem)


def check_witness(instance: Instance, pairs: Any, answer: Any) -> None:
    """Raise Rejected unless `pairs` is a mapping that achieves `answer`. A better one may exist."""
    if instance.asks.keeps_edges:
        check_mapping(instance, pairs, instance.mapping_size(answer))
    elif (cost := value_of(instance, pairs)) != answer:
        raise Rejected(f"its mapping costs {brief(cost) if type(cost) is int else spell(cost)}")


def value_of(instance: Instance, pairs: Any) -> Any:
    """The answer that `pairs` achieves. Raises Rejected unless it is a valid mapping."""
    if instance.asks.keeps_edges:
        check_mapping(instance, pairs, len(pairs))
    else:
        _check_tai_mapping(instance, pairs)
    return instance.asks.value_of(instance, pairs)


def _check_tai_mapping(instance: Instance, pairs: Any) -> None:
    """A Tai mapping is one-to-one, and keeps ancestry and, for ordered trees, order."""
    require_within(DISTANCE, instance, "the cost of a mapping")
    image = _one_to_one(instance, pairs)
    check_ancestry(instance, image)
    if instance.ordered:
        check_order(instance, image)
    for u, v in image.items() if "forbidden" in instance.costs.kinds else ():
        if instance.rename_cost(u, v) == inf:
            raise Rejected(f"the costs forbid mapping pattern node {u} to host node {v}", (u, v))


def check_mapping(instance: Instance, pairs: Any, size: int) -> None:
    """Raise Rejected unless `pairs` is a valid mapping of `size` connected pattern nodes."""
    require_within(_KEEPING_EDGES, instance, "this check of a mapping")
    if pairs == [] and size == 0:
        return
    pattern, host, image = instance.pattern, instance.host, _one_to_one(instance, pairs)
    if len(image) != size:
        raise Rejected(f"the mapping has {len(image)} nodes, but the answer needs {brief(size)}")
    require(not (size and instance.sizes_rule_out), "the trees differ in size")

    tops, pairing, descendants = [], instance.pairing, set(pattern.descendants)
    shape_only = pairing.plain and instance.labels == "ignore"
    for u, v in image.items():
        if not (shape_only or pairing.nodes(u, v)):
            closed = ", or the closed one another degree" if u in pattern.closed else ""
            raise Rejected(
                f"pattern node {u} and host node {v} have different labels{closed}", (u, v)
            )
        above = image.get(pattern.parents[u])
        if above is None:
            tops.append(u)
        elif u in descendants:
            if v == host.root or not pairing.edges(u, host.parents[v], v):
                raise Rejected(f"no edge that suits pattern node {u} leads down to {v}", (u, v))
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
    if descendants:
        check_ancestry(instance, image)
    if instance.ordered:
        check_order(instance, image)


def _one_to_one(instance: Instance, pairs: Any) -> dict[int, int]:
    """The pairs as a dict from pattern node to host node. A bad or repeated node is Rejected."""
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
    return image

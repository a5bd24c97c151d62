"""Orthogonal Vectors to instances: checks the request, and records the source in `origin`."""

from __future__ import annotations

from typing import Any, Final

from treecheck.model import InputError, Instance
from treecheck.model.errors import brief, require_choice
from treecheck.reductions import constructions
from treecheck.reductions.vectors import Rows, Vector, as_text, as_vectors
from treecheck.reductions.witness import checksum

#: The values that `construction` takes; `reduce_ov` describes them.
CONSTRUCTIONS: Final = ("simple", "bounded", "common")
#: The default of `max_nodes`. A node takes about 50 bytes while it is built, so this is about 1 GB.
DEFAULT_MAX_NODES: Final = 20_000_000


def reduce_ov(
    a: Rows,
    b: Rows,
    construction: str = "bounded",
    degree: int = 2,
    *,
    max_nodes: int = DEFAULT_MAX_NODES,
) -> list[Instance]:
    """Build instances whose answers tell whether some a[i] is orthogonal to some b[j].

    Args:
        a: Vectors of 0 and 1. The pattern encodes them.
        b: Vectors of the same length. The host encodes them.
        construction: For N vectors of D coordinates, "simple" has O(ND) nodes and no bound on its
            degree, "bounded" has O(N (D log D + log N)) nodes, and "common" has O(ND log D) in
            each instance.
        degree: The most children that a node may have, from 2 up. "simple" ignores it.
        max_nodes: The most nodes to build, over all the trees.

    Returns:
        For "simple" and "bounded", one `embed` instance, whose answer is yes exactly when there is
        an orthogonal pair. For "common", one `common` instance for each number of ones that occurs
        in `a`: there is a pair exactly when some instance's answer exceeds its
        `origin["threshold"]`.

    Raises:
        InputError: If a vector or another argument is invalid, or if the trees could have more
            than `max_nodes` nodes.

    Example:
        >>> import treecheck as tc
        >>> from treecheck.reductions import reduce_ov
        >>> (instance,) = reduce_ov([[1, 1, 0], [1, 0, 1]], [[1, 1, 1], [0, 1, 0]])
        >>> tc.solve(instance).answer
        True
    """
    require_settings(construction, degree)
    return build(*as_vectors(a, b), construction, degree, max_nodes)


def build(
    a: list[Vector],
    b: list[Vector],
    construction: str,
    degree: int,
    max_nodes: int,
    formula: dict[str, Any] | None = None,
) -> list[Instance]:
    """`reduce_ov` for arguments already checked. `formula` is added to the source in `origin`."""
    source: dict[str, Any] = {"a": list(map(as_text, a)), "b": list(map(as_text, b))}
    source |= formula or {}
    if not a or not b:
        a = b = [(1,)]  # The constructions need vectors. Like an empty list, these have no pair.
    parts = len(set(map(sum, a))) if construction == "common" else 1
    nodes = parts * constructions.most_nodes(construction, (len(a), len(b)), len(a[0]), degree)
    if nodes > max_nodes:
        over = f" over {parts} instances" if parts > 1 else ""
        raise too_large(construction, f"up to {nodes:,} nodes{over}", max_nodes)

    shared: dict[str, Any] = {"reduction": construction}
    if construction == "simple":
        reduced = [constructions.simple(a, b)]
    else:
        shared["degree"] = degree
        if construction == "bounded":
            reduced = [constructions.bounded(a, b, degree)]
        else:
            reduced = constructions.common(a, b, degree)

    instances = []
    for number, part in enumerate(reduced, start=1):
        origin, name, problem = dict(shared), construction, "embed"
        if part.threshold is not None:
            origin.update(threshold=part.threshold, part=number, parts=parts)
            name, problem = f"common-{number:0{len(str(parts))}}", "common"
        origin.update(source=source, checksum=checksum(source))
        origin.update(pattern_gadgets=part.pattern_gadgets, host_gadgets=part.host_gadgets)
        instances.append(Instance(part.pattern, part.host, problem, name=name, origin=origin))
    return instances


def require_settings(construction: str, degree: int) -> None:
    require_choice("construction", construction, CONSTRUCTIONS)
    if type(degree) is not int or degree < 2:
        raise InputError(f"degree: expected a whole number from 2 up, found {brief(degree)}")


def too_large(construction: str, size: str, max_nodes: int) -> InputError:
    return InputError(
        f"the {construction} reduction would have {size}; the limit is {max_nodes:,} "
        "(raise it with --max-nodes, or max_nodes in Python)"
    )

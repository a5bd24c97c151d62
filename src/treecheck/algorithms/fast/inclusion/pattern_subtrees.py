"""The distinct subtrees of a pattern, called parts, found by hash-consing."""

from __future__ import annotations

from dataclasses import dataclass, field

from treecheck.model import Instance
from treecheck.model.pairing import Mark


@dataclass(eq=False, repr=False)
class Part:
    want: Mark
    #: Whether it hangs from a descendant edge, and so may go anywhere below its parent's image.
    descends: bool
    #: The host depth that it must go to. Known only in root mode, with no descendant edge above it.
    depth: int | None
    children: list[Part]
    size: int
    #: The host nodes where it fits, each with its number of mappings (1 unless they are counted).
    ways: dict[int, int] = field(default_factory=dict)


def distinct_parts(instance: Instance) -> tuple[list[Part], list[Part]]:
    """The part of each pattern node; and all parts, children first."""
    pattern, descendants = instance.pattern, set(instance.pattern.descendants)
    depths = {pattern.root: 0} if instance.mode == "root" else {}
    for u in pattern.order[1:]:
        if pattern.parents[u] in depths and u not in descendants:
            depths[u] = pattern.depths[u]
    numbers: dict[object, int] = {}
    parts: list[Part] = []
    number_of = [0] * len(pattern)
    for u in reversed(pattern.order):
        below = [number_of[child] for child in pattern.children[u]]
        own = instance.pairing.wants[u], u in descendants, depths.get(u)
        key = own, *(below if instance.ordered else sorted(below))
        number_of[u] = numbers.setdefault(key, len(parts))
        if number_of[u] == len(parts):
            parts.append(Part(*own, [parts[n] for n in below], len(pattern.spans[u])))
    return [parts[number] for number in number_of], parts

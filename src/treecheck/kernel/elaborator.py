"""From a certificate to the kernel's proof, in the order in which proof/driver.ml reads it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from treecheck.algorithms.fast import explicit_steps
from treecheck.checker.shapes import Shapes
from treecheck.kernel.statement import optional, pairs, sized
from treecheck.kernel.steps import Steps
from treecheck.kernel.weighings import NO_WEIGHINGS, SizeBound, for_distance, require_small
from treecheck.model import Clock, Instance
from treecheck.model.pairing import Test

# The seven lists of an upper bound, all empty: two tables of shapes, four arrays over the nodes,
# and the steps.
_NO_UPPER_BOUND = (0,) * 7
_COMPARISONS_IN_A_CELL = 2


def elaborate(
    instance: Instance, certificate: dict[str, Any], number: Mapping[Test, int], clock: Clock
) -> Iterator[int]:
    """The certificate as the integers of a kernel proof. `number` is `Statement.number`.

    The proof has each tree's root and depths, the mapping and, where the answer needs an upper
    bound, the steps for that. They can grow with the product of the trees' sizes, and Unsupported
    is raised if they would be too many.
    """
    pattern, mapping = instance.pattern, certificate.get("mapping") or []
    for tree in (pattern, instance.host):
        yield tree.root
        yield from sized(tree.depths)
    yield from pairs(sorted(mapping, key=lambda pair: pattern.depths[pair[0]]))
    answer = certificate["answer"]
    plain = not (instance.ordered or pattern.descendants or instance.asks.minimises)
    if plain and _needs_bound(instance, answer):
        yield from _bound_on_shapes(instance, certificate, number, clock)
    else:
        yield from _NO_UPPER_BOUND
    for tree in (pattern, instance.host):
        spans, preorder = ((), ()) if plain else (tree.spans, tree.preorder)
        yield from sized([span.start for span in spans])
        yield from sized([span.stop for span in spans])
        yield from sized(preorder)
    if not (plain or instance.ordered):
        # To check ancestry without order, the kernel compares every two pairs of the mapping.
        require_small(instance, 0, len(mapping) ** 2 // _COMPARISONS_IN_A_CELL)
    if plain or not _needs_bound(instance, answer):
        yield from NO_WEIGHINGS
    elif instance.asks.minimises:
        yield from for_distance(instance.in_units, clock)
    else:
        most = len(pattern) - 1 if instance.asks.whole_pattern else answer
        yield from SizeBound(instance, most, clock).numbers()


def _needs_bound(instance: Instance, answer: Any) -> bool:
    return not (instance.is_perfect(answer) or instance.sizes_rule_out)


def _bound_on_shapes(
    instance: Instance, certificate: dict[str, Any], number: Mapping[Test, int], clock: Clock
) -> Iterator[int]:
    """The upper bound for mappings that keep edges and not order."""
    pattern, mapped = instance.pattern, instance.mapping_size(certificate["answer"])
    given = certificate.get("steps") or []
    if any(step[0] not in ("hall", "bound") for step in given):
        # A step of another kind covers many pairs of nodes. Solving again gives explicit steps for
        # only the few pairs that are needed.
        given = explicit_steps(instance, mapped, clock)
    shapes = Shapes(instance)
    steps = Steps(shapes, clock)
    for step in given:
        steps.translate(step)
    anywhere = instance.mode != "root"
    host_tops = set(shapes.whole) if anywhere else {shapes.whole[instance.host.root]}
    root = shapes.pattern[pattern.root]
    if instance.asks.whole_pattern:
        steps.refute_tops(root, host_tops)

    # The pattern's shapes are numbered first, and its root last among them.
    pattern_tops = set(range(root + 1)) if anywhere else {root}
    for total, tops in ((root + 1, pattern_tops), (len(shapes.facts), host_tops)):
        yield total
        for shape in range(total):
            yield from _shape(shapes, shape, shape in tops, number)
    for array in (shapes.pattern, shapes.whole, shapes.down, [max(h, 0) for h in shapes.up]):
        yield from sized(array)
    yield len(steps.written)
    for p, h, rows, columns in steps.written:
        yield from (p, h, *pairs(list(rows.items())), *pairs(list(columns.items())))


def _shape(shapes: Shapes, shape: int, top: bool, number: Mapping[Test, int]) -> Iterator[int]:
    """One row of a table of shapes: label, required degree, edge label, size, `top`, and children.

    A shape that was cut from another names that shape and the missing branch instead of children.
    """
    mark, size, _, _ = shapes.facts[shape]
    label, degree, edge = (mark, None, None) if shapes.pairing.plain else mark
    compared = label is not None and shapes.instance.rule.compares
    yield from optional(number[label] if compared else None)
    yield from optional(degree)
    yield from optional(None if edge is None else number[edge])
    yield from (size, top)
    if shape in shapes.cut:
        yield from (*sized(()), 1, *shapes.cut[shape])
    else:
        yield from (*sized(sorted(shapes.children(shape))), *optional(None))

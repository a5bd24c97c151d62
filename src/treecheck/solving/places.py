"""Lists the places of a pattern: the host nodes to which its root can be mapped.

The checker checks a mapping for each place, and a refutation for each other candidate node. With
descendants the refutations can be too large, and then `stats[UNPROVED]` says so. Beyond solving,
this costs one mapping for each place, or for each distinct host shape if the question is unordered.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic, perf_counter

from treecheck.algorithms.fast.embed import Embedding
from treecheck.algorithms.fast.forest import Forest
from treecheck.algorithms.fast.inclusion.placements import Placements
from treecheck.algorithms.fast.inclusion.refutation import with_refutation
from treecheck.algorithms.fast.ordered import OrderedEmbedding
from treecheck.checker import OrderedProof, Proof, Rejected, Unchecked, check_mapping
from treecheck.checker.inclusion import InclusionProof
from treecheck.model import (
    EXTENDED,
    INCLUSION,
    ORDERED,
    UNORDERED,
    Answer,
    Clock,
    InputError,
    Instance,
    Options,
    OutOfTime,
    Pairs,
    Result,
    Step,
    Unsupported,
    method_for,
)
from treecheck.model.collector import collector_paused
from treecheck.model.result import UNPROVED
from treecheck.solving.engines import RUNAWAY, certify, within_limit

PLACES = EXTENDED.but(problem=("embed",))


def list_places(
    instance: Instance, options: Options, clock: Clock | None = None
) -> tuple[Result, list[int] | None]:
    """The result of `embed`, and the host nodes where the pattern's root fits.

    The nodes are None if the result is not decided.
    """
    if not PLACES.takes(instance):
        raise InputError(
            f"places are not listed for {PLACES.lacks(instance.variant, instance.features)}"
        )
    listed = within_limit(partial(_list, instance, options, clock), instance, options)
    return listed or (Result("fast", "timeout", detail=RUNAWAY), None)


def _list(
    instance: Instance, options: Options, clock: Clock | None
) -> tuple[Result, list[int] | None]:
    clock, start = clock or Clock(options.timeout), perf_counter()
    try:
        with collector_paused():
            methods = {UNORDERED: _unordered, ORDERED: _ordered, INCLUSION: _descending}
            found, answer = method_for(methods, instance, "listing places")(instance, clock)
    except OutOfTime:
        return Result("fast", "timeout", detail="no answer within the time limit"), None
    except Unsupported as reason:
        return Result("fast", "unsupported", detail=str(reason)), None
    except Rejected as reason:
        return Result("fast", "error", fault="bad certificate", detail=str(reason)), None
    result = certify("fast", instance, answer, perf_counter() - start, certifying=True)
    return result, found if result.status == "decided" else None


def _unordered(instance: Instance, clock: Clock) -> tuple[list[int], Answer]:
    forest = Forest(instance, clock)
    embedding = Embedding(forest, every=True)
    fitting, steps = set(embedding.found), embedding.refutation()
    proof = Proof(instance, steps)
    found, shown = [], set()
    for v in _host_tops(instance):
        shape = proof.shapes.whole[v]
        if forest.top_shape(v) not in fitting:
            if not proof.refuted(proof.shapes.pattern[instance.pattern.root], shape, 0):
                raise Rejected(f"nothing refutes the pattern at host node {v}")
            continue
        found.append(v)
        # One checked mapping covers all the host nodes to which the checker gives this shape.
        if shape not in shown:
            shown.add(shape)
            _check_place(instance, v, embedding.mapping(v))
    return found, Answer(True, embedding.mapping(found[0])) if found else Answer(False, None, steps)


def _ordered(instance: Instance, clock: Clock) -> tuple[list[int], Answer]:
    pattern, embedding = instance.pattern, OrderedEmbedding(Forest(instance, clock))
    found = [v for v in _host_tops(instance) if embedding.fits(embedding.forest.top_shape(v))]
    proof = OrderedProof(instance, embedding.steps)
    for v in set(_host_tops(instance)).difference(found):
        if proof.at_most(pattern.root, v) == len(pattern):
            raise Rejected(f"nothing refutes the pattern at host node {v}")
    mapping_at = partial(embedding.mapping, pattern.root)
    return _each_checked(instance, clock, found, mapping_at, embedding.steps)


def _descending(instance: Instance, clock: Clock) -> tuple[list[int], Answer]:
    start = monotonic()
    placements = Placements(instance, clock)
    found, answer = _each_checked(
        instance, clock, sorted(placements.tops), placements.mapping, None
    )
    answer = with_refutation(answer, placements, start)
    if found and answer.steps is not None:  # The steps of a "no" are checked as its certificate.
        steps, answer.steps = answer.steps, None
        try:
            if missed := set(InclusionProof(instance, steps).tops).difference(found):
                raise Rejected(f"nothing refutes the pattern at host node {min(missed)}")
        except Unchecked as reason:
            answer.stats[UNPROVED] = str(reason)
    if found and UNPROVED in answer.stats:
        why = answer.stats[UNPROVED]
        answer.stats[UNPROVED] = f"each place is checked, but not that none is missed, as {why}"
    return found, answer


def _each_checked(
    instance: Instance,
    clock: Clock,
    found: list[int],
    mapping_at: Callable[[int], Pairs],
    steps: list[Step] | None,
) -> tuple[list[int], Answer]:
    for v in found:
        clock.check()
        _check_place(instance, v, mapping_at(v))
    return found, Answer(True, mapping_at(found[0])) if found else Answer(False, None, steps)


def _host_tops(instance: Instance) -> Sequence[int]:
    return [instance.host.root] if instance.mode == "root" else range(len(instance.host))


def _check_place(instance: Instance, v: int, mapping: Pairs) -> None:
    check_mapping(instance, mapping, len(instance.pattern))
    if (instance.pattern.root, v) not in mapping:
        raise Rejected(f"the mapping does not start at host node {v}")

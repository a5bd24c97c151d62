"""Every host node where a pattern fits. The checker sees each node's yes or no."""

from __future__ import annotations

from functools import partial
from time import perf_counter

from treecheck.algorithms.fast.embed import Embedding
from treecheck.algorithms.fast.forest import Forest
from treecheck.checker import Proof, Rejected, check_mapping
from treecheck.model import (
    UNORDERED,
    Answer,
    Clock,
    InputError,
    Instance,
    Options,
    OutOfTime,
    Result,
)
from treecheck.solving.engines import RUNAWAY, certify, collector_paused, within_limit

PLACES = UNORDERED.but(problem=("embed",))


def list_places(
    instance: Instance, options: Options, clock: Clock | None = None
) -> tuple[Result, list[int] | None]:
    """The result of `embed`, and the nodes that the pattern's root can go to if it is decided."""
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
    host, root = instance.host, instance.pattern.root
    try:
        with collector_paused():
            forest = Forest(instance, clock)
            embedding = Embedding(forest, every=True)
            fitting, steps = set(embedding.found), embedding.refutation()
            proof = Proof(instance, steps)
            found, shown = [], set()
            for v in [host.root] if instance.mode == "root" else range(len(host)):
                shape = proof.shapes.whole[v]
                if forest.top_shape(v) not in fitting:
                    if not proof.refuted(proof.shapes.pattern[root], shape, 0):
                        raise Rejected(f"nothing refutes the pattern at host node {v}")
                    continue
                found.append(v)
                # One mapping serves all the nodes that the checker finds to be alike.
                if shape not in shown:
                    shown.add(shape)
                    mapping = embedding.mapping(v)
                    check_mapping(instance, mapping, len(instance.pattern))
                    if (root, v) not in mapping:
                        raise Rejected(f"the mapping does not start at host node {v}")
            answer = (
                Answer(True, embedding.mapping(found[0])) if found else Answer(False, None, steps)
            )
    except OutOfTime:
        return Result("fast", "timeout", detail="no answer within the time limit"), None
    except Rejected as reason:
        return Result("fast", "error", fault="bad certificate", detail=str(reason)), None
    result = certify("fast", instance, answer, perf_counter() - start, certifying=True)
    return result, found if result.certified else None

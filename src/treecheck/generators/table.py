"""The families. A new one is a function that builds a pair, and a row here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from treecheck.generators import editing
from treecheck.generators.families import (
    counts,
    expressions,
    isomers,
    keys,
    labels,
    limits,
    order,
    pairs,
    reduced,
)
from treecheck.generators.families.hashes import birthday, digits, thue_morse, twins
from treecheck.generators.families.marathon import marathon
from treecheck.generators.families.matchings import phases, siblings
from treecheck.generators.families.repetition import repetition
from treecheck.generators.families.sweep import sweep
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import SHAPES
from treecheck.model import DISTANCE, INCLUSION, ORDERED, UNORDERED, Scope
from treecheck.model.questions import MOST_UNORDERED_NODES


@dataclass(frozen=True)
class Family:
    build: Callable[[Request], Pair]
    description: str
    #: How many cases it builds in each round of a run.
    weight: int
    #: It is left out of a run whose trees must be smaller than this.
    min_nodes: int = 1
    #: The questions that it builds cases for, and the features that its cases may be given.
    scope: Scope = UNORDERED
    #: The features that all its cases have. It is left out of a run that does not allow them.
    needs: tuple[str, ...] = ()


def _from_base_pair(transform: Callable[[Request, Pair], Pair], request: Request) -> Pair:
    """Build a small pair with a random family that suits the request, and apply `transform`."""
    small = replace(request, size=min(request.size, 12), room=min(request.room, _BASE_NODES))
    variant = request.problem, request.mode, request.labels
    bases = [
        family
        for family in FAMILIES.values()
        if family.scope.has(variant) and family.min_nodes <= min(small.room, 12)
        if not family.needs and family is not FAMILIES["repetition"]
    ]
    (base,) = request.rng.choices(bases, [family.weight for family in bases])
    pair = base.build(small)
    return transform(request, pairs.planted(small) if pair.expressions else pair)


def _or_borrowed(build: Callable[[Request], Pair], request: Request) -> Pair:
    """Call `build`, or one time in four take a small pair from an unordered family instead."""
    if request.chance(0.75):
        return build(request)
    most, features = min(request.room, _BASE_NODES), request.features
    if "ordered" not in features:
        most = min(most, MOST_UNORDERED_NODES)
    problem = "common" if request.problem == "distance" else request.problem
    small = replace(request, problem=problem, size=min(request.size, most), room=most, features=())
    pair = _from_base_pair(lambda _, pair: pair, small)
    pattern, host = (
        editing.renumbered(t, range(min(most, len(t)))) for t in (pair.pattern, pair.host)
    )
    return Pair(pattern, host, literal=pair.literal)


def _marathon(request: Request) -> Pair:
    # Outside mode `root`, only a pair that embeds is quick for every correct solver.
    if request.mode == "root":
        return _from_base_pair(marathon, replace(request, fitting=request.chance(0.8)))
    return marathon(request, pairs.planted(replace(request, size=4, mode="root")))


def _reduction(build: Callable[[Request], Pair], description: str, problem: str) -> Family:
    scope = UNORDERED.but(problem=(problem,), mode=("root",))
    return Family(build, f"orthogonal vectors: {description}", 1, 40, scope)


_BASE_NODES = 40
_RULES_THAT_COMPARE = ("exact", "wildcard", "regex")
_LABELLED = UNORDERED.but(labels=_RULES_THAT_COMPARE)
_ANY_SIZES = UNORDERED.but(problem=("embed", "common", "count"))
_UNCOUNTED = UNORDERED.but(problem=("embed", "common", "isomorphic"))
# For pairs that differ in size, and are too large to count.
_LARGE = UNORDERED.but(problem=("embed", "common"))
_COMMON = UNORDERED.but(problem=("common",))
_ISOMORPHIC = UNORDERED.but(problem=("isomorphic",))
FAMILIES: dict[str, Family] = {
    "near-copy": Family(pairs.near_copy, "a tree of any shape, and a copy or a near miss", 44),
    "planted": Family(pairs.planted, "the pattern is cut out of the host", 10),
    "repetition": Family(
        partial(_from_base_pair, repetition), "grafted into damaged copies of itself", 24, 6
    ),
    "sweep": Family(sweep, "distinct labels, and each node in turn decides", 18, 4, _ANY_SIZES),
    "marathon": Family(
        _marathon,
        "hundreds of hard matchings in one call",
        1,
        300,
        UNORDERED.but(problem=("embed",)),
    ),
    "overlapping": Family(
        pairs.overlapping, "two trees that grew apart from one core", 12, scope=_COMMON
    ),
    "twins": Family(twins.twins, "different trees that agree on cheap invariants", 18, 8),
    "digits": Family(digits.digits, "class numbers that read alike when joined", 1, 120, _LARGE),
    "birthday": Family(
        birthday.birthday, "many different small subtrees face to face", 3, 60, _UNCOUNTED
    ),
    "thue-morse": Family(
        thue_morse.thue_morse, "words that polynomial hashes confuse", 2, 24, _UNCOUNTED
    ),
    "rivals": Family(siblings.rivals, "siblings that compete for the same places", 16, 6),
    "matching": Family(
        siblings.matching, "children that realise a hard bipartite graph", 24, 12, _ANY_SIZES
    ),
    "weights": Family(
        siblings.weights, "children that realise a weight matrix", 10, 16, scope=_COMMON
    ),
    "phases": Family(phases.phases, "augmenting paths of many lengths at once", 5, 60, _LARGE),
    "ov-simple": _reduction(partial(reduced.embedding, "simple"), "all at the root", "embed"),
    "ov-bounded": _reduction(partial(reduced.embedding, "bounded"), "degree 2 or 3", "embed"),
    "ov-common": _reduction(reduced.common, "a threshold on the common size", "common"),
    "look-alike": Family(labels.look_alike, "labels that are easily confused", 20, 4, _LABELLED),
    "delimiters": Family(labels.delimiters, "labels that spell out structure", 6, 8, _LABELLED),
    "wide": Family(limits.wide, "degrees around the limits of programs", 4, 16, _LARGE),
    "crowd": Family(limits.crowd, "one right subtree among many wrong ones", 4, 20, _LARGE),
    "deep": Family(limits.deep, "depths around the limits of programs", 4, 16, _LARGE),
    "large": Family(limits.large, "sizes around the limits of programs", 2, 8, _LARGE),
    "isomers": Family(
        isomers.isomers, "equal sizes and invariants, one centre or two", 20, 6, _ISOMORPHIC
    ),
    "large-isomers": Family(
        isomers.large_isomers, "two large or deep trees of one size", 3, 16, _ISOMORPHIC
    ),
    "digit-isomers": Family(
        digits.digits, "joined class numbers, for canonical forms", 6, 120, _ISOMORPHIC
    ),
    "far-difference": Family(
        birthday.far_difference, "twins at the end of one long stem", 8, 60, _ISOMORPHIC
    ),
    "counted": Family(
        counts.counted, "counts that a formula gives", 10, 6, UNORDERED.but(problem=("count",))
    ),
    "expressions": Family(
        expressions.expressions,
        "expressions against labels that they nearly match",
        20,
        4,
        UNORDERED.but(labels=("regex",)),
    ),
    "edge-labels": Family(
        keys.edge_labels,
        "planted, or missed by an edge's label",
        18,
        3,
        _LABELLED,
        needs=("edge-labels",),
    ),
    "closed": Family(
        keys.closed,
        "planted, or missed by a closed node's degree",
        18,
        3,
        _ANY_SIZES,
        needs=("closed",),
    ),
    "in-order": Family(
        partial(_or_borrowed, order.in_order),
        "siblings that fit in one order and not in another",
        50,
        scope=ORDERED,
        needs=("ordered",),
    ),
    "included": Family(
        partial(_or_borrowed, order.included),
        "the host with nodes deleted, or a near miss",
        50,
        scope=INCLUSION,
        needs=("descendants",),
    ),
    "edit-script": Family(
        partial(_or_borrowed, order.edit_script),
        "a few edits apart, or unrelated",
        50,
        scope=DISTANCE,
    ),
}

#: Families that run only when named. The default mix covers them by a row above or by the small
#: pairs.
_ON_REQUEST = {
    # small_pairs.py builds these cases. `pairs.tiny` is the fallback for a space that has no small
    # pairs.
    "small": Family(pairs.tiny, "every pair of shapes, the smallest first", 10),
    **{name: Family(partial(pairs.shaped, shape), name, 1) for name, shape in SHAPES.items()},
    "tiny": Family(pairs.tiny, "a few nodes each, down to one", 1),
    "edited": Family(pairs.edited, "a near miss of any shape", 1),
    "equal-size": Family(pairs.equal_size, "as many nodes in both", 1),
    "needle": replace(FAMILIES["sweep"], scope=_ANY_SIZES.but(labels=_RULES_THAT_COMPARE)),
    "alphabet": replace(FAMILIES["sweep"], scope=_LARGE.but(labels=_RULES_THAT_COMPARE)),
}
#: Every name that `--families` and `generate` take.
NAMED = FAMILIES | _ON_REQUEST

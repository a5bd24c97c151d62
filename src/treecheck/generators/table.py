"""The families. A new one is a function that builds a pair, and a row here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from treecheck.generators.families import (
    counts,
    expressions,
    isomers,
    keys,
    labels,
    limits,
    needle,
    pairs,
    reduced,
)
from treecheck.generators.families.hashes import birthday, digits, thue_morse, twins
from treecheck.generators.families.matchings import phases, siblings
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import SHAPES
from treecheck.model import UNORDERED, Scope


@dataclass(frozen=True)
class Family:
    build: Callable[[Request], Pair]
    description: str
    #: Its cases in each round of a run.
    weight: int
    #: It is left out of a run whose trees must be smaller than this.
    min_nodes: int = 1
    #: The questions that it builds cases for. Its features are those that a case may be given.
    scope: Scope = UNORDERED
    #: The features that it cannot do without.
    needs: tuple[str, ...] = ()


def _shaped(shape: str, description: str, weight: int) -> Family:
    return Family(partial(pairs.shaped, SHAPES[shape]), description, weight)


def _reduction(build: Callable[[Request], Pair], description: str, problem: str) -> Family:
    scope = UNORDERED.but(problem=(problem,), mode=("root",))
    return Family(build, f"orthogonal vectors: {description}", 1, 40, scope)


_RULES_THAT_COMPARE = ("exact", "wildcard", "regex")
_LABELLED = UNORDERED.but(labels=_RULES_THAT_COMPARE)
_ANY_SIZES = UNORDERED.but(problem=("embed", "common", "count"))
_UNCOUNTED = UNORDERED.but(problem=("embed", "common", "isomorphic"))
# For pairs that differ in size, and are too large to count.
_LARGE = UNORDERED.but(problem=("embed", "common"))
_COMMON = UNORDERED.but(problem=("common",))
_ISOMORPHIC = UNORDERED.but(problem=("isomorphic",))
FAMILIES: dict[str, Family] = {
    "tiny": Family(pairs.tiny, "a few nodes each, down to one", 8),
    "uniform": _shaped("uniform", "a uniformly random tree and a near copy", 6),
    "recursive": _shaped("recursive", "a shallow, bushy random tree and a near copy", 6),
    "bounded": _shaped("bounded", "at most 2, 3 or 4 children a node", 6),
    "complete": _shaped("complete", "every level full but the last", 2),
    "path": _shaped("path", "a path and a near copy", 2),
    "star": _shaped("star", "a star and a near copy", 2),
    "caterpillar": _shaped("caterpillar", "a path with leaves along it", 3),
    "spider": _shaped("spider", "paths that meet in one node", 3),
    "symmetric": _shaped("symmetric", "copies of copies, around a node or an edge", 8),
    "planted": Family(pairs.planted, "the pattern is cut out of the host", 10),
    "edited": Family(pairs.edited, "planted, then one edit to either tree", 14),
    "equal-size": Family(pairs.equal_size, "as many nodes in both: isomorphism", 8),
    "overlapping": Family(
        pairs.overlapping, "two trees that grew apart from one core", 12, scope=_COMMON
    ),
    "twins": Family(twins.twins, "different trees that agree on cheap invariants", 18, 8),
    "digits": Family(digits.digits, "class numbers that read alike when joined", 1, 120, _LARGE),
    "birthday": Family(
        birthday.birthday, "many different small subtrees face to face", 2, 60, _UNCOUNTED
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
    "phases": Family(phases.phases, "augmenting paths of many lengths at once", 3, 60, _LARGE),
    "ov-simple": _reduction(partial(reduced.embedding, "simple"), "all at the root", "embed"),
    "ov-bounded": _reduction(partial(reduced.embedding, "bounded"), "degree 2 or 3", "embed"),
    "ov-common": _reduction(reduced.common, "a threshold on the common size", "common"),
    "look-alike": Family(labels.look_alike, "labels that are easily confused", 20, 4, _LABELLED),
    "delimiters": Family(labels.delimiters, "labels that spell out structure", 6, 8, _LABELLED),
    "wide": Family(limits.wide, "degrees around the limits of programs", 4, 16, _LARGE),
    "crowd": Family(limits.crowd, "one right subtree among many wrong ones", 3, 20, _LARGE),
    "needle": Family(
        needle.needle,
        "one place, at an end of the host's numbering",
        3,
        4,
        _ANY_SIZES.but(mode=("anywhere", "unrooted"), labels=_RULES_THAT_COMPARE),
    ),
    "deep": Family(limits.deep, "depths around the limits of programs", 4, 16, _LARGE),
    "large": Family(limits.large, "sizes around the limits of programs", 2, 8, _LARGE),
    "alphabet": Family(
        limits.alphabet,
        "numbers of labels around the limits",
        2,
        10,
        _LARGE.but(labels=_RULES_THAT_COMPARE),
    ),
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
}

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
from treecheck.model import LABEL_RULES, MODES, PROBLEMS


@dataclass(frozen=True)
class Family:
    build: Callable[[Request], Pair]
    description: str
    #: Its cases in each round of a run.
    weight: int
    #: It is left out of a run whose trees must be smaller than this.
    min_nodes: int = 1
    problems: tuple[str, ...] = PROBLEMS
    modes: tuple[str, ...] = MODES
    label_rules: tuple[str, ...] = LABEL_RULES
    #: The optional keys that it cannot do without.
    features: tuple[str, ...] = ()


def _shaped(shape: str, description: str, weight: int) -> Family:
    return Family(partial(pairs.shaped, SHAPES[shape]), description, weight)


def _reduction(build: Callable[[Request], Pair], description: str, problem: str) -> Family:
    return Family(build, f"orthogonal vectors: {description}", 1, 40, (problem,), ("root",))


def _limit(
    build: Callable[[Request], Pair],
    description: str,
    weight: int,
    min_nodes: int,
    label_rules: tuple[str, ...] = LABEL_RULES,
) -> Family:
    """These pairs differ in size, and are too large to count."""
    return Family(build, description, weight, min_nodes, ("embed", "common"), MODES, label_rules)


_LABELLED = ("exact", "wildcard", "regex")
_ANY_SIZES = ("embed", "common", "count")
_UNCOUNTED = ("embed", "common", "isomorphic")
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
        pairs.overlapping, "two trees that grew apart from one core", 12, problems=("common",)
    ),
    "twins": Family(twins.twins, "different trees that agree on cheap invariants", 18, 8),
    "digits": Family(
        digits.digits, "class numbers that read alike when joined", 1, 120, ("embed", "common")
    ),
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
        siblings.weights, "children that realise a weight matrix", 10, 16, problems=("common",)
    ),
    "phases": Family(
        phases.phases, "augmenting paths of many lengths at once", 3, 60, ("embed", "common")
    ),
    "ov-simple": _reduction(partial(reduced.embedding, "simple"), "all at the root", "embed"),
    "ov-bounded": _reduction(partial(reduced.embedding, "bounded"), "degree 2 or 3", "embed"),
    "ov-common": _reduction(reduced.common, "a threshold on the common size", "common"),
    "look-alike": Family(
        labels.look_alike, "labels that are easily confused", 20, 4, label_rules=_LABELLED
    ),
    "delimiters": Family(
        labels.delimiters, "labels that spell out structure", 6, 8, label_rules=_LABELLED
    ),
    "wide": _limit(limits.wide, "degrees around the limits of programs", 4, 16),
    "crowd": _limit(limits.crowd, "one right subtree among many wrong ones", 3, 20),
    "needle": Family(
        needle.needle,
        "one place, at an end of the host's numbering",
        3,
        4,
        problems=_ANY_SIZES,
        modes=("anywhere", "unrooted"),
        label_rules=_LABELLED,
    ),
    "deep": _limit(limits.deep, "depths around the limits of programs", 4, 16),
    "large": _limit(limits.large, "sizes around the limits of programs", 2, 8),
    "alphabet": _limit(limits.alphabet, "numbers of labels around the limits", 2, 10, _LABELLED),
    "isomers": Family(
        isomers.isomers, "equal sizes and invariants, one centre or two", 20, 6, ("isomorphic",)
    ),
    "large-isomers": Family(
        isomers.large_isomers, "two large or deep trees of one size", 3, 16, ("isomorphic",)
    ),
    "digit-isomers": Family(
        digits.digits, "joined class numbers, for canonical forms", 6, 120, ("isomorphic",)
    ),
    "far-difference": Family(
        birthday.far_difference, "twins at the end of one long stem", 8, 60, ("isomorphic",)
    ),
    "counted": Family(counts.counted, "counts that a formula gives", 10, 6, ("count",)),
    "expressions": Family(
        expressions.expressions,
        "expressions against labels that they nearly match",
        20,
        4,
        label_rules=("regex",),
    ),
    "edge-labels": Family(
        keys.edge_labels,
        "planted, or missed by an edge's label",
        18,
        3,
        label_rules=_LABELLED,
        features=("edge-labels",),
    ),
    "closed": Family(
        keys.closed,
        "planted, or missed by a closed node's degree",
        18,
        3,
        _ANY_SIZES,
        features=("closed",),
    ),
}

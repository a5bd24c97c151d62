"""The table of families, and case number i of a run."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from random import Random
from typing import NamedTuple

from treecheck.generators.families import (
    counts,
    expressions,
    isomers,
    keys,
    labels,
    limits,
    matching,
    needle,
    pairs,
    reduced,
    twins,
)
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import SHAPES
from treecheck.model import BASIC_VARIANTS, LABEL_RULES, MODES, PROBLEMS, InputError, Instance
from treecheck.model.errors import brief, require_choice
from treecheck.model.instance import FEATURES, VARIANTS, Variant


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
    "rivals": Family(matching.rivals, "siblings that compete for the same places", 16, 6),
    "matching": Family(
        matching.matching, "children that realise a hard bipartite graph", 24, 12, _ANY_SIZES
    ),
    "weights": Family(
        matching.weights, "children that realise a weight matrix", 10, 16, problems=("common",)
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

_ATTEMPTS = 12
_UNBOUNDED = 10**9


@dataclass(frozen=True)
class Space:
    """What may be generated. `max_nodes` bounds each of the two trees."""

    variants: tuple[Variant, ...] = BASIC_VARIANTS
    max_nodes: int | None = None
    families: tuple[str, ...] | None = None
    #: The optional keys that cases may use.
    features: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # Tuples in a fixed order, so that equal spaces give equal cases however they were written.
        given = [tuple(variant) for variant in self.variants]
        for variant in given:
            if variant not in VARIANTS:
                raise InputError(f"variants: {brief(variant)} is not a problem, mode and rule")
        object.__setattr__(self, "variants", tuple(v for v in VARIANTS if v in given))
        for name in self.features:
            require_choice("feature", name, FEATURES)
        object.__setattr__(self, "features", tuple(f for f in FEATURES if f in self.features))
        if self.families is not None:
            for name in self.families:
                require_choice("family", name, FAMILIES)
            object.__setattr__(self, "families", tuple(f for f in FAMILIES if f in self.families))
        if self.max_nodes is not None and self.max_nodes < 1:
            raise InputError(f"max_nodes: a tree needs at least one node, not {self.max_nodes}")


BASIC_SPACE = Space()


def asked_space(
    problems: Iterable[str] | None,
    modes: Iterable[str] | None,
    rules: Iterable[str] | None,
    max_nodes: int | None,
    families: Iterable[str] | None,
    features: Iterable[str],
) -> Space:
    """None leaves a choice to the basic variants. To name a family is to ask for what it needs."""
    names = Space(families=None if families is None else tuple(families)).families
    named = [FAMILIES[name] for name in names or ()]
    # A family lists what is basic first, so its first choice is new only if it has no other.
    if problems is None:
        problems = [v[0] for v in BASIC_VARIANTS] + [family.problems[0] for family in named]
    if rules is None:
        rules = [v[2] for v in BASIC_VARIANTS] + [family.label_rules[0] for family in named]
    variants = product(set(problems), MODES if modes is None else modes, set(rules))
    needed = [feature for family in named for feature in family.features]
    return Space(tuple(variants), max_nodes, names, (*features, *needed))


class _Slot(NamedTuple):
    name: str
    #: Which of its family's slots in the round this is.
    rank: int
    variants: tuple[Variant, ...]


@lru_cache(maxsize=64)
def _round(space: Space) -> tuple[_Slot, ...]:
    """Every family that suits the space, as often as its weight and evenly spread."""
    slots = []
    for name in FAMILIES if space.families is None else space.families:
        family = FAMILIES[name]
        suited = set(product(family.problems, family.modes, family.label_rules))
        variants = tuple(variant for variant in space.variants if variant in suited)
        allowed = set(family.features) <= set(space.features)
        if variants and allowed and family.min_nodes <= (space.max_nodes or _UNBOUNDED):
            slots += [_Slot(name, rank, variants) for rank in range(family.weight)]
    if not slots:
        raise InputError(_why_empty(space))
    return tuple(sorted(slots, key=lambda slot: (slot.rank + 0.5) / FAMILIES[slot.name].weight))


def _why_empty(space: Space) -> str:
    if not space.variants or not space.families:
        return "nothing to generate: no variant or no family is left"
    family = FAMILIES[space.families[0]]
    needs = [f"room for {family.min_nodes} nodes"] if family.min_nodes > 1 else []
    for what, allowed, every in (
        ("problem", family.problems, PROBLEMS),
        ("mode", family.modes, MODES),
        ("labels", family.label_rules, LABEL_RULES),
    ):
        if allowed != every:
            needs.append(f"{what} {' or '.join(allowed)}")
    needs += [f"the feature {feature}" for feature in family.features]
    return f"nothing to generate: the family {space.families[0]} needs {' and '.join(needs)}"


def _fitting_share(problem: str, mode: str, rule: str, room: int) -> float:
    """A near miss often embeds all the same, and the more so the more lenient the variant."""
    if problem == "common":
        return 0.2  # A pattern that embeds whole is the least telling case.
    if problem == "count":
        return 0.6  # And here it is a count of 0.
    if problem == "isomorphic":
        return 0.4
    if rule == "ignore":
        share = {"root": 0.33, "anywhere": 0.3, "unrooted": 0.25}[mode]
        # The families that are sure of a no need room.
        return share if room > 24 else share * share
    return 0.39


def _size(rng: Random, problem: str) -> int:
    draw = rng.random()
    # Only a small count can be confirmed by listing the mappings.
    if draw < (0.85 if problem == "count" else 0.55):
        return rng.randint(3, 9)
    return rng.randint(8, 20) if draw < 0.96 else rng.randint(20, 60)


def _within_room(family: Family, request: Request) -> Pair:
    """Ask for less until both trees fit, and in the end cut them down."""
    room = request.room
    for _ in range(_ATTEMPTS):
        pair = family.build(request)
        if request.problem == "isomorphic":
            pair = isomers.evened(request, pair)
        excess = max(len(pair.pattern), len(pair.host)) - room
        if excess <= 0:
            return pair
        smaller = max(1, request.size - 1 - request.size // 4)
        request = replace(request, size=smaller, room=max(family.min_nodes, request.room - 1))
    pattern, host = (t.part(range(min(room, len(t)))) for t in (pair.pattern, pair.host))
    return Pair(pattern, host, literal=pair.expressions, expressions=pair.expressions)


def _features(rng: Random, space: Space, family: Family, rule: str) -> tuple[str, ...]:
    # Under `ignore`, all that edge labels test is that they are ignored.
    shares = {"edge-labels": 0.1 if rule == "ignore" else 0.45, "closed": 0.35}
    return tuple(f for f in space.features if f in family.features or rng.random() < shares[f])


def _dress(request: Request, pair: Pair) -> None:
    """Choose the labels' text, add what the variant and the features ask, and number the nodes."""
    rng = request.rng
    pair.pattern, pair.host = pair.pattern.copy(), pair.host.copy()
    if not request.labelled:
        for draft in (pair.pattern, pair.host):
            noisy = request.chance(0.1)
            draft.labels = rng.choices("abc", k=len(draft)) if noisy else [""] * len(draft)
    elif not pair.literal and len(pair.pattern) + len(pair.host) < 100 and request.chance(0.3):
        labels.respell(rng, pair)
    if "edge-labels" in request.features:
        keys.add_edge_labels(request, pair)
    if "closed" in request.features:
        keys.add_closed(request, pair)
    if request.labels == "regex":
        expressions.add_expressions(request, pair)
    if request.problem == "count":
        counts.make_cheap(pair)
    if not pair.numbered:
        pair.pattern, pair.host = pair.pattern.shuffled(rng), pair.host.shuffled(rng)


def generate_case(seed: int, index: int, space: Space = BASIC_SPACE) -> Instance:
    """Case `index` of the run with this seed. It depends on nothing but the arguments."""
    slots = _round(space)
    rounds, position = divmod(index, len(slots))
    name, rank, variants = slots[position]
    family = FAMILIES[name]
    rng = Random(f"{seed}/{index}")
    problem, mode, rule = rng.choice(variants)
    room = space.max_nodes or _UNBOUNDED
    fitting = rng.random() < _fitting_share(problem, mode, rule, room)
    turn = rounds * family.weight + rank
    size, features = min(_size(rng, problem), room), _features(rng, space, family, rule)
    request = Request(rng, problem, mode, rule, fitting, size, room, turn, features)
    pair = _within_room(family, request)
    _dress(request, pair)
    return Instance(
        pair.pattern.tree(),
        pair.host.tree(),
        problem,
        mode,
        rule,
        name=f"{name}-{seed}-{index}",
        expect=pair.answer(problem),
        origin={"family": name, "seed": seed, "index": index},
    )

"""The table of families, and case number i of a run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from random import Random
from typing import NamedTuple

from treecheck.generators.draft import Draft
from treecheck.generators.families import labels, limits, matching, needle, pairs, reduced, twins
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


def _shaped(shape: str, description: str, weight: int) -> Family:
    return Family(partial(pairs.shaped, SHAPES[shape]), description, weight)


def _reduction(build: Callable[[Request], Pair], description: str, problem: str) -> Family:
    return Family(build, f"orthogonal vectors: {description}", 1, 40, (problem,), ("root",))


_LABELLED = ("exact", "wildcard")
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
    "matching": Family(matching.matching, "children that realise a hard bipartite graph", 24, 12),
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
    "wide": Family(limits.wide, "degrees around the limits of programs", 4, 16),
    "crowd": Family(limits.crowd, "one right subtree among many wrong ones", 3, 20),
    "needle": Family(
        needle.needle,
        "one place, at an end of the host's numbering",
        3,
        4,
        modes=("anywhere", "unrooted"),
        label_rules=_LABELLED,
    ),
    "deep": Family(limits.deep, "depths around the limits of programs", 4, 16),
    "large": Family(limits.large, "sizes around the limits of programs", 2, 8),
    "alphabet": Family(
        limits.alphabet, "numbers of labels around the limits", 2, 10, label_rules=_LABELLED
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


WHOLE_SPACE = Space()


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
        if variants and family.min_nodes <= (space.max_nodes or _UNBOUNDED):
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
    return f"nothing to generate: the family {space.families[0]} needs {' and '.join(needs)}"


def _fitting_share(problem: str, mode: str, rule: str, room: int) -> float:
    """A near miss often embeds all the same, and the more so the more lenient the variant."""
    if problem == "common":
        return 0.2  # A pattern that embeds whole is the least telling case.
    if rule == "ignore":
        share = {"root": 0.33, "anywhere": 0.3, "unrooted": 0.25}[mode]
        # The families that are sure of a no need room.
        return share if room > 24 else share * share
    return 0.39


def _size(rng: Random) -> int:
    draw = rng.random()
    if draw < 0.55:
        return rng.randint(3, 9)
    return rng.randint(8, 20) if draw < 0.96 else rng.randint(20, 60)


def _within_room(family: Family, request: Request) -> Pair:
    """Ask for less until both trees fit, and in the end cut them down."""
    room = request.room
    for _ in range(_ATTEMPTS):
        pair = family.build(request)
        excess = max(len(pair.pattern), len(pair.host)) - room
        if excess <= 0:
            return pair
        smaller = max(1, request.size - 1 - request.size // 4)
        request = replace(request, size=smaller, room=max(family.min_nodes, request.room - 1))
    pattern, host = (Draft(t.parents[:room], t.labels[:room]) for t in (pair.pattern, pair.host))
    return Pair(pattern, host)


def _dress(request: Request, pair: Pair) -> None:
    """Choose what must not bear on the answer: the labels' text, and the numbering."""
    rng = request.rng
    pair.pattern, pair.host = pair.pattern.copy(), pair.host.copy()
    if not request.labelled:
        for draft in (pair.pattern, pair.host):
            noisy = request.chance(0.1)
            draft.labels = rng.choices("abc", k=len(draft)) if noisy else [""] * len(draft)
    elif not pair.literal and len(pair.pattern) + len(pair.host) < 100 and request.chance(0.3):
        labels.respell(rng, pair)
    if not pair.numbered:
        pair.pattern, pair.host = pair.pattern.shuffled(rng), pair.host.shuffled(rng)


def generate_case(seed: int, index: int, space: Space = WHOLE_SPACE) -> Instance:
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
    request = Request(rng, problem, mode, rule, fitting, min(_size(rng), room), room, turn)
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

"""Builds case number i of a run, from the seed alone.

`generate_case` decides whether the case is a small pair, a sequel or a family's. A family is given
a `Request` and returns a `Pair`, which is then brought within the bounds, given its final labels
and features, and numbered.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from random import Random
from typing import NamedTuple

from treecheck.generators import editing, reshaping, spelling
from treecheck.generators.bounds import Bounds
from treecheck.generators.decoration import is_only_carried, with_drawn
from treecheck.generators.families import counts, expressions, isomers, keys, labels, order, pairs
from treecheck.generators.numbering import scrambled
from treecheck.generators.request import Pair, Request
from treecheck.generators.sequels import SEQUEL, sequel
from treecheck.generators.small_pairs import SMALL, has_small_pairs, small_pairs
from treecheck.generators.space import Space
from treecheck.generators.table import FAMILIES, NAMED, Family
from treecheck.model import FEATURES, LABEL_RULES, PROBLEMS, UNORDERED, InputError, Instance
from treecheck.model.keys import Column, Key
from treecheck.model.questions import VARIANT_KEYS, Variant, why_undefined

# How often a family is asked for a smaller pair before its trees are truncated.
_SIZE_ATTEMPTS = 12
_UNBOUNDED = 10**9
# How often a family is asked for a pair that meets the bounds without edits. A pair with a tree of
# more than _RETRIED_UP_TO nodes is not built again.
_BOUNDS_ATTEMPTS = 6
_RETRIED_UP_TO = 150
# The greatest size that a family is asked for: some build far more nodes than that.
_MOST_REQUESTED_SIZE = 60
# A huge tree is quick to solve only against a tiny one. So if `min_nodes` rules out tiny trees, the
# size is capped to keep the product of the two sizes near this.
_MOST_NODE_PAIRS = 700_000
# Cases come in blocks of this many. The last of a block is a sequel to the case before it.
SEQUEL_EVERY = 8
# The positions in a block that hold small pairs.
_SMALL_OFFSETS = (1, 4)
# A pair of up to this many nodes may be remade to suit the bounds. A larger one would get slow.
_REMADE_UP_TO = 70


BASIC_SPACE = Space()


class _Slot(NamedTuple):
    """One turn of a family in a round, with the variants that it may build."""

    name: str
    #: Which of its family's slots in the round this is.
    rank: int
    variants: tuple[Variant, ...]


@lru_cache(maxsize=64)
def _round(space: Space) -> tuple[_Slot, ...]:
    """The schedule that a run repeats: each family that suits the space, `weight` times.

    A family's turns are spread evenly through the round.
    """
    space.require_room()
    slots = []
    for name in FAMILIES if space.families is None else space.families:
        family = NAMED[name]
        used = (*family.needs, *space.bounds.imposed)
        known = [feature for feature in used if not is_only_carried(feature)]
        variants = tuple(
            v for v in space.variants if family.scope.has(v, known) and not why_undefined(v, used)
        )
        allowed = set(family.needs) <= set(space.features)
        if variants and allowed and family.min_nodes <= (space.bounds.max_nodes or _UNBOUNDED):
            slots += [_Slot(name, rank, variants) for rank in range(family.weight)]
    if not slots:
        raise InputError(_why_empty(space))
    return tuple(sorted(slots, key=lambda slot: (slot.rank + 0.5) / NAMED[slot.name].weight))


def require_cases(space: Space) -> None:
    """Raise InputError, with the reason, if no family can build a case in this space."""
    _round(space)


def _why_empty(space: Space) -> str:
    if not space.variants or not space.families:
        return "nothing to generate: no family builds cases of these variants"
    family = NAMED[space.families[0]]
    needs = [f"room for {family.min_nodes} nodes"] if family.min_nodes > 1 else []
    for axis in VARIANT_KEYS:
        if (allowed := getattr(family.scope, axis)) != getattr(UNORDERED, axis):
            needs.append(f"{axis} {' or '.join(allowed)}")
    needs += [f"the feature {feature}" for feature in family.needs]
    needs += [f"no --{key}" for key in space.bounds.imposed if not _can_have(family, key)]
    return f"nothing to generate: the family {space.families[0]} needs {' and '.join(needs)}"


def _fitting_share(problem: str, mode: str, rule: str, room: int) -> float:
    """The probability that a case aims for a pattern that embeds.

    It is below a half for `embed`, as a near miss often embeds anyway, and more often under a
    lenient variant.
    """
    if problem == "common":
        return 0.2  # A pattern that embeds whole reveals the fewest bugs.
    if problem == "count":
        return 0.6  # A count of 0 reveals the fewest bugs.
    if problem == "isomorphic":
        return 0.4
    if rule == "ignore":
        share = {"root": 0.33, "anywhere": 0.3, "unrooted": 0.25}[mode]
        # The families that can guarantee a no need larger trees, so with little room aim for no
        # more often.
        return share if room > 24 else share * share
    return 0.39


def _size(rng: Random, problem: str) -> int:
    draw = rng.random()
    # Only a small count can be confirmed by listing the mappings.
    if draw < (0.85 if problem == "count" else 0.55):
        return rng.randint(3, 9)
    return rng.randint(8, 20) if draw < 0.96 else rng.randint(20, _MOST_REQUESTED_SIZE)


def _within_room(family: Family, request: Request) -> Pair:
    """A pair of this family with at most `request.room` nodes in each tree.

    Retries with smaller sizes. If all attempts are too large, keeps the first nodes of each tree.
    """
    room = request.room
    for _ in range(_SIZE_ATTEMPTS):
        pair = family.build(request)
        if request.problem == "isomorphic":
            pair = isomers.mostly_equal_sized(request, pair)
        excess = max(len(pair.pattern), len(pair.host)) - room
        if excess <= 0:
            return pair
        smaller = max(1, request.size - 1 - request.size // 4)
        request = replace(request, size=smaller, room=max(family.min_nodes, request.room - 1))
    pattern, host = (
        editing.renumbered(t, range(min(room, len(t)))) for t in (pair.pattern, pair.host)
    )
    return Pair(pattern, host, literal=pair.expressions, expressions=pair.expressions)


def _remade(request: Request, pair: Pair, bounds: Bounds) -> Pair:
    """Under `equal_sizes` or `closed`, usually replace a small pair by one made from its host.

    The new pair is the host against a copy or near miss of it. Truncating the original trees to one
    size, or closing every node, would make nearly every answer no.
    """
    uneven = bounds.equal_sizes and len(pair.pattern) != len(pair.host)
    if not (uneven or bounds.closed) or pair.expressions or len(pair.host) > _REMADE_UP_TO:
        return pair
    if request.chance(0.2):
        return pair
    remade = replace(isomers.copy_or_near_miss(request, pair.host), literal=pair.literal)
    if bounds.equal_sizes:
        return remade
    if bounds.closed == "inner":
        for leaf in remade.host.leaves():
            if request.chance(0.3):
                remade.host.add(leaf, remade.host.labels[leaf])
    remade = pairs.adapted_to_mode(request, remade) if request.mode != "unrooted" else remade
    remade.forget_answers(even_yes=True)
    return remade if max(len(remade.pattern), len(remade.host)) <= request.room else pair


def _within_bounds(family: Family, request: Request, bounds: Bounds) -> Pair:
    """A pair of this family within the bounds on maximum size and degree.

    Retries a few times for a pair that needs no edit for its degree, minimum size or alphabet, as
    an edit may move it away from the boundary between yes and no. `_finish` enforces the last two.
    """
    degree = bounds.max_degree
    for attempt in range(_BOUNDS_ATTEMPTS):
        pair = _remade(request, _within_room(family, request), bounds)
        if request.mode == "unrooted":
            drafts = pair.pattern, pair.host
            pair.pattern, pair.host = (
                reshaping.rerooted_within_degree(request.rng, d, degree) for d in drafts
            )
        smaller, larger = sorted((len(pair.pattern), len(pair.host)))
        wide = any(reshaping.too_wide(draft, degree) for draft in (pair.pattern, pair.host))
        # In mode `root`, padding both trees with one path above the roots is harmless, if it fits.
        short = smaller < bounds.min_nodes and (
            request.mode != "root" or larger - smaller > request.room - bounds.min_nodes
        )
        labels_settled = attempt >= _BOUNDS_ATTEMPTS // 2 or spelling.has_words_for(pair, bounds)
        if larger > _RETRIED_UP_TO or (labels_settled and not wide and not short):
            break
        if short:
            size = max(request.size + 1, bounds.min_nodes)
            request = replace(request, size=min(size, request.room, _MOST_REQUESTED_SIZE))
        elif wide:
            request = replace(request, size=max(min(3, request.size), request.size * 5 // 6))
    reshaping.fold(pair, degree)
    return pair


def _can_have(family: Family, feature: str) -> bool:
    return feature in family.scope.features or is_only_carried(feature)


def _share(feature: str, variant: Variant) -> float:
    """The probability that a case uses an optional feature."""
    (problem, _, rule), row = variant, FEATURES[feature]
    if isinstance(row, Column) and row.is_text:
        on_lost_edges = row.held_by == "edge" and not PROBLEMS[problem].keeps_edges
        if on_lost_edges or not LABEL_RULES[rule].compares:
            return 0.1  # Such labels are rare, as they only test that they are ignored.
    return row.share


def _features(rng: Random, space: Space, family: Family, variant: Variant) -> tuple[str, ...]:
    """The features that this case uses: those required, and a random choice of the optional."""
    allowed = (
        f
        for f in space.optional_features
        if _can_have(family, f) and not why_undefined(variant, [f])
    )
    drawn = tuple(f for f in allowed if f in family.needs or rng.random() < _share(f, variant))
    # `closed` can be imposed on a finished case. The family must be told of the other imposed
    # features.
    return *drawn, *(feature for feature in space.bounds.imposed if feature != "closed")


def _finish(request: Request, pair: Pair, rule: str, bounds: Bounds) -> None:
    """Edit the pair in place: final labels, features, padding to `min_nodes`, and numbering."""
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
    if "descendants" in request.features:
        order.add_descendants(rng, pair.pattern)
    if request.labels == "regex":
        expressions.add_expressions(request, pair)
    if request.problem == "count":
        counts.make_cheap_to_count(pair)
    reshaping.pad(request, pair, bounds.min_nodes)
    spelling.spell(request, pair, rule, bounds)
    if "ordered" in request.features:
        pair.pattern, pair.host = (
            pair.pattern.in_any_numbering(rng),
            pair.host.in_any_numbering(rng),
        )
    elif not pair.numbered:
        pair.pattern, pair.host = pair.pattern.shuffled(rng), pair.host.shuffled(rng)


def generate_case(seed: int, index: int, space: Space = BASIC_SPACE) -> Instance:
    """Case `index` of the run with this seed. It depends on nothing but the arguments."""
    # `ordinal` counts only the families' cases, so sequels and small pairs skip no family's turn.
    block, offset = divmod(index, SEQUEL_EVERY) if space.families is None else (0, 0)
    small = _SMALL_OFFSETS if space.families is None and has_small_pairs(space) else ()
    ordinal = index - block * (1 + len(small)) - sum(other < offset for other in small)
    if offset in small:
        case = _small_pair(seed, index, block * len(small) + small.index(offset), space)
    elif offset < SEQUEL_EVERY - 1:
        case = _from_family(seed, index, ordinal, space)
    else:
        before = _from_family(seed, index - 1, ordinal - 1, space)
        kind, case = sequel(Random(f"{seed}/{index}"), before, space.variants, space.bounds)
        origin = {"family": SEQUEL, "seed": seed, "index": index, "kind": kind}
        case = replace(case, name=f"{SEQUEL}-{seed}-{index}", origin=origin)
    if space.bounds.numbering == "any":
        # A sequel is renumbered as the case before it was, so that what they share stays equal.
        numbered_as = index - 1 if offset == SEQUEL_EVERY - 1 else index
        return scrambled(case, f"{seed}/{numbered_as}")
    return case


def _small_pair(seed: int, index: int, turn: int, space: Space) -> Instance:
    case = small_pairs(space).case(turn, Random(f"{seed}/{index}"))
    origin = {"family": SMALL, "seed": seed, "index": index} | case.origin
    return replace(case, name=f"{SMALL}-{seed}-{index}", origin=origin)


@lru_cache(maxsize=1)  # A sequel starts from the case before it.
def _from_family(seed: int, index: int, ordinal: int, space: Space) -> Instance:
    """Case `index`, built by the family whose turn it is after `ordinal` earlier family cases."""
    slots = _round(space)
    rounds, position = divmod(ordinal, len(slots))
    name, rank, variants = slots[position]
    family = NAMED[name]
    if name == SMALL and has_small_pairs(space):
        return _small_pair(seed, index, rounds * family.weight + rank, space)
    rng = Random(f"{seed}/{index}")
    problem, mode, rule = variant = rng.choice(variants)
    least = space.bounds.min_nodes
    room = space.bounds.max_nodes or _UNBOUNDED
    if least > 1:
        room = min(room, max(2 * least, _MOST_NODE_PAIRS // least))
    fitting = rng.random() < _fitting_share(problem, mode, rule, room)
    turn = rounds * family.weight + rank
    size, features = min(_size(rng, problem), room), _features(rng, space, family, variant)
    build_rule = spelling.rule_to_build(rule, space.bounds)
    request = Request(rng, problem, mode, build_rule, fitting, size, room, turn, features, seed)
    pair = _within_bounds(family, request, space.bounds)
    _finish(request, pair, rule, space.bounds)
    case = Instance(
        pair.pattern.tree(),
        pair.host.tree(),
        problem,
        mode,
        rule,
        name=f"{name}-{seed}-{index}",
        # The edits in `_finish` keep track of the answers to unordered questions only.
        expect=pair.answer(problem) if UNORDERED.has(variant, features) else None,
        origin={"family": name, "seed": seed, "index": index},
    )
    # The family has built the columns that it knows.
    rest = [f for f in features if isinstance(FEATURES[f], Key) or is_only_carried(f)]
    return space.bounds.enforced_on(with_drawn(case, rest, rng, space.bounds))

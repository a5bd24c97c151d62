"""Degrees, depths and sizes around the limits that programs have.

Each case is a small core pair that decides the answer, plus ballast that takes one measure to a
limit. A correct solver may compare every pattern node with every host node, so past a point each
family loads one tree only and keeps the other tiny.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from treecheck.generators import edits, shapes
from treecheck.generators.draft import Draft, joined, path_of, star_of
from treecheck.generators.families.pairs import snug, some_tree
from treecheck.generators.request import Pair, Request

# Each family climbs these rungs again and again, and takes a rung's next limit each time.
# Yes and no alternate, so a rung of odd length sees both at every limit. Python's default
# recursion limit is 1000.
_RARE = (65536, 32768, 4096, 10000, 2048)
_LADDER = (
    (16, 8, 8),
    (32,),
    (64,),
    (256,),
    (1024, 1024, 1000, 1024, 512),
    (128, 128, 16),
    _RARE,
    (64, 32, 32),
    (256, 16, 8),
    (10, 100, 20, 50, 200, 500, 100),
)
# Rare limits cost as much as all the others, so after this many climbs most are passed over.
_EAGER_CLIMBS = 2
# Kept free for the core when the ballast must stop at the caller's bound.
_CORE_ROOM = 6
# The most that both trees are loaded, in depth or size.
_BOTH_FROM_ROOT, _BOTH_ANYWHERE = 1100, 140
_MOST_IN_CROWD = 280
# Unrooted, a hub is entered from each of its neighbours, which is quadratic in its degree.
_UNROOTED_DEGREE = 300
# Unrooted, a host beyond this is quick only if the pattern is found at once.
_UNROOTED_SEARCH = 4200


def climb(request: Request, most: int) -> tuple[Request, int]:
    """A measure at or just past this turn's limit, up to `most`, and the request to meet at it."""
    rng = request.rng
    climbs, step = divmod(request.turn, len(_LADDER))
    rung = _LADDER[step]
    limit = rung[climbs % len(rung)]
    fitting = (climbs + step) % 2 == 0
    beyond = rng.choice((-1, 0, 0, 1, 1, 1, 2, 3, rng.randint(2, 2 + min(limit, 99) // 2)))
    if rung is _RARE and climbs < _EAGER_CLIMBS:
        # An overflow loses a yes more often than it makes one.
        fitting, beyond = True, 1
    elif rung is _RARE and request.chance(0.92):
        limit = 24
    if request.mode == "unrooted" and not fitting:
        most = min(most, _UNROOTED_SEARCH)
    measure = limit + beyond
    if measure > most:
        reachable = [lower[0] + 1 for lower in _LADDER if lower[0] < most]
        measure = rng.choice([most, *reachable[-2:]])
    return replace(request, fitting=fitting), max(1, measure)


def _core(request: Request, slack: int | None = None) -> Pair:
    """A large case is too dear to waste on a miss that fits after all, so try for a sure one."""
    for _ in range(5):
        core = snug(request, some_tree(request, request.rng.randint(2, 5), shapes.recursive), slack)
        if request.fitting or _by_level(request, core.pattern) - _by_level(request, core.host):
            break
    return core


def _by_level(request: Request, tree: Draft) -> Counter[tuple[int, str]]:
    labels = tree.labels if request.labelled else [""] * len(tree)
    return Counter(zip(tree.tree().depths, labels, strict=True))


def _loaded(
    request: Request, pattern: Draft, host: Draft, embeds: bool | None, spot: int = 0
) -> Pair:
    """Roots often have code of their own, so half the cores at the root move down a level."""
    if spot == 0 and request.chance(0.5) and max(len(pattern), len(host)) < request.room:
        pattern, host = joined([pattern]), joined([host])
    numbered = len(pattern) + len(host) > _UNROOTED_SEARCH or request.chance(0.6)
    return Pair(pattern, host, embeds, numbered=numbered)


def _hub(degree: int, core: Draft, label: str) -> Draft:
    """The core with enough leaves in front to give its root that degree."""
    return star_of("", [label] * (degree - core.parents.count(0))).merged(0, core)


def _most_children(request: Request, spare: int) -> int:
    most = request.room - spare
    return min(most, _UNROOTED_DEGREE) if request.mode == "unrooted" else most


def wide(request: Request) -> Pair:
    request, degree = climb(request, _most_children(request, _CORE_ROOM))
    core = _core(request)
    label = request.rng.choice(core.pattern.labels)
    # A child that no leaf can take, so that the host's last place matters.
    core.pattern.add_path(0, 2, label)
    core.host.add_path(0, 2, label)
    # Matching is cubic at worst, and dearer with weights or from every direction.
    both_up_to = 270 if request.problem == "embed" and request.mode != "unrooted" else 100
    if degree <= both_up_to and request.chance(0.7 if degree < 140 else 0.35):
        host = _hub(degree, core.host, label)
        pattern = _hub(degree - core.host.parents.count(0), Draft(), label).merged(0, core.pattern)
        if not request.fitting and request.chance(0.4):
            # One child too many, in a host that has the nodes for it.
            pattern = _hub(degree + 1, core.pattern, label)
            host.add_path(len(host) - 1, max(1, len(pattern) - len(host)))
        return _loaded(request, pattern, host, core.embeds)
    if request.fitting or request.chance(0.5):
        return _loaded(request, core.pattern, _hub(degree, core.host, label), core.embeds)
    pattern = _hub(degree, core.pattern, label)
    if degree <= both_up_to:
        core.host.add_path(len(core.host) - 1, len(pattern) - len(core.host))
    return _loaded(request, pattern, core.host, None)


def crowd(request: Request) -> Pair:
    """Many whole subtrees, not mere leaves: the right place is one among a crowd of wrong ones."""
    rng = request.rng
    fitting = request.chance(0.6)
    request = replace(request, fitting=fitting)
    needle = some_tree(request, rng.randint(3, 4), shapes.recursive)
    # The decoys outweigh the needle, and each lacks something that it has.
    labels = [*needle.labels, needle.labels[-1]]
    decoy = path_of(labels) if len(needle.leaves()) > 1 else star_of(labels[0], labels[1:])
    most = min(_MOST_IN_CROWD // (1 + (request.mode == "unrooted")), request.room // len(decoy) - 2)
    count = climb(request, most)[1]
    both = request.mode == "root" and request.chance(0.5 if count <= _BOTH_ANYWHERE else 0.25)
    if both:
        count = min(count, _BOTH_ANYWHERE)
    host = joined([decoy] * count + [needle if fitting else decoy], needle.labels[0])
    if request.mode != "root" and request.chance(0.5):
        # Every decoy is a false start.
        return _loaded(request, needle, host, fitting or None, spot=1)
    bulk = [path_of(labels[:2])] * count if both else []
    return _loaded(request, joined([*bulk, needle], labels[0]), host, fitting or None)


def deep(request: Request) -> Pair:
    rng = request.rng
    request, depth = climb(request, request.room - _CORE_ROOM)
    core = _core(request, rng.choice((0, 0, 1)))
    stem = path_of([core.pattern.labels[0]] * (depth + 1))
    if request.labelled and request.chance(0.5):
        stem.labels = rng.choices("abc", k=depth + 1)
    # Away from the root, a solver may try every pair of tops. Only a yes at the roots is then
    # quick, and for `common` perhaps not even that, so those come seldom.
    if request.mode == "root" or depth <= _BOTH_ANYWHERE:
        both = 0.85
    else:
        both = request.fitting * (0.85 if request.problem == "embed" else 0.3)
    if depth <= _BOTH_FROM_ROOT and request.chance(both):
        pattern, host = stem.merged(depth, core.pattern), stem.merged(depth, core.host)
        return _loaded(request, pattern, host, core.embeds)
    if not request.fitting and request.chance(0.4):
        return _loaded(request, stem.merged(0, core.pattern), core.host, None)
    spot = depth if _may_search(request, depth) and request.chance(0.7) else 0
    return _loaded(request, core.pattern, stem.merged(spot, core.host), core.embeds, spot)


def _may_search(request: Request, size: int) -> bool:
    """Whether the core may lie at the far end of a host of this size."""
    return request.mode == "anywhere" or (request.mode == "unrooted" and size <= _UNROOTED_SEARCH)


def large(request: Request) -> Pair:
    rng = request.rng
    request, size = climb(request, request.room)
    shape = rng.choice((shapes.recursive, shapes.bounded, shapes.complete, shapes.uniform))
    both_up_to = _BOTH_ANYWHERE // 2
    if request.mode == "root":
        # A uniform tree has narrow levels, and only nodes of one level meet.
        both_up_to = _BOTH_FROM_ROOT if shape is shapes.uniform else 300
    if size <= both_up_to and request.chance(0.6):
        return snug(request, some_tree(request, size, shape), 0)
    core = _core(request)
    if request.problem == "common" and size <= _UNROOTED_SEARCH and request.chance(0.3):
        ballast = some_tree(request, size + 1 - len(core.pattern), shape)
        return _loaded(request, ballast.merged(0, core.pattern), core.host, None)
    ballast = shape(rng, max(1, size + 1 - len(core.host)))
    ballast.labels = ["filler"] * len(ballast)
    if not request.fitting:
        # A large host holds every small tree, unless the tree asks for something that it lacks.
        core.pattern = edits.add_leaf(rng, core.pattern)
        if not request.labelled:
            core.pattern.add_leaves(rng.randrange(len(core.pattern)), 6)
    spot = len(ballast) - 1 if _may_search(request, size) else 0
    return _loaded(request, core.pattern, ballast.merged(spot, core.host), core.embeds, spot)

"""Degrees, depths, sizes and alphabets around the limits that programs have.

Each case is a small pair that decides the answer, plus ballast that takes one measure to a limit.
A correct solver may compare every pattern node with every host node, so beyond a limit of its
own each family loads one tree only and keeps the other tiny.
"""

from __future__ import annotations

from dataclasses import replace

from treecheck.generators import edits, shapes
from treecheck.generators.draft import Draft
from treecheck.generators.pairs import snug, some_tree
from treecheck.generators.request import Pair, Request

# Each family climbs this again and again: word sizes, bytes, round numbers, and Python's default
# recursion limit of 1000. None stands for one of the rare limits.
_LADDER = (8, 16, 32, 64, 256, 1024, 128, 32, 64, None, 10, 100, 16, 256, 1000, 64, 32, 512, 8)
_RARE = (65536, 4096, 65536, 32768, 2048, 10000)
# After this many climbs most rare rungs are passed over, since they cost as much as the rest.
_EAGER_CLIMBS = 4
# Kept free for the small pair when the ballast must stop at the caller's bound.
_CORE_ROOM = 6


def _measure(request: Request, most: int) -> int:
    """A number at or just past this turn's limit, and at most `most`."""
    rng = request.rng
    climb, rung = divmod(request.turn, len(_LADDER))
    limit = _LADDER[rung]
    if limit is None:
        limit = _RARE[climb % len(_RARE)] if climb < _EAGER_CLIMBS or request.chance(0.15) else 20
    measure = limit + rng.choice((-1, 0, 0, 1, 1, 1, 2, 3, rng.randint(2, 2 + min(limit, 99) // 2)))
    if measure > most:
        reachable = [lower + 1 for lower in _LADDER if lower and lower < most]
        measure = rng.choice([most, *reachable])
    return max(1, measure)


def _core(request: Request, slack: int | None = None) -> Pair:
    return snug(request, some_tree(request, request.rng.randint(2, 5), shapes.recursive), slack)


def _on(ballast: Draft, spot: int, core: Draft) -> Draft:
    """The ballast with the core's root at `spot`. The core gets the highest numbers."""
    tree = ballast.copy()
    tree.merge(spot, core)
    return tree


def _loaded(request: Request, core: Pair, pattern: Draft, host: Draft) -> Pair:
    return Pair(pattern, host, core.embeds, numbered=request.chance(0.6))


def _hub(children: int, core: Draft, label: str) -> Draft:
    """Enough leaves to give the core's root that many children."""
    hub = Draft()
    hub.add_leaves(0, max(0, children - core.parents.count(0)), label)
    return hub


def _with_grandchild(core: Pair) -> None:
    """Give the pattern a child that no leaf can take, and the host a place for it."""
    for tree in (core.pattern, core.host):
        tree.add_path(0, 2, tree.labels[-1] if tree is core.pattern else core.pattern.labels[-1])


def wide(request: Request) -> Pair:
    rng = request.rng
    # Unrooted, a hub is entered from each of its neighbours, which is quadratic in the degree.
    degree = _measure(request, min(request.room - _CORE_ROOM, 300 if _turns(request) else 10**6))
    core = _core(request)
    _with_grandchild(core)
    label = rng.choice(core.pattern.labels)
    # Matching is cubic at worst, and more so with weights or from every direction.
    both_up_to = 70 if request.problem == "common" or _turns(request) else 140
    if request.mode == "root" and request.problem == "embed" and request.chance(0.5):
        both_up_to = 270
    hub = _hub(degree, core.host, label)
    if degree <= both_up_to and request.chance(0.6):
        pattern, host = _on(hub, 0, core.pattern), _on(hub, 0, core.host)
        if not request.fitting and request.chance(0.4):
            # One child too many, in a host that has the nodes for it.
            pattern.add_leaves(0, 1 + max(0, host.parents.count(0) - pattern.parents.count(0)))
            host.add_path(len(host) - 1, max(1, len(pattern) - len(host)))
        return _loaded(request, core, pattern, host)
    if request.fitting or request.chance(0.5):
        return _loaded(request, core, core.pattern, _on(hub, 0, core.host))
    pattern = _on(_hub(degree, core.pattern, label), 0, core.pattern)
    if degree <= 300 and not _turns(request):
        core.host.add_path(len(core.host) - 1, len(pattern) - len(core.host))
    return _loaded(request, core, pattern, core.host)


def _turns(request: Request) -> bool:
    return request.mode == "unrooted"


def _stem(request: Request, length: int, label: str) -> Draft:
    stem = Draft(range(-1, length), [label] * (length + 1))
    if request.labelled and request.chance(0.5):
        stem.labels = request.rng.choices("abc", k=length + 1)
    return stem


def deep(request: Request) -> Pair:
    depth = _measure(request, request.room - _CORE_ROOM)
    core = _core(request, request.rng.choice((0, 0, 1)))
    stem = _stem(request, depth, core.pattern.labels[0])
    # Away from the root, a solver may try every pair of tops. Only a yes at the root is then
    # quick, and for `common` not even that, so those come seldom.
    if request.mode == "root" or depth <= 140:
        both = depth <= 1100 and request.chance(0.8)
    else:
        both = request.fitting and depth <= 1100
        both = both and request.chance(0.8 if request.problem == "embed" else 0.25)
    if both:
        pattern, host = (_on(stem, depth, tree) for tree in (core.pattern, core.host))
        return _loaded(request, core, pattern, host)
    if not request.fitting and request.chance(0.4):
        return _loaded(request, core, _on(stem, 0, core.pattern), core.host)
    spot = 0 if request.mode == "root" or request.chance(0.3) else depth
    return _loaded(request, core, core.pattern, _on(stem, spot, core.host))


def large(request: Request) -> Pair:
    rng = request.rng
    size = _measure(request, request.room)
    shape = rng.choice((shapes.recursive, shapes.bounded, shapes.complete, shapes.uniform))
    both_up_to = (300 if request.mode == "root" else 140) // (1 + (request.labels == "ignore"))
    if request.mode == "root" and shape is shapes.uniform:
        both_up_to = 1100
    if size <= both_up_to and request.chance(0.7):
        return snug(request, some_tree(request, size, shape), 0)
    core = _core(request)
    if request.problem == "common" and request.chance(0.3):
        ballast = some_tree(request, size + 1 - len(core.pattern), shape)
        return Pair(_on(ballast, 0, core.pattern), core.host)
    ballast = some_tree(request, size + 1 - len(core.host), shape)
    if request.labelled:
        ballast.labels = ["filler"] * len(ballast)
    spot = 0 if request.mode == "root" else len(ballast) - 1
    if not request.fitting:
        # A large host holds every small tree, unless the tree asks for something that it lacks.
        core.pattern = edits.add_leaf(rng, core.pattern)
        if not request.labelled:
            core.pattern.add_leaves(rng.randrange(len(core.pattern)), 6)
    return _loaded(request, core, core.pattern, _on(ballast, spot, core.host))


def alphabet(request: Request) -> Pair:
    """So many distinct labels that small codes or hashes for them must collide."""
    rng = request.rng
    count = _measure(request, min(request.room - 1, 300 if _turns(request) else 10**6))
    names = [f"n{number}" for number in range(count + 1)]
    if count <= 300 and request.mode == "root" and request.chance(0.3):
        pattern, host = Draft(range(-1, count), names), Draft(range(-1, count), names)
        if not request.fitting:
            host.labels[-1] = names[rng.choice((0, 1, count - 1)) % count]
    else:
        wanted = dict.fromkeys([names[-1], rng.choice(names[1:])])
        pattern = Draft([-1] + [0] * len(wanted), [names[0], *wanted])
        host = Draft([-1] + [0] * count, names)
        if not request.fitting:
            pattern.labels[-1] = f"n{count + rng.randint(1, 999)}"
    pair = Pair(pattern, host, request.fitting, literal=True)
    return replace(pair, numbered=request.chance(0.6))

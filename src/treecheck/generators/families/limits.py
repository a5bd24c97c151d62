"""The `wide`, `crowd`, `deep` and `large` families: sizes around the limits of programs.

They catch overflow of bit sets, small integers, fixed arrays and the stack. Each case is a small
core pair that decides the answer, plus filler nodes ("ballast") that take the degree, depth or size
to a limit. A correct solver may compare every pattern node with every host node, so beyond some
size only one tree gets ballast and the other stays tiny.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from treecheck.generators import mutations, shapes
from treecheck.generators.draft import Draft, joined, path_of, star_of
from treecheck.generators.families.pairs import some_tree, tight_pair
from treecheck.generators.request import Pair, Request

# A family's cases cycle through the rows of _LIMIT_ROWS, and each lap takes the next limit of a
# row. The intended answer alternates between laps, so a row of odd length gets both answers at
# every limit. 1000 is Python's default recursion limit.
_RARE = (65536, 32768, 4096, 10000, 2048)
_LIMIT_ROWS = (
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
# The _RARE limits cost as much time as all the others, so after this many laps most are skipped.
_LAPS_WITH_RARE = 2
# Nodes reserved for the core when `request.room` limits the ballast.
_CORE_ROOM = 6
# The greatest depth or size at which both trees get ballast: in mode `root`, and in other modes.
_BOTH_FROM_ROOT, _BOTH_ANYWHERE = 1100, 140
_MOST_IN_CROWD = 280
# Unrooted, a hub is entered from each of its neighbours, which is quadratic in its degree.
_UNROOTED_DEGREE = 300
# Unrooted, a host with more nodes than this is quick only if the pattern is found at once.
_UNROOTED_SEARCH = 4200


def next_limit(request: Request, most: int) -> tuple[Request, int]:
    """(request, measure): the degree, depth or size for this turn, near a limit and up to `most`.

    The returned request has `fitting` set to the answer that is due at this limit.
    """
    rng = request.rng
    laps, step = divmod(request.turn, len(_LIMIT_ROWS))
    row = _LIMIT_ROWS[step]
    limit = row[laps % len(row)]
    fitting = (laps + step) % 2 == 0
    beyond = rng.choice((-1, 0, 0, 1, 1, 1, 2, 3, rng.randint(2, 2 + min(limit, 99) // 2)))
    if row is _RARE and laps < _LAPS_WITH_RARE:
        # Aim for yes: an overflow turns a yes into a no more often than the reverse.
        fitting, beyond = True, 1
    elif row is _RARE and request.chance(0.92):
        limit = 24
    if request.mode == "unrooted" and not fitting:
        most = min(most, _UNROOTED_SEARCH)
    measure = limit + beyond
    if measure > most:
        reachable = [lower[0] + 1 for lower in _LIMIT_ROWS if lower[0] < most]
        measure = rng.choice([most, *reachable[-2:]])
    return replace(request, fitting=fitting), max(1, measure)


def _core(request: Request, slack: int | None = None) -> Pair:
    """A pair of a few nodes that decides the answer of a large case.

    A large case is too costly to waste on a near miss that embeds anyway. So for a no, this tries
    up to five times for a pattern that has more of some label at some depth than the host.
    """
    for _ in range(5):
        core = tight_pair(
            request, some_tree(request, request.rng.randint(2, 5), shapes.recursive), slack
        )
        if request.fitting or _labels_by_depth(request, core.pattern) - _labels_by_depth(
            request, core.host
        ):
            break
    return core


def _labels_by_depth(request: Request, tree: Draft) -> Counter[tuple[int, str]]:
    labels = tree.labels if request.labelled else [""] * len(tree)
    return Counter(zip(tree.tree().depths, labels, strict=True))


def _final_pair(
    request: Request, pattern: Draft, host: Draft, embeds: bool | None, spot: int = 0
) -> Pair:
    """The pair of these trees, sometimes with a new root above both.

    Solvers often treat the root in separate code, so half the cores at the root move down a level.
    `spot` is 0 if the core is at the host's root.
    """
    if spot == 0 and request.chance(0.5) and max(len(pattern), len(host)) < request.room:
        pattern, host = joined([pattern]), joined([host])
    numbered = len(pattern) + len(host) > _UNROOTED_SEARCH or request.chance(0.6)
    return Pair(pattern, host, embeds, numbered=numbered)


def _hub(degree: int, core: Draft, label: str) -> Draft:
    """The core with leaves added, before its root's other children, to give the root `degree`."""
    return star_of("", [label] * (degree - core.parents.count(0))).merged(0, core)


def _most_children(request: Request, spare: int) -> int:
    most = request.room - spare
    return min(most, _UNROOTED_DEGREE) if request.mode == "unrooted" else most


def wide(request: Request) -> Pair:
    """A node whose degree is near a limit. Catches bit sets and fixed arrays of children."""
    request, degree = next_limit(request, _most_children(request, _CORE_ROOM))
    core = _core(request)
    label = request.rng.choice(core.pattern.labels)
    # Add a child that cannot map to a leaf, so that the host's last child is needed.
    core.pattern.add_path(0, 2, label)
    core.host.add_path(0, 2, label)
    # Matching is cubic at worst, and slower still for `common` or in mode `unrooted`.
    both_up_to = 270 if request.problem == "embed" and request.mode != "unrooted" else 100
    if degree <= both_up_to and request.chance(0.7 if degree < 140 else 0.35):
        host = _hub(degree, core.host, label)
        pattern = _hub(degree - core.host.parents.count(0), Draft(), label).merged(0, core.pattern)
        if not request.fitting and request.chance(0.4):
            # One child too many, in a host that has the nodes for it.
            pattern = _hub(degree + 1, core.pattern, label)
            host.add_path(len(host) - 1, max(1, len(pattern) - len(host)))
        return _final_pair(request, pattern, host, core.embeds)
    if request.fitting or request.chance(0.5):
        return _final_pair(request, core.pattern, _hub(degree, core.host, label), core.embeds)
    pattern = _hub(degree, core.pattern, label)
    if degree <= both_up_to:
        core.host.add_path(len(core.host) - 1, len(pattern) - len(core.host))
    return _final_pair(request, pattern, core.host, None)


def crowd(request: Request) -> Pair:
    """A host with up to 280 decoy subtrees and, for a yes, one subtree that really matches.

    Catches cut-offs on the number of candidates, and fixed limits on the width of a level.
    """
    rng = request.rng
    fitting = request.chance(0.6)
    request = replace(request, fitting=fitting)
    needle = some_tree(request, rng.randint(3, 4), shapes.recursive)
    # A decoy has one node more than the needle, so size cannot rule it out, but has the wrong
    # shape.
    labels = [*needle.labels, needle.labels[-1]]
    decoy = path_of(labels) if len(needle.leaves()) > 1 else star_of(labels[0], labels[1:])
    most = _MOST_IN_CROWD // 2 if request.mode == "unrooted" else _MOST_IN_CROWD
    most = min(most, request.room // len(decoy) - 2)
    _, count = next_limit(request, most)
    both = request.mode == "root" and request.chance(0.5 if count <= _BOTH_ANYWHERE else 0.25)
    if both:
        count = min(count, _BOTH_ANYWHERE)
    host = joined([decoy] * count + [needle if fitting else decoy], needle.labels[0])
    if request.mode != "root" and request.chance(0.5):
        # Every decoy is a false start.
        return _final_pair(request, needle, host, fitting or None, spot=1)
    bulk = [path_of(labels[:2])] * count if both else []
    return _final_pair(request, joined([*bulk, needle], labels[0]), host, fitting or None)


def deep(request: Request) -> Pair:
    """The core on a path whose length is near a limit. Catches recursion and small depth fields."""
    rng = request.rng
    request, depth = next_limit(request, request.room - _CORE_ROOM)
    core = _core(request, rng.choice((0, 0, 1)))
    stem = path_of([core.pattern.labels[0]] * (depth + 1))
    if request.labelled and request.chance(0.5):
        stem.labels = rng.choices("abc", k=depth + 1)
    # `both` is the chance that both trees are deep. Outside mode `root` a solver may try every pair
    # of tops, so two deep trees are quick only if they match at the roots. For `common` even that
    # may be slow, so it is rarer.
    if request.mode == "root" or depth <= _BOTH_ANYWHERE:
        both = 0.85
    elif request.fitting:
        both = 0.85 if request.problem == "embed" else 0.3
    else:
        both = 0
    if depth <= _BOTH_FROM_ROOT and request.chance(both):
        pattern, host = stem.merged(depth, core.pattern), stem.merged(depth, core.host)
        return _final_pair(request, pattern, host, core.embeds)
    if not request.fitting and request.chance(0.4):
        return _final_pair(request, stem.merged(0, core.pattern), core.host, None)
    spot = depth if _may_search(request, depth) and request.chance(0.7) else 0
    return _final_pair(request, core.pattern, stem.merged(spot, core.host), core.embeds, spot)


def _may_search(request: Request, size: int) -> bool:
    """Whether the mode allows the core far from the root of a host this large, and it is quick."""
    return request.mode == "anywhere" or (request.mode == "unrooted" and size <= _UNROOTED_SEARCH)


def large(request: Request) -> Pair:
    """A tree whose size is near a limit. Catches fixed arrays and narrow node numbers."""
    rng = request.rng
    request, size = next_limit(request, request.room)
    shape = rng.choice((shapes.recursive, shapes.bounded, shapes.complete, shapes.uniform))
    both_up_to = _BOTH_ANYWHERE // 2
    if request.mode == "root":
        # Only nodes of equal depth are compared, and a uniform tree has few at each depth.
        both_up_to = _BOTH_FROM_ROOT if shape is shapes.uniform else 300
    if size <= both_up_to and request.chance(0.6):
        return tight_pair(request, some_tree(request, size, shape), 0)
    core = _core(request)
    if request.problem == "common" and size <= _UNROOTED_SEARCH and request.chance(0.3):
        ballast = some_tree(request, size + 1 - len(core.pattern), shape)
        return _final_pair(request, ballast.merged(0, core.pattern), core.host, None)
    ballast = shape(rng, max(1, size + 1 - len(core.host)))
    ballast.labels = ["filler"] * len(ballast)
    if not request.fitting:
        # A large host holds every small tree, unless the tree asks for something that it lacks.
        core.pattern = mutations.add_leaf(rng, core.pattern)
        if not request.labelled:
            core.pattern.add_leaves(rng.randrange(len(core.pattern)), 6)
    spot = len(ballast) - 1 if _may_search(request, size) else 0
    return _final_pair(request, core.pattern, ballast.merged(spot, core.host), core.embeds, spot)

"""The `repetition` family: trees made of overlapping, slightly damaged copies of one small unit.

It catches memo tables with incomplete keys, wrong restarts in string matching along paths, and
skipping a subtree because an equal one was seen.
"""

from __future__ import annotations

from treecheck.generators import editing, mutations
from treecheck.generators.draft import Draft
from treecheck.generators.families.pairs import with_wildcards
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import path

_ALPHABETS = ("ab", "aab", "aaab", "aaaaab", "aaabbc")
_MOST_UNIT, _MOST_NODES = 7, 70


def _part(request: Request, tree: Draft) -> Draft:
    """A random part of the tree that includes its root, or else a random subtree."""
    if request.chance(0.5):
        return editing.hoisted(tree, request.rng.randrange(len(tree)))
    return mutations.connected_part(request.rng, tree, request.rng.randint(1, len(tree)))


def _end_to_end(request: Request, pattern: Draft, most: int) -> Pair:
    """The pattern against a chain of its prefixes and subtrees, so that false starts overlap.

    The whole pattern may follow at the end, if `request.fitting`.
    """
    rng, size = request.rng, len(pattern)
    host = editing.renumbered(pattern, [0])
    links = rng.randint(1, 12)
    for _ in range(links if size > 2 else 0):
        # The copy stops before one node and resumes at another, usually an earlier one.
        stop, resume = sorted(rng.sample(range(1, size), 2), reverse=request.chance(0.8))
        longer = host
        for part in (editing.renumbered(pattern, range(stop)), editing.hoisted(pattern, resume)):
            longer = longer.grafted(len(longer) - 1, part)
        # Pieces of a periodic pattern easily spell all of it. Reject those, as an accidental match
        # would hide a solver's mistake.
        if len(longer) + size <= most and "".join(pattern.labels) not in "".join(longer.labels):
            host = longer
    if request.fitting and request.chance(0.6):
        host = host.grafted(len(host) - 1, pattern)
    return with_wildcards(request, Pair(pattern, host))


def _damaged(request: Request, tree: Draft) -> Draft:
    """A copy of the tree or of a part, mostly with one flaw."""
    rng = request.rng
    if request.chance(0.5):
        tree = _part(request, tree)
    flaw = rng.choice((None, mutations.drop_leaf, mutations.move_subtree, mutations.add_leaf))
    if not request.labelled or request.chance(0.5):
        return flaw(rng, tree) if flaw else tree
    tree, node = tree.copy(), rng.randrange(len(tree))
    tree.labels[node] = "b" if tree.labels[node] == "a" else "a"
    return tree


def _regrafted(request: Request, tree: Draft, unit: Draft) -> Draft:
    """The tree with one damaged copy added: of `unit`, or of a subtree, beside the original.

    A copy of the unit goes below the tree in mode `root`, and above it otherwise.
    """
    rng = request.rng
    if request.chance(0.3 if request.mode != "root" else 0.8) and len(tree) > 1:
        top = rng.randrange(1, len(tree))
        return tree.grafted(tree.parents[top], _damaged(request, editing.hoisted(tree, top)))
    copy = _damaged(request, unit)
    if request.mode == "root":
        return tree.grafted(rng.randrange(len(tree)), copy)
    return copy.grafted(rng.choice(rng.choice((copy.leaves(), range(len(copy))))), tree)


def repetition(request: Request, pair: Pair) -> Pair:
    """Two trees grown from one unit: a path, or a small part of `pair`'s pattern, relabelled."""
    rng, most = request.rng, min(request.room, _MOST_NODES)
    size = rng.randint(2, _MOST_UNIT)
    straight = request.chance(0.4)
    unit = path(rng, size + 2) if straight else mutations.connected_part(rng, pair.pattern, size)
    letters = rng.choice(_ALPHABETS) if request.labelled else [""]
    pattern = Draft(unit.parents, rng.choices(letters, k=len(unit)))
    if request.labelled and request.chance(0.6 if straight else 0.2):
        pattern.labels[-1] = "z"  # So that nothing but the very end completes a match.
    if request.labelled and request.mode != "root" and request.chance(0.8 if straight else 0.2):
        return _end_to_end(request, pattern, most)
    for _ in range(rng.choice((0, 1, 1, 2))):
        if 4 * len(pattern) < most:
            pattern = _regrafted(request, pattern, pattern)
    host = pattern if request.fitting else _damaged(request, pattern)
    for _ in range(rng.randint(1, 4)):
        if len(host) + len(pattern) < most:
            host = _regrafted(request, host, pattern)
    if request.mode == "unrooted" and request.chance(0.5):
        host = mutations.reroot(rng, host)
    return with_wildcards(request, Pair(pattern, host, request.fitting or None))

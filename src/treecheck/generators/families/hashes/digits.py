"""Class numbers that read alike when they are joined: children (1, 12) and children (11, 2).

Both trees list a dozen kinds of subtree on one level, and differ only in where two groups of them
hang. The solver's numbering is unknown. So either the kinds are such that first sight, size and
rank all put them in one order, or they are irregular and the groups need only two lucky guesses.
"""

from __future__ import annotations

from treecheck.generators import edits, shapes
from treecheck.generators.draft import Draft, joined
from treecheck.generators.request import Pair, Request

# Alike when sorted as numbers, as text or downwards, or not sorted at all.
_GROUPS = (
    ((1, 1), (11,)),
    ((1, 1), (11,)),
    ((1, 2), (12,)),
    ((1, 0), (10,)),
    ((1, 12), (11, 2)),
    ((1, 12), (11, 2)),
    ((1, 10), (11, 0)),
    ((1, 11), (1, 1, 1)),
)
_KINDS = 13
# The smallest trees, as lists of parents. Each comes after all its subtrees.
_SMALLEST = (
    "",
    "0",
    "00",
    "01",
    "000",
    "001",
    "011",
    "012",
    "0000",
    "0001",
    "0011",
    "0012",
    "0123",
)


def _kinds(request: Request, regular: bool) -> list[Draft]:
    if request.labelled and request.chance(0.8):
        return [Draft(labels=[letter]) for letter in "abcdefghijklm"]
    if regular:
        return [shapes.star(request.rng, size + 1) for size in range(_KINDS)]
    return [Draft([-1, *map(int, parents)]) for parents in _SMALLEST]


def digits(request: Request) -> Pair:
    rng = request.rng
    # Stars are large, and dear where every pair of tops is tried.
    quick = request.mode == "root" or request.problem == "isomorphic"
    regular = quick and request.room > 250 and request.chance(0.5)
    kinds = _kinds(request, regular)
    ordered = regular or request.chance(0.4)
    if ordered:
        # Numbers start at 0, at 1 or after one kept for leaves, and ranks may run downwards.
        first, way = rng.choice((0, 0, 1, 1, 2)), rng.choice((1, 1, 1, 1, -1))
        groups = [[kinds[::way][n - first] for n in group] for group in rng.choice(_GROUPS)]
    else:
        low = rng.randrange(rng.choice((2, 4, _KINDS - 1)))
        groups = [[kinds[low]] * 2, [rng.choice(kinds[low + 1 :])]]
    one, other = map(joined, groups)
    literal = request.labelled and request.chance(0.25)
    if literal:
        # A label that ends in a digit, against its stem above the child of that number.
        one, other = Draft(labels=[f"x{rng.choice((0, 0, 1))}"]), joined(kinds[:1], "x")

    def tree(plain: Draft, marked: Draft) -> Draft:
        branches = [joined([joined(kinds)]), joined([plain]), joined([marked, Draft()])]
        if ordered:
            # For a solver that starts from the last node.
            branches.append(joined([joined(reversed(kinds))]))
        return joined(branches)

    fitting = request.fitting and request.chance(0.4)
    pattern, host = tree(one, other), tree(one, other) if fitting else tree(other, one)
    if request.mode == "unrooted" and not ordered:
        host = edits.reroot(rng, host)
    return Pair(pattern, host, embeds=fitting or None, literal=literal, numbered=ordered)

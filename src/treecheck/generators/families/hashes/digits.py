"""The `digits` and `digit-isomers` families, which catch numbers joined with no separator.

A solver that numbers its classes of subtrees and concatenates them reads children (1, 12) and (11,
2) alike. Both trees here list 13 kinds of subtree on one level, so that some numbers have two
digits. They differ only in that two groups of those kinds have changed places.

The solver's numbering is unknown. So either the kinds have the same order by first appearance, size
and rank, or they are irregular and the groups are (x, x) and (y), which needs only two lucky
guesses.
"""

from __future__ import annotations

from treecheck.generators import mutations, shapes
from treecheck.generators.draft import Draft, joined
from treecheck.generators.request import Pair, Request

# Pairs of groups that read alike when joined: sorted as numbers, as text, in reverse, or unsorted.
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
# Small trees, as the parents of nodes 1, 2, ..., a digit each. Each comes after all its subtrees.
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
    """Thirteen different subtrees: labelled leaves, stars (if `regular`) or small trees."""
    if request.labelled and request.chance(0.8):
        return [Draft(labels=[letter]) for letter in "abcdefghijklm"]
    if regular:
        return [shapes.star(request.rng, size + 1) for size in range(_KINDS)]
    return [Draft([-1, *map(int, parents)]) for parents in _SMALLEST]


def digits(request: Request) -> Pair:
    """Two trees that differ only by swapping two groups whose class numbers may read alike."""
    rng = request.rng
    # Stars are large, so they are too slow where a solver tries every pair of tops.
    quick = request.mode == "root" or request.problem == "isomorphic"
    regular = quick and request.room > 250 and request.chance(0.5)
    kinds = _kinds(request, regular)
    ordered = regular or request.chance(0.4)
    if ordered:
        # Guess the solver's numbering: from 0, 1 or 2 (if leaves have their own), upwards or
        # downwards.
        first, way = rng.choice((0, 0, 1, 1, 2)), rng.choice((1, 1, 1, 1, -1))
        groups = [[kinds[::way][n - first] for n in group] for group in rng.choice(_GROUPS)]
    else:
        low = rng.randrange(rng.choice((2, 4, _KINDS - 1)))
        groups = [[kinds[low]] * 2, [rng.choice(kinds[low + 1 :])]]
    one, other = map(joined, groups)
    literal = request.labelled and request.chance(0.25)
    if literal:
        # Label "x1" reads like label "x" followed by a child of class 1.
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
        host = mutations.reroot(rng, host)
    return Pair(pattern, host, embeds=fitting or None, literal=literal, numbered=ordered)

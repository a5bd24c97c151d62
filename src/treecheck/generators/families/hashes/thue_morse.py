"""The `thue-morse` family, which catches polynomial hashes modulo a power of two.

The hashes of a Thue-Morse word and its complement differ by a multiple of (1 - p)(1 - p^2)(1 -
p^4)... For any odd base p, 2^32 divides that from 128 letters on, and 2^64 from 1,024.
"""

from __future__ import annotations

from treecheck.generators.draft import Draft, joined, path_of, star_of
from treecheck.generators.request import Pair, Request


def word(length: int, flipped: bool) -> str:
    """The first `length` letters of the Thue-Morse word over a and b, swapped if `flipped`."""
    return "".join("ab"[(place.bit_count() + flipped) % 2] for place in range(length))


def _as_path(request: Request, letters: str) -> Draft:
    """The word as a path with a node for each letter: its label or, unlabelled, a leaf for `b`.

    The root carries no letter, or comparing the two roots would tell the words apart.
    """
    if request.labelled:
        return path_of(["top", *letters, "end"])
    forks = [depth for depth, letter in enumerate(letters, 1) if letter == "b"]
    return Draft([*range(-1, len(letters) + 2), *forks])


def _length(request: Request) -> int:
    """The word's length. Long paths are slow, so they come seldom and where few tops are tried."""
    canonical = request.problem == "isomorphic" and request.labels in ("ignore", "exact")
    direct = request.mode == "root" or (request.mode, request.problem) == ("anywhere", "embed")
    length = 128 if direct or canonical else 32
    if (direct or canonical) and request.turn % 3 == 1:
        longest = canonical and request.labelled and request.mode != "unrooted"
        length = 2048 if longest and request.chance(0.5) else 1024
    while length > 2 and 3 * length > request.room:
        length //= 2
    return length


def thue_morse(request: Request) -> Pair:
    """A word against its complement or itself: as one label, as labels on a path, or as a shape."""
    rng = request.rng
    length = _length(request)
    fitting = request.fitting and length < 1024 and request.chance(0.5)
    flipped = request.chance(0.5)
    flips = flipped, flipped if fitting else not flipped
    if request.labelled and length < 1024 and request.chance(0.6):
        length = rng.choice((1024, 2048))
        pattern, host = (star_of("r", [word(length, flip)]) for flip in flips)
        return Pair(pattern, host, embeds=fitting, literal=True)
    pattern, host = (_as_path(request, word(length, flip)) for flip in flips)
    if request.mode == "unrooted" and request.problem == "isomorphic":
        # Add an arm as long as the word, so that the whole word lies on one side of the centre.
        arm = path_of("c" * (length + 3))
        pattern, host = joined([pattern, arm], "c"), joined([host, arm], "c")
        # With the pattern rooted at the word's far end, a solver that tries every top rejects each
        # quickly.
        pattern = pattern.rerooted(length + 2)
    # Unrooted and without the arm, the answer is unknown: a word read backwards may be its
    # complement.
    sure = request.mode != "unrooted" or request.problem == "isomorphic"
    return Pair(pattern, host, embeds=fitting if sure or fitting else None)

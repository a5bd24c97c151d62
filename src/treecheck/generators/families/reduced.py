"""The `ov-` families: instances of the paper's reductions from orthogonal vectors.

The vectors' answer gives the expected answer. So these cases test the reductions themselves, and
solvers on deep, regular trees.
"""

from __future__ import annotations

from treecheck.generators.draft import Draft
from treecheck.generators.request import Pair, Request
from treecheck.model import Instance
from treecheck.reductions import find_orthogonal_pair, reduce_ov

Vectors = list[list[int]]


def _vectors(request: Request, most: int) -> tuple[Vectors, Vectors]:
    """Two lists of up to `most` 0/1 vectors, with an orthogonal pair only if `request.fitting`."""
    rng = request.rng
    dimension = rng.randint(1, 1 + min(request.size, 20) // 4)
    a, b = (
        [rng.choices((0, 1), k=dimension) for _ in range(rng.randint(1, most))] for _ in range(2)
    )
    while pair := find_orthogonal_pair(a, b):
        coordinate = rng.randrange(dimension)
        i, j = pair
        a[i][coordinate] = b[j][coordinate] = 1
    if request.fitting:
        alpha, beta = rng.choice(a), rng.choice(b)
        for coordinate in range(dimension):
            if alpha[coordinate] and beta[coordinate]:
                rng.choice((alpha, beta))[coordinate] = 0
    return a, b


def _pair(instance: Instance) -> Pair:
    return Pair(Draft.of(instance.pattern), Draft.of(instance.host))


def embedding(construction: str, request: Request) -> Pair:
    a, b = _vectors(request, 2 + min(request.size // 8, 2))
    degree = request.rng.choice((2, 2, 3)) if request.size > 6 else 2
    pair = _pair(reduce_ov(a, b, construction, degree)[0])
    pair.embeds = find_orthogonal_pair(a, b) is not None
    return pair


def common(request: Request) -> Pair:
    a, b = _vectors(request, 3 if request.size > 15 else 2)
    instance = request.rng.choice(reduce_ov(a, b, "common", request.rng.choice((2, 2, 3))))
    pair, origin = _pair(instance), instance.origin
    # Each pattern gadget whose vector has an orthogonal partner adds one node to the answer. Two
    # such gadgets might need the same partner, so then the answer is unknown.
    gains = sum(find_orthogonal_pair([a[i]], b) is not None for _, i in origin["pattern_gadgets"])
    pair.common = origin["threshold"] + gains if gains < 2 else None
    return pair

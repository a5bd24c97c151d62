"""Single unlabelled trees. Each has `size` nodes, but a symmetric one may have fewer."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from treecheck.generators.draft import Draft, joined

Shape = Callable[[Random, int], Draft]


def uniform(rng: Random, size: int) -> Draft:
    """Uniform over numbered trees: Aldous's (1990) construction from a walk on a complete graph."""
    return Draft([-1, *(min(rng.randrange(size), node - 1) for node in range(1, size))])


def recursive(rng: Random, size: int) -> Draft:
    """A random recursive tree: each node's parent is uniform among the earlier nodes."""
    return Draft([-1, *(int(rng.random() * node) for node in range(1, size))])


def bounded(rng: Random, size: int) -> Draft:
    """A random tree with at most 2, 3 or 4 children a node."""
    degree = rng.choice((2, 2, 3, 4))
    parents, free = [-1], [0] * degree
    for node in range(1, size):
        pick = rng.randrange(len(free))
        parents.append(free[pick])
        free[pick] = node
        free += [node] * (degree - 1)
    return Draft(parents)


def complete(rng: Random, size: int) -> Draft:
    degree = rng.choice((2, 2, 3, 4))
    return Draft((node - 1) // degree for node in range(size))


def path(rng: Random, size: int) -> Draft:
    return Draft(range(-1, size - 1))


def star(rng: Random, size: int) -> Draft:
    return Draft([-1] + [0] * (size - 1))


def caterpillar(rng: Random, size: int) -> Draft:
    spine = rng.randint((size + 3) // 4, (2 * size + 2) // 3)
    return Draft([*range(-1, spine - 1), *(rng.randrange(spine) for _ in range(size - spine))])


def spider(rng: Random, size: int) -> Draft:
    draft, longest = Draft(), rng.randint(2, 2 + size // 3)
    while len(draft) < size:
        draft.add_path(0, min(rng.randint(1, longest), size - len(draft)))
    return draft


def symmetric(rng: Random, size: int) -> Draft:
    """Copies of copies of a small tree, around a central node or a central edge."""
    mirrored = size > 1 and rng.random() < 0.4
    room = size // 2 if mirrored else size
    draft = recursive(rng, rng.randint(1, min(4, max(1, room // 2))))
    while len(draft) < room:
        most = (room - 1) // len(draft)
        draft = joined([draft] * min(most, rng.choice((1, 2, 2, 2, 3, 4))))
        if most < 4 and rng.random() < 0.7:
            break
    return draft.grafted(0, draft) if mirrored else draft


SHAPES: dict[str, Shape] = {
    shape.__name__: shape
    for shape in (uniform, recursive, bounded, complete, path, star, caterpillar, spider, symmetric)
}
# There are far more irregular trees than regular ones, so those shapes are drawn more often.
_MIX = (*SHAPES.values(), uniform, uniform, recursive, recursive, recursive, bounded, bounded)


def any_shape(rng: Random, size: int) -> Draft:
    return rng.choice(_MIX)(rng, size)

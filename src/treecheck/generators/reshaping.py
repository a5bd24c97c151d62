"""Brings a pair within the bounds on size and degree, by edits made alike to both trees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from random import Random

from treecheck.generators.draft import Draft, path_of
from treecheck.generators.request import Pair, Request
from treecheck.model import Tree


def too_wide(draft: Draft, degree: int | None) -> bool:
    return degree is not None and max(Counter(draft.parents).values()) > degree


def narrow_roots(tree: Tree, degree: int) -> list[int]:
    """The nodes from which the tree can hang with at most `degree` children a node."""
    counts = [len(below) + (node != tree.root) for node, below in enumerate(tree.children)]
    return [] if max(counts) > degree + 1 else [n for n, k in enumerate(counts) if k <= degree]


def rehung(rng: Random, draft: Draft, degree: int | None) -> Draft:
    """Under another root if that is all it takes, which changes no unrooted answer."""
    if degree and too_wide(draft, degree) and (roots := narrow_roots(draft.tree(), degree)):
        return draft.rerooted(rng.choice(roots))
    return draft


def fold(pair: Pair, degree: int | None) -> None:
    """Hang surplus children below their siblings. Equal subtrees stay equal, and no node goes."""
    if degree and (too_wide(pair.pattern, degree) or too_wide(pair.host, degree)):
        known: dict[Hashable, int] = {}
        pair.pattern, pair.host = (_folded(d, degree, known) for d in (pair.pattern, pair.host))
        pair.forget(even_yes=True)


def _folded(draft: Draft, degree: int, known: dict[Hashable, int]) -> Draft:
    classes, sizes, children = draft.classes(known), [1] * len(draft), draft.children()
    # For each node, a leaf of its folded subtree.
    tips, moves = list(range(len(draft))), {}
    for node in reversed(range(len(draft))):
        # Largest first, so that what one tree has to spare moves little of what both have.
        below = sorted(children[node], key=lambda child: (-sizes[child], classes[child]))
        for place in range(degree, len(below)):
            # As in a heap, so that a star does not become a path.
            moves[below[place]] = tips[below[place // degree - 1]]
        if below:
            tips[node] = tips[below[-1]]
            sizes[node] += sum(sizes[child] for child in below)
    return draft.relinked(moves)


def pad(request: Request, pair: Pair, least: int) -> None:
    """Give each tree `least` nodes: by one stem above both roots, as far as there is room."""
    smaller, larger = sorted((len(pair.pattern), len(pair.host)))
    length = min(least - smaller, request.room - larger)
    # An expression need not match its own text.
    label = "top" if pair.expressions or request.labels == "regex" else pair.host.labels[0]
    if length > 0:
        pair.hang_from(path_of([label] * length), length - 1)
        if request.mode != "root":
            pair.forget(even_yes=True)
        elif pair.common is not None:
            pair.common += length
    for draft in (pair.pattern, pair.host):
        if len(draft) < least:
            draft.add_path(len(draft) - 1, least - len(draft), label)
            pair.forget(even_yes=True)

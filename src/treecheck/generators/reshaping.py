"""Brings a pair within the bounds on size and degree, by editing both trees in the same way."""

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
    """The nodes that, taken as the root, leave every node with at most `degree` children."""
    counts = [len(below) + (node != tree.root) for node, below in enumerate(tree.children)]
    return [] if max(counts) > degree + 1 else [n for n, k in enumerate(counts) if k <= degree]


def rerooted_within_degree(rng: Random, draft: Draft, degree: int | None) -> Draft:
    """The tree under a random root that meets `degree`, if it needs one and has one.

    Otherwise the tree as it is. A new root changes no answer in mode `unrooted`.
    """
    if degree and too_wide(draft, degree) and (roots := narrow_roots(draft.tree(), degree)):
        return draft.rerooted(rng.choice(roots))
    return draft


def fold(pair: Pair, degree: int | None) -> None:
    """Meet the bound on degree, in place, by moving surplus children below their siblings.

    Equal subtrees stay equal, and no node is removed.
    """
    if degree and (too_wide(pair.pattern, degree) or too_wide(pair.host, degree)):
        known: dict[Hashable, int] = {}
        pair.pattern, pair.host = (_folded(d, degree, known) for d in (pair.pattern, pair.host))
        pair.forget_answers(even_yes=True)


def _folded(draft: Draft, degree: int, known: dict[Hashable, int]) -> Draft:
    classes, sizes, children = draft.classes(known), [1] * len(draft), draft.children()
    # For each node, a leaf of its folded subtree.
    tips, moves = list(range(len(draft))), {}
    for node in reversed(range(len(draft))):
        # Largest first, so that the small extra children of one tree displace few of the subtrees
        # that both trees have.
        below = sorted(children[node], key=lambda child: (-sizes[child], classes[child]))
        for place in range(degree, len(below)):
            # As in a heap, so that a star does not become a path.
            moves[below[place]] = tips[below[place // degree - 1]]
        if below:
            tips[node] = tips[below[-1]]
            sizes[node] += sum(sizes[child] for child in below)
    return draft.relinked(moves)


def pad(request: Request, pair: Pair, least: int) -> None:
    """Grow each tree to at least `least` nodes, in place.

    The same path goes above both roots, as far as there is room. A tree that is still too small
    gets a path below its last node.
    """
    smaller, larger = sorted((len(pair.pattern), len(pair.host)))
    length = min(least - smaller, request.room - larger)
    # Under `regex` the path gets a plain word, as an expression need not match its own text.
    label = "top" if pair.expressions or request.labels == "regex" else pair.host.labels[0]
    if length > 0:
        pair.hang_from(path_of([label] * length), length - 1)
        if request.mode != "root":
            pair.forget_answers(even_yes=True)
        elif pair.common is not None:
            pair.common += length
    for draft in (pair.pattern, pair.host):
        if len(draft) < least:
            draft.add_path(len(draft) - 1, least - len(draft), label)
            pair.forget_answers(even_yes=True)

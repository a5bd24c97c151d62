"""The `twins` family: different trees that agree on cheap invariants.

It catches hashes, memo keys and filters that rely on degrees by level, subtree sizes or sets of
children.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

from treecheck.generators import mutations
from treecheck.generators.draft import Draft, joined
from treecheck.generators.families.pairs import adapted_to_mode, maybe_buried, some_tree
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import any_shape, bounded, path, recursive


def swapped_cousins(request: Request, draft: Draft) -> Draft | None:
    """A non-isomorphic tree made by swapping two subtrees of equal depth, or None if 12 tries fail.

    Every level keeps its degrees and its labels.
    """
    rng, parents = request.rng, draft.parents
    known: dict[Hashable, int] = {}
    classes = draft.classes(known)
    levels = defaultdict(list)
    for node, depth in enumerate(draft.tree().depths):
        levels[depth].append(node)
    for _ in range(12):
        level = levels[rng.randrange(len(levels))]
        one, other = rng.choice(level), rng.choice(level)
        if parents[one] != parents[other] and classes[one] != classes[other]:
            twin = draft.relinked({one: parents[other], other: parents[one]})
            if twin.classes(known)[0] != classes[0]:
                return twin
    return None


def regrouped(request: Request) -> tuple[Draft, Draft]:
    """The trees ((A, B), (C, D)) and ((A, C), (B, D)), for random small subtrees A to D.

    If those have one size, the two trees agree in all their subtree sizes.
    """
    rng = request.rng
    size = rng.randint(1, 2 if request.labelled else 4)
    even = request.chance(0.5)
    a, b, c, d = (
        some_tree(request, size if even else rng.randint(1, 3), recursive) for _ in range(4)
    )
    if request.chance(0.5):
        b, d = a, c
    return joined([joined([a, b]), joined([c, d])]), joined([joined([a, c]), joined([b, d])])


def recounted(request: Request) -> tuple[Draft, Draft]:
    """Trees with children (A, A, B) and (A, B, B), or (A, A) and (B, B).

    The first two look equal if children are kept in a set, the last two if their hashes are XORed.
    """
    a = some_tree(request, request.rng.randint(1, 3), recursive)
    b = request.rng.choice((mutations.add_leaf, mutations.relabel, mutations.move_subtree))(
        request.rng, a
    )
    shared = [a, b] if request.chance(0.6) else []
    extra = 1 if shared else 2
    one, other = request.rng.sample([a, b], 2)
    return joined(shared + [one] * extra), joined(shared + [other] * extra)


def twin_trees(request: Request) -> tuple[Draft, Draft]:
    """Two trees, usually not isomorphic, that cheap invariants are likely to confuse."""
    if request.chance(0.15):
        return recounted(request)
    if request.size > 9 and request.chance(0.25):
        return regrouped(request)
    if request.chance(0.65):
        for shape in (any_shape, bounded, bounded):
            tree = some_tree(request, max(request.size, 5 if request.labelled else 7), shape)
            twin = swapped_cousins(request, tree)
            if twin:
                return tree, twin
    tree = some_tree(request, max(3, request.size // 2))
    edit = mutations.swap_labels if len(set(tree.labels)) > 1 else mutations.move_subtree
    return tree, edit(request.rng, tree)


def twins(request: Request) -> Pair:
    """Twin trees as pattern and host, or as siblings of which one may be taken for the other."""
    rng = request.rng
    one, other = twin_trees(request)
    if request.chance(0.25):
        # Put the difference out of reach of a hash that looks only a few levels down.
        stem = some_tree(request, rng.randint(1, 2 + request.size), path)
        one, other = (stem.grafted(len(stem) - 1, twin) for twin in (one, other))
    if request.fitting:
        wanted, offered = rng.choice((([one], [one, other]), ([one, other], [one, other])))
    elif request.chance(0.4):
        return adapted_to_mode(request, maybe_buried(request, Pair(one, other)))
    else:
        wanted, offered = rng.choice((([one, one], [one, other]), ([one, other], [one, one])))
    pair = Pair(joined(wanted), joined(offered), embeds=request.fitting or None)
    pair.host = mutations.grown(rng, pair.host, rng.choice((0, 0, 1)))
    return adapted_to_mode(request, maybe_buried(request, pair))

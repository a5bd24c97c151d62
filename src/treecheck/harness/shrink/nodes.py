"""Shrink passes that remove, renumber and move nodes. None rewrites a label.

Below, n is the number of nodes in both trees. Each candidate takes about O(n) time to build.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, product

from treecheck.generators import editing
from treecheck.generators.editing import is_top_down
from treecheck.harness.shrink.alignment import alignment
from treecheck.harness.shrink.order import fingerprints
from treecheck.harness.shrink.state import ShrinkState
from treecheck.model import Instance, Pairs, Tree

#: Lists what may be removed, as pairs of a pattern node and a host node that are removed together.
#: -1 stands for no node.
View = Callable[[Instance], Pairs]
Removal = Callable[[Tree, list[int]], Tree]

# The quick pass gives up on a chunk length after this many removals that were not kept.
_COARSE_MISSES = 3
# Passes that try every pair of edits wait until the two trees have at most this many nodes.
_SMALL = 60


def _aligned(instance: Instance) -> Pairs:
    """The pairs of the alignment, in the pattern's preorder."""
    partner = dict(alignment(instance))
    return [(u, partner[u]) for u in instance.pattern.preorder if u in partner]


def _aligned_by_size(instance: Instance) -> Pairs:
    """The pairs of the alignment without the topmost one, largest pattern subtree first."""
    spans = instance.pattern.spans
    return sorted(alignment(instance), key=lambda pair: -len(spans[pair[0]]))[1:]


def _host(instance: Instance) -> Pairs:
    return [(-1, v) for v in instance.host.preorder[1:]]


def _pattern(instance: Instance) -> Pairs:
    return [(u, -1) for u in instance.pattern.preorder[1:]]


def _unused_host(instance: Instance) -> Pairs:
    used = {v for _, v in alignment(instance)}
    return [pair for pair in _host(instance) if pair[1] not in used]


def _unaligned(instance: Instance) -> Pairs:
    """The pattern and host nodes that the alignment leaves out, paired up in preorder."""
    used = dict(alignment(instance))
    unused = [u for u, _ in _pattern(instance) if u not in used]
    return list(zip(unused, [v for _, v in _unused_host(instance)], strict=False))


def _without_chunk(
    state: ShrinkState, remove: Removal, us: list[int], vs: list[int]
) -> Iterator[tuple[Tree, Tree]]:
    """Candidate trees that lack the pattern nodes `us` and the host nodes `vs`."""
    best = state.best
    yield remove(best.pattern, us), remove(best.host, vs)
    if state.keeps_sizes_equal and best.mode == "unrooted":
        # A removal has the same effect on both trees only if their roots are aligned, so also try
        # it after rerooting at an aligned pair.
        u, v = _aligned(best)[0]
        if (u, v) != (best.pattern.root, best.host.root):
            pattern, host = best.pattern.rerooted(u), best.host.rerooted(v)
            yield (
                editing.numbered_like(best.pattern, remove(pattern, us)),
                editing.numbered_like(best.host, remove(host, vs)),
            )


_REMOVALS: tuple[tuple[View, Removal], ...] = (
    (_unused_host, editing.spliced),
    (_aligned, editing.spliced),
    (_aligned_by_size, editing.cut),
    (_host, editing.spliced),
    (_pattern, editing.spliced),
)
_EQUAL_SIZE_REMOVALS: tuple[tuple[View, Removal], ...] = (
    (_aligned, editing.spliced),
    (_aligned_by_size, editing.cut),
    (_unaligned, editing.spliced),
)


def _remove_chunks_of_one_length(
    state: ShrinkState, view: View, remove: Removal, halvings: int, most_misses: int
) -> bool:
    """Try removing consecutive chunks of the view's nodes, each about 2^-halvings of them.

    Returns whether shorter chunks remain to be tried, not whether anything was removed.
    """
    items = view(state.best)
    # Powers of two, so that a failure that depends on a count modulo 256 survives.
    length = (1 << len(items).bit_length()) >> halvings
    start = misses = 0
    while length and start < len(items) and misses < most_misses:
        run = items[start : start + length]
        us, vs = [u for u, _ in run if u >= 0], [v for _, v in run if v >= 0]
        if any(state.improves(*trees) for trees in _without_chunk(state, remove, us, vs)):
            items = view(state.best)
        else:
            # With few tries, spread them over the whole tree.
            start += max(length, len(items) // most_misses)
            misses += 1
    return length > 1


def _remove_chunks(state: ShrinkState, most_misses: int) -> None:
    """Delta debugging: try long chunks in every view, then halve the length, down to one node."""
    removals = list(_EQUAL_SIZE_REMOVALS if state.keeps_sizes_equal else _REMOVALS)
    halvings = 0
    while removals:
        removals = [
            (view, remove)
            for view, remove in removals
            if _remove_chunks_of_one_length(state, view, remove, halvings, most_misses)
        ]
        halvings += 1


def _hoist_aligned(state: ShrinkState) -> None:
    """Try keeping only the subtrees of an aligned pair of nodes: a small pair, then larger ones."""
    best = state.best
    pairs = _aligned_by_size(best)
    depth = len(pairs)
    while depth:
        u, v = pairs[depth - 1]
        if state.improves(editing.hoisted(best.pattern, u), editing.hoisted(best.host, v)):
            return
        depth //= 2


def remove_chunks_quickly(state: ShrinkState) -> None:
    """Try keeping only a pair of aligned subtrees, then removing a few chunks of each length.

    Chunks come from the unused part of the host, from both trees along their alignment, and from
    either tree alone. Sizes that must be equal stay so. O(log n) candidates, plus those that are
    kept.
    """
    _hoist_aligned(state)
    _remove_chunks(state, _COARSE_MISSES)


def remove_chunks_thoroughly(state: ShrinkState) -> None:
    """Try removing every chunk of each length, from a whole tree down to single nodes.

    Sizes that must be equal stay so. O(n) candidates.
    """
    _remove_chunks(state, state.size)


def _shorter(tree: Tree) -> Iterator[Tree]:
    """Each tree that results from dropping one node, one subtree, or all but one subtree."""
    for node in tree.order[1:]:
        yield editing.hoisted(tree, node)
        yield editing.cut(tree, [node])
        yield editing.spliced(tree, [node])
        if len(tree.children[node]) == 1:
            # The same shape as removing `node`, but the child's label is the one that is lost.
            yield editing.spliced(tree, tree.children[node])


def shorten_either(state: ShrinkState) -> None:
    """Try dropping one node, one subtree or all but one subtree, from the host or the pattern.

    The other tree is not edited. O(n) candidates; it stops at the first that is kept.
    """
    pattern, host = state.best.pattern, state.best.host
    if state.keeps_sizes_equal and state.size > _SMALL:
        return
    if not any(state.improves(pattern, shorter) for shorter in _shorter(host)):
        any(state.improves(shorter, host) for shorter in _shorter(pattern))


def _distinct_shorter(tree: Tree) -> list[Tree]:
    return list({fingerprints(other)[other.root]: other for other in _shorter(tree)}.values())


def shorten_both(state: ShrinkState) -> None:
    """Try each edit of `shorten_either` in the pattern together with each such edit in the host.

    The two edits need not be aligned, but must remove equally many nodes, or within one if the
    sizes may differ. O(n^2) candidates, so it runs only on small instances.
    """
    pattern, host = state.best.pattern, state.best.host
    if state.size > _SMALL:
        return
    for left, right in product(_distinct_shorter(pattern), _distinct_shorter(host)):
        imbalance = abs(len(pattern) - len(left) - len(host) + len(right))
        if imbalance <= (0 if state.keeps_sizes_equal else 1) and state.improves(left, right):
            return


def shorten_copies(state: ShrinkState) -> None:
    """Try removing the same child, alone or with its subtree, from every copy of a subtree.

    Both trees are edited at once, so that equal subtrees stay equal. O(n) candidates.
    """
    trees = state.best.pattern, state.best.host
    if state.size > 4 * _SMALL:
        return
    # By the digests of a subtree and of one child: that child in each copy, in (pattern, host).
    copies_of: dict[tuple[bytes, bytes], tuple[list[int], list[int]]] = {}
    for side, tree in enumerate(trees):
        prints = fingerprints(tree)
        for node in tree.order:
            for form, child in {prints[child]: child for child in tree.children[node]}.items():
                copies_of.setdefault((prints[node], form), ([], []))[side].append(child)
    for (left, right), remove in product(copies_of.values(), (editing.cut, editing.spliced)):
        if state.improves(remove(trees[0], left), remove(trees[1], right)):
            return


def _numberings(tree: Tree) -> Iterator[Tree]:
    """The tree numbered breadth first and, if small and not top-down, with two numbers swapped.

    The first puts the siblings with most children first, which gives the least parent array.
    """
    prints = fingerprints(tree)

    def rank(node: int) -> tuple[int, str, bytes]:
        return -len(tree.children[node]), tree.labels[node], prints[node]

    yield editing.arranged(tree, [sorted(siblings, key=rank) for siblings in tree.children])
    yield editing.arranged(tree, tree.children)
    if not is_top_down(tree) and len(tree) <= _SMALL // 4:
        # The failure may need some nodes to be numbered out of order, but seldom all of them.
        yield from (editing.swapped(tree, *pair) for pair in combinations(range(len(tree)), 2))


def number_top_down(state: ShrinkState) -> None:
    """Try numbering the trees with parents before children. Shapes and labels are kept.

    It runs first, because most failures do not depend on the numbering.
    """
    if not (is_top_down(state.best.pattern) and is_top_down(state.best.host)):
        state.edit_both_or_either(editing.top_down)


def number_in_preorder(state: ShrinkState) -> None:
    """Try numbering ordered trees in preorder. Shapes, labels and sibling order are kept."""
    state.edit_both_or_either(editing.in_preorder)


def renumber(state: ShrinkState) -> None:
    """Try other numberings of each tree, for a lesser parent array. Shapes and labels are kept."""
    for pattern in _numberings(state.best.pattern):
        state.improves(pattern, state.best.host)
    for host in _numberings(state.best.host):
        state.improves(state.best.pattern, host)


def _rearranged(tree: Tree) -> Iterator[Tree]:
    for node in tree.order[1:]:
        yield editing.numbered_like(tree, tree.rerooted(node))
        grandparent = tree.parents[tree.parents[node]]
        if grandparent >= 0:
            yield editing.moved(tree, node, grandparent)


def rearrange(state: ShrinkState) -> None:
    """Try rerooting a small tree at each node, and moving each subtree up to its grandparent.

    The nodes and their labels are kept. Shallow trees count as simpler, so failures from one bug
    tend to end as the same instance. O(n) candidates.
    """
    pattern, host = state.best.pattern, state.best.host
    if state.size <= _SMALL and not any(state.improves(t, host) for t in _rearranged(pattern)):
        any(state.improves(pattern, other) for other in _rearranged(host))

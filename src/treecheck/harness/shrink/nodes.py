"""Passes that remove and rearrange nodes. None changes a label."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, product

from treecheck.generators.numbering import is_top_down, renumbered
from treecheck.harness.shrink import surgery
from treecheck.harness.shrink.alignment import alignment
from treecheck.harness.shrink.order import fingerprints
from treecheck.harness.shrink.state import ShrinkState
from treecheck.model import Instance, Pairs, Tree

#: Pattern and host nodes that go together; -1 stands for no node.
View = Callable[[Instance], Pairs]
Removal = Callable[[Tree, list[int]], Tree]

# A coarse pass gives up on a bite size after this many misses.
_COARSE_MISSES = 3
# Passes that try every pair of edits wait until the two trees have at most this many nodes.
_SMALL = 60


def _together(instance: Instance) -> Pairs:
    partner = dict(alignment(instance))
    return [(u, partner[u]) for u in surgery.preorder(instance.pattern) if u in partner]


def _together_by_size(instance: Instance) -> Pairs:
    counts = surgery.sizes(instance.pattern)
    return sorted(alignment(instance), key=lambda pair: -counts[pair[0]])[1:]


def _host(instance: Instance) -> Pairs:
    return [(-1, v) for v in surgery.preorder(instance.host)[1:]]


def _pattern(instance: Instance) -> Pairs:
    return [(u, -1) for u in surgery.preorder(instance.pattern)[1:]]


def _unused_host(instance: Instance) -> Pairs:
    used = {v for _, v in alignment(instance)}
    return [pair for pair in _host(instance) if pair[1] not in used]


def _left_over(instance: Instance) -> Pairs:
    """The nodes that the alignment leaves out, paired as they come."""
    used = dict(alignment(instance))
    unused = [u for u, _ in _pattern(instance) if u not in used]
    return list(zip(unused, [v for _, v in _unused_host(instance)], strict=False))


def _bitten(
    state: ShrinkState, remove: Removal, us: list[int], vs: list[int]
) -> Iterator[tuple[Tree, Tree]]:
    best = state.best
    yield remove(best.pattern, us), remove(best.host, vs)
    if state.in_step and best.mode == "unrooted":
        # A removal does the same to both trees only if their roots go together.
        u, v = _together(best)[0]
        if (u, v) != (best.pattern.root, best.host.root):
            pattern, host = best.pattern.rerooted(u), best.host.rerooted(v)
            yield (
                surgery.numbered_like(best.pattern, remove(pattern, us)),
                surgery.numbered_like(best.host, remove(host, vs)),
            )


_BITES: tuple[tuple[View, Removal], ...] = (
    (_unused_host, surgery.spliced),
    (_together, surgery.spliced),
    (_together_by_size, surgery.cut),
    (_host, surgery.spliced),
    (_pattern, surgery.spliced),
)
_BITES_IN_STEP: tuple[tuple[View, Removal], ...] = (
    (_together, surgery.spliced),
    (_together_by_size, surgery.cut),
    (_left_over, surgery.spliced),
)


def _bite(state: ShrinkState, view: View, remove: Removal, halvings: int, most_misses: int) -> bool:
    """Remove runs of the view's nodes, each about 2^-halvings of them. False if that is none."""
    items = view(state.best)
    # Powers of two, so that a failure that depends on a count modulo 256 survives.
    length = (1 << len(items).bit_length()) >> halvings
    start = misses = 0
    while length and start < len(items) and misses < most_misses:
        run = items[start : start + length]
        us, vs = [u for u, _ in run if u >= 0], [v for _, v in run if v >= 0]
        if any(state.improves(*trees) for trees in _bitten(state, remove, us, vs)):
            items = view(state.best)
        else:
            # With few tries, spread them over the whole tree.
            start += max(length, len(items) // most_misses)
            misses += 1
    return length > 1


def _take_bites(state: ShrinkState, most_misses: int) -> None:
    """Every view gets its large bites before any gets its small ones."""
    halvings, bites = 0, list(_BITES_IN_STEP if state.in_step else _BITES)
    while bites:
        bites = [bite for bite in bites if _bite(state, *bite, halvings, most_misses)]
        halvings += 1


def _hoist_together(state: ShrinkState) -> None:
    """Drop what lies above a pair of aligned nodes, going as far down as the failure allows."""
    best = state.best
    pairs = _together_by_size(best)
    depth = len(pairs)
    while depth:
        u, v = pairs[depth - 1]
        if state.improves(surgery.hoisted(best.pattern, u), surgery.hoisted(best.host, v)):
            return
        depth //= 2


def take_big_bites(state: ShrinkState) -> None:
    """A number of calls logarithmic in the size, unless they succeed."""
    _hoist_together(state)
    _take_bites(state, _COARSE_MISSES)


def take_every_bite(state: ShrinkState) -> None:
    _take_bites(state, state.size)


def _shorter(tree: Tree) -> Iterator[Tree]:
    for node in tree.order[1:]:
        yield surgery.hoisted(tree, node)
        yield surgery.cut(tree, [node])
        yield surgery.spliced(tree, [node])
        if len(tree.children[node]) == 1:
            # The same shape, but the child's label goes.
            yield surgery.spliced(tree, tree.children[node])


def shorten_either(state: ShrinkState) -> None:
    """Every way to drop one node, one subtree or all but one subtree."""
    pattern, host = state.best.pattern, state.best.host
    if state.in_step and state.size > _SMALL:
        return
    if not any(state.improves(pattern, shorter) for shorter in _shorter(host)):
        any(state.improves(shorter, host) for shorter in _shorter(pattern))


def _distinct_shorter(tree: Tree) -> list[Tree]:
    return list({fingerprints(other)[other.root]: other for other in _shorter(tree)}.values())


def shorten_both(state: ShrinkState) -> None:
    """The same in both trees at once, for edits of about equal size, aligned or not."""
    pattern, host = state.best.pattern, state.best.host
    if state.size > _SMALL:
        return
    for left, right in product(_distinct_shorter(pattern), _distinct_shorter(host)):
        imbalance = abs(len(pattern) - len(left) - len(host) + len(right))
        if imbalance <= (0 if state.in_step else 1) and state.improves(left, right):
            return


def shorten_copies(state: ShrinkState) -> None:
    """The same edit in every copy of a subtree, in both trees, so that equal ones stay equal."""
    trees = state.best.pattern, state.best.host
    if state.size > 4 * _SMALL:
        return
    spots: dict[tuple[bytes, bytes], tuple[list[int], list[int]]] = {}
    for side, tree in enumerate(trees):
        prints = fingerprints(tree)
        for node in tree.order:
            for form, child in {prints[child]: child for child in tree.children[node]}.items():
                spots.setdefault((prints[node], form), ([], []))[side].append(child)
    for (left, right), remove in product(spots.values(), (surgery.cut, surgery.spliced)):
        if state.improves(remove(trees[0], left), remove(trees[1], right)):
            return


def _numberings(tree: Tree) -> Iterator[Tree]:
    """Breadth first with the fullest nodes leading, which gives the least list of parents."""
    prints = fingerprints(tree)
    for sort in (True, False):
        order = [tree.root]
        for node in order:
            children = list(tree.children[node])
            if sort:
                children.sort(key=lambda n: (-len(tree.children[n]), tree.labels[n], prints[n]))
            order += children
        yield renumbered(tree, order)
    if not is_top_down(tree) and len(tree) <= _SMALL // 4:
        # The failure may need some disorder, but seldom all of it.
        yield from (surgery.swapped(tree, *pair) for pair in combinations(range(len(tree)), 2))


def number_top_down(state: ShrinkState) -> None:
    """Most failures do not depend on the numbering."""
    if not (is_top_down(state.best.pattern) and is_top_down(state.best.host)):
        state.edit_both_or_either(surgery.top_down)


def number_in_preorder(state: ShrinkState) -> None:
    state.edit_both_or_either(surgery.in_preorder)


def renumber(state: ShrinkState) -> None:
    for pattern in _numberings(state.best.pattern):
        state.improves(pattern, state.best.host)
    for host in _numberings(state.best.host):
        state.improves(state.best.pattern, host)


def _rearranged(tree: Tree) -> Iterator[Tree]:
    for node in tree.order[1:]:
        yield surgery.rerooted(tree, node)
        grandparent = tree.parents[tree.parents[node]]
        if grandparent >= 0:
            yield surgery.moved(tree, node, grandparent)


def rearrange(state: ShrinkState) -> None:
    """Towards shallow trees, so that equal faults tend to end in equal instances."""
    pattern, host = state.best.pattern, state.best.host
    if state.size <= _SMALL and not any(state.improves(t, host) for t in _rearranged(pattern)):
        any(state.improves(pattern, other) for other in _rearranged(host))

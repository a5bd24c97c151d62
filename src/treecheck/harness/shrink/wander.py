"""The shrink pass for a local minimum: a random walk over failing instances of about one size.

A counterexample to greedy matching, say, may have no node that can be removed, while a few edits
away there is another counterexample that has. The walk is seeded, so it is repeatable, and it never
leaves the variant or the bounds.
"""

from __future__ import annotations

from treecheck.generators.numbering import is_top_down, renumbered
from treecheck.harness.shrink import surgery
from treecheck.harness.shrink.order import size_of
from treecheck.harness.shrink.state import ShrinkState
from treecheck.model import Instance, Tree

# A failure that needs more nodes than this is caused by size, and rearranging will not help.
_LARGEST = 64
_STEPS_PER_NODE = 150
# How far above the best size the walk may stray.
_SPARE_NODES = 3
# An edit is chosen by a random number `kind` from 0 to 1. Below this, it changes the tree's size.
_RESIZING = 0.47


def wander(state: ShrinkState) -> bool:
    """Make random edits that keep the failure, until an instance with fewer nodes fails.

    Returns whether one did, within _STEPS_PER_NODE steps for each node.
    """
    size, rng, here = state.size, state.rng, state.best
    if size > _LARGEST or size <= 2 * state.bounds.min_nodes:
        return False
    for _ in range(_STEPS_PER_NODE * (size - 2)):
        there = _step(state, here)
        if rng.random() < 0.3:
            there = _step(state, there)
        if size_of(there) <= size + _SPARE_NODES and state.fails(there):
            here = there
            if state.size < size:
                return True
    return False


def _step(state: ShrinkState, instance: Instance) -> Instance:
    """`instance` after a random edit to one tree or both; unchanged if that is not allowed."""
    rng, pattern, host = state.rng, instance.pattern, instance.host
    labels = [state.words[0]]
    if instance.labels != "ignore":
        labels += filter(state.bounds.allows, surgery.texts(pattern) + surgery.texts(host))
    # Both trees get the same kind of edit, since the failure often needs them to change together.
    kind, which = rng.random(), rng.random()
    both = state.keeps_sizes_equal and kind < _RESIZING
    if both or which < 0.6:
        pattern = _edited(state, pattern, kind, labels)
    if both or which > 0.35:
        host = _edited(state, host, kind, labels)
    return state.candidate(pattern, host) or instance


def _edited(state: ShrinkState, tree: Tree, kind: float, labels: list[str]) -> Tree:
    """The tree after an edit at a random node. `kind`, from 0 to 1, selects the edit."""
    rng = state.rng
    node, other = rng.randrange(len(tree)), rng.randrange(len(tree))
    if kind < 0.3:
        return surgery.spliced(tree, [node])
    if kind < 0.35:
        return surgery.cut(tree, [node])
    if kind < 0.39:
        return surgery.hoisted(tree, rng.choice(tree.children[tree.root] or [node]))
    if kind < _RESIZING:
        return surgery.extended(tree, node, rng.choice(labels), state.words[0])
    if kind < 0.52:
        return surgery.rerooted(tree, node)
    if kind < 0.6 and not is_top_down(tree):
        return surgery.swapped(tree, node, other)
    if kind < 0.6:
        order = [tree.root]
        for above in order:
            order += rng.sample(tree.children[above], len(tree.children[above]))
        return renumbered(tree, order)
    if kind < 0.78 and len(labels) > 1:
        put = surgery.edges_relabelled if tree.edge_labels and kind < 0.7 else surgery.relabelled
        return put(tree, [node], rng.choice((rng.choice(labels), *state.words[:3])))
    if kind > 0.9 and tree.closed:
        return tree.but(closed={*tree.closed, node} - {rng.choice(tree.closed)} or [node])
    return surgery.moved(tree, node, other)

"""The shrink pass for a local minimum: a random walk over failing instances of about one size.

A counterexample to greedy matching, say, may have no node that can be removed, while a few edits
away there is another counterexample that has. The walk is seeded, so it is repeatable, and it never
leaves the variant or the bounds.
"""

from __future__ import annotations

from random import Random

from treecheck.generators import editing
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
        labels += filter(state.bounds.allows, editing.texts(pattern) + editing.texts(host))
    # Both trees get the same kind of edit, since the failure often needs them to change together.
    kind, which = rng.random(), rng.random()
    both = state.keeps_sizes_equal and kind < _RESIZING
    if both or which < 0.6:
        pattern = _edited(state, pattern, kind, labels)
    if both or which > 0.35:
        host = _edited(state, host, kind, labels)
    return state.candidate(pattern, host) or instance


def _with_value_moved(rng: Random, tree: Tree, key: str, node: int) -> Tree:
    """The tree with a random value of a column, if any is not blank, moved to `node`."""
    values, blank = tree.columns()[key], editing.declared(key).blank
    source = rng.choice([n for n, value in enumerate(values) if value != blank] or [node])
    columns = {key: [blank if n == source else value for n, value in enumerate(values)]}
    columns[key][node] = values[source]
    return Tree.from_columns(tree.parents, tree.columns() | columns)


def _edited(state: ShrinkState, tree: Tree, kind: float, labels: list[str]) -> Tree:
    """The tree after an edit at a random node. `kind`, from 0 to 1, selects the edit."""
    rng = state.rng
    node, other = rng.randrange(len(tree)), rng.randrange(len(tree))
    if kind < 0.3:
        return editing.spliced(tree, [node])
    if kind < 0.35:
        return editing.cut(tree, [node])
    if kind < 0.39:
        return editing.hoisted(tree, rng.choice(tree.children[tree.root] or [node]))
    if kind < _RESIZING:
        return editing.extended(tree, node, rng.choice(labels), state.words[0])
    if kind < 0.52:
        return editing.numbered_like(tree, tree.rerooted(node))
    if kind < 0.6 and not editing.is_top_down(tree):
        return editing.swapped(tree, node, other)
    if kind < 0.6:
        return editing.arranged(tree, [rng.sample(below, len(below)) for below in tree.children])
    label_key, *others = editing.text_keys(tree)
    if kind < 0.78 and len(labels) > 1:
        key = rng.choice(others) if others and kind < 0.7 else label_key
        return editing.assigned(tree, key, node, rng.choice((rng.choice(labels), *state.words[:3])))
    if kind > 0.9 and (marks := [key for key in tree.optional if key not in others]):
        return _with_value_moved(rng, tree, rng.choice(marks), node)
    return editing.moved(tree, node, other)

"""Small edits to a failing case that keep a yes a yes and a no a no.

An edit "cures" a failure if the edited case passes. Two failures with different cures probably come
from different bugs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from treecheck.generators.bounds import Bounds
from treecheck.generators.numbering import is_top_down, renumbered
from treecheck.harness.shrink import surgery
from treecheck.model import EXTENDED, InputError, Instance, Options, Tree
from treecheck.solving.engines import DEFAULT_ENGINE, run_engine

#: The questions that these edits apply to.
SCOPE = EXTENDED
RESPELL = "plain labels"
Edit = Callable[[Tree, Tree], tuple[Tree, Tree]]


def _respelt(pattern: Tree, host: Tree) -> tuple[Tree, Tree]:
    """Both trees with their non-empty labels renamed one to one, to w0, w1 and so on."""
    labels = sorted({*surgery.texts(pattern), *surgery.texts(host)} - {""})
    plain = {label: f"w{number}" for number, label in enumerate(labels)}
    return surgery.renamed(pattern, plain), surgery.renamed(host, plain)


def _mirrored(tree: Tree) -> Tree:
    """The tree with every node's children reversed. One that is not top-down is left unchanged."""
    order = [tree.root]
    for node in order:
        order += reversed(tree.children[node])
    return renumbered(tree, order) if is_top_down(tree) else tree


def _with_leaf(tree: Tree) -> Tree:
    return surgery.extended(tree, tree.order[-1], tree.labels[tree.root])


def _with_stem(tree: Tree, label: str) -> Tree:
    """The tree under a new root 0. Other nodes keep their order, on which a failure may depend."""
    taller = surgery.extended(tree, tree.root, label).rerooted(len(tree))
    return renumbered(taller, [len(tree), *range(len(tree))])


def _stems(pattern: Tree, host: Tree) -> tuple[Tree, Tree]:
    label = host.labels[host.root]
    return _with_stem(pattern, label), _with_stem(host, label)


#: Those that change least come first.
EDITS: dict[str, Edit] = {
    RESPELL: _respelt,
    "numbered top-down": lambda p, h: (surgery.top_down(p), surgery.top_down(h)),
    "pattern mirrored": lambda p, h: (_mirrored(p), h),
    "host mirrored": lambda p, h: (p, _mirrored(h)),
    "a leaf in the host": lambda p, h: (p, _with_leaf(h)),
    "a leaf in the pattern": lambda p, h: (_with_leaf(p), h),
    "a new root above both": _stems,
    "a leaf in both": lambda p, h: (_with_leaf(p), _with_leaf(h)),
}


def edited(name: str, case: Instance, bounds: Bounds) -> Instance | None:
    """`case` after the edit `EDITS[name]`, or None if that edit does not apply.

    It does not apply if it breaks the bounds or flips a yes or no. A flipped answer would hide
    almost any bug, and so would not tell bugs apart.
    """
    if not SCOPE.takes(case) or (name == RESPELL and case.rule.expressions):
        return None
    try:
        pattern, host = EDITS[name](case.pattern, case.host)
        other = bounds.enforced_on(replace(case, pattern=pattern, host=host, expect=None))
    except InputError:
        return None
    return other if bounds.admits(other) and _embeds(other) == _embeds(case) else None


def _embeds(case: Instance) -> bool:
    if not case.asks.whole_pattern:
        return True  # A size or a distance has no yes or no to flip.
    return bool(run_engine(DEFAULT_ENGINE, case, Options(timeout=5)).answer)

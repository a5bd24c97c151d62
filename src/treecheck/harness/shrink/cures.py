"""Small edits to a failing case that keep a yes a yes and a no a no.

An edit "cures" a failure if the edited case passes. Two failures with different cures probably come
from different bugs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from treecheck.generators import editing
from treecheck.generators.bounds import Bounds
from treecheck.generators.decoration import relabelled_keys
from treecheck.model import EXTENDED, InputError, Instance, Options, Tree
from treecheck.solving.engines import DEFAULT_ENGINE, run_engine

#: The questions that these edits apply to. An engine must be able to say whether an answer flips.
SCOPE = EXTENDED
RESPELL = "plain labels"
Edit = Callable[[Tree, Tree], tuple[Tree, Tree]]


def _plain_names(pattern: Tree, host: Tree) -> dict[str, str]:
    """A one-to-one map from the non-empty labels to w0, w1 and so on."""
    labels = sorted({*editing.texts(pattern), *editing.texts(host)} - {""})
    return {label: f"w{number}" for number, label in enumerate(labels)}


def _respelt(pattern: Tree, host: Tree) -> tuple[Tree, Tree]:
    names = _plain_names(pattern, host)
    return editing.renamed(pattern, names), editing.renamed(host, names)


def _mirrored(tree: Tree) -> Tree:
    """The tree with every node's children reversed. One that is not top-down is left unchanged."""
    return editing.mirrored(tree) if editing.is_top_down(tree) else tree


def _with_leaf(tree: Tree) -> Tree:
    return editing.extended(tree, tree.order[-1], tree.labels[tree.root])


def _with_stem(tree: Tree, label: str) -> Tree:
    """The tree under a new root 0. Other nodes keep their order, on which a failure may depend."""
    taller = editing.extended(tree, tree.root, label).rerooted(len(tree))
    return editing.renumbered(taller, [len(tree), *range(len(tree))])


def _stems(pattern: Tree, host: Tree) -> tuple[Tree, Tree]:
    label = host.labels[host.root]
    return _with_stem(pattern, label), _with_stem(host, label)


#: Those that change least come first.
EDITS: dict[str, Edit] = {
    RESPELL: _respelt,
    "numbered top-down": lambda p, h: (editing.top_down(p), editing.top_down(h)),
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
        keys = (
            relabelled_keys(case, _plain_names(case.pattern, case.host)) if name == RESPELL else {}
        )
        other = bounds.enforced_on(replace(case, pattern=pattern, host=host, expect=None, **keys))
    except InputError:
        return None
    return other if bounds.admits(other) and _embeds(other) == _embeds(case) else None


def _embeds(case: Instance) -> bool:
    if not case.asks.whole_pattern:
        return True  # A size or a distance has no yes or no to flip.
    return bool(run_engine(DEFAULT_ENGINE, case, Options(timeout=5)).answer)

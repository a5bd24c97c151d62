"""Small random changes to one draft. None changes its argument.

An edit that cannot apply, such as dropping a leaf from a single node, returns an equal tree.
"""

from __future__ import annotations

from random import Random

from treecheck.generators import editing
from treecheck.generators.draft import Draft, joined


def grown(rng: Random, draft: Draft, count: int) -> Draft:
    """A copy with `count` nodes added at random. Each reuses a label, or one in ten gets "z"."""
    draft = draft.copy()
    for _ in range(count):
        label = "z" if rng.random() < 0.1 else rng.choice(draft.labels)
        draft.add(rng.randrange(len(draft)), label)
    return draft


def connected_nodes(rng: Random, draft: Draft, size: int, top: int = 0) -> list[int]:
    """A random connected set of up to `size` nodes that grows down from `top`, parents first."""
    children = draft.children()
    kept, waiting = [top], list(children[top])
    while waiting and len(kept) < size:
        kept.append(waiting.pop(rng.randrange(len(waiting))))
        waiting += children[kept[-1]]
    return kept


def connected_part(rng: Random, draft: Draft, size: int) -> Draft:
    return editing.renumbered(draft, connected_nodes(rng, draft, size))


def add_root(rng: Random, draft: Draft) -> Draft:
    taller = joined([draft], rng.choice(draft.labels))
    for key in editing.text_keys(taller):
        if editing.declared(key).held_by != "node":
            taller.column(key)[1] = rng.choice(editing.texts(draft))
    return taller


def add_leaf(rng: Random, draft: Draft) -> Draft:
    return grown(rng, draft, 1)


def drop_leaf(rng: Random, draft: Draft) -> Draft:
    return editing.cut(draft, [rng.choice(draft.leaves())]) if len(draft) > 1 else draft


def move_subtree(rng: Random, draft: Draft) -> Draft:
    if len(draft) < 3:
        return draft
    node = rng.choice(draft.leaves()) if rng.random() < 0.5 else rng.randrange(1, len(draft))
    barred = {*editing.subtree(draft, node), draft.parents[node]}
    places = [place for place in range(len(draft)) if place not in barred]
    return draft.relinked({node: rng.choice(places)}) if places else draft


def swap_subtrees(rng: Random, draft: Draft) -> Draft:
    """Exchange two disjoint subtrees. Every node keeps its number of children."""
    one = rng.randrange(len(draft))
    # An ancestor comes before its descendants.
    others = sorted(set(range(one, len(draft))).difference(editing.subtree(draft, one)))
    if not others:
        return draft
    other = rng.choice(others)
    return draft.relinked({one: draft.parents[other], other: draft.parents[one]})


def subdivide(rng: Random, draft: Draft) -> Draft:
    """Insert a node on an edge or above the root. It catches solvers that wrongly skip nodes."""
    node, longer = rng.randrange(len(draft)), draft.copy()
    return longer.relinked({node: longer.add(draft.parents[node], rng.choice(draft.labels))})


def reroot(rng: Random, draft: Draft) -> Draft:
    return draft.rerooted(rng.randrange(len(draft)))


def relabel(rng: Random, draft: Draft, key: str = "labels") -> Draft:
    """Change one label in a column of text."""
    if not (nodes := _holders(draft, key)):
        return draft
    draft, node = draft.copy(), rng.choice(nodes)
    labels = draft.column(key)
    labels[node] = rng.choice(sorted({*labels, "", "y"} - {labels[node]}))
    return draft


def swap_labels(rng: Random, draft: Draft, key: str = "labels") -> Draft:
    if not (nodes := _holders(draft, key)):
        return draft
    draft, node = draft.copy(), rng.choice(nodes)
    labels = draft.column(key)
    other = rng.choice([n for n in nodes if labels[n] != labels[node]] or [node])
    labels[node], labels[other] = labels[other], labels[node]
    return draft


def _holders(draft: Draft, key: str) -> range:
    """The nodes that can have a value in this column."""
    return range(editing.declared(key).held_by != "node", len(draft))

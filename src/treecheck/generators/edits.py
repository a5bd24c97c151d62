"""Small random changes to one tree. None changes its argument.

An edit that cannot apply, such as dropping a leaf from a single node, returns an equal tree.
"""

from __future__ import annotations

from random import Random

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
    return draft.part(connected_nodes(rng, draft, size))


def add_root(rng: Random, draft: Draft) -> Draft:
    taller = joined([draft], rng.choice(draft.labels))
    if taller.edges is not None:
        taller.edges[1] = rng.choice(draft.texts())
    return taller


def add_leaf(rng: Random, draft: Draft) -> Draft:
    return grown(rng, draft, 1)


def drop_leaf(rng: Random, draft: Draft) -> Draft:
    return draft.without(rng.choice(draft.leaves())) if len(draft) > 1 else draft


def move_subtree(rng: Random, draft: Draft) -> Draft:
    if len(draft) < 3:
        return draft
    node = rng.choice(draft.leaves()) if rng.random() < 0.5 else rng.randrange(1, len(draft))
    barred = {*draft.below(node), draft.parents[node]}
    places = [place for place in range(len(draft)) if place not in barred]
    return draft.relinked({node: rng.choice(places)}) if places else draft


def swap_subtrees(rng: Random, draft: Draft) -> Draft:
    """Exchange two disjoint subtrees. Every node keeps its number of children."""
    one = rng.randrange(len(draft))
    # An ancestor comes before its descendants.
    others = sorted(set(range(one, len(draft))).difference(draft.below(one)))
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


def relabel(rng: Random, draft: Draft) -> Draft:
    draft, node = draft.copy(), rng.randrange(len(draft))
    draft.labels[node] = rng.choice(sorted({*draft.labels, "", "y"} - {draft.labels[node]}))
    return draft


def swap_labels(rng: Random, draft: Draft) -> Draft:
    draft, node = draft.copy(), rng.randrange(len(draft))
    labels = draft.labels
    other = rng.choice([n for n, label in enumerate(labels) if label != labels[node]] or [node])
    labels[node], labels[other] = labels[other], labels[node]
    return draft


def relabel_edge(rng: Random, draft: Draft) -> Draft:
    if len(draft) < 2:
        return draft
    draft, node = draft.copy(), rng.randrange(1, len(draft))
    edges = draft.edges = draft.edges or {}
    edges[node] = rng.choice(sorted({*edges.values(), "", "y"} - {edges.get(node, "")}))
    return draft


def swap_edge_labels(rng: Random, draft: Draft) -> Draft:
    draft = draft.copy()
    if edges := draft.edges:
        node = rng.choice(list(edges))
        other = rng.choice([n for n, label in edges.items() if label != edges[node]] or [node])
        edges[node], edges[other] = edges[other], edges[node]
    return draft

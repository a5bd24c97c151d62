"""Edge labels and closed nodes: families that turn on them, and ways to add them to any pair."""

from __future__ import annotations

from treecheck.generators import edits
from treecheck.generators.draft import Draft
from treecheck.generators.families.pairs import some_tree, with_wildcards
from treecheck.generators.request import Pair, Request

# Larger pairs are quick only as they were built, and a closed node may force a whole search.
_CLOSED_UP_TO = 600


def paint_edges(request: Request, draft: Draft) -> None:
    alphabet = request.rng.choice(("ab", "ab", "xy", "xyz", "xxxy", ("", "x"), ("", "a", "b")))
    draft.edges = {node: request.rng.choice(alphabet) for node in range(1, len(draft))}


def _degrees(request: Request, draft: Draft) -> list[int]:
    upwards = request.mode == "unrooted"
    return [len(below) + (upwards and node > 0) for node, below in enumerate(draft.children())]


def _planted(request: Request) -> tuple[Pair, list[int]]:
    """A part of the host with the keys asked for, all satisfied, and where its nodes came from."""
    rng = request.rng
    host = some_tree(request, request.size + 1)
    if request.chance(0.6):
        # With nothing to tell the nodes apart, the keys decide.
        host.labels = [host.labels[0]] * len(host)
    if "edge-labels" in request.features:
        paint_edges(request, host)
    top, size = 0, len(host)
    if request.problem != "isomorphic":
        size = rng.randint(max(2, size // 2), max(2, size))
        if request.mode != "root" and request.chance(0.6):
            # The edge above such a top has a label, and adds to its degree only if unrooted.
            top = rng.choice(host.parents[1:] or [0])
    image = edits.connected_nodes(rng, host, size, top)
    pattern = host.part(image)
    if "closed" in request.features:
        wanted, found = _degrees(request, pattern), _degrees(request, host)
        whole = [u for u, v in enumerate(image) if wanted[u] == found[v]]
        pattern.closed = set(rng.sample(whole, rng.randint(min(1, len(whole)), len(whole))))
    return with_wildcards(request, Pair(pattern, host, embeds=True)), image


def _turned(request: Request, pair: Pair) -> Pair:
    rng = request.rng
    if request.problem == "common" and request.chance(0.4):
        # The best part may then start below the root, and leave out a closed node's neighbour.
        edit = edits.add_leaf if request.mode == "root" else edits.add_root
        pair = Pair(edit(rng, pair.pattern), pair.host)
    if request.mode == "unrooted" and request.chance(0.75):
        pair.pattern, pair.host = edits.reroot(rng, pair.pattern), edits.reroot(rng, pair.host)
    return pair


def edge_labels(request: Request) -> Pair:
    rng = request.rng
    pair, _ = _planted(request)
    if not request.fitting:
        pattern, host, kind = pair.pattern, pair.host, rng.random()
        if kind < 0.1:
            host.edges = None
        elif kind < 0.3 and request.mode == "unrooted":
            # Right for a solver whose labels stay with the lower node when it turns an edge round.
            labels = host.edges or {}
            new = host.tree().rerooted(rng.randrange(len(host)))
            moved = [labels.get(node, "") * (node != new.root) for node in range(len(host))]
            host = Draft.of(new.but(edge_labels=moved))
        elif kind < 0.5:
            host = edits.swap_edge_labels(rng, host)
        else:
            pattern = edits.relabel_edge(rng, pattern)
        pair = Pair(pattern, host)
    return _turned(request, pair)


def closed(request: Request) -> Pair:
    rng = request.rng
    pair, image = _planted(request)
    if not request.fitting:
        wanted, found = _degrees(request, pair.pattern), _degrees(request, pair.host)
        short = [u for u, v in enumerate(image) if wanted[u] != found[v]]
        if short and request.chance(0.7):
            pair.pattern.closed.add(0 if 0 in short and request.chance(0.3) else rng.choice(short))
        else:
            node = rng.randrange(len(image))
            pair.pattern.closed.add(node)
            pair.host.add(image[node], rng.choice(pair.host.labels))
        pair.forget(even_yes=True)
    return _turned(request, pair)


def _named_by_ends(request: Request, draft: Draft) -> dict[int, str]:
    """Edge labels that agree wherever the nodes' labels do. A wildcard stays one."""
    labels = draft.labels
    if request.mode != "unrooted":
        return dict(enumerate(labels[1:], 1))
    ends = (sorted((labels[node], labels[draft.parents[node]])) for node in range(1, len(draft)))
    return {node: low and f"{low}-{high}" for node, (low, high) in enumerate(ends, 1)}


def add_edge_labels(request: Request, pair: Pair) -> None:
    """Move to the edges whatever a family asks of the nodes' labels."""
    rng, drafts = request.rng, (pair.pattern, pair.host)
    if pair.expressions or any(draft.edges is not None for draft in drafts):
        return
    kind = rng.random()
    if not request.labelled or kind < 0.08:
        # These are not compared.
        for draft in drafts[request.labelled :]:
            paint_edges(request, draft)
        return
    if kind < 0.16:
        # A host without the key has empty labels.
        pair.pattern.edges = {}
    else:
        keep_labels = request.chance(0.25)
        for draft in drafts:
            draft.edges = _named_by_ends(request, draft)
            if not keep_labels:
                first = int(request.mode == "root")
                draft.labels[first:] = [""] * (len(draft) - first)
        if request.mode != "root":
            pair.forget()
    if pair.embeds is None and request.chance(0.3):
        pair.pattern = edits.relabel_edge(rng, pair.pattern)
        pair.forget()


def add_closed(request: Request, pair: Pair) -> None:
    rng, pattern, host = request.rng, pair.pattern, pair.host
    if request.chance(0.1):
        # In a host the key means nothing.
        host.closed = {rng.randrange(len(host))}
    if pattern.closed or len(pattern) + len(host) > _CLOSED_UP_TO:
        return
    nodes = pattern.leaves() if request.chance(0.3) else range(len(pattern))
    pattern.closed = set(rng.choices(nodes, k=rng.choice((1, 1, 2, 3, len(nodes)))))
    # An isomorphism keeps every degree anyway.
    if request.problem != "isomorphic":
        refuted = pair.embeds is False
        pair.forget(even_yes=True)
        pair.embeds = False if refuted else None

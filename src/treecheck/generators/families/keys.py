"""The `edge-labels` and `closed` families, and ways to add those features to any pair."""

from __future__ import annotations

from treecheck.generators import editing, mutations
from treecheck.generators.draft import Draft
from treecheck.generators.families.pairs import some_tree, with_wildcards
from treecheck.generators.request import Pair, Request

# Pairs with more nodes in all get no closed nodes, as one may turn a quick case into a full search.
_CLOSED_UP_TO = 600


def label_edges(request: Request, draft: Draft) -> None:
    alphabet = request.rng.choice(("ab", "ab", "xy", "xyz", "xxxy", ("", "x"), ("", "a", "b")))
    draft.column("edge_labels")[1:] = request.rng.choices(alphabet, k=len(draft) - 1)


def _degrees(request: Request, draft: Draft) -> list[int]:
    """Each node's degree as a closed node counts it: children, plus the parent if unrooted."""
    upwards = request.mode == "unrooted"
    return [len(below) + (upwards and node > 0) for node, below in enumerate(draft.children())]


def _planted(request: Request) -> tuple[Pair, list[int]]:
    """A pair that embeds and has the requested features, and the host node of each pattern node.

    The pattern is a connected part cut out of the host.
    """
    rng = request.rng
    host = some_tree(request, request.size + 1)
    if request.chance(0.6):
        # With equal node labels, only the edge labels or closed nodes decide the answer.
        host.labels = [host.labels[0]] * len(host)
    if "edge-labels" in request.features:
        label_edges(request, host)
    top, size = 0, len(host)
    if request.problem != "isomorphic":
        size = rng.randint(max(2, size // 2), max(2, size))
        if request.mode != "root" and request.chance(0.6):
            # Start at any inner node. The host edge above it has a label to be ignored, and counts
            # towards its degree only if unrooted.
            top = rng.choice(host.parents[1:] or [0])
    image = mutations.connected_nodes(rng, host, size, top)
    pattern = editing.renumbered(host, image)
    if "closed" in request.features:
        wanted, found = _degrees(request, pattern), _degrees(request, host)
        whole = [u for u, v in enumerate(image) if wanted[u] == found[v]]
        pattern.fill("closed", rng.sample(whole, rng.randint(min(1, len(whole)), len(whole))), True)
    return with_wildcards(request, Pair(pattern, host, embeds=True)), image


def _varied_roots(request: Request, pair: Pair) -> Pair:
    """Sometimes add a pattern node (for `common`), and choose new roots (if unrooted)."""
    rng = request.rng
    if request.problem == "common" and request.chance(0.4):
        # The best part may then start below the root, and leave out a closed node's neighbour.
        edit = mutations.add_leaf if request.mode == "root" else mutations.add_root
        pair = Pair(edit(rng, pair.pattern), pair.host)
    if request.mode == "unrooted" and request.chance(0.75):
        pair.pattern, pair.host = (
            mutations.reroot(rng, pair.pattern),
            mutations.reroot(rng, pair.host),
        )
    return pair


def edge_labels(request: Request) -> Pair:
    """A pattern cut out of the host. For a near miss, edge labels are changed or dropped.

    Catches comparing the edge above the top, losing labels on edges walked upwards, and mishandling
    empty labels or a host that has no edge labels.
    """
    rng = request.rng
    pair, _ = _planted(request)
    if not request.fitting:
        pattern, host, kind = pair.pattern, pair.host, rng.random()
        if kind < 0.1:
            host.optional.pop("edge_labels", None)
        elif kind < 0.3 and request.mode == "unrooted":
            # Reroot the host, but leave each edge label with its old lower node. A solver that
            # makes the same mistake when it reverses an edge sees a match.
            parents = host.tree().rerooted(rng.randrange(len(host))).parents
            host = host.relinked(dict(enumerate(parents)))
        elif kind < 0.5:
            host = mutations.swap_labels(rng, host, "edge_labels")
        else:
            pattern = mutations.relabel(rng, pattern, "edge_labels")
        pair = Pair(pattern, host)
    return _varied_roots(request, pair)


def closed(request: Request) -> Pair:
    """A pattern cut out of the host. For a near miss, a closed node has too few neighbours.

    Catches unchecked closed leaves, forgetting the parent in mode `unrooted`, and taking the degree
    in the common part for the degree in the whole pattern.
    """
    rng = request.rng
    pair, image = _planted(request)
    if not request.fitting:
        wanted, found = _degrees(request, pair.pattern), _degrees(request, pair.host)
        short = [u for u, v in enumerate(image) if wanted[u] != found[v]]
        if short and request.chance(0.7):
            node = 0 if 0 in short and request.chance(0.3) else rng.choice(short)
        else:
            node = rng.randrange(len(image))
            pair.host.add(image[node], rng.choice(pair.host.labels))
        pair.pattern.fill("closed", [node], True)
        pair.forget_answers(even_yes=True)
    return _varied_roots(request, pair)


def _named_by_ends(request: Request, draft: Draft) -> list[str]:
    """Edge labels made from node labels: the lower end's, or both ends' if unrooted.

    An edge's label is empty, and so a wildcard, if a node label that it is made from is empty.
    """
    labels = draft.labels
    if request.mode != "unrooted":
        return labels[1:]
    ends = (sorted((labels[node], labels[draft.parents[node]])) for node in range(1, len(draft)))
    return [low and f"{low}-{high}" for low, high in ends]


def add_edge_labels(request: Request, pair: Pair) -> None:
    """Give edge labels to a pair that has none, in place, usually by moving its node labels.

    Whatever bug the family aims at in node labels is then tested on edges.
    """
    rng, drafts = request.rng, (pair.pattern, pair.host)
    if pair.expressions or any("edge_labels" in draft.optional for draft in drafts):
        return
    kind = rng.random()
    if not request.labelled or kind < 0.08:
        # Edge labels that must be ignored: under `ignore`, or because only the host has them.
        for draft in (pair.host,) if request.labelled else drafts:
            label_edges(request, draft)
        return
    if kind < 0.16:
        # Only the pattern has edge labels. They are empty, as the host's are taken to be.
        pair.pattern.optional["edge_labels"] = []
    else:
        keep_labels = request.chance(0.25)
        for draft in drafts:
            draft.column("edge_labels")[1:] = _named_by_ends(request, draft)
            if not keep_labels:
                first = 1 if request.mode == "root" else 0
                draft.labels[first:] = [""] * (len(draft) - first)
        if request.mode != "root":
            pair.forget_answers()
    if pair.embeds is None and request.chance(0.3):
        pair.pattern = mutations.relabel(rng, pair.pattern, "edge_labels")
        pair.forget_answers()


def add_closed(request: Request, pair: Pair) -> None:
    """Close some random pattern nodes, in place, unless some are closed or the pair is large."""
    rng, pattern, host = request.rng, pair.pattern, pair.host
    if request.chance(0.1):
        # A solver must ignore closed nodes in the host.
        host.fill("closed", [rng.randrange(len(host))], True)
    if any(pattern.column("closed")) or len(pattern) + len(host) > _CLOSED_UP_TO:
        return
    nodes = pattern.leaves() if request.chance(0.3) else range(len(pattern))
    pattern.fill("closed", rng.choices(nodes, k=rng.choice((1, 1, 2, 3, len(nodes)))), True)
    # An isomorphism keeps every degree anyway.
    if request.problem != "isomorphic":
        refuted = pair.embeds is False
        pair.forget_answers(even_yes=True)
        pair.embeds = False if refuted else None

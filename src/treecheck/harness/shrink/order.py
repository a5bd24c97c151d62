"""What "simpler" means, and when two instances are the same."""

from __future__ import annotations

import json
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

from treecheck.generators.bounds import NO_BOUNDS, PLAIN, Bounds
from treecheck.generators.numbering import is_top_down
from treecheck.harness.shrink.surgery import is_in_preorder, texts
from treecheck.model import Instance, Tree


def size_of(instance: Instance) -> int:
    return len(instance.pattern) + len(instance.host)


def complexity(instance: Instance, bounds: Bounds = NO_BOUNDS) -> tuple[Any, ...]:
    """A sort key under which the simpler instance comes first.

    It compares, in order: total nodes, pattern nodes, numbering, optional keys, costs, label text,
    parent arrays, and which nodes have the labels and marks.
    """
    pattern, host = instance.pattern, instance.host
    labels = texts(pattern) + texts(host)
    rank = {label: _rank(label) for label in set(labels)}
    if bounds.alphabet not in (None, PLAIN):
        # With an explicit alphabet, a word is ranked by its position there instead of its length.
        places = {word: place for place, word in enumerate(bounds.alphabet or (), 1)}
        rank = {w: (places.get(w, len(places) + 1) if w else 0, 0, w) for w in rank}
    ranks = [rank[label] for label in labels]
    text = sum(length for length, _, _ in ranks)
    return (
        size_of(instance),
        len(pattern),
        -is_top_down(pattern) - is_top_down(host),
        # Unordered is simplest, then ordered with both trees numbered in preorder.
        instance.ordered and 3 - is_in_preorder(pattern) - is_in_preorder(host),
        (pattern.edge_labels is not None) + (host.edge_labels is not None),
        len(pattern.closed + host.closed + pattern.descendants + host.descendants),
        # A cost of 0 is a special case and not a simple one, so it counts as 10.
        sum(cost or 10 for cost in instance.costs),
        instance.costs,
        text,
        sorted(ranks),
        pattern.parents,
        host.parents,
        ranks,
        pattern.closed,
        host.closed,
        pattern.descendants,
        host.descendants,
    )


def _rank(label: str) -> tuple[int, int, str]:
    """A label's sort key: shorter first, then fewer characters outside a to z, then code points."""
    return len(label), sum(not "a" <= character <= "z" for character in label), label


def canonical_key(instance: Instance) -> str:
    """A digest of the instance that ignores node numbers and, if it is unordered, sibling order."""
    trees = [fingerprints(tree, instance.ordered) for tree in (instance.pattern, instance.host)]
    text = instance.title.replace(" ", "/").encode()
    return digest(text + trees[0][instance.pattern.root] + trees[1][instance.host.root]).hex()


def fingerprints(tree: Tree, ordered: bool = False) -> list[bytes]:
    """For each node, a digest of its labelled subtree and the edge above it.

    A Merkle hash, in O(n log n). It covers the closed and descendant marks, and sibling order only
    if `ordered`.
    """
    marks: Sequence[object] = tree.labels
    if tree.edge_labels or tree.closed:
        closed, edges = set(tree.closed), tree.edge_labels or (None,) * len(tree)
        marks = [
            (label, edges[node], node in closed) if tree.edge_labels or node in closed else label
            for node, label in enumerate(tree.labels)
        ]
    if descendants := set(tree.descendants):
        marks = [(mark, "...") if n in descendants else mark for n, mark in enumerate(marks)]
    heads = {mark: json.dumps(mark).encode() for mark in set(marks)}
    prints = [b""] * len(tree)
    for node in reversed(tree.order):
        below = [prints[child] for child in tree.children[node]]
        prints[node] = digest(heads[marks[node]] + b"".join(below if ordered else sorted(below)))
    return prints


def digest(data: bytes) -> bytes:
    return blake2b(data, digest_size=16).digest()

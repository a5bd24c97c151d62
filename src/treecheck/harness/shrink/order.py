"""What "simpler" means, and when two instances are the same."""

from __future__ import annotations

import json
from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

from treecheck.generators.bounds import NO_BOUNDS, PLAIN, Bounds
from treecheck.generators.editing import declared, is_in_preorder, is_top_down, texts
from treecheck.model import Instance, Tree
from treecheck.model.integers import dumps
from treecheck.model.keys import COLUMNS, NodeList
from treecheck.model.questions import KEYS


def size_of(instance: Instance) -> int:
    return len(instance.pattern) + len(instance.host)


def complexity(instance: Instance, bounds: Bounds = NO_BOUNDS) -> tuple[Any, ...]:
    """A sort key under which the simpler instance comes first.

    It compares, in order: total nodes, pattern nodes, numbering, optional columns, the question's
    keys, label text, parent arrays, and which nodes have the labels and other values.
    """
    pattern, host = instance.pattern, instance.host
    labels = texts(pattern) + texts(host)
    rank = {label: _rank(label) for label in set(labels)}
    if bounds.alphabet not in (None, PLAIN):
        # With an explicit alphabet, a word is ranked by its position there instead of its length.
        places = {word: place for place, word in enumerate(bounds.alphabet or (), 1)}
        rank = {w: (places.get(w, len(places) + 1) if w else 0, 0, w) for w in rank}
    ranks = [rank[label] for label in labels]
    optional = [*pattern.optional.items(), *host.optional.items()]
    marks = [(key, stored) for key, stored in optional if not COLUMNS[key].is_text]
    text = sum(length for length, _, _ in ranks)
    return (
        size_of(instance),
        len(pattern),
        -is_top_down(pattern) - is_top_down(host),
        # Unordered is simplest, then ordered with both trees numbered in preorder.
        instance.ordered and 3 - is_in_preorder(pattern) - is_in_preorder(host),
        sum(not isinstance(COLUMNS[key], NodeList) for key, _ in optional),
        _values_in_use(pattern) + _values_in_use(host) if marks else 0,
        [key.rank(getattr(instance, name)) for name, key in KEYS.items()],
        text,
        sorted(ranks),
        pattern.parents,
        host.parents,
        ranks,
        marks,
    )


def _values_in_use(tree: Tree) -> int:
    """How many values are neither blank nor text."""
    columns = ((declared(key), values) for key, values in tree.columns().items())
    return sum(len(values) - values.count(c.blank) for c, values in columns if not c.is_text)


def _rank(label: str) -> tuple[int, int, str]:
    """A label's sort key: shorter first, then fewer characters outside a to z, then code points."""
    return len(label), sum(not "a" <= character <= "z" for character in label), label


def canonical_key(instance: Instance) -> str:
    """A digest of the instance that ignores node numbers and, if it is unordered, sibling order."""
    return _key_of(instance, instance.title.replace(" ", "/"))


def form_of(instance: Instance) -> str:
    """Like `canonical_key`, but it ignores the variant too."""
    return _key_of(instance, dumps([k.to_json(getattr(instance, n)) for n, k in KEYS.items()]))


def _key_of(instance: Instance, question: str) -> str:
    trees = instance.pattern, instance.host
    pattern, host = (fingerprints(tree, instance.ordered)[tree.root] for tree in trees)
    return digest(question.encode() + pattern + host).hex()


def fingerprints(tree: Tree, ordered: bool = False) -> list[bytes]:
    """For each node, a digest of its labelled subtree and the edge above it.

    A Merkle hash, in O(n log n). It covers every column, and sibling order only if `ordered`.
    """
    marks = _marks(tree) if tree.optional else tree.labels
    heads = {mark: json.dumps(mark).encode() for mark in set(marks)}
    prints = [b""] * len(tree)
    for node in reversed(tree.order):
        below = [prints[child] for child in tree.children[node]]
        prints[node] = digest(heads[marks[node]] + b"".join(below if ordered else sorted(below)))
    return prints


def _marks(tree: Tree) -> Sequence[object]:
    """Each node's values in all columns, as JSON data."""
    columns = tree.columns()
    # Saved findings are named by their digest, so these columns keep the form that they had first.
    labels, edges, closed, descendants = (
        columns.pop(key, (None,) * len(tree))
        for key in ("labels", "edge_labels", "closed", "descendants")
    )
    marks: list[object] = []
    for label, edge, is_closed, descends in zip(labels, edges, closed, descendants, strict=True):
        mark = (label, edge, bool(is_closed)) if edge is not None or is_closed else label
        marks.append((mark, "...") if descends else mark)
    for key, values in columns.items():
        marks = [(mark, key, value) for mark, value in zip(marks, values, strict=True)]
    return marks


def digest(data: bytes) -> bytes:
    return blake2b(data, digest_size=16).digest()

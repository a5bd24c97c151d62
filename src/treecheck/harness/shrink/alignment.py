"""Pairs pattern nodes with host nodes, so that a pass can remove the same part from both trees.

Removing a part from one tree alone usually flips the answer, and the failure goes with it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from treecheck.generators.editing import declared, keeping
from treecheck.harness.shrink.order import fingerprints
from treecheck.model import ORDERED, Instance, Pairs, Tree
from treecheck.model.questions import feature_of
from treecheck.solving.engines import run_engine

# Up to this many pairs of nodes, an exact answer costs about as much as a few candidates.
_EXACT_UP_TO = 2500


@lru_cache(maxsize=1)  # Every pass asks about the same best instance.
def alignment(instance: Instance) -> Pairs:
    """The (pattern node, host node) pairs of a large common part of the two trees.

    Small trees are solved exactly, as `common`. Larger ones get a greedy guess in O(n log n), or an
    isomorphism from `fast` if the question asks for one and there is one.
    """
    trees = instance.pattern, instance.host
    # A mark, such as "closed", would make a subtree differ from its copy in the host.
    pattern, host = (keeping(tree, lambda key: declared(key).is_text) for tree in trees)
    if len(pattern) * len(host) <= _EXACT_UP_TO:
        ours, theirs = (keeping(t, lambda key: feature_of(key) in ORDERED.features) for t in trees)
        common = Instance(
            ours, theirs, "common", instance.mode, instance.labels, ordered=instance.ordered
        )
        exact = run_engine("reference", common).mapping or []
        return max(exact, _greedy(pattern, host), key=len)
    guesses = [_greedy(pattern, host)]
    if instance.asks.equal_sizes and instance.labels in ("ignore", "exact"):
        guesses.append(run_engine("fast", instance).mapping or [])
    if instance.mode == "unrooted":
        guesses.append(_greedy(_centred(pattern), _centred(host)))
    return max(guesses, key=len)


def _centred(tree: Tree) -> Tree:
    """The tree rerooted at its centroid."""
    counts = list(map(len, tree.spans))
    heavy = [node for node in range(len(tree)) if 2 * counts[node] > len(tree)]
    return tree.rerooted(min(heavy, key=counts.__getitem__))


def _greedy(pattern: Tree, host: Tree) -> Pairs:
    """Pair nodes from the roots down: children with equal subtrees first, the rest by size."""
    prints, host_prints = fingerprints(pattern), fingerprints(host)
    counts, host_counts = (list(map(len, tree.spans)) for tree in (pattern, host))
    pairs = [(pattern.root, host.root)]
    for u, v in pairs:
        places = defaultdict(list)
        for place in reversed(host.children[v]):
            places[host_prints[place]].append(place)
        unmatched = []
        for child in pattern.children[u]:
            if places[prints[child]]:
                pairs.append((child, places[prints[child]].pop()))
            else:
                unmatched.append(child)
        free = [place for group in places.values() for place in group]
        pairs += zip(_by_size(unmatched, counts), _by_size(free, host_counts), strict=False)
    return pairs


def _by_size(nodes: list[int], counts: Sequence[int]) -> list[int]:
    return sorted(nodes, key=lambda node: -counts[node])

"""Shrink passes that simplify the labels of nodes and edges. None changes a tree's shape."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, product
from string import ascii_lowercase

from treecheck.generators.bounds import PLAIN
from treecheck.generators.decoration import relabelled_keys
from treecheck.generators.editing import assigned, renamed, text_keys, texts
from treecheck.harness.shrink.alignment import alignment
from treecheck.harness.shrink.state import ShrinkState

# For each length of cut, a long label is tried at about this many positions at most.
_MOST_CUTS = 8


def _plain_names(state: ShrinkState) -> Iterator[str]:
    if state.bounds.alphabet not in (None, PLAIN):
        yield from filter(None, state.words)
        return
    for length in count(1):
        yield from map("".join, product(ascii_lowercase, repeat=length))


def _in_use(state: ShrinkState) -> list[str]:
    """The non-empty labels of both trees, most frequent first."""
    counts = Counter(texts(state.best.pattern) + texts(state.best.host))
    return [label for label, _ in counts.most_common() if label]


def _rename(state: ShrinkState, names: Mapping[str, str]) -> bool:
    best = state.best
    keys = relabelled_keys(best, names)
    return state.improves(renamed(best.pattern, names), renamed(best.host, names), **keys)


def simplify_all(state: ShrinkState) -> None:
    """Try replacing all labels at once, in at most five candidates.

    First every label becomes the simplest one; then only the node labels, of both trees or of one.
    Last, the labels are renamed to a, b, c and so on, or the alphabet's words, so that equal labels
    stay equal.
    """
    used, blank = _in_use(state), state.words[0]
    if set(used) <= {blank} or _rename(state, dict.fromkeys(used, blank)):
        return
    state.edit_both_or_either(lambda tree: tree.but(labels=[blank] * len(tree)))
    used = _in_use(state)
    _rename(state, dict(zip(used, _plain_names(state), strict=False)))


def _cut_text(state: ShrinkState, chosen: list[str]) -> None:
    """Try cutting the same range of characters out of all the chosen labels, so they stay alike."""
    length = max(map(len, chosen)) // 2
    while length:
        longest = max(map(len, chosen))
        for start in range(0, longest, max(length, longest // _MOST_CUTS)):
            names = {label: label[:start] + label[start + length :] for label in chosen}
            if _rename(state, names):
                chosen = list(names.values())
                break
        else:
            length //= 2


def simplify_each(state: ShrinkState) -> None:
    """Try simplifying one label at a time, and then one node or edge at a time.

    A label is replaced or shortened wherever it occurs, so equal labels stay equal. Then each
    aligned pair of nodes, and each single node, is given one of the two simplest labels.
    """
    for label in _in_use(state):
        any(_rename(state, {label: plainer}) for plainer in state.words[:4])
    if used := _in_use(state):
        _cut_text(state, used)
    for label in _in_use(state):
        _cut_text(state, [label])
    if set(_in_use(state)) <= {state.words[0]}:
        return
    singles = [(u, -1) for u in range(len(state.best.pattern))]
    singles += [(-1, v) for v in range(len(state.best.host))]
    keys = dict.fromkeys(text_keys(state.best.pattern) + text_keys(state.best.host))
    for (u, v), key, plainer in product(alignment(state.best) + singles, keys, state.words[:2]):
        best = state.best
        state.improves(
            assigned(best.pattern, key, u, plainer), assigned(best.host, key, v, plainer)
        )

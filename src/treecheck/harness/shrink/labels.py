"""Passes that simplify the labels of nodes and edges. None changes a shape."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, product
from string import ascii_lowercase

from treecheck.generators.bounds import PLAIN
from treecheck.harness.shrink.alignment import alignment
from treecheck.harness.shrink.search import Search
from treecheck.harness.shrink.surgery import edges_relabelled, relabelled, renamed, texts
from treecheck.model import Tree

# A long label is cut at no more than this many places for each length of cut.
_MOST_CUTS = 8


def _plain_names(search: Search) -> Iterator[str]:
    if search.bounds.alphabet not in (None, PLAIN):
        yield from filter(None, search.words)
        return
    for length in count(1):
        yield from map("".join, product(ascii_lowercase, repeat=length))


def _in_use(search: Search) -> list[str]:
    """The labels but the empty one, most frequent first."""
    counts = Counter(texts(search.best.pattern) + texts(search.best.host))
    return [label for label, _ in counts.most_common() if label]


def _rename(search: Search, names: Mapping[str, str]) -> bool:
    return search.improves(renamed(search.best.pattern, names), renamed(search.best.host, names))


def simplify_all(search: Search) -> None:
    """The simplest label everywhere, or on one tree's nodes, or the simplest in turn."""
    used, blank = _in_use(search), search.words[0]
    if set(used) <= {blank} or _rename(search, dict.fromkeys(used, blank)):
        return

    def blanked(tree: Tree) -> Tree:
        return tree.but(labels=[blank] * len(tree))

    search.improves(blanked(search.best.pattern), blanked(search.best.host))
    search.improves(blanked(search.best.pattern), search.best.host)
    search.improves(search.best.pattern, blanked(search.best.host))
    used = _in_use(search)
    _rename(search, dict(zip(used, _plain_names(search), strict=False)))


def _cut_text(search: Search, chosen: list[str]) -> None:
    """Cut the same characters out of all the chosen labels, which keeps them alike."""
    length = max(map(len, chosen)) // 2
    while length:
        longest = max(map(len, chosen))
        for start in range(0, longest, max(length, longest // _MOST_CUTS)):
            names = {label: label[:start] + label[start + length :] for label in chosen}
            if _rename(search, names):
                chosen = list(names.values())
                break
        else:
            length //= 2


def simplify_each(search: Search) -> None:
    for label in _in_use(search):
        any(_rename(search, {label: plainer}) for plainer in search.words[:4])
    if used := _in_use(search):
        _cut_text(search, used)
    for label in _in_use(search):
        _cut_text(search, [label])
    if set(_in_use(search)) <= {search.words[0]}:
        return
    singles = [(u, -1) for u in range(len(search.best.pattern))]
    singles += [(-1, v) for v in range(len(search.best.host))]
    setters = [relabelled, edges_relabelled][: 1 + ("edge-labels" in search.best.features)]
    for (u, v), put, plainer in product(
        alignment(search.best) + singles, setters, search.words[:2]
    ):
        best = search.best
        search.improves(put(best.pattern, [u], plainer), put(best.host, [v], plainer))

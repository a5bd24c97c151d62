"""Passes that simplify the labels of nodes and edges. None changes a shape."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, product
from string import ascii_lowercase

from treecheck.harness.shrink.alignment import alignment
from treecheck.harness.shrink.search import Search
from treecheck.harness.shrink.surgery import edges_relabelled, relabelled, renamed, texts

# A long label is cut at no more than this many places for each length of cut.
_MOST_CUTS = 8


def _plain_names() -> Iterator[str]:
    for length in count(1):
        yield from map("".join, product(ascii_lowercase, repeat=length))


def _in_use(search: Search) -> list[str]:
    """The labels but the empty one, most frequent first."""
    counts = Counter(texts(search.best.pattern) + texts(search.best.host))
    return [label for label, _ in counts.most_common() if label]


def _rename(search: Search, names: Mapping[str, str]) -> bool:
    return search.improves(renamed(search.best.pattern, names), renamed(search.best.host, names))


def simplify_all(search: Search) -> None:
    """No labels at all, none in one tree, or plain letters."""
    used = _in_use(search)
    if not used or _rename(search, dict.fromkeys(used, "")):
        return
    search.improves(search.best.pattern.but(labels=None), search.best.host.but(labels=None))
    search.improves(search.best.pattern.but(labels=None), search.best.host)
    search.improves(search.best.pattern, search.best.host.but(labels=None))
    used = _in_use(search)
    _rename(search, dict(zip(used, _plain_names(), strict=False)))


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
        any(_rename(search, {label: plainer}) for plainer in ("", "a", "b", "c"))
    if used := _in_use(search):
        _cut_text(search, used)
    for label in _in_use(search):
        _cut_text(search, [label])
    if not _in_use(search):
        return
    singles = [(u, -1) for u in range(len(search.best.pattern))]
    singles += [(-1, v) for v in range(len(search.best.host))]
    setters = [relabelled, edges_relabelled][: 1 + ("edge-labels" in search.best.features)]
    for (u, v), put, plainer in product(alignment(search.best) + singles, setters, ("", "a")):
        best = search.best
        search.improves(put(best.pattern, [u], plainer), put(best.host, [v], plainer))

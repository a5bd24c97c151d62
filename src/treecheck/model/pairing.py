"""Which nodes, and which edges, may go together. Every engine and the checker ask here.

A pattern node *wants* up to three things of its host node: a label, a degree (if it is closed), and
a label on the edge by which it arrives. A host node *has* them. Both are called marks, and None in
a mark is a thing that is not asked about. Equal marks always suit each other.

In the basic variants only labels count, so there a mark is the bare label.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from treecheck.model.errors import InputError, brief
from treecheck.model.questions import LABEL_RULES, MODES
from treecheck.model.tree import Tree

#: A label, or (label, degree, edge label). A wanted label may be a compiled expression.
Mark = Any
Test = str | re.Pattern[str] | None

_LITERAL = re.compile(r"(?:[^\\.^$*+?{}\[\]|()]|\\[^A-Za-z0-9])+")


@lru_cache(maxsize=1 << 12)
def expression(text: str) -> Test:
    """A label under the `regex` rule: None for anything, and a string if only that matches."""
    if not text:
        return None
    if _LITERAL.fullmatch(text):
        return re.sub(r"(?s)\\(.)", r"\1", text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return re.compile(text)
    except (re.error, OverflowError, RecursionError, ValueError) as error:
        column = (getattr(error, "pos", None) or 0) + 1
        cause = getattr(error, "msg", error)
        raise InputError(f"the expression {brief(text)}, column {column}: {cause}") from None


def demand(rule: str, label: str) -> Test:
    """What a pattern's label asks of a host's."""
    row = LABEL_RULES[rule]
    if not row.compares or (row.empty_matches_any and not label):
        return None
    return expression(label) if row.expressions else label


def passes(test: Test, label: str | None) -> bool:
    if test is None or label is None or test == label:
        return True
    return not isinstance(test, str) and _matches(test, label)


@lru_cache(maxsize=1 << 16)
def _matches(test: re.Pattern[str], label: str) -> bool:
    return test.fullmatch(label) is not None


class Pairing:
    def __init__(self, pattern: Tree, host: Tree, mode: str, rule: str) -> None:
        self.pattern, self.host, self._rule = pattern, host, rule
        self._unrooted, self._closed = not MODES[mode].directed, frozenset(pattern.closed)
        row = LABEL_RULES[rule]
        self._ignoring = not row.compares
        #: The pattern's edge labels, if edges are compared.
        self._edges = None if self._ignoring else pattern.edge_labels
        #: Whether marks are bare labels, which suit only if they are equal or the joker.
        self.plain = not row.expressions and self._edges is None and not self._closed
        #: The pattern's mark that suits every node, if there is one.
        self.joker: Mark = (None,) * 3
        if self.plain:
            self.joker = "" if demand(rule, "") is None else None

    def nodes(self, u: int, v: int) -> bool:
        """May pattern node u go to host node v?"""
        if u in self._closed and self._degree(self.pattern, u) != self._degree(self.host, v):
            return False
        if self._ignoring:
            return True
        return passes(demand(self._rule, self.pattern.labels[u]), self.host.labels[v])

    def edges(self, u: int, v: int, w: int) -> bool:
        """May the edge from u's parent to u go to the host's edge between v and w?"""
        if self._edges is None:
            return True
        labels, lower = self.host.edge_labels, w if self.host.parents[w] == v else v
        return passes(demand(self._rule, self._edges[u]), labels[lower] if labels else "")

    def step(self, u: int, v: int, w: int) -> bool:
        """With u's parent at v, may u go on to its neighbour w?"""
        return self.nodes(u, w) and self.edges(u, v, w)

    @cached_property
    def wants(self) -> Sequence[Mark]:
        """The same rules as a mark for each pattern node, for those who number equal subtrees."""
        tree, rule, edges = self.pattern, self._rule, self._edges
        if self.plain:
            return ("",) * len(tree) if self._ignoring else tree.labels
        return [
            (
                demand(rule, label),
                self._degree(tree, u) if u in self._closed else None,
                None if edges is None or u == tree.root else demand(rule, edges[u]),
            )
            for u, label in enumerate(tree.labels)
        ]

    @cached_property
    def haves(self) -> Sequence[Mark]:
        """The mark of each host node, as it is entered from its parent."""
        tree, nothing = self.host, (None,) * len(self.host)
        if self.plain:
            return ("",) * len(tree) if self._ignoring else tree.labels
        labels = nothing if self._ignoring else tree.labels
        degrees = [self._degree(tree, v) for v in range(len(tree))] if self._closed else nothing
        edges = nothing if self._edges is None else tree.edge_labels or ("",) * len(tree)
        marks = list(zip(labels, degrees, edges, strict=True))
        marks[tree.root] = self.on_top(marks[tree.root])
        return marks

    def suits(self, want: Mark, have: Mark) -> bool:
        if self.plain:
            return bool(want == have or want == self.joker)
        return want[1] in (None, have[1]) and passes(want[0], have[0]) and passes(want[2], have[2])

    def on_top(self, mark: Mark) -> Mark:
        """A mark as the top of a mapping, where no edge leads to it."""
        return mark if self.plain else (mark[0], mark[1], None)

    def from_below(self, parent: Mark, child: Mark) -> Mark:
        """The mark of a host node when it is entered from a child, along that child's edge."""
        return parent if self.plain else (parent[0], parent[1], child[2])

    def lookup(self, items: Iterable[int], mark_of: Callable[[int], Mark]) -> Lookup:
        """For a want, those of `items` that suit it, in their order. They must all be tops, with
        wants that are `on_top`, or all be entered along an edge."""
        return Lookup(self, list(items), mark_of)

    def around(self, v: int) -> Lookup:
        """For a want, the host nodes that it can step to from v."""
        host, haves = self.host, self.haves
        if not self._unrooted or v == host.root:
            return self.lookup(host.children[v], haves.__getitem__)
        parent = host.parents[v]
        upward = self.from_below(haves[parent], haves[v])
        return self.lookup(host.neighbours(v), lambda w: upward if w == parent else haves[w])

    def _degree(self, tree: Tree, node: int) -> int:
        return len(tree.children[node]) + (self._unrooted and node != tree.root)


class Lookup(dict[Mark, Sequence[int]]):
    """Fills itself in. It looks up whatever a want spells out, so that a hub is not searched."""

    def __init__(self, pairing: Pairing, items: list[int], mark_of: Callable[[int], Mark]) -> None:
        self._pairing, self._items, self._mark_of = pairing, items, mark_of
        self._indexes: dict[tuple[int, ...], dict[Any, list[int]]] = {}
        if pairing.plain:
            groups: dict[Mark, list[int]] = {}
            for item in items:
                groups.setdefault(mark_of(item), []).append(item)
            self.update(groups)
        self[pairing.joker] = items

    def __missing__(self, want: Mark) -> Sequence[int]:
        if self._pairing.plain:
            return ()
        mark_of, suits = self._mark_of, self._pairing.suits
        spelt = tuple(part for part in range(3) if isinstance(want[part], str | int))
        if spelt not in self._indexes:
            index = self._indexes[spelt] = {}
            for item in self._items:
                index.setdefault(tuple([mark_of(item)[part] for part in spelt]), []).append(item)
        near = self._indexes[spelt].get(tuple([want[part] for part in spelt]), ())
        found = self[want] = [item for item in near if suits(want, mark_of(item))]
        return found

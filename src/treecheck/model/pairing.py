"""Which pattern nodes and edges may be mapped to which of the host's.

Every engine and the checker use this one definition. It comes in two equivalent forms: tests on
node numbers (`nodes`, `edges`, `step`), and *marks*, which are hashable and so can be part of a
subtree's canonical form.

A mark is (label, degree, edge label), where the edge is the one by which the node is entered. A
pattern node's mark, its *want*, is what it requires of a host node; it has a degree only if the
node is closed. A host node's mark, its *have*, is what it offers. A part that is None is not
tested. A have *suits* a want if it meets it, and equal marks always suit each other.

With no expressions, edge labels or closed nodes, the pairing is *plain*: a mark is just the label.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from treecheck.model.errors import InputError, brief
from treecheck.model.problems import LABEL_RULES, MODES
from treecheck.model.tree import Tree

#: A label, or (label, degree, edge label). A wanted label may be a compiled expression.
Mark = Any
Test = str | re.Pattern[str] | None

_LITERAL = re.compile(r"(?:[^\\.^$*+?{}\[\]|()]|\\[^A-Za-z0-9])+")


@lru_cache(maxsize=1 << 12)
def expression(text: str) -> Test:
    """Compile a `regex` label: None if it is empty, a plain string if it is a literal."""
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
    """The test that a pattern label puts to host labels under `rule`. None accepts any label."""
    row = LABEL_RULES[rule]
    if not row.compares or (row.empty_matches_any and not label):
        return None
    return expression(label) if row.expressions else label


def passes(test: Test, label: str | None) -> bool:
    """Whether a host label passes a test from `demand`. None, on either side, passes."""
    if test is None or label is None or test == label:
        return True
    return not isinstance(test, str) and _matches(test, label)


@lru_cache(maxsize=1 << 16)
def _matches(test: re.Pattern[str], label: str) -> bool:
    return test.fullmatch(label) is not None


class Pairing:
    """The rules for mapping nodes and edges of one pattern to one host."""

    def __init__(self, pattern: Tree, host: Tree, mode: str, rule: str) -> None:
        self.pattern, self.host, self._rule = pattern, host, rule
        self._unrooted, self._closed = not MODES[mode].directed, frozenset(pattern.closed)
        row = LABEL_RULES[rule]
        self._ignoring = not row.compares
        #: The pattern's edge labels, if edges are compared.
        self._edges = None if self._ignoring else pattern.edge_labels
        #: Whether marks are bare labels. A have then suits only an equal want, or the wildcard.
        self.plain = not row.expressions and self._edges is None and not self._closed
        #: The wildcard: the want that every host node suits. None if the rule has no wildcard.
        self.wildcard: Mark = (None,) * 3
        if self.plain:
            self.wildcard = "" if demand(rule, "") is None else None

    def nodes(self, u: int, v: int) -> bool:
        """May pattern node u go to host node v?"""
        if u in self._closed and self._degree(self.pattern, u) != self._degree(self.host, v):
            return False
        if self._ignoring:
            return True
        return passes(demand(self._rule, self.pattern.labels[u]), self.host.labels[v])

    def edges(self, u: int, v: int, w: int) -> bool:
        """Whether the label of the edge above u matches that between host nodes v and w."""
        if self._edges is None:
            return True
        labels = self.host.edge_labels
        lower = w if self.host.parents[w] == v else v
        return passes(demand(self._rule, self._edges[u]), labels[lower] if labels else "")

    def step(self, u: int, v: int, w: int) -> bool:
        """With u's parent mapped to v, may u be mapped to v's neighbour w?"""
        return self.nodes(u, w) and self.edges(u, v, w)

    @cached_property
    def wants(self) -> Sequence[Mark]:
        """The mark of each pattern node: what it requires of a host node."""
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
        """Whether a host node with the mark `have` meets the pattern's mark `want`."""
        if self.plain:
            return bool(want == have or want == self.wildcard)
        # Inner loop of the engines, so by position: 0 is the label, 1 the degree, 2 the edge label.
        return want[1] in (None, have[1]) and passes(want[0], have[0]) and passes(want[2], have[2])

    def on_top(self, mark: Mark) -> Mark:
        """The mark without its edge label, for the top node of a mapping, which no edge enters."""
        return mark if self.plain else (mark[0], mark[1], None)

    def from_below(self, parent: Mark, child: Mark) -> Mark:
        """The mark of a host node when it is entered from a child, along that child's edge."""
        return parent if self.plain else (parent[0], parent[1], child[2])

    def lookup(self, items: Iterable[int], mark_of: Callable[[int], Mark]) -> Lookup:
        """An index from a want to the `items` whose marks suit it, in their given order.

        Either all the items are tops of mappings, and the wants have been through `on_top`, or all
        are entered along an edge.
        """
        return Lookup(self, list(items), mark_of)

    def around(self, v: int) -> Lookup:
        """An index from a want to the children of v (if unrooted, neighbours) that suit it."""
        host, haves = self.host, self.haves
        if not self._unrooted or v == host.root:
            return self.lookup(host.children[v], haves.__getitem__)
        parent = host.parents[v]
        upward = self.from_below(haves[parent], haves[v])
        return self.lookup(host.neighbours(v), lambda w: upward if w == parent else haves[w])

    def _degree(self, tree: Tree, node: int) -> int:
        counts_parent = self._unrooted and node != tree.root
        return len(tree.children[node]) + counts_parent


class Lookup(dict[Mark, Sequence[int]]):
    """Maps a want to the items that suit it, and memoises each answer.

    Items are hashed by the parts of the want that are literal values, so the children of a node of
    high degree are not scanned for each want. Building an index takes O(items), once for each set
    of literal parts. Only regular expressions are tested item by item, within one bucket.
    """

    def __init__(self, pairing: Pairing, items: list[int], mark_of: Callable[[int], Mark]) -> None:
        self._pairing, self._items, self._mark_of = pairing, items, mark_of
        self._indexes: dict[tuple[int, ...], dict[Any, list[int]]] = {}
        if pairing.plain:
            groups: dict[Mark, list[int]] = {}
            for item in items:
                groups.setdefault(mark_of(item), []).append(item)
            self.update(groups)
        self[pairing.wildcard] = items

    def __missing__(self, want: Mark) -> Sequence[int]:
        if self._pairing.plain:
            return ()
        mark_of, suits = self._mark_of, self._pairing.suits
        literal = tuple(part for part in range(3) if isinstance(want[part], str | int))
        if literal not in self._indexes:
            index = self._indexes[literal] = {}
            for item in self._items:
                index.setdefault(tuple([mark_of(item)[part] for part in literal]), []).append(item)
        bucket = self._indexes[literal].get(tuple([want[part] for part in literal]), ())
        found = self[want] = [item for item in bucket if suits(want, mark_of(item))]
        return found

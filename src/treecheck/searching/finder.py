"""Finds where each pattern occurs in a batch of trees."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from treecheck.model import (
    EXTENDED,
    INCLUSION,
    ORDERED,
    UNORDERED,
    Clock,
    Instance,
    Tree,
    method_for,
)
from treecheck.searching.fits import Fits
from treecheck.searching.index import Index
from treecheck.searching.occurrences import Occurrences
from treecheck.searching.pattern_subtrees import PatternSubtrees
from treecheck.searching.records import SearchSettings
from treecheck.searching.sets import count_sets
from treecheck.searching.tree_by_tree import TreeOccurrences

SEARCHED = EXTENDED.but(problem=("embed",))
_METHODS = {UNORDERED: "by index", ORDERED: "tree by tree", INCLUSION: "tree by tree"}
Found = Occurrences | TreeOccurrences
#: (the tree's position in its batch, the pattern's index, its occurrences there, the number of
#: distinct sets of host nodes). The last is 0 unless matches are being counted.
Hit = tuple[int, int, Found, int]


class Finder:
    def __init__(self, patterns: Sequence[Tree], settings: SearchSettings) -> None:
        self._settings = settings
        pairs = zip(patterns, settings.rules, strict=True)
        self._patterns = [PatternSubtrees(pattern, settings.mode, rule) for pattern, rule in pairs]
        self._tree_by_tree = {
            number
            for number, pattern in enumerate(patterns)
            if method_for(_METHODS, self.instance(number, pattern), "search") == "tree by tree"
        }

    def hits(self, batch: list[Tree], clock: Clock) -> Iterator[Hit]:
        """One `Hit` for each pair of a tree and a pattern that occurs in it, in no set order."""
        yield from self._by_index(batch, clock)
        yield from self._by_tree(batch, clock)

    def _by_index(self, batch: list[Tree], clock: Clock) -> Iterator[Hit]:
        """The hits of the patterns with neither order nor descendants, from one shared `Index`."""
        settings = self._settings
        if len(self._tree_by_tree) == len(self._patterns):
            return
        positions = [position for position, tree in enumerate(batch) if self._may_hold_any(tree)]
        index = Index([batch[position] for position in positions])
        fits: dict[int, Fits] = {}
        fitting: defaultdict[int, list[int]] = defaultdict(list)
        for number, subtrees in enumerate(self._patterns):
            if number not in self._tree_by_tree and subtrees.needed <= index.labels:
                fits[number] = Fits(
                    subtrees, index, settings.counting or bool(settings.engines), clock
                )
                for shape in fits[number].whole:
                    fitting[shape].append(number)
        counted = fits if settings.counting and settings.matches else {}
        sets = {number: count_sets(each) for number, each in counted.items() if each.whole}
        for row, position in enumerate(positions if fitting else ()):
            shape_of, highest = index.shape_of[row], defaultdict(list)
            for v in index.nodes(row, fitting):
                for number in fitting[shape_of[v]]:
                    highest[number].append(v)
            for number, nodes in highest.items():
                matches = sum([sets[number][shape_of[v]] for v in nodes]) if counted else 0
                yield (
                    position,
                    number,
                    Occurrences(fits[number], batch[position], shape_of, nodes),
                    matches,
                )

    def _by_tree(self, batch: list[Tree], clock: Clock) -> Iterator[Hit]:
        counted = self._settings.counting and self._settings.matches
        for position, tree in enumerate(batch if self._tree_by_tree else ()):
            labels = set(tree.labels)
            for number in self._tree_by_tree:
                if self._patterns[number].needed <= labels:
                    found = TreeOccurrences(self.instance(number, tree), clock)
                    if found.places:
                        yield position, number, found, found.sets if counted else 0

    def _may_hold_any(self, tree: Tree) -> bool:
        """A quick filter: whether the tree has the size and the labels that some pattern needs."""
        labels, size = set(tree.labels), len(tree)
        return any(p.needed <= labels and len(p.pattern) <= size for p in self._patterns)

    def instance(self, number: int, host: Tree) -> Instance:
        """The question whether pattern `number` embeds in `host`, for the checker or an engine."""
        subtrees = self._patterns[number]
        host = host.but(descendants=None) if host.descendants else host
        variant = "embed", subtrees.mode, subtrees.rule
        return Instance(subtrees.pattern, host, *variant, **self._settings.keys)

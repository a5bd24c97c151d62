"""Facts that may explain why a pattern matches nowhere. hints.py puts them into words.

They are gathered during the search, as standard input cannot be read twice. Later trees never make
a clue false, so the clues of several workers are merged by set union.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from time import monotonic
from typing import NamedTuple

from treecheck.formats.assembly.sourced import source_of
from treecheck.model import Clock, OutOfTime, Tree, Unsupported
from treecheck.model.pairing import Test, demand, passes
from treecheck.searching.finder import Finder
from treecheck.searching.records import SearchSettings

#: A field says where a label was seen: on a node, on an edge, or else in the unused column of that
#: name, which --label-column could select.
NODE, EDGE = "node", "edge"
#: The kinds of clue: a pattern matched; some label met one of the patterns' tests; a label exists.
MATCHED, MET, LABEL = "matched", "met", "label"
# Suggestions are drawn from this many labels of each field, none of them longer than this.
_MOST_LABELS, _LONGEST_LABEL = 20_000, 60
# The time for all relaxed searches together. Without --ordered one can take exponential time.
_RELAXED_SECONDS = 3.0


class Clue(NamedTuple):
    kind: str
    #: MATCHED: a pattern's index. MET: an index into `tests_of`. LABEL: the label.
    subject: int | str
    #: MATCHED: the relaxation with which it matched, or "" for none. MET and LABEL: the field.
    detail: str


class FieldTest(NamedTuple):
    field: str
    test: Test


def tests_of(patterns: Sequence[Tree], rules: Sequence[str]) -> dict[FieldTest, set[int]]:
    """Each distinct test of a node or edge label, with the indices of the patterns that use it.

    The order is the same in every process, so a clue can refer to a test by its position.
    """
    tests: defaultdict[FieldTest, set[int]] = defaultdict(set)
    for number, (pattern, rule) in enumerate(zip(patterns, rules, strict=True)):
        edges = [e for u, e in enumerate(pattern.edge_labels or ()) if u != pattern.root]
        for field, labels in ((NODE, pattern.labels), (EDGE, edges)):
            for label in dict.fromkeys(labels):
                if (test := demand(rule, label)) is not None:
                    tests[FieldTest(field, test)].add(number)
    return tests


class ClueGatherer:
    """Collects clues batch by batch, until every pattern has matched as it was written."""

    def __init__(self, patterns: Sequence[Tree], settings: SearchSettings) -> None:
        self._patterns, self._settings = patterns, settings
        self._unmatched = set(range(len(patterns)))
        self._unmet = dict(enumerate(tests_of(patterns, settings.rules).items()))
        self._labels: dict[str, set[str]] = {NODE: set(), EDGE: set()}
        #: For each pattern with no match so far, the relaxed searches that have none either.
        self._relaxed: dict[int, dict[str, Finder]] = {}
        self._seconds_left = _RELAXED_SECONDS

    def gather(self, batch: list[Tree], matched: set[int]) -> list[Clue]:
        """The clues from one batch. `matched` holds the patterns that the search found in it."""
        clues = [Clue(MATCHED, number, "") for number in matched & self._unmatched]
        self._unmatched -= matched
        return [*clues, *self._test_labels(batch), *self._search_relaxed(batch)]

    def _test_labels(self, batch: list[Tree]) -> Iterator[Clue]:
        self._unmet = {
            number: (test, owners)
            for number, (test, owners) in self._unmet.items()
            if owners & self._unmatched
        }
        if not self._unmet:
            return
        present = _labels_by_field(batch)
        for number, ((wanted, test), _) in list(self._unmet.items()):
            for field, labels in present.items():
                if _any_passes(test, labels):
                    yield Clue(MET, number, field)
                    if field == wanted:
                        del self._unmet[number]
        for field, known in self._labels.items() if self._unmet else ():
            if room := _MOST_LABELS - len(known):
                short = (x for x in sorted(present[field] - known) if 0 < len(x) <= _LONGEST_LABEL)
                for label in islice(short, room):
                    known.add(label)
                    yield Clue(LABEL, label, field)

    def _search_relaxed(self, batch: list[Tree]) -> Iterator[Clue]:
        for number in self._unmatched:
            if number not in self._relaxed:
                self._relaxed[number] = dict(self._relaxations(number))
            for change, finder in list(self._relaxed[number].items()):
                if self._finds_any(finder, batch):
                    del self._relaxed[number][change]
                    yield Clue(MATCHED, number, change)

    def _finds_any(self, finder: Finder, batch: list[Tree]) -> bool:
        if self._seconds_left <= 0:
            return False
        start = monotonic()
        try:
            return any(finder.hits(batch, Clock(self._seconds_left)))
        except (OutOfTime, Unsupported):
            return False
        finally:
            self._seconds_left -= monotonic() - start

    def _relaxations(self, number: int) -> Iterator[tuple[str, Finder]]:
        """Less strict searches for one pattern, each after the words that a hint uses for it."""
        pattern, ordered = self._patterns[number], self._settings.keys.get("ordered")
        same = SearchSettings(
            self._settings.mode, [self._settings.rules[number]], keys=self._settings.keys
        )
        unordered = same._replace(keys={**same.keys, "ordered": False})
        if ordered:
            yield "without --ordered", Finder([pattern], unordered)
        if pattern.closed:
            opened = [pattern.but(closed=None)]
            yield "without ! (or --closed)", Finder(opened, same)
            if ordered:
                yield "without both --ordered and ! (or --closed)", Finder(opened, unordered)
        if same.mode == "root":
            yield "with --mode anywhere", Finder([pattern], same._replace(mode="anywhere"))


def _any_passes(test: Test, labels: set[str]) -> bool:
    return test in labels if isinstance(test, str) else any(passes(test, x) for x in labels)


def _labels_by_field(batch: list[Tree]) -> dict[str, set[str]]:
    present: defaultdict[str, set[str]] = defaultdict(set, {NODE: set(), EDGE: set()})
    for tree in batch:
        present[NODE].update(tree.labels)
        present[EDGE].update(tree.edge_labels or ())
        if source := source_of(tree):
            for column, labels in source.other_labels().items():
                present[column].update(labels)
    return present

"""Reads and searches the trees of one task, and passes each mapping through the checker."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from itertools import islice

from treecheck.checker import Rejected, check_mapping
from treecheck.formats.assembly.sourced import source_of
from treecheck.formats.text.files import DamageWarning
from treecheck.formats.trees import ReadOptions, stream_trees
from treecheck.model import Clock, InputError, InputWarning, Tree
from treecheck.model.collector import collector_paused
from treecheck.model.questions import as_option, feature_of
from treecheck.searching.clues import Clue, ClueGatherer
from treecheck.searching.describe import build_match
from treecheck.searching.finder import SEARCHED, Finder, Found
from treecheck.searching.records import Done, Event, Note, SearchSettings, Task, Totals

#: A batch, whose trees share one index of subtrees, ends once it has this many nodes.
BATCH_NODES = 20_000
#: Events are handed on in lists of at most this many, so a task's matches need not fit in memory.
BURST = 2_000


class Scanner:
    def __init__(
        self, patterns: Sequence[Tree], settings: SearchSettings, reading: ReadOptions
    ) -> None:
        self._settings, self._reading = settings, reading
        self._patterns, self._finder = patterns, Finder(patterns, settings)
        self._clues = ClueGatherer(patterns, settings) if settings.explain else None
        self._audit = None
        if settings.certify or settings.engines:
            from treecheck.searching.audit import Audit

            self._audit = Audit(settings)

    def bursts(self, task: Task) -> Iterator[list[Event]]:
        """The task's events, in lists. The last is a `Done`. Tree indices start at 0 in each
        task."""
        events = self._events(task)
        while True:
            with collector_paused():
                burst = list(islice(events, BURST))
            if not burst:
                return
            yield burst

    def close(self) -> None:
        if self._audit:
            self._audit.close()

    def _events(self, task: Task) -> Iterator[Event]:
        trees = iter(task.trees)
        if task.piece:
            trees = stream_trees(task.piece.document(self._reading), self._settings.pick)
        totals: dict[int, Totals] = {}
        clues: list[Clue] = []
        seen, edge_labels, more = 0, False, True
        while more:
            batch, notes, more = _next_batch(trees)
            if (
                not seen
                and self._settings.mode != "unrooted"
                and any(t.root_assumed for t in batch)
            ):
                note = "it is undirected, so the root was assumed; see --root and --mode unrooted"
                yield Note("warning", note, 0)
            found = self._find(batch, totals)
            if self._clues:
                clues += self._clues.gather(batch, {n for each in found.values() for n in each})
            for position in range(len(batch)) if self._audit else sorted(found):
                tree, occurrences = batch[position], found.get(position, {})
                yield from self._cross_check(tree, occurrences, seen + position)
                if not self._settings.counting:
                    yield from self._checked_matches(tree, occurrences, seen + position)
            yield from notes
            seen += len(batch)
            edge_labels |= any(tree.edge_labels is not None for tree in batch)
        if task.error:
            yield Note("error", task.error, fatal=True)
        if task.warning:
            yield Note("warning", task.warning)
        yield Done(seen, list(totals.values()), edge_labels, clues)

    def _find(self, batch: list[Tree], totals: dict[int, Totals]) -> dict[int, dict[int, Found]]:
        """The batch's occurrences, by tree position and pattern. If counting, adds to `totals`."""
        found: dict[int, dict[int, Found]] = {}
        for position, number, occurrences, sets in self._finder.hits(batch, Clock()):
            found.setdefault(position, {})[number] = occurrences
            if self._settings.counting:
                _, trees, places, mappings, matches = totals.get(number) or Totals(number)
                places += len(occurrences.places)
                matches = (matches or 0) + sets if self._settings.matches else None
                totals[number] = Totals(
                    number, trees + 1, places, mappings + occurrences.mappings, matches
                )
        return found

    def _cross_check(self, tree: Tree, found: dict[int, Found], index: int) -> Iterator[Note]:
        for number in range(len(self._patterns)) if self._audit else ():
            assert self._audit
            ours = (found[number].places, found[number].mappings) if number in found else ([], 0)
            for note in self._audit.objections(self._finder.instance(number, tree), *ours):
                yield Note(note.kind, f"pattern {number}: {note.text}", index)

    def _checked_matches(self, tree: Tree, found: dict[int, Found], index: int) -> Iterator[Event]:
        """The matches in one tree, in file order. A mapping that the checker rejects is a
        finding."""
        source, by_sets = source_of(tree), self._settings.matches
        instances = {number: self._finder.instance(number, tree) for number in found}
        starts = [(v, n) for n, c in found.items() for v in (c.highest if by_sets else c.places)]

        def file_order(start: tuple[int, int]) -> tuple[object, ...]:
            if not source:
                return start
            line, column, _ = source.match(start[0], ())
            return line, column, *start

        for v, number in sorted(starts, key=file_order):
            occurrences, pattern = found[number], instances[number].pattern
            for image in occurrences.matches(v) if by_sets else [occurrences.mapping(v)]:
                mapping, place = list(enumerate(image)), image[pattern.root]
                try:
                    check_mapping(instances[number], mapping, len(pattern))
                except Rejected as reason:
                    yield Note("finding", f"pattern {number}: an invalid match: {reason}", index)
                    continue
                yield build_match(number, index, tree, place, mapping, self._settings)


def _require_searchable(host: Tree) -> None:
    for feature in map(feature_of, host.optional):
        if feature not in SEARCHED.features:
            raise InputError(f"search does not take {as_option('features', feature)}")


def _next_batch(trees: Iterator[Tree]) -> tuple[list[Tree], list[Note], bool]:
    """The next batch, the warnings and errors from reading it, and whether more may follow."""
    batch, errors, nodes = [], [], 0
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        try:
            for tree in trees:
                _require_searchable(tree)
                batch.append(tree)
                if (nodes := nodes + len(tree)) >= BATCH_NODES:
                    break
        except InputError as error:
            errors.append(Note("error", str(error), fatal=True))
    notes = [
        Note("error" if each.category is DamageWarning else "warning", str(each.message))
        for each in caught or ()
    ]
    return batch, notes + errors, nodes >= BATCH_NODES

"""Every pattern against the trees of one task. No mapping leaves here unchecked."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from treecheck.checker import Rejected, check_mapping
from treecheck.formats.assembly.sourced import Sourced, Spot
from treecheck.formats.trees import ReadOptions, stream_trees
from treecheck.model import Clock, InputError, InputWarning, Instance, Tree
from treecheck.searching.fits import Fits
from treecheck.searching.index import Index
from treecheck.searching.occurrences import Occurrences
from treecheck.searching.pattern_subtrees import PatternSubtrees
from treecheck.searching.records import Done, Event, Match, Note, SearchSettings, Task, Totals
from treecheck.searching.sets import count_sets
from treecheck.searching.tree_by_tree import OwnOccurrences
from treecheck.solving.engines import collector_paused

#: Trees are numbered together until they have this many nodes.
BATCH_NODES = 20_000
#: Events are handed on in lists of at most this many, so a task's matches need not fit in memory.
BURST = 2_000

Found = Occurrences | OwnOccurrences
#: A tree's position in its batch, a pattern, what was found, and how many sets if they are counted.
Hit = tuple[int, int, Found, int]


class Scanner:
    def __init__(
        self, patterns: Sequence[Tree], settings: SearchSettings, reading: ReadOptions
    ) -> None:
        self._settings, self._reading = settings, reading
        pairs = zip(patterns, settings.rules, strict=True)
        self._patterns = [PatternSubtrees(pattern, settings.mode, rule) for pattern, rule in pairs]
        self._tree_by_tree = {
            n for n, p in enumerate(patterns) if settings.ordered or p.descendants
        }
        self._audit = None
        if settings.certify or settings.engines:
            from treecheck.searching.audit import Audit

            self._audit = Audit(settings)

    def bursts(self, task: Task) -> Iterator[list[Event]]:
        """The last event is a Done. Trees are counted from the task's first."""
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
        seen, edge_labels, more = 0, False, True
        while more:
            batch, notes, more = _take(trees)
            if (
                not seen
                and self._settings.mode != "unrooted"
                and any(t.root_assumed for t in batch)
            ):
                note = "it is undirected, so the root was assumed; see --root and --mode unrooted"
                yield Note("warning", note, 0)
            found = self._find(batch, totals)
            for position in range(len(batch)) if self._audit else sorted(found):
                tree, occurrences = batch[position], found.get(position, {})
                yield from self._second_opinions(tree, occurrences, seen + position)
                if not self._settings.counting:
                    yield from self._show(tree, occurrences, seen + position)
            yield from notes
            seen += len(batch)
            edge_labels |= any(tree.edge_labels is not None for tree in batch)
        if task.error:
            yield Note("error", task.error)
        yield Done(seen, list(totals.values()), edge_labels)

    def _find(self, batch: list[Tree], totals: dict[int, Totals]) -> dict[int, dict[int, Found]]:
        """By the position of a tree, and then by pattern."""
        found: dict[int, dict[int, Found]] = {}
        for position, number, occurrences, sets in chain(
            self._by_index(batch), self._by_tree(batch)
        ):
            found.setdefault(position, {})[number] = occurrences
            if self._settings.counting:
                _, trees, places, mappings, matches = totals.get(number) or Totals(number)
                places += len(occurrences.places)
                matches = (matches or 0) + sets if self._settings.matches else None
                totals[number] = Totals(
                    number, trees + 1, places, mappings + occurrences.mappings, matches
                )
        return found

    def _by_index(self, batch: list[Tree]) -> Iterator[Hit]:
        settings, clock = self._settings, Clock()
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

    def _by_tree(self, batch: list[Tree]) -> Iterator[Hit]:
        counted = self._settings.counting and self._settings.matches
        for position, tree in enumerate(batch if self._tree_by_tree else ()):
            labels = set(tree.labels)
            for number in self._tree_by_tree:
                if self._patterns[number].needed <= labels:
                    found = OwnOccurrences(self._instance(number, tree), Clock())
                    if found.places:
                        yield position, number, found, found.sets if counted else 0

    def _may_hold_any(self, tree: Tree) -> bool:
        labels, size = set(tree.labels), len(tree)
        return any(p.needed <= labels and len(p.pattern) <= size for p in self._patterns)

    def _instance(self, number: int, host: Tree) -> Instance:
        subtrees = self._patterns[number]
        host = host.but(descendants=None) if host.descendants else host
        variant = "embed", subtrees.mode, subtrees.rule
        return Instance(subtrees.pattern, host, *variant, ordered=self._settings.ordered)

    def _second_opinions(self, tree: Tree, found: dict[int, Found], index: int) -> Iterator[Note]:
        for number in range(len(self._patterns)) if self._audit else ():
            assert self._audit
            ours = (found[number].places, found[number].mappings) if number in found else ([], 0)
            for note in self._audit.objections(self._instance(number, tree), *ours):
                yield Note(note.kind, f"pattern {number}: {note.text}", index)

    def _show(self, tree: Tree, found: dict[int, Found], index: int) -> Iterator[Event]:
        """In the order of the file."""
        locate, by_sets = tree.locate if isinstance(tree, Sourced) else None, self._settings.matches
        instances = {number: self._instance(number, tree) for number in found}
        starts = [(v, n) for n, c in found.items() for v in (c.highest if by_sets else c.places)]
        starts.sort(key=lambda start: (locate(start[0], ())[:2] if locate else (), start))
        for v, number in starts:
            occurrences, pattern = found[number], instances[number].pattern
            for image in occurrences.matches(v) if by_sets else [occurrences.mapping(v)]:
                mapping, place = list(enumerate(image)), image[pattern.root]
                try:
                    check_mapping(instances[number], mapping, len(pattern))
                except Rejected as reason:
                    yield Note("finding", f"pattern {number}: an invalid match: {reason}", index)
                    continue
                spot = locate(place, image) if locate else Spot(None, None, _labels(tree, image))
                node = str(tree.names[place] if tree.names else place)
                yield Match(number, "", index, tree.title, place, mapping, node, *spot)


def _labels(tree: Tree, nodes: list[int]) -> str:
    names = tree.names
    return " ".join(tree.labels[v] or (str(names[v]) if names else f"#{v}") for v in sorted(nodes))


def _take(trees: Iterator[Tree]) -> tuple[list[Tree], list[Note], bool]:
    """The next batch, what reading it had to say, and whether more may follow."""
    batch, errors, nodes = [], [], 0
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        try:
            for tree in trees:
                batch.append(tree)
                if (nodes := nodes + len(tree)) >= BATCH_NODES:
                    break
        except InputError as error:
            errors.append(Note("error", str(error)))
    notes = [Note("warning", str(warning.message)) for warning in caught or ()]
    return batch, notes + errors, nodes >= BATCH_NODES

"""Runs a whole search: cuts the sources into tasks, and yields their matches and notes in order."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import count, groupby
from typing import Any

from treecheck.formats.assembly.sourced import captures_of, implied_rule, warn_of_uncompared
from treecheck.formats.collection import files, pieces
from treecheck.formats.text.files import warn
from treecheck.formats.trees import READABLE, ReadOptions
from treecheck.model import (
    InputError,
    InputWarning,
    Instance,
    OutOfTime,
    Tree,
    Unsupported,
)
from treecheck.model.errors import require_choice
from treecheck.model.questions import KEYS, QUESTION_OPTIONS
from treecheck.searching.clues import Clue
from treecheck.searching.finder import SEARCHED
from treecheck.searching.hints import hints
from treecheck.searching.records import Done, Event, Match, Note, SearchSettings, Task, Totals
from treecheck.searching.scanner import BATCH_NODES, Scanner
from treecheck.solving.engines import ENGINES, checked_options

#: The QUESTION_OPTIONS that a search has. Its problem is always `embed`.
SEARCH_OPTIONS = [
    key for key in QUESTION_OPTIONS if key != "problem" and not (key in KEYS and KEYS[key].owners)
]
#: What --engine all means here: the engines that share no code with the search, and can take any
#: pattern on trees of a realistic size.
CROSS_CHECKERS = ("reference", "sat", "cpsat", "ilp")


def cross_checkers(engine: str | None) -> Sequence[str]:
    """The engines that cross-check a search, given the value of --engine.

    `fast` is replaced by `reference`: the search shares its code, so agreement would show nothing.
    """
    if engine == "fast":
        warn("the search shares code with the engine fast, so reference cross-checks it instead")
        return ["reference"]
    return CROSS_CHECKERS if engine == "all" else [engine] if engine else []


class CollectionSearch:
    """One search of a collection. Iterate over `run`; the attributes give progress and totals."""

    def __init__(
        self,
        patterns: Sequence[Tree],
        reading: ReadOptions,
        question: Mapping[str, Any],
        *,
        matches: bool = False,
        count: bool = False,
        certify: bool = False,
        engine: str | None = None,
        pick: int | str | None = None,
        jobs: int = 1,
        timeout: float | None = None,
        context: bool = False,
        explain: bool = False,
    ) -> None:
        checked_options(timeout=timeout)
        if type(jobs) is not int or jobs < 1:
            raise InputError(f"jobs must be a whole number from 1, not {jobs!r}")
        if engine is not None:
            require_choice("engine", engine, [*ENGINES, "all"])
        if reading.format is not None:
            require_choice("input format", reading.format, READABLE)
        # This refuses a bad mode, rule or expression before any file is read.
        asked = [_checked_question(pattern, question) for pattern in patterns]
        engines = cross_checkers(engine)
        self.patterns = patterns = [each.pattern for each in asked]
        self._reading, self._jobs, self._timeout = reading, jobs, timeout
        self.settings = SearchSettings(
            asked[0].mode,
            [each.labels for each in asked],
            matches,
            count,
            certify,
            engines,
            pick,
            {key: value for key, value in asked[0].stated().items() if key in KEYS},
            list(map(captures_of, patterns)),
            context,
            explain,
        )
        self.totals = [Totals(n, matches=0 if matches else None) for n in range(len(patterns))]
        self.file, self.trees, self.characters = "", 0, 0
        #: How many trees were given as objects. They are numbered as if they were one file.
        self.given = 0
        #: Whether the last tree has been searched. Until then, `totals` are only partial.
        self.finished = False
        self._edge_labels = False
        self._clues: set[Clue] = set()

    def run(self, sources: Iterable[str | Tree]) -> Generator[Match | Note, None, None]:
        """Yield the matches and notes. A source is a file, a folder, "-", literal text or a
        tree."""
        try:
            with closing(self._perform(self._tasks(sources))) as results:
                yield from self._merge(results)
        except (OutOfTime, Unsupported) as reason:
            cause = str(reason) or f"no answer within the time limit of {self._timeout:g} s"
            yield Note(
                "undecided", f"{self.file or 'the trees'}: {cause}; the search is incomplete"
            )
            return
        self.finished = True
        tested = zip(self.patterns, self.settings.rules, strict=True)
        wanted = any(rule != "ignore" and any(p.edge_labels or ()) for p, rule in tested)
        if wanted and self.trees and not self._edge_labels:
            yield Note("warning", "edges are tested, but no tree has edge labels (--edge-label)")
        if self.settings.explain and self.trees:
            for hint in hints(self.patterns, self.settings.rules, self._clues):
                yield Note("hint", hint)

    def _merge(self, results: Iterator[tuple[Task, list[Event]]]) -> Iterator[Match | Note]:
        """Join the events of all tasks into one stream, and add up their totals.

        A task knows nothing of earlier ones. So this adds file names, numbers trees from the start
        of their file, and drops the events of a file's later tasks after a fatal error.
        """
        source, before = -1, 0
        failing = failed = False  # A fatal error was seen; the task that had it has ended.
        # An engine that declines a pattern or its count does so on every tree. Report it once.
        declined: set[str] = set()
        for task, events in results:
            if task.source != source:
                source, failing, failed = task.source, False, False
                before = self.given if task.trees else 0
            self.file = task.piece.name if task.piece else ""
            for event in () if failed else events:
                if isinstance(event, Match):
                    yield event.but(file=self.file, tree=before + event.tree)
                elif isinstance(event, Done):
                    before, failed = before + event.trees, failing
                    self._add(task, event)
                elif event.tree is None:
                    failing |= event.fatal
                    yield event
                elif event.text not in declined:
                    if event.kind != "finding" and event.text.startswith("pattern "):
                        declined.add(event.text)
                    file = f"{self.file}: " if self.file else ""
                    yield Note(event.kind, f"{file}tree {before + event.tree}: {event.text}")

    def _add(self, task: Task, done: Done) -> None:
        self.trees += done.trees
        self.characters += len(task.piece.text) if task.piece else 0
        self.given += len(task.trees)
        self._edge_labels |= done.edge_labels
        self._clues.update(Clue(*fields) for fields in done.clues)
        for totals in done.totals:
            pattern, *_ = totals
            self.totals[pattern] = self.totals[pattern].plus(totals)

    def _perform(self, tasks: Iterator[Task]) -> Generator[tuple[Task, list[Event]], None, None]:
        """Run the tasks, here or in workers. Yields each with no events, then with each burst."""
        about = self.patterns, self.settings, self._reading
        if self._jobs > 1 or self._timeout is not None:
            from treecheck.searching.workers import Workers

            yield from Workers(*about, self._jobs, self._timeout).perform(tasks)
            return
        with closing(Scanner(*about)) as scanner:
            for task in tasks:
                yield task, []
                for burst in scanner.bursts(task):
                    yield task, burst

    def _tasks(self, sources: Iterable[str | Tree]) -> Iterator[Task]:
        numbers = count()
        for named, group in groupby(sources, lambda source: isinstance(source, str)):
            if not named:
                trees = (tree for tree in group if isinstance(tree, Tree))
                yield from (Task(next(numbers), trees=batch) for batch in _batches(trees))
                continue
            for path in (
                found for given in group for found in files(str(given), self._reading.format)
            ):
                number = next(numbers)
                if isinstance(path, InputWarning):
                    yield Task(number, warning=str(path))
                    continue
                try:
                    if isinstance(path, InputError):
                        raise path
                    for piece in pieces(path, self._reading, cut=self.settings.pick is None):
                        yield Task(number, piece)
                except InputError as error:
                    yield Task(number, error=str(error))


def _checked_question(pattern: Tree, given: Mapping[str, Any]) -> Instance:
    """The question that a search asks of one pattern, with the pattern itself as the host."""
    defaults = {"mode": "anywhere", "labels": implied_rule(pattern) or "wildcard"}
    question = Instance.of(pattern, pattern, {**defaults, **given})
    if lacking := SEARCHED.lacks(question.variant, question.features):
        raise InputError(f"search does not take {lacking}")
    warn_of_uncompared(question.pattern, question.labels)
    return question


def total_size(paths: Iterable[str], format: str | None) -> int | None:
    """The total bytes of the files, for a progress bar. None if unknown: stdin, gzip or no file."""
    size = 0
    for path in (found for given in paths for found in files(given, format)):
        if isinstance(path, str) and (path == "-" or path.lower().endswith(".gz")):
            return None
        size += os.path.getsize(path) if isinstance(path, str) and os.path.isfile(path) else 0
    return size or None


def _batches(trees: Iterable[Tree]) -> Iterator[list[Tree]]:
    batch, nodes = [], 0
    for tree in trees:
        batch.append(tree)
        if (nodes := nodes + len(tree)) >= BATCH_NODES:
            yield batch
            batch, nodes = [], 0
    if batch:
        yield batch

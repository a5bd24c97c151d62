"""Searching collections, for Python callers."""

from __future__ import annotations

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, Literal, Unpack, overload

from treecheck.api.arguments import PatternKeywords, SearchKeywords, TreeLike
from treecheck.api.questions import as_tree, is_graph, node_keys
from treecheck.formats.trees import (
    ONLY_NAMES,
    ReadOptions,
    for_search,
    names_hint,
    read_patterns,
)
from treecheck.model import InputError, InputWarning, Tree
from treecheck.model.questions import question_options
from treecheck.searching.records import Match as Match
from treecheck.searching.records import Totals as Totals
from treecheck.searching.stream import SEARCH_OPTIONS, CollectionSearch

Trees = TreeLike | Iterable[TreeLike]


@overload
def search(
    patterns: Trees, *hosts: Trees, count: Literal[False] = False, **options: Unpack[SearchKeywords]
) -> Iterator[Match]: ...
@overload
def search(
    patterns: Trees, *hosts: Trees, count: Literal[True], **options: Unpack[SearchKeywords]
) -> list[Totals]: ...
@overload
def search(
    patterns: Trees, *hosts: Trees, count: bool, **options: Unpack[SearchKeywords]
) -> Iterator[Match] | list[Totals]: ...
def search(
    patterns: Trees,
    *hosts: Trees,
    matches: bool = False,
    count: bool = False,
    certify: bool = False,
    engine: str | None = None,
    jobs: int = 1,
    timeout: float | None = None,
    on_error: Callable[[InputError], object] | None = None,
    tree: int | str | None = None,
    **options: Unpack[PatternKeywords],
) -> Iterator[Match] | list[Totals]:
    """Find every place where each pattern fits, in a collection of trees.

    Args:
        patterns: A query, a path, literal text, a Tree or a networkx graph; or an iterable of them.
        *hosts: The trees to search, in the same forms. A path may be a folder.
        mode: As for `solve`, but "anywhere" by default.
        labels: As for `solve`, but by default "regex" for a query and otherwise "wildcard".
        closed, ordered, descendants: As for `solve`.
        matches: Report each distinct set of host nodes, rather than each place.
        count: Return only the totals.
        certify: Also prove that no place is missed.
        engine: Cross-check each tree with this engine, or with "all".
        jobs: The number of processes.
        timeout: The time limit in seconds for the whole search.
        on_error: Called with the InputError of each unreadable file, which is then not raised.
        tree: Search only this tree of each file, by index or name.
        **options: The fields of `ReadOptions`, such as `format` and `edge_label`, and the keywords
            from `mode` to `descendants` above.

    Returns:
        A lazy iterator with a Match for each place. With `count`, a list with the Totals of each
        pattern.

    Raises:
        InputError: A pattern or an option is bad. Also for unreadable files, but only after the
            other files have been searched.
        TimeoutError: The search is incomplete.
        RuntimeError: A cross-check failed.

    Example:
        >>> import treecheck as tc
        >>> [match.place for match in tc.search("(x (a))", "((a,a)x,(b)x)r;")]
        [1]
        >>> tc.search("(x (a))", "((a,a)x,(b)x)r;", count=True)
        [Totals(pattern=0, trees=1, places=1, mappings=2, matches=None)]
    """
    question = question_options(options)
    others: dict[str, Any] = {k: v for k, v in options.items() if k not in SEARCH_OPTIONS}
    reading = ReadOptions(**others)
    # `format` and `root` describe the hosts, except that format="query" describes the patterns.
    as_query = reading.format == "query"
    pattern_reading = replace(reading, format="query" if as_query else None, root=None)
    trees: list[Tree] = []
    keys: list[Any] = []
    for given in _as_iterable(patterns):
        if isinstance(given, str | os.PathLike):
            read = read_patterns(given, pattern_reading)
        else:
            read = [as_tree(given, reading.edge_label, reading.names_as_labels)]
        for pattern in read:
            trees.append(pattern)
            keys.append(node_keys(given, pattern))
    if not trees or not hosts:
        raise InputError("a search needs at least one pattern, and trees to search")
    reading = for_search(reading, trees, question.get("labels"))
    run = CollectionSearch(
        trees,
        replace(reading, format=None) if as_query else reading,
        question,
        matches=matches,
        count=count,
        certify=certify,
        engine=engine,
        pick=tree,
        jobs=jobs,
        timeout=timeout,
    )
    found = _matches(run, keys, _Hosts(hosts, reading), on_error)
    if not count:
        return found
    deque(found, maxlen=0)  # Runs the search to its end.
    return run.totals


class _Hosts:
    """Feeds the hosts to a search, and remembers the node keys of those given as objects.

    A host's keys are dropped once the search has passed it, so memory does not grow.
    """

    def __init__(self, given: Iterable[object], reading: ReadOptions) -> None:
        self._given, self._reading = given, reading
        self._hinted = False
        self.keys: dict[int, Any] = {}

    def warn(self, text: str) -> None:
        """Issue an InputWarning. The hint about names without labels is issued only once."""
        hint = text.endswith(ONLY_NAMES)
        if not (hint and self._hinted):
            warnings.warn(text, InputWarning, stacklevel=3)
        self._hinted |= hint

    def sources(self, run: CollectionSearch) -> Iterator[str | Tree]:
        number = passed = 0
        for host in (host for group in self._given for host in _as_iterable(group)):
            if isinstance(host, str | os.PathLike):
                yield os.fspath(host)
                continue
            tree = as_tree(host, self._reading.edge_label, self._reading.names_as_labels)
            if self._reading.compared and (hint := names_hint("host", tree)):
                self.warn(hint)
            self.keys[number] = node_keys(host, tree)
            number += 1
            while passed < run.given:
                del self.keys[passed]
                passed += 1
            yield tree


def _matches(
    run: CollectionSearch,
    keys: list[Any],
    hosts: _Hosts,
    on_error: Callable[[InputError], object] | None,
) -> Iterator[Match]:
    """Run the search, and yield its matches with the caller's node keys; `keys` has each pattern's.

    The error of an unreadable file goes to `on_error`, or without that is raised at the end.
    """
    errors = []
    with closing(run.run(hosts.sources(run))) as events:
        for event in events:
            if isinstance(event, Match):
                left = keys[event.pattern]
                right = None if event.file else hosts.keys[event.tree]
                mapping = [(left[u], right[v] if right else v) for u, v in event.mapping]
                place = right[event.place] if right else event.place
                yield event.but(place=place, mapping=mapping)
            elif event.kind == "warning":
                hosts.warn(event.text)
            elif event.kind == "finding":
                raise RuntimeError(event.text)
            elif event.kind != "error":
                raise TimeoutError(event.text)
            elif on_error:
                on_error(InputError(event.text))
            else:
                errors.append(event.text)
    if errors:
        raise InputError("\n".join(errors))


def _as_iterable(given: Any) -> Iterable[Any]:
    single = isinstance(given, str | bytes | dict) or is_graph(given)
    return given if isinstance(given, Iterable) and not single else [given]

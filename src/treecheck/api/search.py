"""Searching collections, for Python callers."""

from __future__ import annotations

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from treecheck.api.questions import _given_tree, _is_graph, _keys
from treecheck.formats.trees import (
    ONLY_NAMES,
    ReadOptions,
    for_search,
    names_hint,
    read_patterns,
)
from treecheck.model import InputError, InputWarning, Tree
from treecheck.searching.records import Match as Match
from treecheck.searching.records import Totals as Totals
from treecheck.searching.stream import CollectionSearch


def search(
    patterns: object,
    *hosts: object,
    mode: str = "anywhere",
    labels: str | None = None,
    closed: str | None = None,
    ordered: bool = False,
    descendants: bool = False,
    matches: bool = False,
    count: bool = False,
    certify: bool = False,
    engine: str | None = None,
    jobs: int = 1,
    timeout: float | None = None,
    on_error: Callable[[InputError], object] | None = None,
    **options: Any,
) -> Any:
    """An iterator with a Match for each place; with `count`, a list of Totals, one a pattern.

    Patterns and hosts are paths, text, Trees or networkx graphs, or iterables of those; a host may
    be a folder. `options` are those of `read`, such as `format` and `edge_label`. Unreadable files
    go to `on_error`, or else raise InputError once the rest have been searched. An incomplete
    search raises TimeoutError, and a failed cross-check RuntimeError.
    """
    pick = options.pop("tree", None)
    reading = ReadOptions(**options)
    own = replace(reading, format="query" if reading.format == "query" else None, root=None)
    trees: list[Tree] = []
    keys: list[Any] = []
    for given in _each(patterns):
        named = isinstance(given, str | os.PathLike)
        for tree in (
            read_patterns(given, own)
            if named
            else [_given_tree(given, reading.edge_label, reading.names_as_labels)]
        ):
            trees.append(tree.closing(closed).descending(descendants))
            keys.append(_keys(given, tree))
    if not trees or not hosts:
        raise InputError("a search needs at least one pattern, and trees to search")
    reading = for_search(reading, trees, labels)
    run = CollectionSearch(
        trees,
        replace(reading, format=None) if own.format else reading,
        mode=mode,
        labels=labels,
        ordered=ordered,
        matches=matches,
        count=count,
        certify=certify,
        engine=engine,
        pick=pick,
        jobs=jobs,
        timeout=timeout,
    )
    found = _matches(run, keys, _Hosts(hosts, reading), on_error)
    if not count:
        return found
    deque(found, maxlen=0)
    return run.totals


class _Hosts:
    """Keeps the node keys of graphs, but only of those that the search has not yet passed."""

    def __init__(self, given: Iterable[object], reading: ReadOptions) -> None:
        self._given, self._reading = given, reading
        self._hinted = False
        self.keys: dict[int, Any] = {}

    def warn(self, text: str) -> None:
        """The hint about names is given once, however many hosts it applies to."""
        hint = text.endswith(ONLY_NAMES)
        if not (hint and self._hinted):
            warnings.warn(text, InputWarning, stacklevel=3)
        self._hinted |= hint

    def sources(self, run: CollectionSearch) -> Iterator[str | Tree]:
        number = passed = 0
        for host in (host for group in self._given for host in _each(group)):
            if isinstance(host, str | os.PathLike):
                yield os.fspath(host)
                continue
            tree = _given_tree(host, self._reading.edge_label, self._reading.names_as_labels)
            if self._reading.compared and (hint := names_hint("host", tree)):
                self.warn(hint)
            self.keys[number] = _keys(host, tree)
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
    errors = []
    with closing(run.run(hosts.sources(run))) as events:
        for event in events:
            if isinstance(event, Match):
                left, right = keys[event.pattern], None if event.file else hosts.keys[event.tree]
                mapping = [(left[u], right[v] if right else v) for u, v in event.mapping]
                place = right[event.place] if right else event.place
                yield event.but(place=place, mapping=mapping)
            elif event.kind == "warning":
                hosts.warn(event.text)
            elif event.kind != "error":
                raise (RuntimeError if event.kind == "finding" else TimeoutError)(event.text)
            elif on_error:
                on_error(InputError(event.text))
            else:
                errors.append(event.text)
    if errors:
        raise InputError("\n".join(errors))


def _each(given: Any) -> Iterable[Any]:
    single = isinstance(given, str | bytes | dict) or _is_graph(given)
    return given if isinstance(given, Iterable) and not single else [given]
